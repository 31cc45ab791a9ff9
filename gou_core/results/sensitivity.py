"""What survives other penalties and other values of h."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from gou_core.arrays import Points
from gou_core.parallel import map_over_cores
from gou_core.results.analysis import Analysis

_STEPS_EACH_WAY = 6
_REACH = 4  # the default range of h runs from h / 4 to 4h


def penalty_ranges(log_likelihoods: dict[int, float], parameters: int) -> pd.DataFrame:
    """For each m that wins at some φ, the range of those φ: the hull of logℓ against m."""

    def slope(fewer: int, more: int) -> float:
        gain = log_likelihoods[more] - log_likelihoods[fewer]
        return 2 * gain / ((more - fewer) * parameters)

    hull: list[int] = []
    for changes in sorted(log_likelihoods):
        if hull and slope(hull[-1], changes) <= 0:
            continue
        while len(hull) > 1 and slope(hull[-2], hull[-1]) <= slope(hull[-1], changes):
            hull.pop()
        hull.append(changes)
    bounds = [math.inf, *(slope(*pair) for pair in pairwise(hull)), 0.0]
    return pd.DataFrame(
        {"lowest_penalty": bounds[1:], "highest_penalty": bounds[:-1]},
        index=pd.Index(hull, name="m"),
    )


def default_min_lengths(analysis: Analysis) -> list[int]:
    problem, length = analysis.problem, analysis.searcher.min_length
    longest = problem.n // (max(analysis.settings.n_changes or 0, 1) + 1)
    lengths = np.geomspace(length / _REACH, length * _REACH, 2 * _STEPS_EACH_WAY + 1).round()
    return sorted(set(lengths.clip(problem.shortest_regime, longest).astype(int).tolist()))


def points_by_min_length(analysis: Analysis, min_lengths: Iterable[int]) -> dict[int, Points]:
    """The search at each h, with φ held at its present value."""
    held = replace(analysis.changed(penalty=analysis.penalty, change_points=None), pelt_first=True)
    analyses = [held.changed(min_length=length) for length in min_lengths]
    lengths = [other.searcher.min_length for other in analyses]
    return dict(zip(lengths, map_over_cores(Analysis.solve, analyses), strict=True))
