// What a panel shows of its work: progress with Cancel, or an error with the ways out.
(() => {
  const MOST_BUTTONS = 8;
  const button = (label, onclick) => gou.element("button", { type: "button", className: "button", onclick }, label);
  const placeOf = (panel) => document.querySelector(`[data-status="${panel}"]`);

  function menu(ways) {
    const labels = ways.map(([label]) => gou.element("option", {}, label));
    const select = gou.element("select", { className: "button", ariaLabel: "Choices" }, ...labels);
    return [select, button("Use this one", () => ways[select.selectedIndex][1]())];
  }

  function fill(panel, kind, ...children) {
    const place = placeOf(panel);
    place.dataset.kind = kind;
    place.replaceChildren(...children);
  }

  gou.status = {
    // "ready", "waiting" (not long enough to show), "busy", "failed" or "stale".
    mark(panel, state) {
      for (const result of gou.all(`[data-panel="${panel}"]`)) {
        result.dataset.state = state;
        result.setAttribute("aria-busy", state === "busy" || state === "waiting");
      }
    },

    clear: (panel) => fill(panel, ""),

    progress(panel, text, share, cancel) {
      const place = placeOf(panel);
      if (place.dataset.kind !== "progress") {
        const bar = gou.element("progress", { max: 1, ariaLabel: "Progress" });
        fill(panel, "progress", gou.element("span", {}), bar, ...(cancel ? [button("Cancel", cancel)] : []));
      }
      const [label, bar] = place.children;
      if (label.textContent !== text) label.textContent = text;
      if (share) bar.value = share;
      else bar.removeAttribute("value");
    },

    // `ways` are [label, what a click does].
    message(panel, kind, text, ways = []) {
      const words = gou.element("span", kind === "error" ? { role: "alert" } : {}, text);
      fill(panel, kind, words, ...(ways.length > MOST_BUTTONS ? menu(ways) : ways.map((way) => button(...way))));
    },
  };
})();
