"""Whether the series changed at each of a user's own dates, by the automatic model."""

import math
from collections.abc import Sequence

import numpy as np

from gou_core.changes import testing
from gou_core.changes.event import HOLDS_UP, JUMP, MOVE, Event
from gou_core.changes.kinds.jump import jumps_in
from gou_core.changes.large_steps import before_its_move
from gou_core.changes.result import Result
from gou_core.changes.survey import DateAnswer, is_minor
from gou_core.changes.surveying import automatic_beside, cannot_check, events_of, unpinned
from gou_core.errors import InputError
from gou_core.io.named_dates import NamedDate, named_dates

_TOO_NEAR = "Not tested: it is too near an end of the series, or another date."


def date_answers(result: Result) -> list[DateAnswer]:
    """A date at a change that holds up is that change. Any other is tested, pinned or not."""
    dates = named_dates(result.dataset.your_dates, result.model.sample.labels)
    try:
        automatic = unpinned(automatic_beside(result)) if dates else result
    except InputError as error:
        return [DateAnswer(each, each.problem or cannot_check(error)) for each in dates]
    answers, points = [], dict[NamedDate, int]()
    for date in dates:
        answer = _found_at(result, date) if date.span else DateAnswer(date, date.problem)
        if date.span and not (answer.row and answer.row.status == HOLDS_UP):
            point = _tested_at(automatic, *date.span)
            try:
                automatic.model.given_partition(tuple({*points.values(), point}))
                points[date] = point
            except InputError:
                answer = answer._replace(problem=_TOO_NEAR)
        answers.append(answer)
    # The adjustment multiplies the least p-value that the simulation can give.
    distinct, settings = sorted(set(points.values())), result.settings
    replicates = max(settings.replicates, math.ceil(2 * len(distinct) / settings.level) - 1)
    finer = Result(automatic.analysis.changed(replicates=replicates), automatic.change_points)
    found = [each.event for each in testing.at_dates(finer, distinct)] if distinct else []
    adjusted = zip(distinct, found, holm([each.p_value for each in found]), strict=True)
    tested = {at: each._replace(point=at, p_value=p_value) for at, each, p_value in adjusted}
    return [
        e._replace(tested=tested[points[e.date]], replicates=replicates) if e.date in points else e
        for e in answers
    ]


def _found_at(result: Result, date: NamedDate) -> DateAnswer:
    """A single observation may be the last of a regime, or the first of the next."""
    first, last = date.span or (0, 0)
    is_day = first == last
    survey, values = events_of(result), result.series.to_numpy()
    rows = [each for each in survey.events if not is_minor(each)]
    row = next((each for each in rows if each.distance(first, last) <= is_day), None)
    for at in survey.shocks:
        rows.append(Event(at, JUMP, first=at, last=at, values=(values[at - 1], values[at])))
    around = (e for e in rows if e.is_shift and e.span[0] <= last and first <= e.span[1])
    seen = row or next(around, None)
    pin = next((at for at in result.model.known if first - is_day <= at <= last + is_day), None)
    if pin is None and (is_day or (row and row.kind != MOVE)):
        pin = before_its_move(result.model.sample.x, row.point if row and not is_day else first)
    return DateAnswer(date, row=row, seen=seen, pin=pin)


def _tested_at(automatic: Result, first: int, last: int) -> int:
    """A period is tested at a jump, whose p-value allows for any date, or else at its middle."""
    jumps = jumps_in(automatic.analysis, 1.0) if first < last else []
    clear = (each.point for each in jumps if each.p_value <= automatic.settings.level)
    return next((at for at in clear if first <= at <= last), (first + last) // 2)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) adjusted p-values, which bound the chance of any false alarm among them."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return list(adjusted.tolist())
