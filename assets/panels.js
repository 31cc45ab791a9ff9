// Asking the server. A panel has one request under way at most, and only its newest question counts.
(() => {
  const PATIENCE_MS = 300; // work that takes longer shows progress
  const POLL_MS = 60;
  const RETRY_MS = 2000;
  const SILENCE_MS = 6000; // then a request counts as lost; this doubles each time
  const LONGEST_SILENCE_MS = 120000;
  const MOST_CHOICES = 12;

  const client = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const panels = {};
  const shown = {}; // the last value of each property: setting it again would only cost a redraw
  let serials = 0;

  function update(updates = {}) {
    for (const [key, props] of Object.entries(updates)) {
      const text = JSON.stringify(props);
      if (shown[key] !== text) gou.setProps(key.startsWith("{") ? JSON.parse(key) : key, props);
      shown[key] = text;
    }
  }

  class Panel {
    // `live` panels also show answers that a newer question has overtaken, as during a drag.
    constructor(name, { working, live = false, silence = SILENCE_MS, done = () => {}, failed = () => {} }) {
      Object.assign(this, { name, working, live, silence, done, failed });
      this.wanted = null; // the newest question, as JSON
      this.sent = null;
      this.active = false;
      panels[name] = this;
    }

    // `again` repeats even the same question.
    ask(fields, view = {}, { delay = 0, again = false } = {}) {
      const wanted = JSON.stringify({ fields: gou.address.compact(fields), view });
      if (wanted === this.wanted && !again) return;
      Object.assign(this, { wanted, fields, view, patience: this.silence });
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
      this.send();
      gou.status.message(this.name, "note", "Cancelled.", [["Run it again", () => this.retry()]]);
    }

    sendIn(delay) {
      clearTimeout(this.sendTimer);
      if (delay) this.sendTimer = setTimeout(() => this.sendIn(0), delay);
      else if (!this.sent) this.send();
    }

    send() {
      clearTimeout(this.lostTimer);
      this.sent = { serial: ++serials, wanted: this.wanted, fields: this.fields };
      const data = { client, serial: serials, question: JSON.parse(this.wanted) };
      gou.setProps({ panel: this.name, part: "question" }, { data });
      this.lostTimer = setTimeout(() => this.lost(), this.patience);
    }

    lost() {
      this.sent = null;
      if (!this.active) return;
      this.patience = Math.min(2 * this.patience, LONGEST_SILENCE_MS);
      this.showTrouble("The server is not answering.");
      this.send();
    }

    receive(answer) {
      if (answer.serial !== this.sent?.serial) return;
      const { wanted, fields } = this.sent;
      clearTimeout(this.lostTimer);
      this.sent = null;
      if (!this.active) return;
      if (wanted !== this.wanted) {
        if (this.live && !answer.error) update(answer.updates);
        this.send();
      } else if (answer.unavailable) {
        this.showTrouble(answer.unavailable);
        this.sendIn(RETRY_MS);
      } else if ("pending" in answer) {
        this.showProgress(answer.pending, answer.note);
        this.sendIn(POLL_MS);
      } else {
        update(answer.updates);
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
      const ways = [["Try now", () => this.send()], ["Cancel", () => this.cancel()]];
      gou.status.message(this.name, "error", `${text} The page keeps trying.`, ways);
    }

    showError(error) {
      const choose = ([value, label]) => [label, () => gou.form.set({ [error.field]: value })];
      const ways = error.retry ? [["Try again", () => this.retry()]] : (error.choices ?? []).slice(0, MOST_CHOICES).map(choose);
      gou.status.message(this.name, "error", error.message, ways);
      this.failed(error);
    }
  }

  gou.Panel = Panel;

  gou.callbacks.answered = (answer) => panels[answer.panel]?.receive(answer);
})();
