"""The first screen of an analysis: the verdict, the chart and the regime table."""

import math
import time
from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    clientside_callback,
    html,
    no_update,
)

from callbacks.analyse.selection import FitSelection
from callbacks.analyse.survey import stored_answer, survey_fields, survey_for
from callbacks.analyse.your_dates import dates_fields
from callbacks.fields import chart_width, field_inputs
from callbacks.panel import Refusal, panel_callback
from callbacks.redraw import redrawn
from callbacks.runtime.jobs import job
from callbacks.runtime.services import services
from gou_core.changes.figures.series import series_figure
from gou_core.changes.words.choices import choices
from gou_core.changes.words.now import last_value, now
from gou_core.changes.words.tables import MOST_ROWS
from gou_core.changes.words.wording import span_of
from gou_core.errors import InputError
from gou_core.fit import Fit
from gou_core.formats.links import as_query
from gou_core.formats.links.analysis import READING
from gou_core.present.timeline import Timeline, Window
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import declared
from gou_core.settings.text import Fields
from gou_core.studies import links as study
from gou_core.studies.plan import Plan
from layouts import ids
from layouts.analyse import verdict
from layouts.analyse.happened import true_changes, what_happened
from layouts.analyse.panels import ANALYSIS, FIT, OF_THE_SERIES
from layouts.fields import as_fields
from layouts.parts import Component, hint, no_verdict, setter, with_whole_dates

_TYPING_SECONDS = 1.5
_STUDY_RUNS = 200

# Each output costs the browser a pass over the page, so these wait until the chart is drawn.
_AFTER_THE_CHART = {
    "shown": Output(ids.SHOWN, "data"),
    "survey_fields": Output(ids.SURVEY_FIELDS, "data"),
    "dates_fields": Output(ids.DATES_FIELDS, "data"),
    "outlook_fields": Output(ids.OUTLOOK_FIELDS, "data"),
    "choices": Output(ids.CHOICES, "children"),
    "title": Output(ids.SERIES_TITLE, "children"),
    "happened": Output(ids.HAPPENED, "children"),
    "table": Output(ids.REGIME_TABLE, "data"),
    "note": Output(ids.REGIME_NOTE, "children"),
    "study": Output(ids.STUDY_LINK, "href"),
    "no_study": Output(ids.STUDY_LINK, "hidden"),
    "start_help": Output(ids.field("start"), "description"),
    "log_help": Output(ids.LOG_HELP, "children"),
    "dt": Output(ids.field("dt"), "placeholder"),
    "h": Output(ids.field("min_length"), "placeholder"),
    "h_help": Output(ids.field("min_length"), "description"),
    **{f"slider_{name}": Output(ids.H_SLIDER, name) for name in ("min", "max")},
}
clientside_callback(
    ClientsideFunction("gou", "afterDrawing"),
    *_AFTER_THE_CHART.values(),
    Input(ids.SHOWN_DETAILS, "data"),
    *(State(each.component_id, each.component_property) for each in _AFTER_THE_CHART.values()),
    prevent_initial_call=True,
)


@panel_callback(
    FIT,
    Output(ids.SERIES_CHART, "figure"),
    Output(ids.VERDICT, "children"),
    Output(ids.NOW, "children"),
    Output(ids.NOTES, "children"),
    Output(ids.SHOWN_DETAILS, "data"),
    field_inputs(ANALYSIS),
    field_inputs(["scale", "value", "legs"]),
    Input(ids.ZOOM, "data"),
    Input(ids.WIDTH, "data"),
    Input(ids.SURVEY, "data"),
    State(ids.SHOWN_DETAILS, "data"),
)
def show_fit(
    controls: Any, views: Any, window: Window, width: int, stored: Any, last: Any
) -> list[Any]:
    fields, shown = as_fields(controls, ANALYSIS), last and last["fields"]

    def outputs_for(fields: Fields, typing: object = None) -> list[Any]:
        answer = stored_answer(fields, stored)
        values, drawn = {**fields, **views}, last and last.get("drawn")
        *parts, details = _first_screen(values, window, chart_width(width), answer, drawn)
        later = details["later"] | {"shown": fields}
        details |= {"fields": fields, "typing": typing}
        details["later"] = [later[name] for name in _AFTER_THE_CHART]
        return [*parts, details]

    edited = [name for name in fields if shown and fields[name] != shown.get(name)]
    before = _before_typing(fields, edited, last)
    try:
        return outputs_for(fields, {"names": edited, "at": time.time(), "before": before or shown})
    except InputError as error:
        nothing = None if shown else [no_update, no_verdict("No result yet."), *[no_update] * 3]
        outputs = outputs_for(before) if before else nothing
        raise Refusal(error, _advice(error, fields, shown), outputs) from error


