"""The Export menu."""

from collections.abc import Callable
from typing import Any

from dash import (
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    no_update,
    set_props,
)
from dash.dcc.express import send_bytes

from callbacks.analyse.opinion import opinion_for, opinion_on
from callbacks.analyse.selection import Selection
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core import checks
from gou_core.errors import InputError
from gou_core.fit import Fit
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import SUFFIX, Saved
from gou_core.present.export import report, sheets, snippet, spreadsheets
from gou_core.present.figures.slides import criterion_slide, series_slide
from gou_core.present.figures.timeline import Window
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse.panels import EXPORT

_ROW_SECONDS = {"workbook": 4e-5, "series.csv": 6e-6, "saved": 2e-6}


def _csv(name: str) -> Callable[[Fit], bytes]:
    return lambda fit: spreadsheets.as_csv_file(sheets.TABLES[name][1](fit))


# By kind: how the file's name ends, and its content.
_FILES: dict[str, tuple[str, Callable[[Fit], bytes]]] = {
    "report": ("-report.html", lambda fit: report.report_html(fit).encode()),
    "workbook": ("-tables.xlsx", lambda fit: spreadsheets.as_workbook(sheets.sheets(fit))),
    "saved": (SUFFIX, lambda fit: Saved(fit.dataset, fit.settings).as_bytes()),
    "latex": ("-regimes.tex", lambda fit: fit.to_latex().encode("utf-8", "replace")),
    **{f"{name}.csv": (f"-{name}.csv", _csv(name)) for name in sheets.TABLES},
}
_IMAGES = [f"{chart}.{form}" for chart in ("series", "criterion") for form in ("png", "svg")]


@callback(
    Input(ids.named("export", MATCH), "n_clicks"),
    State(ids.SHOWN, "data"),
    State(ids.field("scale"), "value"),
    State(ids.ZOOM, "data"),
    State(ids.OPINION, "data"),
    prevent_initial_call=True,
)
def request_export(
    clicks: int, shown: Fields | None, scale: str, window: Window, stored: Any
) -> None:
    """The request keeps what was on the page at the click, however long the export takes."""
    fields = shown and {**shown, "scale": scale}
    request = {"kind": ctx.triggered_id["export"], "fields": fields, "window": window}
    set_props(
        ids.EXPORT_REQUEST,
        {"data": request | {"click": clicks, "answer": shown and opinion_on(shown, stored)}},
    )


@panel_callback(
    EXPORT,
    Output(ids.DOWNLOAD, "data"),
    Output(ids.EXPORT_IMAGE, "data"),
    Output(ids.CODE, "children"),
    Output(ids.CODE_DIALOG, "opened"),
    Input(ids.EXPORT_REQUEST, "data"),
    prevent_initial_call=True,
)
def export(request: dict[str, Any]) -> list[Any]:
    if not request["fields"]:
        raise InputError("There is no result to export yet.")
    made = _export(request["fields"], request["kind"], request["window"], request.get("answer"))
    return [made.get(name, no_update) for name in ("file", "image", "code", "opens_dialog")]


@job
def _export(fields: Fields, kind: str, window: Window, answer: Any) -> dict[str, Any]:
    kind = checks.one_of(kind, [*_FILES, *_IMAGES, "python"], "An export", "kind")
    selection = Selection(fields)
    source, n = selection.source, selection.effort.n
    seconds = selection.curve_seconds + n * _ROW_SECONDS.get(kind, 0.0)
    tested = kind == "report" and n <= report.LONGEST_TESTED
    if tested:  # for the second opinion
        seconds += selection.effort.replicates(selection.analysis.settings.replicates)
    fit = selection.fit(seconds, tested)
    stem = safe_stem(fit.dataset.source or "")
    if len(source.columns) > 1:
        stem += f"-{safe_stem(fit.dataset.name)}"
    if kind == "python":
        return {"code": snippet.script(source.loading, fit.settings), "opens_dialog": True}
    if kind in _FILES:
        ending, content = _FILES[kind]
        return {"file": send_bytes(content(fit), stem + ending, "application/octet-stream")}
    chart, form = kind.split(".")
    log_scale = selection.fields["scale"] == "log"
    if chart == "series":
        figure = series_slide(fit, window, log_scale, opinion_for(fit, answer))
    else:
        figure = criterion_slide(fit)
    return {"image": {"figure": figure, "format": form, "filename": f"{stem}-{chart}"}}


clientside_callback(
    ClientsideFunction("gou", "saveImage"),
    Input(ids.EXPORT_IMAGE, "data"),
    prevent_initial_call=True,
)
