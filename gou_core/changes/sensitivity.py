"""What survives other penalties and other values of h."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pandas as pd

from gou_core.arrays import Points
from gou_core.changes.result import Result, method_of
from gou_core.parallel import map_over_cores

_BY_STRICTNESS = ("aic", "hq", "sic", "sic_dates", "lwz")
_LEVELS = (0.1, 0.05, 0.01)
_STEPS_EACH_WAY = 6
_REACH = 4  # the default range of h runs from h / 4 to 4h


def penalty_path(result: Result) -> pd.DataFrame:
    by_m = dict(zip(result.partitions, result.criterion["log_likelihood"], strict=True))
    path = _penalty_ranges(by_m, result.model.likelihood.parameters)
    return path.join(partition_table(result, result.partitions, "m")[["change_points", "dates"]])


def by_min_length(result: Result, min_lengths: Iterable[int] | None = None) -> pd.DataFrame:
    """What the fit's own method finds at each h."""
    if min_lengths is None:
        min_lengths = _around(result, result.min_length, _STEPS_EACH_WAY)
    lengths = [result.analysis.changed(min_length=h).searcher.min_length for h in min_lengths]
    found = dict(
        zip(lengths, map_over_cores(method_of(result).at_min_length, lengths), strict=True)
    )
    return partition_table(result, found, "min_length")


def settings_map(result: Result) -> dict[tuple[int, str | float], Points]:
    """What is found at each h, by each criterion; or at each test level, if automatic."""
    analysis, settings = result.analysis.tested, result.settings
    free = {"n_changes": None, "change_points": None}
    name, choices = "penalty", dict.fromkeys([*_BY_STRICTNESS, settings.penalty])
    if settings.is_automatic:
        levels = (each for each in _LEVELS if each * (settings.replicates + 1) >= 1)
        name, choices = "level", dict.fromkeys(sorted({*levels, settings.level}, reverse=True))

    def found(cell: tuple[int, str | float]) -> Points:
        changed = analysis.changed(**free, min_length=cell[0], **{name: cell[1]})
        return type(method_of(result)).solved(replace(changed, pelt_first=True)).story.points

    # Around the default h, so that the map stays put when one of its cells is chosen.
    lengths = set(_around(result, result.model.default_min_length(), 2))
    lengths.add(min(result.min_length, result.model.n // 2))  # one regime may be longer
    cells = list(product(sorted(lengths), choices))
    return dict(zip(cells, map_over_cores(found, cells), strict=True))


def partition_table(result: Result, partitions: dict[int, Points], key: str) -> pd.DataFrame:
    labels_at = result.model.sample.labels_at
    rows = [(len(points), points, labels_at(points)) for points in partitions.values()]
    index = pd.Index(list(partitions), name=key)
    return pd.DataFrame(rows, index=index, columns=["n_changes", "change_points", "dates"])


def _penalty_ranges(log_likelihoods: dict[int, float], parameters: int) -> pd.DataFrame:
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


def _around(result: Result, length: int, each_way: int) -> list[int]:
    model = result.model
    longest = model.n // (max(result.settings.n_changes or 0, 1) + 1)
    lengths = np.geomspace(length / _REACH, length * _REACH, 2 * each_way + 1).round()
    return sorted(set(lengths.clip(model.shortest_regime, longest).astype(int).tolist()))
