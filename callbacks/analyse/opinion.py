"""The second opinion: what holds up under the automatic model. It never delays the first result."""

from dataclasses import asdict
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
from gou_core.changes.result import method_of
from gou_core.changes.words.opinion import Opinion, no_opinion
from gou_core.errors import InputError
from gou_core.fit import Fit
from gou_core.formats.links.analysis import given_in
from gou_core.parallel import core_count
from gou_core.settings.analysis import Settings
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import verdict
from layouts.analyse.panels import ANALYSIS, AUTOMATIC, OPINION
from layouts.fields import as_fields
from layouts.parts import Component

_UNASKED_SECONDS = 20  # a longer test waits for a click


def opinion_fields(fields: Fields) -> Fields:
    return {name: fields[name] for name in AUTOMATIC}


def stored_answer(fields: Fields, stored: Any) -> dict[str, Any] | None:
    """The opinion that the page has stored, if that is on the series of these fields."""
    return stored["answer"] if stored and stored["fields"] == opinion_fields(fields) else None


def opinion_for(fit: Fit, answer: dict[str, Any] | None) -> Opinion | None:
    if method_of(fit).has_own_opinion:
        return Opinion.of(fit.optimum)
    return Opinion.from_json(answer["opinion"]) if answer and "opinion" in answer else None


@panel_callback(
    OPINION,
    Output(ids.OPINION_WAITS, "children"),
    Input(ids.OPINION_FIELDS, "data"),
    field_input("test"),
    prevent_initial_call=True,
)
def find_opinion(fields: Fields, asked: str) -> list[Component]:
    answer = _opinion(fields, asked == "yes") if fields else {}
    if answer:  # not as an Output, for which Dash would make the fit wait
        set_props(ids.OPINION, {"data": {"fields": fields, "answer": answer}})
    return [verdict.unchecked(answer["seconds"]) if "seconds" in answer else None]


@job
def _opinion(values: Fields, asked: bool) -> dict[str, Any]:
    fields = as_fields(values, ANALYSIS) | {"model": "auto"}
    source, settings = services().sources.source(fields), Settings.of(**given_in(fields))
    seconds = Effort.of_an_opinion(source.dataset, settings).replicates(settings.replicates)
    if seconds > _UNASKED_SECONDS and not asked:
        return {"seconds": seconds / core_count()}
    cache = services().sources.cache(source, fields)  # a class opens one example again and again
    return cache.kept(("opinion", fields), partial(_worked_out, fields, seconds))


def _worked_out(fields: Fields, seconds: float) -> dict[str, Any]:
    # Even its preparation would hold up first results, so it never stays in a quick queue.
    expect(max(seconds, BRIEF_SECONDS))
    try:
        selection, opinion = FitSelection(fields), None
        if seconds < BRIEF_SECONDS:
            opinion = services().side_processes.opinion(selection.dataset, selection.given)
        return {"opinion": asdict(opinion or Opinion.of(selection.fit()))}
    except InputError as error:
        return {"words": no_opinion(error)}
