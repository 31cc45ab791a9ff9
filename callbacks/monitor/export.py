"""The exports of the Monitor page."""

from callbacks.export import Made, Request, as_code, as_file, as_image, exporter
from callbacks.monitor.selection import Selection
from callbacks.runtime.jobs import job
from gou_core.formats.files import safe_stem
from gou_core.present import monitoring
from gou_core.present.export import report, snippet, spreadsheets
from gou_core.present.figures.monitor import monitor_figure
from gou_core.present.figures.slides import slide
from gou_core.settings.text import Fields
from layouts.monitor import EXPORTS


@exporter("Monitor", EXPORTS)
def _export(request: Request) -> Made:
    return _made(request["fields"], request["kind"])


@job
def _made(fields: Fields, kind: str) -> Made:
    """A picture shows the replay's moment. Everything else has all the values."""
    selection = Selection(fields if kind.endswith((".png", ".svg")) else {**fields, "replay": "0"})
    watch, source, split = selection.watch(), selection.source, selection.split
    if kind == "python":
        asked = {"horizon": selection.asked.horizon, "last_regime": selection.asked.last_regime}
        model = asked | selection.model
        known, is_spread = len(split.history.series), split.against is not None
        return as_code(
            snippet.monitor_script(source.loading, split.positions, known, model, is_spread)
        )

    stem = safe_stem(source.dataset.source or "")
    trace = watch.trace.rename_axis("date").reset_index()
    if kind == "trace.csv":
        return as_file(spreadsheets.as_csv_file(trace), f"{stem}-monitor.csv")
    if kind == "workbook":
        return as_file(spreadsheets.as_workbook({"Evidence": trace}), f"{stem}-monitor.xlsx")

    title, verdict = f"Has {watch.history.result.name} changed?", monitoring.verdict(watch)
    figure = monitor_figure(watch, split.new.index)
    if kind == "report":
        lines = [str(verdict), monitoring.promise(watch), monitoring.model_line(watch)]
        notes = [note.text for note in monitoring.advice(watch)]
        return as_file(report.brief_html(title, lines, notes, figure, {}), f"{stem}-monitor.html")
    return as_image(slide(figure, f"{title} {verdict.headline}"), stem, kind)
