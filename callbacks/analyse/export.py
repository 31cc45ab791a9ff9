"""The exports of the Analyse page."""

from collections.abc import Callable
from typing import Any

from callbacks.analyse.opinion import opinion_for, opinion_on
from callbacks.analyse.selection import Selection
from callbacks.export import Made, Request, as_code, as_file, as_image, exporter
from callbacks.runtime.jobs import job
from gou_core.fit import Fit
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, Saved
from gou_core.present.export import report, sheets, snippet, spreadsheets
from gou_core.present.figures.slides import criterion_slide, series_slide
from gou_core.present.figures.timeline import Window
from gou_core.settings.text import Fields
from layouts.analyse.page import EXPORTS

_ROW_SECONDS = {"workbook": 4e-5, "series.csv": 6e-6, "saved": 2e-6}


def _csv(name: str) -> Callable[[Fit], bytes]:
    return lambda fit: spreadsheets.as_csv_file(sheets.TABLES[name][1](fit))


# By kind: how the file's name ends, and its content.
_FILES: dict[str, tuple[str, Callable[[Fit], bytes]]] = {
    "report": ("-report.html", lambda fit: report.report_html(fit).encode()),
    "workbook": ("-tables.xlsx", lambda fit: spreadsheets.as_workbook(sheets.sheets(fit))),
    "saved": (SUFFIX, lambda fit: Saved(fit.dataset, fit.settings).as_bytes()),
    "latex": ("-regimes.tex", lambda fit: fit.to_latex().encode("utf-8", "replace")),
    "breaks": ("-tests.tex", lambda fit: fit.to_latex("break_tests").encode("utf-8", "replace")),
    **{f"{name}.csv": (f"-{name}.csv", _csv(name)) for name in sheets.TABLES},
}


@exporter("Analyse", EXPORTS)
def _export(request: Request) -> Made:
    fields = request["fields"]
    views: dict[str, Any] = {"scale": request.get("scale"), "legs": request.get("legs")}
    answer = opinion_on(fields, request.get("opinion"))
    return _made({**fields, **views}, request["kind"], request.get("window"), answer)


@job
def _made(fields: Fields, kind: str, window: Window, answer: Any) -> Made:
    selection = Selection(fields)
    source, n = selection.source, selection.effort.n
    seconds = selection.curve_seconds + n * _ROW_SECONDS.get(kind, 0.0)
    tested = kind == "report" and n <= report.LONGEST_TESTED
    if tested:  # for the second opinion
        seconds += selection.effort.replicates(selection.analysis.settings.replicates)
    if kind == "breaks":
        seconds += selection.break_seconds
    fit = selection.fit(seconds, tested)
    stem = safe_stem(fit.dataset.source or "")
    if len(source.columns) > 1:
        stem += f"-{safe_stem(fit.name)}"
    if kind == "python":
        return as_code(snippet.script(source.loading, fit.settings, fit.dataset))
    if kind in _FILES:
        ending, content = _FILES[kind]
        return as_file(content(fit), stem + ending)
    if kind.startswith("criterion"):
        return as_image(criterion_slide(fit), stem, kind)
    log_scale, legs = selection.fields["scale"] == "log", selection.fields["legs"] == "yes"
    return as_image(
        series_slide(fit, window, log_scale, opinion_for(fit, answer), legs), stem, kind
    )
