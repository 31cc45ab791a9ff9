// The Learn page.
(() => {
  let lesson;

  const ask = () => lesson.ask(gou.form.fields, { width: gou.widthOf("lesson-chart") });

  // In the lesson on one change, the split follows the pointer across either chart.
  function dragSplit(event) {
    const area = event.target.closest?.(".js-plotly-plot")?.querySelector(".nsewdrag");
    if (gou.form.fields.lesson !== "one-change" || !area) return;
    const { left, width } = area.getBoundingClientRect();
    const [first, last] = area.closest(".js-plotly-plot").layout.xaxis.range;
    const { ariaValueMin, ariaValueMax } = document.getElementById('{"field":"split"}').querySelector("[role=slider]");
    const move = ({ clientX }) => {
      const at = Math.round(first + ((clientX - left) / width) * (last - first));
      gou.form.set({ split: String(Math.min(Math.max(at, ariaValueMin), ariaValueMax)) });
    };
    const dragging = new AbortController();
    window.addEventListener("pointermove", move, { signal: dragging.signal });
    for (const end of ["pointerup", "pointercancel"]) {
      window.addEventListener(end, () => dragging.abort(), { signal: dragging.signal });
    }
    move(event);
  }

  gou.pages.Learn = {
    open() {
      lesson = new gou.Panel("lesson", { working: "Working", live: true });
      gou.onResize(ask);
      document.addEventListener("pointerdown", dragSplit, { capture: true });
      this.changed();
    },

    changed() {
      document.getElementById("results").dataset.lesson = gou.form.fields.lesson;
      ask();
    },
  };
})();
