// Sizes, focus, and input that Dash's components do not report: keys, table rows, a drag on a chart.
(() => {
  const RESIZE_MS = 200;
  const DRAWING_MS = 150;
  const { byField } = gou;

  gou.opened = ({ page, chart }) => {
    document.title = `${page} · ${document.title}`;
    document.querySelector(`[data-page="${page}"]`).setAttribute("aria-current", "page");
    // Rounded down, so that a small change of size asks for no new chart.
    const measure = () => Math.floor((document.getElementById(chart)?.clientWidth || 900) / 20) * 20;
    let width = measure();
    let timer;
    window.addEventListener("resize", () => {
      clearTimeout(timer);
      timer = setTimeout(() => width !== measure() && gou.setProps("width", { data: (width = measure()) }), RESIZE_MS);
    });
    return width;
  };

  // The chart comes first. The rest of a result follows, less what is on the page already.
  gou.afterDrawing = async ({ later }, ...present) => {
    await new Promise((resume) => setTimeout(resume, DRAWING_MS));
    const isNew = (value, index) => JSON.stringify(value) !== JSON.stringify(present[index]);
    return later.map((value, index) => (isNew(value, index) ? value : dash_clientside.no_update));
  };

  gou.on("click", "[data-focus]", (event, control) => {
    event.preventDefault();
    const target = document.querySelector(control.dataset.focus);
    target.focus();
    if (target.matches(".tabs")) keepInView(target);
  });

  // The page is too short to scroll to a tab until its content has come.
  function keepInView(target) {
    const growing = new ResizeObserver(() => target.scrollIntoView());
    growing.observe(target);
    for (const kind of ["wheel", "pointerdown", "keydown"]) {
      addEventListener(kind, () => growing.disconnect(), { once: true });
    }
  }

  gou.toggleDetails = (_clicks, tab) => gou.setProps({ field: "tab" }, { value: tab ? null : "changes" });
  gou.followTab = (shown, tab, present) => {
    const wanted = shown && tab && tab !== "data" ? { ...shown, tab } : null;
    const isSame = JSON.stringify(wanted) === JSON.stringify(present ?? null);
    return [isSame ? dash_clientside.no_update : wanted, String(Boolean(tab))];
  };

  // The slider holds ln h. Its value is exactly that when the result has set it, and not the user.
  gou.dragLength = (position, typed, details) => {
    if (!details) return;
    const length = Math.round(Math.exp(position));
    document.querySelector("#h-slider [role=slider]").setAttribute("aria-valuetext", length);
    const dragged = Math.abs(position - Math.log(length)) > 1e-12;
    if (dragged && length !== Number(typed || details.min_length)) gou.setProps({ field: "min_length" }, { value: length });
  };

  gou.followLength = (shown, typed, details) => {
    if (Number(shown.min_length) === Number(typed ?? "")) gou.setProps("h-slider", { value: Math.log(details.min_length) });
  };

  // At a small h, one of the slider's own steps would change nothing.
  gou.on("keydown", "#h-slider [aria-valuetext]", (event, thumb) => {
    const direction = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    event.stopPropagation();
    const length = Number(byField("field", "min_length").value || thumb.ariaValueText);
    gou.setProps({ field: "min_length" }, { value: length + direction * Math.ceil(length / 50) });
  });

  const REGIME_ROWS = "#regime-table tbody tr";
  gou.letRowsTakeFocus = () => {
    setTimeout(() => document.querySelectorAll(REGIME_ROWS).forEach((row) => (row.tabIndex = 0)), 100);
  };
  function zoomTo(store, data) {
    gou.setProps(store, { data });
    document.getElementById("series-chart").scrollIntoView({ behavior: "smooth", block: "nearest" });
  }
  gou.on("click", REGIME_ROWS, (_event, row) => zoomTo("chosen-regime", row.sectionRowIndex));
  gou.on("keydown", REGIME_ROWS, (event, row) => event.key === "Enter" && row.click());
  gou.on("click", "[data-span]", (_event, row) => zoomTo("chosen-span", JSON.parse(row.dataset.span)));

  // In the lesson on one change, the split follows the pointer across either chart.
  gou.on("pointerdown", ".lesson-figures:has(.lesson-one-change) .js-plotly-plot", (event, plot) => {
    const { left, width } = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const [first, last] = plot.layout.xaxis.range;
    const { ariaValueMin, ariaValueMax } = byField("field", "split").querySelector("[role=slider]");
    const move = ({ clientX }) => {
      const at = Math.round(first + ((clientX - left) / width) * (last - first));
      gou.setProps({ field: "split" }, { value: Math.min(Math.max(at, ariaValueMin), ariaValueMax) });
    };
    const dragging = new AbortController();
    window.addEventListener("pointermove", move, { signal: dragging.signal });
    for (const end of ["pointerup", "pointercancel"]) {
      window.addEventListener(end, () => dragging.abort(), { signal: dragging.signal });
    }
    move(event);
  });
})();
