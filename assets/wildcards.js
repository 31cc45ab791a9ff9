// Callbacks with ALL outputs. On the server, the late answer to an older call could overwrite a newer one.
(() => {
  const outputs = () => dash_clientside.callback_context.outputs_list;

  gou.copyToAll = (...values) => outputs().map((each, index) => each.map(() => values[index]));

  gou.reveal = (value) => outputs().map(({ id }) => (id.is ? !id.is.split("|").includes(value) : !value));

  // A field has either a place for its message, or a control that shows one.
  gou.showErrorBesideItsCause = (...errors) => {
    const marked = errors.pop();
    const { field, message } = errors.find(Boolean) ?? {};
    const [controls, places] = outputs();
    const place = gou.byField("error", field);
    (place ?? gou.byField("field", field))?.closest("details")?.setAttribute("open", "");
    const onControls = controls.map(({ id }, index) => {
      const wanted = !place && id.field === field ? message : null;
      return wanted === (marked[index] ?? null) ? dash_clientside.no_update : wanted;
    });
    return [onControls, places.map(({ id }) => (id.error === field ? message : null))];
  };
})();
