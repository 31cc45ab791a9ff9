// The address bar, which always holds the page's fields.
(() => {
  const ONE_EDIT_MS = 1000; // typing or dragging within this time is one step for Back
  let last = { names: "", time: 0 };

  const remembered = (page) => `gou-address-${page}`;

  gou.address = {
    // Without its defaults, this is also what a question sends.
    compact: (fields) =>
      Object.fromEntries(
        Object.entries({ v: "1", ...fields }).filter(([name, text]) => text !== gou.setup.defaults[name]),
      ),

    read: () => Object.fromEntries(new URLSearchParams(location.search)),

    write(fields, changed) {
      const query = `?${new URLSearchParams(this.compact(fields))}`;
      const names = changed.filter((name) => !(name in gou.setup.views)).join();
      const sameEdit = !names || (names === last.names && Date.now() - last.time < ONE_EDIT_MS);
      if (names) last = { names, time: Date.now() };
      try {
        if (query !== location.search) history[sameEdit ? "replaceState" : "pushState"](null, "", query);
        sessionStorage.setItem(remembered(gou.setup.page), query);
      } catch {
        // Some browsers ration history entries or forbid storage. The page works without them.
      }
    },

    // Going to another page and returning finds this one as it was left.
    restoreNavigation() {
      for (const link of gou.all("[data-page]")) {
        link.addEventListener("click", () => {
          try {
            link.search = sessionStorage.getItem(remembered(link.dataset.page)) ?? "";
          } catch {
            // As above.
          }
        });
      }
    },
  };

  window.addEventListener("popstate", () => {
    last = { names: "", time: 0 };
    if (gou.setup) gou.form.replace(gou.address.read(), { revisited: true });
  });
})();