@job
def _first_screen(values: Fields, window: Window, width: int, answer: Any, drawn: Any) -> list[Any]:
    selection = FitSelection(values)
    fit, source, fields = selection.fit(), selection.source, selection.fields
    table, note = verdict.regimes(fit, fields["value"])
    later: dict[str, Any] = {"title": source.title(fit.name), "table": table, "note": note}
    survey = survey_for(fit, answer)
    read = [hint(source.reading.summary)] if source.reading else []
    truth = true_changes(fit, survey) if source.scenario or fit.dataset.planted else []
    later["happened"] = truth + (what_happened(fit, survey) if survey else []) + read
    needed = {} if fit.settings.is_automatic else survey_fields(fields)
    later |= {"survey_fields": needed, "choices": verdict.choices(fit, fields)}
    later["outlook_fields"] = {name: fields[name] for name in OF_THE_SERIES}
    later["dates_fields"] = dates_fields(fields)
    later |= {"study": (link := _study_link(fit)), "no_study": link is None}
    bounds = (0, *fit.change_points, fit.model.n)[: MOST_ROWS + 1]
    details = {
        "min_length": fit.min_length,
        "bounds": Timeline(fit.model.sample.labels).at(bounds),
        "later": later | _hints(fit, fields["log"] == "auto"),
    }
    log_scale, legs = fields["scale"] == "log", fields["legs"] == "yes"
    figure = series_figure(fit, window, log_scale, width, survey, strip=True, legs=legs)
    chart, details["drawn"] = redrawn(figure, drawn)
    return [
        chart,
        verdict.verdict(fit, survey),
        # A level that the survey may yet deny is not given meanwhile.
        with_whole_dates(now(fit, survey) if survey else f"{last_value(fit)}."),
        verdict.after_the_third_line(fit, source.reading, fields),
        details,
    ]


def _study_link(fit: Fit) -> str | None:
    """The link holds the fitted model and none of the data."""
    if fit.n_changes > services().config.max_changes:
        return None
    try:
        return f"study?{as_query(study.plan_fields(Plan.like(fit, _STUDY_RUNS)), study.DEFAULTS)}"
    except InputError:  # such as a fit with no noise: there is nothing to study
        return None


def _before_typing(fields: Fields, edited: list[str], last: Any) -> Fields | None:
    """The fields from before the user began typing, if this edit continues that; else None.

    Typing 9999 passes through 999. If it ends in an error, the result from before should return.
    """
    typing = last and last["typing"]
    if not typing or len(edited) != 1 or edited != typing["names"]:
        return None
    shorter, longer = sorted([fields[edited[0]], last["fields"][edited[0]]], key=len)
    goes_on = longer.startswith(shorter) and time.time() - typing["at"] < _TYPING_SECONDS
    return typing["before"] if goes_on else None


def _advice(error: InputError, fields: Fields, shown: Fields | None) -> list[Component]:
    advice = []
    overrides = {name: "" for name in READING if fields[name]}
    if overrides and error.setting in (None, *READING):
        advice.append(setter("Read the file afresh", overrides, ""))
    if fields["upload"] and error.setting in (None, *READING):
        advice.append(setter("See the file", {"tab": "data"}, "", data_focus=".tabs"))
    if not shown:
        return [*advice, html.A("Start from the example", href="./", className="button")]
    return advice


def _hints(fit: Fit, log_is_automatic: bool) -> dict[str, object]:
    """What the fit settled, for the controls to say."""
    sample, length, settings = fit.model.sample, fit.min_length, declared(Settings)
    logs = choices(fit).get("log")
    if sample.spread:
        logs = "On makes it a spread of the two logs."
    return {
        "start_help": "A label or step." if sample.dates is None else settings["start"].help,
        "log_help": logs if log_is_automatic else settings["log"].help,
        "dt": f"{fit.dt:.4g} (automatic)",
        "h": f"{length} (automatic)",
        "h_help": f"{length:,} observations span {span_of(fit, length)}.",
        "slider_min": math.log(fit.model.shortest_regime),
        "slider_max": math.log(sample.n // 2 + 0.4),
    }


clientside_callback(
    ClientsideFunction("gou", "dragLength"),
    Input(ids.H_SLIDER, "value"),
    State(ids.field("min_length"), "value"),
    State(ids.SHOWN_DETAILS, "data"),
    prevent_initial_call=True,
)
# It moves the slider with set_props. As an Output, a result would overwrite a drag made meanwhile.
clientside_callback(
    ClientsideFunction("gou", "followLength"),
    Input(ids.SHOWN, "data"),
    State(ids.field("min_length"), "value"),
    State(ids.SHOWN_DETAILS, "data"),
    prevent_initial_call=True,
)
