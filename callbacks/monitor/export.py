"""The exports of the Monitor page."""

from callbacks.export import Export, View, exporter
from callbacks.monitor.selection import WatchSelection
from gou_core.formats.files import safe_stem
from gou_core.present import monitoring
from gou_core.present.export import report, snippet
from gou_core.present.figures.monitor import monitor_figure
from gou_core.present.figures.slides import slide
from gou_core.settings.text import Fields
from layouts.monitor import EXPORTS


@exporter("Monitor", EXPORTS)
def _export(fields: Fields, kind: str, _view: View) -> Export:
    """A picture shows the replay's moment. Everything else has all the values."""
    is_picture = kind.endswith((".png", ".svg"))
    selection = WatchSelection(fields if is_picture else {**fields, "replay": "0"})
    watch, source, split = selection.watch(), selection.source, selection.split
    stem = f"{safe_stem(source.dataset.source or '')}-monitor"
    if kind == "python":
        asked = {"horizon": selection.asked.horizon, "last_regime": selection.asked.last_regime}
        return f"{stem}.py", snippet.monitor_script(
            source.loading, split, asked | selection.overrides
        )
    trace = watch.trace.rename_axis("date").reset_index()
    if kind == "trace.csv":
        return f"{stem}.csv", trace
    if kind == "workbook":
        return f"{stem}.xlsx", {"Evidence": trace}
    title, verdict = f"Has {watch.history.result.name} changed?", monitoring.verdict(watch)
    figure = monitor_figure(watch, split.new.index)
    if is_picture:
        return stem + kind.removeprefix("monitor"), slide(figure, f"{title} {verdict.headline}")
    lines = [str(verdict), monitoring.promise(watch), monitoring.model_line(watch)]
    notes = [note.text for note in monitoring.advice(watch)]
    return f"{stem}.html", report.brief_html(title, lines, notes, figure, {})
