// The Analyse page: the fit first, then the panels that follow it.
(() => {
  const FOLLOW_MS = 150; // followers wait this long, so that they do not slow a drag
  const TYPING_MS = 1500;
  const SERIES_FIELDS = ["example", "upload", "regimes", "duration", "step", "start", "end", "sheet", "date_column"];
  const followers = {};
  let fit, exporter;
  let shown = null; // the fields and facts of the result on the page
  let typing = null;
  let zoom = null;
  let sliderLength = null;

  const fieldsFor = (panel, base) => {
    const { views } = gou.setup;
    const own = Object.entries(gou.form.fields).filter(([name]) => views[name] === panel);
    return Object.fromEntries([...Object.entries(base).filter(([name]) => !(name in views)), ...own]);
  };

  function askFit() {
    document.querySelector('[data-action="reset-zoom"]').hidden = !zoom;
    fit.ask(fieldsFor("fit", gou.form.fields), { width: gou.widthOf("series-chart"), window: zoom });
  }

  // The Data tab describes the chosen file even while its fit is refused.
  function follow(delay) {
    for (const [name, panel] of Object.entries(followers)) {
      const base = name === "tab" && gou.form.fields.tab === "data" ? gou.form.fields : shown?.fields;
      if (base) panel.ask(fieldsFor(name, base), {}, { delay });
    }
  }

  function zoomTo(range) {
    zoom = range;
    askFit();
  }

  function remember({ facts, updates }, fields) {
    shown = { fields, facts, updates };
  }

  // Typing "9999" passes through 999. If it ends in an error, the result from before it returns.
  function noteTyping(names, previous) {
    const [name] = names;
    const [shorter, longer] = [previous[name] ?? "", gou.form.fields[name]].sort((a, b) => a.length - b.length);
    const oneKey = names.length === 1 && longer.startsWith(shorter) && longer.length === shorter.length + 1;
    const goesOn = oneKey && typing?.name === name && Date.now() - typing.time < TYPING_MS;
    typing = { name, time: Date.now(), before: goesOn ? typing.before : shown };
  }

  function fitted(answer, fields) {
    if (!shown) gou.status.clear("export");
    if (typing) typing.worked = true;
    remember(answer, fields);
    gou.form.blame(null);
    follow(FOLLOW_MS);
    decorate();
  }

  function decorate() {
    const { minLength } = shown.facts;
    if (minLength !== sliderLength) {
      sliderLength = minLength;
      gou.setProps("h-slider", { value: Math.log(sliderLength) });
    }
    document.querySelector("#h-slider [role=slider]").setAttribute("aria-valuetext", minLength);
    setTimeout(() => gou.all("#regime-table tbody tr").forEach((row) => (row.tabIndex = 0)), FOLLOW_MS);
  }

  function refused(error) {
    if (typing?.before && !typing.worked && typing.before !== shown) {
      shown = typing.before;
      gou.update(shown.updates).then(decorate);
    }
    gou.form.blame(error);
    follow(0);
    const place = document.querySelector('[data-status="fit"]');
    const overrides = gou.setup.reading.filter((name) => gou.form.fields[name]);
    if (overrides.length && gou.setup.reading.includes(error.field ?? overrides[0])) {
      const onclick = () => gou.form.set(Object.fromEntries(overrides.map((name) => [name, ""])));
      place.append(gou.element("button", { type: "button", className: "button", onclick }, "Read the file afresh"));
    }
    if (shown) {
      const other = ["example", "upload"].some((name) => shown.fields[name] !== gou.form.fields[name]);
      const kept = other ? "The result below is still that of the previous series." : "The last result that worked is still shown.";
      place.append(gou.element("small", {}, kept));
    } else {
      gou.setProps("verdict", { children: "No result yet." });
      place.append(gou.element("a", { href: "./", className: "button" }, "Start from the example"));
    }
  }

  function zoomToRow(event) {
    const row = event.target.closest?.("#regime-table tbody tr");
    if (!row || (event.type === "keydown" && event.key !== "Enter")) return;
    const ends = shown.facts.bounds.slice(row.sectionRowIndex, row.sectionRowIndex + 2);
    const dated = typeof ends[0] === "string";
    const [start, end] = ends.map((at) => (dated ? Date.parse(at.includes("T") ? `${at}Z` : at) : at));
    const room = (end - start) * 0.15;
    zoomTo([start - room, end + room].map((at) => (dated ? new Date(at).toISOString().slice(0, -1) : at)));
    document.getElementById("series-chart").scrollIntoView({ behavior: "smooth", block: "center" });
  }

  // The slider is logarithmic: at a small h, one of its own steps would change nothing.
  function stepLength(event) {
    const direction = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!direction || !shown || !event.target.closest?.("#h-slider")) return;
    event.preventDefault();
    event.stopPropagation();
    const length = Number(gou.form.fields.min_length) || shown.facts.minLength;
    gou.form.set({ min_length: String(length + direction * Math.ceil(length / 50)) });
  }

  gou.pages.Analyse = {
    open() {
      fit = new gou.Panel("fit", { working: "Searching", live: true, done: fitted, failed: refused, overtaken: remember });
      followers.curve = new gou.Panel("curve", { working: "Trying every number of changes" });
      followers.tab = new gou.Panel("tab", { working: "Working" });
      followers.noise = new gou.Panel("noise", { working: "Would noise alone do this? Simulating" });
      exporter = gou.exportPanel("export");
      gou.sources.open();
      gou.onResize(askFit);
      document.addEventListener("click", zoomToRow);
      document.addEventListener("keydown", zoomToRow);
      document.addEventListener("keydown", stepLength, { capture: true });
      askFit();
    },

    changed(names, { previous }) {
      noteTyping(names, previous);
      if (names.some((name) => SERIES_FIELDS.includes(name))) zoom = null;
      askFit();
      if (!fit.active) follow(0);
      gou.sources.refresh(names);
    },

    // An example brings its own settings.
    intercept({ example }) {
      if (!example || example === gou.form.fields.example) return false;
      gou.sources.start(gou.setup.examples[example]);
      return true;
    },

    usePreset: (fields) => gou.sources.start(fields),
  };

  gou.callbacks.draggedLength = (position) => {
    const length = Math.round(Math.exp(position));
    if (!shown || length === sliderLength) return;
    sliderLength = length;
    gou.form.set({ min_length: String(length) });
  };

  // Each event is emptied once handled, or the same one twice would fire nothing.
  gou.callbacks.zoomed = (change) => {
    const range = change?.["xaxis.range"] ?? [change?.["xaxis.range[0]"], change?.["xaxis.range[1]"]];
    const everything = change?.["xaxis.autorange"];
    if (!everything && range[0] === undefined) return;
    zoomTo(everything ? null : range);
    gou.setProps("series-chart", { relayoutData: null });
  };

  gou.callbacks.clickedCount = (onCurve, onPositions) => {
    const point = (onCurve ?? onPositions)?.points.find(({ customdata }) => customdata !== undefined);
    if (!point) return;
    gou.form.set({ changes: "count", n_changes: String(point.customdata) });
    gou.setProps(onCurve ? "ic-chart" : "positions-chart", { clickData: null });
  };

  gou.actions["reset-zoom"] = () => zoomTo(null);

  gou.actions.export = ({ dataset: { kind } }) => {
    if (shown) exporter.ask(shown.fields, { kind, window: zoom }, { again: true });
    else gou.status.message("export", "note", "There is no result to export yet.");
  };
})();
