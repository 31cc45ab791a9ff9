"""The survey: what holds up under the automatic model. It never delays the first result."""

from functools import partial
from typing import Any

from dash import Input, Output, set_props

from callbacks.analyse.selection import FitSelection
from callbacks.fields import field_input
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.limits import Effort
from callbacks.runtime.runner import BRIEF_SECONDS
from callbacks.runtime.services import services
from gou_core.changes.survey import Survey
from gou_core.changes.surveying import cannot_check, survey_of
from gou_core.changes.words.tables import MOST_ROWS
from gou_core.errors import InputError
from gou_core.fit import Fit
from gou_core.formats.links.analysis import given_in
from gou_core.parallel import core_count
from gou_core.settings.analysis import Settings
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import verdict
from layouts.analyse.panels import ANALYSIS, AUTOMATIC, SURVEY
from layouts.fields import as_fields
from layouts.parts import Component

_UNASKED_SECONDS = 20  # a longer test waits for a click


def survey_fields(fields: Fields) -> Fields:
    return {name: fields[name] for name in AUTOMATIC}


def stored_answer(fields: Fields, stored: Any) -> dict[str, Any] | None:
    """The survey that the page has stored, if that is on the series of these fields."""
    return stored["answer"] if stored and stored["fields"] == survey_fields(fields) else None


def survey_for(fit: Fit, answer: dict[str, Any] | None) -> Survey | None:
    """The survey beside this fit; None while it is awaited."""
    if fit.settings.is_automatic:
        return survey_of(fit.optimum).beside(fit, MOST_ROWS)
    if answer and "survey" in answer:
        return Survey.from_json(answer["survey"]).beside(fit, MOST_ROWS)
    if answer and "words" in answer:
        return Survey((), 0, False, answer["words"]).beside(fit, MOST_ROWS)
    return None


@panel_callback(
    SURVEY,
    Output(ids.SURVEY_WAITS, "children"),
    Input(ids.SURVEY_FIELDS, "data"),
    field_input("test"),
    prevent_initial_call=True,
)
def find_survey(fields: Fields, asked: str) -> list[Component]:
    answer = _survey(fields, asked == "yes") if fields else {}
    if answer:  # not as an Output, for which Dash would make the fit wait
        set_props(ids.SURVEY, {"data": {"fields": fields, "answer": answer}})
    return [verdict.unchecked(answer["seconds"]) if "seconds" in answer else None]


@job
def _survey(values: Fields, asked: bool) -> dict[str, Any]:
    fields = as_fields(values, ANALYSIS) | {"model": "auto"}
    source, settings = services().sources.source(fields), Settings.of(**given_in(fields))
    seconds = Effort.of_a_survey(source.dataset, settings).replicates(settings.replicates)
    if seconds > _UNASKED_SECONDS and not asked:
        return {"seconds": seconds / core_count()}
    cache = services().sources.cache(source, fields)  # a class opens one example again and again
    return cache.kept(("survey", fields), partial(_worked_out, fields, seconds))


def _worked_out(fields: Fields, seconds: float) -> dict[str, Any]:
    # Even its preparation would hold up first results, so it never stays in a quick queue.
    expect(max(seconds, BRIEF_SECONDS))
    try:
        selection, survey = FitSelection(fields), None
        if seconds < BRIEF_SECONDS:
            survey = services().side_processes.survey(selection.dataset, selection.given)
        return {"survey": (survey or survey_of(selection.fit())).as_json()}
    except InputError as error:
        return {"words": cannot_check(error)}
