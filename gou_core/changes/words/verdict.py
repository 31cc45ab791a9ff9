"""What follows a verdict's first line. The page, the report and the summary all tell it."""

import math

import numpy as np

from gou_core.changes.event import HOLDS_UP, JUMP, KNOWN, MOVE, SPELL, Event
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.changes.words.clauses import clauses_of, up_or_down, yearly
from gou_core.changes.words.happenings import p_of, when_of
from gou_core.changes.words.tables import MOST_ROWS
from gou_core.phrases import listed
from gou_core.present.formatting import number

_MOST_NAMED = 3


def second_line(result: Result, survey: Survey) -> str:
    """The fit's grade; and then what else holds up, or else the largest lasting move.

    Only the largest event is given its size, so that the line stays short.
    """
    if survey.unchecked:
        return survey.unchecked
    text = f"{_grade(result, survey)} {_also(result, survey)}".strip()
    text = text if survey.holding else f"{text} {_trend(survey)}".strip()
    return text or _blind_spot(result, survey.detectable)


def also_seen(survey: Survey) -> Event | None:
    """The event beside the fit's own that the second line names."""
    others = [each for each in survey.events if not each.in_fit]
    if survey.holding:
        return next((each for each in others if each.status == HOLDS_UP), None)
    rival = next((each for each in survey.events if each.or_trend), None)
    move = next((e for e in others if e.kind == MOVE and e.span == survey.largest), None)
    wild = (e for e in others if e.kind == SPELL and e.size > 0 and not survey.in_fit)
    return rival or move or next(wild, None)


def footnote(result: Result, survey: Survey) -> str:
    """How to read the list, and what could have been missed."""
    has_values = any(each.in_fit or each.kind == MOVE for each in survey.events) or survey.holding
    parts = {
        f"Of the change points, the first {MOST_ROWS} are listed.": result.n_changes > MOST_ROWS,
        _trend(survey): True,
        f"The list describes the series less {listed(survey.seasons or [''])}.": survey.seasons
        and has_values,
        "Levels are compared at equal values of the regressors.": result.dataset.regressors
        and any(each.difference.levels for each in survey.events),
        _blind_spot(result, survey.detectable): True,
        "p is how often noise alone would look as strong.": survey.holding,
    }
    line = second_line(result, survey)
    return " ".join(text for text, applies in parts.items() if applies and text not in line)


def _grade(result: Result, survey: Survey) -> str:
    found = [each for each in survey.in_fit if each.status != KNOWN]
    held = [each for each in survey.holding if each.in_fit]
    rest = [each for each in found if each.status != HOLDS_UP]
    if not found:
        other = "other " if result.n_changes else ""
        is_said = survey.holding or result.settings.is_automatic  # by the first line
        return "" if is_said else f"No {other}change holds up."
    could = f"{_cause(result, survey, rest)} could draw"
    is_all = len(found) == result.n_changes
    if not held:
        none = {1: "It does not hold up", 2: "Neither holds up"}.get(len(rest), "None holds up")
        none = none if is_all else "No other change holds up"
        return f"{none}: {could} {'it' if len(rest) == 1 else 'them'}."
    what = _if_largest(result, survey, held[0])
    if is_all and not rest:
        if len(held) == 1:
            return f"It holds up{what and ': '}{what}."
        both, larger = ("Both", "larger") if len(held) == 2 else ("All", "largest")
        return f"{both} hold up." + (what and f" The {larger}: {when_of(result, held[0])}, {what}.")
    text = _holding(result, held, what)
    others = f" {could.capitalize()} the other{'s' * (len(rest) > 1)}." if rest else ""
    return f"{text[0].upper()}{text[1:]}{others}"


def _if_largest(result: Result, survey: Survey, event: Event) -> str:
    is_largest = event == survey.holding[0]
    return f"{clauses_of(event)[0]} ({p_of(result, event)})" if is_largest else ""


def _holding(result: Result, events: list[Event], what: str) -> str:
    """That these hold up, with `what` the first is."""
    first, *more = (when_of(result, each) for each in (events[0], *sorted(events[1:])))
    also = f"; so {'do' if more[1:] else 'does'} {listed(more, _MOST_NAMED)}" if more else ""
    return f"{first} holds up{what and ': '}{what}{also}."


def _cause(result: Result, survey: Survey, unproven: list[Event]) -> str:
    """What most of these change points sit by."""
    if survey.seasons and result.model.lacks_seasons:
        return listed(survey.seasons)
    near, h = survey.reach // 4 + 1, result.min_length
    spans = {
        "a jump": [(e.point - h, e.point + h) for e in survey.holding if e.kind == JUMP],
        "a wild spell": [each.span for each in survey.spells if each.size > 0],
        "a large step": [(at, at) for at in survey.shocks],
    }
    for name, ends in spans.items():
        beside = [any(a - near <= e.point <= b + near for a, b in ends) for e in unproven]
        if 2 * sum(beside) >= len(beside):
            return name
    if survey.trend is not None:
        return "a steady trend"
    return "noise that carries over" if survey.lags else "noise alone"


def _also(result: Result, survey: Survey) -> str:
    if (event := also_seen(survey)) is None:
        return ""
    if event.kind == SPELL:
        return f"The wildest spell ran from {when_of(result, event)}."
    date, what = when_of(result, event), clauses_of(event)[0]
    if event.or_trend:
        return f"It is a step or a trend, which fit about equally well: {date}, {what}."
    if event.kind == MOVE:
        aside = ", seasons aside" if survey.seasons else ""
        return f"The largest lasting move{aside}: {date}, {up_or_down(event.values)}."
    others = [each for each in survey.holding if not each.in_fit]
    return f"Outside this fit, {_holding(result, others, _if_largest(result, survey, event))}"


def _trend(survey: Survey) -> str:
    if survey.trend is None or any(each.or_trend for each in survey.events):
        return ""
    size = "" if math.isnan(survey.trend) else f", now of {yearly(survey.trend, survey.log)} a year"
    return f"It has a trend{size}."


def _blind_spot(result: Result, shift: float | None) -> str:
    if shift is None or math.isnan(shift):
        return "" if shift is None else "No shift of level was looked for."
    if math.isinf(shift):
        return "It cannot be told from a random walk, so a slow change could have been missed."
    size = f"under {number(shift, 2)}" if shift < np.ptp(result.series) else "any size"
    return f"A shift of {size} could have been missed."
