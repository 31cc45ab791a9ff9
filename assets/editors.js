// The fields that hold a table, and the presets that fill one.
(() => {
  const OWN = "Your own";
  const drawn = {}; // by field: what its editor shows, so that typing does not redraw it
  let preset = null;

  const rowsOf = (name) => gou.form.fields[name].split(";").filter(Boolean).map((row) => row.split("_"));
  const textOf = (rows) => rows.map((row) => Array.from(row, (cell) => cell ?? "0").join("_")).join(";");
  const wanted = (name, text) => ({ name, text, basis: name === "regimes" ? gou.form.fields.true_basis : "" });

  // A decision on the Data tab. Another sheet is another table, of which the others say nothing.
  function decide(option, value) {
    if (value === gou.form.fields[option]) return;
    const cleared = option === "sheet" ? gou.setup.reading.map((name) => [name, ""]) : [];
    gou.form.set({ ...Object.fromEntries(cleared), [option]: value });
  }

  gou.editors = {
    refresh() {
      const { fields } = gou.form;
      for (const name of ["regimes", "terms"]) {
        const data = wanted(name, fields[name]);
        const unseen = name === "terms" && fields.basis !== "own";
        if (!fields[name] || unseen || !gou.exists({ editor: name, part: "table" }) || drawn[name] === JSON.stringify(data)) continue;
        drawn[name] = JSON.stringify(data);
        gou.setProps({ editor: name, part: "rows" }, { data: { ...data, at: Date.now() } });
      }
      if (!gou.setup.presets) return;
      const matches = ([, other]) => other.regimes === fields.regimes && other.true_basis === fields.true_basis;
      const name = Object.entries(gou.setup.presets).find(matches)?.[0] ?? OWN;
      const [, description] = Object.entries(gou.setup.notices).find(([start]) => name.startsWith(start));
      if (name !== preset) gou.setProps("preset", { value: (preset = name), description });
    },
  };

  gou.callbacks.chosePreset = (name) => {
    if (!name || name === preset) return;
    gou.pages[gou.setup.page].usePreset(gou.setup.presets[name]);
  };

  gou.callbacks.editedCell = () => {
    const edits = gou.triggered();
    if (edits.length !== 1) return; // several at once is a redraw, not a user
    const [[{ cell }, value]] = edits;
    const [name, row, column] = cell.split("/");
    if (row === undefined) return decide(name, value ?? "");
    const rows = rowsOf(name);
    if (!rows[row]) return;
    rows[row][column] = String(value ?? "").replace(/[_;]/g, " ");
    drawn[name] = JSON.stringify(wanted(name, textOf(rows)));
    gou.form.set({ [name]: textOf(rows) });
  };

  gou.actions["add-row"] = ({ dataset: { field } }) => {
    const rows = rowsOf(field);
    // A new term must differ from the others; a new regime, from the one before it.
    const next = field === "terms" ? ["cos", `1/${rows.length}`, "years"] : (rows.at(-2) ?? rows[0]);
    gou.form.set({ [field]: textOf([...rows, next]) });
  };

  gou.actions["remove-row"] = ({ dataset: { field, row } }) => {
    gou.form.set({ [field]: textOf(rowsOf(field).filter((_, index) => index !== Number(row))) });
    document.querySelector(`[data-action="add-row"][data-field="${field}"]`).focus();
  };
})();
