// The address bar, which always holds the page's fields.
(() => {
  const ONE_EDIT_MS = 1000; // typing or dragging within this time is one step for Back
  let fields = null;
  let controls = {};
  let defaults = {};
  let published = {}; // the fields that "Exactly as published" stands for
  let lastEdit = {};
  let opening = location.search ? null : undefined; // the series that a page opens on is no choice

  const asText = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : String(value));
  const differing = (wanted, held) => Object.keys(defaults).filter((name) => wanted[name] !== held[name]);

  gou.writeAddress = (_values, _switches, addressed, setup) => {
    ({ defaults, published } = setup);
    controls = { ...defaults };
    for (const { id, value } of dash_clientside.callback_context.inputs_list.flat()) {
      if (id.field in defaults && value != null) controls[id.field] = asText(value);
    }
    const { givenUp, ...own } = addressed ?? {};  // a study that was given up leaves no step
    const wanted = addressed ? { ...defaults, ...own } : controls;
    // The Monitor fills in a date that was left open. As a step of its own, Back could not pass it.
    const isStep = (name) => !setup.views.includes(name) && !(name === "since" && !fields.since);
    const names = fields ? differing(wanted, fields).filter(isStep).join() : "";
    const sameStep = !names || givenUp || (names === lastEdit.names && Date.now() - lastEdit.time < ONE_EDIT_MS);
    if (names) {
      lastEdit = { names, time: Date.now() };
      gou.forgetRefusal();
    }
    fields = wanted;

    // Beside `published`, a field that is left out would be opened as the paper has it.
    const isNeeded = (name) => name === "v" || (fields.published === "yes" && name in published);
    const written = Object.entries(fields).filter(([name, text]) => isNeeded(name) || text !== defaults[name]);
    const query = `?${new URLSearchParams(written)}`;
    try {
      if (query !== location.search) history[sameStep ? "replaceState" : "pushState"](null, "", query);
      sessionStorage.setItem(`gou-address-${setup.page}`, query);
      if (setup.series.length) {
        const series = `${new URLSearchParams(written.filter(([name]) => setup.series.includes(name)))}`;
        if (opening === undefined) opening = series;
        if (series !== opening || sessionStorage.getItem("gou-series")) sessionStorage.setItem("gou-series", series);
        sessionStorage.setItem(`gou-series-${setup.page}`, series);
      }
    } catch {
      // Some browsers ration history entries or forbid storage. The page works without them.
    }
    return dash_clientside.no_update;
  };

  window.addEventListener("popstate", () => {
    if (!fields) return;
    const wanted = { ...defaults, ...Object.fromEntries(new URLSearchParams(location.search)) };
    lastEdit = {};
    gou.setProps("revisited", { data: Object.fromEntries(differing(wanted, controls).map((name) => [name, wanted[name]])) });
  });

  // Only a user's own click moves the other controls, and never Back or a saved analysis.
  gou.on("change", `input[id='{"field":"published"}']`, (_event, { checked }) => {
    const wanted = Object.keys(published).map((name) => [name, (checked ? published : defaults)[name]]);
    gou.setProps("revisited", { data: Object.fromEntries(wanted) });
  });

  // What was left on the other pages goes on with a newer copy of its file too.
  gou.carryOver = ({ old, new: fresh }) => {
    const tokens = ({ upload, more }) => [upload, ...more.split(",")].filter(Boolean);
    if (tokens(old).length !== tokens(fresh).length) return; // it waits beside a saved analysis
    try {
      for (const key of Object.keys(sessionStorage).filter((name) => /^gou-(address|series)-/.test(name))) {
        const query = tokens(old).reduce(
          (text, token, place) => text.replaceAll(token, tokens(fresh)[place]),
          sessionStorage.getItem(key),
        );
        sessionStorage.setItem(key, query);
      }
    } catch {
      // As above.
    }
  };

  // Going to another page and returning finds it as it was left, unless another series was chosen since.
  gou.on("click", "[data-page]", (_event, link) => {
    try {
      const [address, own] = ["address", "series"].map((kind) => sessionStorage.getItem(`gou-${kind}-${link.dataset.page}`));
      const latest = link.dataset.series && sessionStorage.getItem("gou-series");
      link.search = latest && latest !== own ? latest : (address ?? "");
    } catch {
      // As above.
    }
  });
})();
