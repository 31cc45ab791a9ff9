"""Whether the series changed at each of a user's own dates, by the automatic model."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gou_core.changes import testing
from gou_core.changes.kinds.jump import jumps_in
from gou_core.changes.large_steps import before_its_move
from gou_core.changes.model import known_point, known_within
from gou_core.changes.result import Result
from gou_core.changes.running import run
from gou_core.changes.words.clauses import up_or_down, what_changed
from gou_core.changes.words.opinion import Opinion, automatic_beside, no_opinion
from gou_core.changes.words.testing import FAIR_ONLY
from gou_core.errors import InputError
from gou_core.inference.calibration import p_text
from gou_core.io.named_dates import NamedDate, named_dates
from gou_core.present.dates import when
from gou_core.present.text_table import TextTable

_TOO_NEAR = "Not tested: it is too near an end of the series, or another date."

Span = tuple[int, int]  # the first and last observation of a day or a period


class DateAnswer(NamedTuple):
    date: NamedDate
    answer: str
    pin: int | None  # the change point that it stands for, if it stands for one
    is_tested: bool = False  # by itself, and not by the search for what holds up


def your_dates(result: Result) -> list[NamedDate]:
    return named_dates(result.dataset.your_dates, result.model.sample.labels)


def date_answers(result: Result) -> list[DateAnswer]:
    """A date at a change that holds up is that change. Any other is tested.

    So no answer can contradict the list "What happened", whichever model `result` is of.
    """
    if not (dates := your_dates(result)):
        return []
    spans = list(dict.fromkeys(each.span for each in dates if each.span))
    try:
        automatic = automatic_beside(result)
        pins = {s: at for s in spans for at in automatic.model.known if _names(s, at)}
        automatic = _unpinned(automatic, set(pins.values()))
    except InputError as error:
        return [DateAnswer(each, each.problem or no_opinion(error), None) for each in dates]
    opinion, x = Opinion.of(automatic), result.model.sample.x
    answers: dict[Span, tuple[str, int | None, bool]] = {}
    points: dict[Span, int] = {}
    for span in spans:
        if held := [each for each in opinion.changes if _names(span, each.point)]:
            words = f"Yes, and it holds up ({held[0].p_text}). See “What happened”."
            answers[span] = words, pins.get(span, before_its_move(x, held[0].point)), False
            continue
        point = span[0] if span[0] == span[1] else pins.get(span) or _within(automatic, span)
        try:
            automatic.model.given_partition(tuple({*points.values(), point}))
            points[span] = point
        except InputError:
            answers[span] = _TOO_NEAR, pins.get(span), False
    tested = _tested(automatic, sorted(set(points.values())))
    for span, point in points.items():
        is_day, (p, change) = span[0] == span[1], tested[point]
        test = p if is_day else f"at {when(result.model.sample, point)} {p}"
        if change:
            words = f"Yes {test}: {change}."
        elif seen := _seen_in(span, automatic, opinion):
            words = f"No change is proven {test}, but {seen}."
        else:
            words = f"No change shows {test}."
        answers[span] = words, pins.get(span, before_its_move(x, point) if is_day else None), True
    return [DateAnswer(e, *(answers[e.span] if e.span else (e.problem, None))) for e in dates]


def _names(span: Span, point: int) -> bool:
    """A single observation may be the last of a regime, or the first of the next."""
    reach = int(span[0] == span[1])
    return span[0] - reach <= point <= span[1] + reach


def _seen_in(span: Span, automatic: Result, opinion: Opinion) -> str:
    """What the chart plainly shows there, proven or not; else ""."""
    for move in opinion.moves:
        if move.start <= span[1] and span[0] <= move.end:
            return f"it falls in a large move, {up_or_down((move.before, move.after))}"
    for at in opinion.shocks:
        if _names(span, at):
            before, after = automatic.series.iloc[[at - 1, at]]
            return f"one step went {up_or_down((before, after))}"
    return ""


def _unpinned(automatic: Result, pins: set[int]) -> Result:
    """The fit without these known changes, so that pinning a date cannot alter its answer."""
    if not pins:
        return automatic
    dataset, settings = automatic.dataset, automatic.settings
    known = known_within(dataset, settings)
    others = tuple(
        each for each in known if known_point(automatic.model.sample, settings, each) not in pins
    )
    analysis = automatic.analysis
    return run(
        dataset, settings.changed(known_dates=others or None), analysis.cache, analysis.chosen
    )


def _within(automatic: Result, period: Span) -> int:
    """Where a period is tested: at a jump, whose p-value allows for any date, or its middle."""
    jumps = (each for each in jumps_in(automatic.analysis, 1.0) if _names(period, each.point))
    clear = (each.point for each in jumps if each.p_value <= automatic.settings.level)
    return next(clear, sum(period) // 2)


def dates_table(answers: Sequence[DateAnswer]) -> TextTable:
    rows = [[each.date.label, each.date.name, each.answer] for each in answers]
    tested = len({each.date.span for each in answers if each.is_tested})
    adjusted = f" Each p allows for testing {tested} dates." if tested > 1 else ""
    return TextTable(["Date", "Name", "Did it change then?"], rows, FAIR_ONLY + adjusted)


def _tested(result: Result, points: list[int]) -> dict[int, tuple[str, str]]:
    """For each point its p-value in brackets, and what changed if that is significant."""
    if not points:
        return {}
    # The adjustment multiplies the least p-value that the simulation can give.
    level = result.settings.level
    replicates = max(result.settings.replicates, math.ceil(2 * len(points) / level) - 1)
    finer = Result(result.analysis.changed(replicates=replicates), result.change_points)
    findings, answers = testing.at_dates(finer, points), {}
    for each, p_value in zip(findings, holm([each.p_value for each in findings]), strict=True):
        change = what_changed(each.difference) if p_value <= level else ""
        answers[each.point] = f"({p_text(p_value, replicates)})", change
    return answers


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) adjusted p-values, which bound the chance of any false alarm among them."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return list(adjusted.tolist())
