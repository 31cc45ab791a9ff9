// Asking the server. A panel has one request under way at most, and only its newest question counts.
// Questions go by fetch: through Dash's stores each would take three more passes over the whole page.
(() => {
  const PATIENCE_MS = 300; // work that takes longer shows progress
  const POLL_MS = 60;
  const RETRY_MS = 2000;
  const SILENCE_MS = 15000; // then a request counts as lost
  const DOWNLOAD_MS = 600000;
  const LONGEST_PAINT_MS = 200;

  const client = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const shown = {}; // the last value of each property: setting it again would only cost a redraw

  function setChanged([key, props]) {
    const text = JSON.stringify(props);
    if (shown[key] !== text) gou.setProps(key.startsWith("{") ? JSON.parse(key) : key, props);
    shown[key] = text;
  }

  // The first is drawn before the rest are set, since it is what the user is looking at.
  async function update(updates = {}) {
    const [first, ...rest] = Object.entries(updates);
    if (first) setChanged(first);
    if (first?.[1].figure && !document.hidden) await nextPaint();
    rest.forEach(setChanged);
  }

  const nextPaint = () =>
    new Promise((resolve) => {
      setTimeout(resolve, LONGEST_PAINT_MS);
      requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve)));
    });

  async function post(request) {
    try {
      const response = await fetch("_gou/ask", {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ client, ...request }),
        signal: AbortSignal.timeout(request.panel.includes("export") ? DOWNLOAD_MS : SILENCE_MS),
      });
      if (response.ok) return await response.json();
    } catch {
      // Reported below, like a proxy's error page.
    }
    return { unavailable: "The server is not answering." };
  }

  class Panel {
    // `live` panels also show answers that a newer question has overtaken, as during a drag.
    constructor(name, { working, live = false, done = () => {}, failed = () => {}, overtaken = () => {} }) {
      Object.assign(this, { name, working, live, done, failed, overtaken });
      this.wanted = null; // the newest question, as JSON
      this.sending = false;
      this.active = false;
    }

    // `again` repeats even the same question.
    ask(fields, view = {}, { delay = 0, again = false } = {}) {
      const wanted = JSON.stringify({ fields: gou.address.compact(fields), view });
      if (wanted === this.wanted && !again) return;
      Object.assign(this, { wanted, fields, view });
      if (!this.active) {
        this.active = true;
        gou.status.mark(this.name, "waiting");
        this.slowTimer = setTimeout(() => this.showProgress(), PATIENCE_MS + delay);
      }
      this.sendIn(delay);
    }

    retry() {
      gou.status.clear(this.name);
      this.ask(this.fields, this.view, { again: true });
    }

    cancel() {
      this.settle("stale");
      this.wanted = null;
      this.sendIn(0);
      gou.status.message(this.name, "note", "Cancelled.", [["Run it again", () => this.retry()]]);
    }

    sendIn(delay) {
      clearTimeout(this.sendTimer);
      if (delay) this.sendTimer = setTimeout(() => this.sendIn(0), delay);
      else if (!this.sending) this.send();
    }

    // A question of null tells the server to cancel.
    async send() {
      const { wanted, fields } = this;
      this.sending = true;
      const answer = await post({ panel: this.name, question: JSON.parse(wanted) });
      if (this.active && (wanted === this.wanted || (this.live && !answer.error))) await update(answer.updates);
      this.sending = false;
      if (wanted !== this.wanted) {
        if (this.live && this.active && answer.updates && !answer.error) this.overtaken(answer, fields);
        this.sendIn(0);
      } else if (!this.active) {
        return;
      } else if (answer.unavailable) {
        this.showTrouble(answer.unavailable);
        this.sendIn(RETRY_MS);
      } else if ("pending" in answer) {
        this.showProgress(answer.pending, answer.note);
        this.sendIn(POLL_MS);
      } else {
        this.settle(answer.error ? "failed" : "ready");
        if (answer.error) this.showError(answer.error);
        else this.done(answer, fields);
      }
    }

    settle(state) {
      this.active = false;
      clearTimeout(this.slowTimer);
      clearTimeout(this.sendTimer);
      gou.status.mark(this.name, state);
      gou.status.clear(this.name);
    }

    showProgress(share, note) {
      clearTimeout(this.slowTimer);
      gou.status.mark(this.name, "busy");
      gou.status.progress(this.name, note ?? this.working, share, () => this.cancel());
    }

    showTrouble(text) {
      clearTimeout(this.slowTimer);
      gou.status.mark(this.name, "busy");
      const ways = [["Try now", () => this.sendIn(0)], ["Cancel", () => this.cancel()]];
      gou.status.message(this.name, "error", `${text} The page keeps trying.`, ways);
    }

    showError(error) {
      const choose = ([value, label]) => [label, () => gou.form.set({ [error.field]: value })];
      const ways = error.retry ? [["Try again", () => this.retry()]] : (error.choices ?? []).map(choose);
      gou.status.message(this.name, "error", error.message, ways);
      this.failed(error);
    }
  }

  gou.Panel = Panel;
  gou.update = update;
})();
