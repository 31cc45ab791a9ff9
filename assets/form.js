// The page's fields: one text for each control, kept in step with the controls and the address.
(() => {
  const LISTS = ["others"];
  const UNLISTED = ["tab", "others"]; // their components write no id of ours into the page
  const SLOW_TYPING_MS = 500;
  let fields = {};
  let erring = null;
  let errorTimer;

  const asText = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : String(value ?? ""));

  function show(name) {
    const text = fields[name];
    if (gou.exists({ switch: name })) return gou.setProps({ switch: name }, { checked: text === "yes" });
    const control = document.getElementById(JSON.stringify({ field: name }));
    if (!control && !(UNLISTED.includes(name) && name in gou.setup.defaults)) return;
    let value = text;
    if (LISTS.includes(name)) value = text.split(",").filter(Boolean);
    else if (control?.matches(".mantine-Select-input")) value = text || null;
    else if (control?.matches(".mantine-Slider-root, .mantine-NumberInput-input") && text) value = Number(text);
    gou.setProps({ field: name }, { value });
  }

  function markError(name, message) {
    const control = document.getElementById(JSON.stringify({ field: name }));
    const place = document.querySelector(`[data-error="${CSS.escape(name)}"]`);
    if (place) place.textContent = message ?? "";
    else if (control?.matches("input")) gou.setProps({ field: name }, { error: message });
    const fold = (place ?? control)?.closest("details");
    if (message && fold) fold.open = true;
  }

  gou.form = {
    conditions: {}, // what data-when may test beside the fields

    get fields() {
      return fields;
    },

    open() {
      fields = { ...gou.setup.values };
      gou.address.restoreNavigation();
      gou.address.write(fields, []);
      gou.editors.refresh();
      gou.pages[gou.setup.page].open();
      this.reveal();
    },

    // `typed` means that the controls already show the change.
    set(changes, { typed = false, revisited = false } = {}) {
      const changed = Object.keys(changes).filter((name) => changes[name] !== fields[name]);
      if (!changed.length) return;
      const previous = fields;
      fields = { ...fields, ...changes };
      gou.pages[gou.setup.page].changed(changed, { revisited, previous });
      if (!revisited) gou.address.write(fields, changed);
      if (!typed) changed.forEach(show);
      gou.editors.refresh();
      this.reveal();
    },

    // Every field that is not given returns to its default.
    replace(given, options) {
      this.set({ ...gou.setup.defaults, v: "1", ...given }, options);
    },

    reveal() {
      const values = { ...fields, ...this.conditions };
      for (const part of gou.all("[data-when]")) {
        const [name, wanted] = part.dataset.when.split("=");
        part.hidden = wanted ? !wanted.split("|").includes(values[name]) : !values[name];
      }
      for (const output of gou.all("[data-shows]")) output.textContent = fields[output.dataset.shows];
    },

    // Shows an error beside its cause; with no error, removes the last. Half-typed values get a moment.
    blame(error) {
      clearTimeout(errorTimer);
      if (erring && erring !== error?.field) markError(erring, null);
      erring = error?.field ?? null;
      if (erring) errorTimer = setTimeout(() => markError(erring, error.message), SLOW_TYPING_MS);
    },
  };

  gou.callbacks.edited = () => {
    if (!gou.setup) return;
    // A select gives null when its choices no longer include its value; no user did that.
    const edits = gou.triggered().filter(([, value]) => value !== null);
    const changes = Object.fromEntries(edits.map(([id, value]) => [id.field ?? id.switch, asText(value)]));
    const page = gou.pages[gou.setup.page];
    if (!page.intercept?.(changes)) gou.form.set(changes, { typed: true });
  };

  // Dash reports an edit only after a pass over the whole page. Typing need not wait for that.
  document.addEventListener(
    "input",
    ({ target }) => {
      if (!target.matches('.mantine-NumberInput-input[id^=\'{"field"\']') || !/^[1-9]\d*$/.test(target.value)) return;
      gou.form.set({ [JSON.parse(target.id).field]: target.value }, { typed: true });
    },
    { capture: true },
  );

  gou.actions.set = (button) => {
    const changes = JSON.parse(button.dataset.fields);
    gou.form.set(changes);
    if (changes.tab) document.querySelector(".tabs").scrollIntoView({ behavior: "smooth" });
  };

  gou.actions.next = ({ dataset: { field } }) => gou.form.set({ [field]: String((Number(fields[field]) || 0) + 1) });
})();
