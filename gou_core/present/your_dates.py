"""The test at each of a user's own dates, adjusted for their number."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gou_core.analyses.detect import testing
from gou_core.analyses.detect.result import Result
from gou_core.data.named_dates import NamedDate, named_dates
from gou_core.errors import InputError
from gou_core.inference.calibration import p_text
from gou_core.present.changes import what_changed
from gou_core.present.tables import TextTable
from gou_core.present.testing import FAIR_ONLY


class DateAnswer(NamedTuple):
    date: NamedDate
    answer: str
    is_tested: bool


def your_dates(result: Result) -> list[NamedDate]:
    return named_dates(result.dataset.your_dates, result.model.sample.labels)


def date_answers(result: Result) -> list[DateAnswer]:
    dates = your_dates(result)
    points: list[int] = []
    answers: dict[int, str] = {}
    for point in dict.fromkeys(each.point for each in dates if each.point is not None):
        try:
            result.model.given_partition((*points, point))
            points.append(point)
        except InputError:
            answers[point] = "Not tested: it is too near an end of the series, or another date."
    answers |= _tested(result, points)
    return [
        DateAnswer(each, each.problem, False)
        if each.point is None
        else DateAnswer(each, answers[each.point], each.point in points)
        for each in dates
    ]


def dates_table(answers: Sequence[DateAnswer]) -> TextTable:
    rows = [[each.date.label, each.date.name, each.answer] for each in answers]
    tested = len({each.date.point for each in answers if each.is_tested})
    adjusted = f" Each p allows for testing {tested} dates." if tested > 1 else ""
    return TextTable(["Date", "Name", "Did it change then?"], rows, FAIR_ONLY + adjusted)


def _tested(result: Result, points: list[int]) -> dict[int, str]:
    if not points:
        return {}
    # The adjustment multiplies the least p-value that the simulation can give.
    level = result.settings.level
    replicates = max(result.settings.replicates, math.ceil(2 * len(points) / level) - 1)
    finer = Result(result.analysis.changed(replicates=replicates), result.change_points)
    findings, answers = testing.at_dates(finer, points), {}
    for each, p_value in zip(findings, holm([each.p_value for each in findings]), strict=True):
        p = p_text(p_value, replicates)
        answers[each.point] = (
            f"Yes ({p}): {what_changed(each.difference)}."
            if p_value <= level
            else f"No change shows ({p})."
        )
    return answers


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's (1979) adjusted p-values, which bound the chance of any false alarm among them."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return list(adjusted.tolist())
