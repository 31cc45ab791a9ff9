// The scripts do only what a browser alone can. Dash loads them in the order of their names.
// `gou` holds the clientside callbacks, and the helpers that the other scripts share.
window.dash_clientside = { ...window.dash_clientside, gou: {} };
window.gou = window.dash_clientside.gou;

gou.setProps = (id, props) => window.dash_clientside.set_props(id, props);
gou.byField = (kind, name) => document.getElementById(JSON.stringify({ [kind]: name }));

// Handles an event on anything inside a match for the selector, before the component does.
gou.on = (type, selector, handle) =>
  window.addEventListener(
    type,
    (event) => {
      const match = event.target.closest?.(selector);
      if (match) handle(event, match);
    },
    { capture: true },
  );
