"""The first screen of an analysis: the verdict, the chart and the regime table."""

import math
import time
from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    html,
    no_update,
)

from callbacks.analyse.selection import Selection
from callbacks.fields import chart_width, field_inputs
from callbacks.panel import Refusal, panel_callback
from callbacks.runtime.jobs import job
from gou_core.errors import InputError
from gou_core.fit import Fit
from gou_core.formats.links.analysis import READING
from gou_core.present.figures.series import series_figure
from gou_core.present.figures.timeline import Timeline, Window
from gou_core.present.formatting import duration
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import declared
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import verdict
from layouts.analyse.panels import ANALYSIS, FIT
from layouts.fields import as_fields
from layouts.parts import Component, setter

_TYPING_SECONDS = 1.5

_OUTPUTS = {
    "chart": Output(ids.SERIES_CHART, "figure"),
    "title": Output(ids.SERIES_TITLE, "children"),
    "verdict": Output(ids.VERDICT, "children"),
    "table": Output(ids.REGIME_TABLE, "data"),
    "note": Output(ids.REGIME_NOTE, "children"),
    "details": Output(ids.SHOWN_DETAILS, "data"),
    "shown": Output(ids.SHOWN, "data"),
    "noise": Output(ids.NOISE, "children", allow_duplicate=True),
}


@panel_callback(
    FIT,
    *_OUTPUTS.values(),
    field_inputs(ANALYSIS),
    field_inputs(["scale", "value"]),
    Input(ids.ZOOM, "data"),
    Input(ids.WIDTH, "data"),
    State(ids.SHOWN, "data"),
    State(ids.SHOWN_DETAILS, "data"),
    prevent_initial_call="initial_duplicate",
)
def show_fit(
    controls: Any, views: Any, window: Window, width: int, shown: Fields | None, details: Any
) -> list[Any]:
    def outputs_for(fields: Fields, typing: object = None) -> list[Any]:
        values = _first_screen({**fields, **views}, window, chart_width(width))
        values["details"]["typing"] = typing
        if fields != shown:  # an old p-value must never stand beside a new result
            values |= {"shown": fields, "noise": None}
        return [values.get(name, no_update) for name in _OUTPUTS]

    fields = as_fields(controls, ANALYSIS)
    edited = [name for name in fields if shown and fields[name] != shown.get(name)]
    before = _before_typing(fields, edited, shown, details)
    try:
        return outputs_for(fields, {"names": edited, "at": time.time(), "before": before or shown})
    except InputError as error:
        outputs = outputs_for(before) if before else None
        if not shown:
            outputs = ["No result yet." if name == "verdict" else no_update for name in _OUTPUTS]
        raise Refusal(error, _advice(error, fields, shown), outputs) from error


@job
def _first_screen(values: Fields, window: Window, width: int) -> dict[str, Any]:
    selection = Selection(values)
    fit, source, fields = selection.fit(), selection.source, selection.fields
    column = f"{fit.dataset.name}, from " if len(source.columns) > 1 else ""
    table, note = verdict.regimes(fit, fields["value"])
    return {
        "chart": series_figure(fit, window, fields["scale"] == "log", width),
        "title": f"{column}{fit.dataset.source}",
        "verdict": verdict.verdict(fit, source.reading.warnings if source.reading else ()),
        "table": table,
        "note": note,
        "details": _details(fit, fields["log"] == "auto"),
    }


def _before_typing(fields: Fields, edited: list[str], shown: Any, details: Any) -> Fields | None:
    """Typing 9999 passes through 999. If it ends in an error, the result from before returns."""
    typing = details and details["typing"]
    if not typing or len(edited) != 1 or edited != typing["names"]:
        return None
    shorter, longer = sorted([fields[edited[0]], shown[edited[0]]], key=len)
    goes_on = longer.startswith(shorter) and time.time() - typing["at"] < _TYPING_SECONDS
    return typing["before"] if goes_on else None


def _advice(error: InputError, fields: Fields, shown: Fields | None) -> list[Component]:
    advice = []
    overrides = {name: "" for name in READING if fields[name]}
    if overrides and error.setting in (None, *READING):
        advice.append(setter("Read the file afresh", overrides, ""))
    if not shown:
        return [*advice, html.A("Start from the example", href="./", className="button")]
    if all(fields[name] == shown.get(name) for name in ("example", "upload")):
        return [*advice, html.Small("The last result that worked is still shown.")]
    return [*advice, html.Small("The result below is still that of the previous series.")]


def _details(fit: Fit, log_is_automatic: bool) -> dict[str, Any]:
    """What the fit settled, for the controls to say."""
    sample, length = fit.model.sample, fit.min_length
    logs = "On, as every value is positive." if sample.log else "Off, as a value is 0 or less."
    bounds = (0, *fit.change_points, sample.n)[: verdict.MOST_ROWS + 1]
    return {
        "min_length": length,
        "bounds": Timeline(sample.labels).at(bounds),
        "hints": [
            "A label or step." if sample.dates is None else declared(Settings)["start"].help,
            f"{length:,} observations span {duration(length * sample.step)}.",
            f"{length} (automatic)",
            f"{fit.dt:.4g} (automatic)",
            logs if log_is_automatic else declared(Settings)["log"].help,
            math.log(fit.model.shortest_regime),
            math.log(sample.n // 2 + 0.4),
            math.log(length),
        ],
    }


@callback(
    Output(ids.field("start"), "description"),
    Output(ids.field("min_length"), "description"),
    Output(ids.field("min_length"), "placeholder"),
    Output(ids.field("dt"), "placeholder"),
    Output(ids.LOG_HELP, "children"),
    *(Output(ids.H_SLIDER, name) for name in ("min", "max", "value")),
    Input(ids.SHOWN_DETAILS, "data"),
    prevent_initial_call=True,
)
def show_hints(details: dict[str, Any]) -> list[Any]:
    return list(details["hints"])


clientside_callback(
    ClientsideFunction("gou", "dragLength"),
    Input(ids.H_SLIDER, "value"),
    State(ids.field("min_length"), "value"),
    State(ids.SHOWN_DETAILS, "data"),
    prevent_initial_call=True,
)
