"""A simulation's true changes, set against those that were found."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.phrases import counted, listed
from gou_core.present.dates import when
from gou_core.present.formatting import NOTHING
from gou_core.present.text_table import TextTable

_MOST_FALSE_LISTED = 6


def true_points(result: Result) -> list[int]:
    """Those within the range analysed, as positions in it."""
    if not result.dataset.planted:
        return []
    labels = result.dataset.series.index[list(result.dataset.planted)]
    return np.flatnonzero(result.model.sample.labels.isin(labels)).tolist()


def matched(truth: Sequence[int], found: Sequence[int], n: int) -> dict[int, int | None]:
    """For each true change, the nearest found one within a third of the regime on that side."""
    matches = {}
    for (before, true), (_, after) in pairwise(pairwise((0, *truth, n))):
        near = [at for at in found if (before - true) / 3 <= at - true <= (after - true) / 3]
        matches[true] = near[int(np.abs(np.subtract(near, true)).argmin())] if near else None
    return matches


def truth_table(result: Result, survey: Survey | None = None) -> TextTable | None:
    if not (truth := true_points(result)):
        return None
    sample = result.model.sample
    matches = matched(truth, result.change_points, sample.n)
    rows = [
        [when(sample, true), NOTHING if at is None else when(sample, at), _error(true, at)]
        for true, at in matches.items()
    ]
    note = ""
    if false := [when(sample, at) for at in result.change_points if at not in matches.values()]:
        note = f"Shown where there is no lasting change: {listed(false, _MOST_FALSE_LISTED)}."
    held = [each.point for each in (survey.holding if survey else ())]
    true_held = matched(truth, held, sample.n).values()
    if alarms := [when(sample, at) for at in sorted(held) if at not in true_held]:
        where = listed(alarms, _MOST_FALSE_LISTED)
        note += f" A false alarm, which holds up though nothing changed: {where}."
    return TextTable(["True change", "Found at", "Error"], rows, note.strip())


def _error(true: int, found: int | None) -> str:
    if found is None:
        return "missed"
    if found == true:
        return "none"
    return f"{counted(abs(found - true), 'step')} {'late' if found > true else 'early'}"
