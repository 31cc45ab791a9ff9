// What the other scripts share. Dash loads assets in the order of their names.
window.gou = {
  pages: {}, // by page name: its `open`, and what it does when fields have `changed`
  actions: {}, // by data-action: what a click does
  callbacks: {}, // by the names in callbacks/wiring.py
  setup: null, // the open page's, from layouts.parts.page_setup

  all: (selector) => [...document.querySelectorAll(selector)],

  // Dash writes a dictionary id into the page as JSON.
  exists: (id) => Boolean(document.getElementById(typeof id === "string" ? id : JSON.stringify(id))),

  setProps: (id, props) => window.dash_clientside.set_props(id, props),

  // The inputs that fired the running callback, each as [id, value].
  triggered: () =>
    window.dash_clientside.callback_context.triggered
      .filter(({ prop_id }) => prop_id.startsWith("{"))
      .map(({ prop_id, value }) => [JSON.parse(prop_id.slice(0, prop_id.lastIndexOf("."))), value]),

  // Text is only ever added as text, never as markup.
  element(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  },

  // Rounded down, so that a small change of size asks for no new chart.
  widthOf: (id) => Math.floor((document.getElementById(id)?.clientWidth || 900) / 20) * 20,

  onResize(handle) {
    let timer;
    window.addEventListener("resize", () => {
      clearTimeout(timer);
      timer = setTimeout(handle, 200);
    });
  },
};

window.dash_clientside = { ...window.dash_clientside, gou: gou.callbacks };

document.addEventListener("click", (event) => {
  const target = event.target.closest("[data-action]");
  if (!target) return;
  event.preventDefault();
  gou.actions[target.dataset.action](target);
});

gou.actions.skip = () => document.getElementById("results").focus();

gou.actions["toggle-sidebar"] = (button) =>
  button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true");

gou.callbacks.opened = (setup) => {
  gou.setup = setup;
  document.title = `${setup.page} · ${document.title}`;
  for (const link of gou.all("[data-page]")) {
    if (link.dataset.page === setup.page) link.setAttribute("aria-current", "page");
  }
  gou.form.open();
  return window.dash_clientside.no_update; // Dash runs it on a new page only if it has an output
};
