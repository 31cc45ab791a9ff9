"""The evidence for each change point, what changed at it, and the shocks that are no change."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gou_core import progress
from gou_core.analyses.detect.difference import Difference, difference
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import Story
from gou_core.arrays import Points
from gou_core.inference import volatility
from gou_core.inference.calibration import p_value_of
from gou_core.inference.volatility import Spell
from gou_core.model.scale import Shocks, find_shocks, robust_variances
from gou_core.search.searcher import Searcher


@dataclass(frozen=True)
class Evidence:
    point: int
    p_value: float
    firm: bool
    difference: Difference
    borderline: bool = False  # whether another seed could reverse `firm`


def evidence(result: Result) -> list[Evidence]:
    """A p-value and a description for each change point.

    The automatic model's changes bring their own p-values. For any other fit, a change's strength
    is the largest penalty at which the search still keeps a change near its date. Its p-value is
    the share of series with no change whose statistic reaches that. A known change has no p-value.
    """
    if not result.change_points:
        return []
    if story := result.analysis.current_story:
        return _of_story(result, story)
    null, likelihood = np.array(result.analysis.tested.null_statistics()), result.model.likelihood
    strengths = np.zeros(result.n_changes)
    lowest = likelihood.cost_of_change(float(null.min()))
    for cost, points in _penalty_path(result.analysis.searcher, lowest):
        for index in matches(result.change_points, points, result.min_length):
            strengths[index] = max(strengths[index], likelihood.penalty_for(cost))
    p_values = [
        math.nan if point in result.model.known else p_value_of(strength, null)
        for point, strength in zip(result.change_points, strengths, strict=True)
    ]
    return [
        Evidence(point, p, not p > result.settings.level, difference(result, k))
        for k, (point, p) in enumerate(zip(result.change_points, p_values, strict=True))
    ]


def _of_story(result: Result, story: Story) -> list[Evidence]:
    findings, found = {each.point: each for each in story.changes}, []
    for k, point in enumerate(result.change_points):
        finding = findings.get(point)
        p_value = finding.p_value if finding and point not in story.known else math.nan
        borderline = finding is not None and finding.is_borderline(result.settings.level)
        found.append(Evidence(point, p_value, True, difference(result, k, finding), borderline))
    return found


def spells(result: Result) -> list[Spell]:
    """The calm and wild spells: within each regime for the automatic model, else over the whole.

    Another fit's regimes may be the spells themselves, which would hide them.
    """
    residuals = result.model.plain_residuals(result.change_points)
    points = result.change_points if result.analysis.current_story else ()
    return [
        Spell(start + first, start + last, ratio)
        for start, end in pairwise((0, *points, len(residuals)))
        for first, last, ratio in volatility.spells(residuals[start:end])
    ]


def matches(points: Points, others: Points, reach: int) -> set[int]:
    """The indices of those `points` that are the nearest to one of `others`, and within reach."""
    if not points or not others:
        return set()
    after = np.searchsorted(points, others).clip(1, len(points)) - 1
    ends = np.array(points)[[after, (after + 1).clip(max=len(points) - 1)]]
    distances = np.abs(ends - others)
    return set((after + distances.argmin(axis=0))[distances.min(axis=0) <= reach].tolist())


def shocks(result: Result) -> Shocks:
    design = result.model.likelihood.design
    residuals = result.model.plain_residuals(result.change_points)
    return find_shocks(residuals, robust_variances(residuals, design.moved), design.increments)


def _penalty_path(searcher: Searcher, lowest: float) -> list[tuple[float, Points]]:
    """Each partition that wins at a penalty above `lowest`, with the largest at which it does.

    This is CROPS (Haynes, Eckley and Fearnhead 2017).
    """
    path: list[tuple[float, Points]] = []
    coarser: list[Points] = [searcher.problem.known]
    finer = searcher.penalised(lowest)
    most = len(finer)
    while coarser and finer != searcher.problem.known:
        fewer = coarser[-1]
        gain = searcher.problem.total(fewer) - searcher.problem.total(finer)
        tie = gain / (len(finer) - len(fewer))
        between = searcher.penalised(tie) if len(finer) > len(fewer) + 1 else fewer
        if len(fewer) < len(between) < len(finer):
            coarser.append(between)
        else:
            path.append((tie, finer))
            finer = coarser.pop()
            progress.report(1 - len(finer) / most)
    return path
