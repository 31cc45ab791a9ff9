"""Changes of volatility that stay, and spells that fade by themselves.

Both are sought in the normal scores of the residuals' sizes, which no outlier or heavy tail can
sway. A change is a shift in the scores' mean. It must beat clustering, modelled as an AR(1) process
seen through noise, whose half-life is short beside a regime. Whittle's (1953) likelihood judges the
two together.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import groupby, pairwise, starmap
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy.fft import dct
from scipy.special import chdtrc, ndtr, ndtri

from gou_core.arrays import Floats, Points
from gou_core.search.problem import Problem
from gou_core.search.table import CostTable

CLEAR_RATIO = 1.5  # of two σ; a smaller difference is not worth a word
_LONGEST_HALF_LIFE = 0.5  # of clustering, in shortest regimes
_CLUSTERED_SHARES = (0.02, 0.04, 0.08, 0.15, 0.25, 0.4, 0.6, 0.8)  # of the scores' variance
_MOST_CHANGES = 10
# How much more a step gains under GARCH than in white noise.
# `python -m benchmarks.constants` derives it.
CLUSTERING_ALLOWANCE = 1.27
_SHORTEST_SPELL = 10  # steps


class Shift(NamedTuple):
    point: int
    p_value: float


class Spell(NamedTuple):
    start: int
    end: int
    ratio: float  # of its σ to the regime's usual one


def size_scores(residuals: Floats) -> Floats:
    """The normal scores of the residuals' absolute values. Equal sizes share a score."""
    _, which, counts = np.unique(np.abs(residuals), return_inverse=True, return_counts=True)
    return np.asarray(ndtri((counts.cumsum() - counts / 2) / len(residuals))[which])


def score_table(scores: Floats) -> CostTable:
    """The cost table for shifts in the mean of the scores."""
    return CostTable.build(np.array([np.ones(len(scores)), scores]), 1)


def robust_sigma(residuals: Floats) -> float:
    """σ from the mean absolute residual, with the largest 1% cut back against bad ticks."""
    sizes = np.abs(residuals)
    still = len(sizes) - np.count_nonzero(sizes)
    rank = still + math.floor(0.99 * (len(sizes) - still - 1))
    most = np.partition(sizes, rank)[rank]
    return float(np.minimum(sizes, most).mean()) * math.sqrt(math.pi / 2)


class Deviance:
    """Scores partitions by Whittle's deviance, each at the clustering that suits it best."""

    def __init__(self, scores: Floats, min_length: int) -> None:
        self._scores, n = scores, len(scores)
        keeps = 0.5 ** (1 / (_LONGEST_HALF_LIFE * min_length / 2.0 ** np.arange(5)))[:, None]
        # Above this frequency all such spectra are flat, so one term stands for the rest.
        self._kept = min(n, 400 * n // min_length)
        cosines = np.cos(np.pi * np.arange(1, self._kept) / n)
        shapes = (1 - keeps**2) / (1 + keeps**2 - 2 * keeps * cosines)
        spectra = [1 + shapes * share / (1 - share) for share in _CLUSTERED_SHARES]
        self._weights = 1 / np.vstack([np.ones(len(cosines)), *spectra])
        self._log_determinants = -np.log(self._weights).sum(axis=1)

    def deviance(self, points: Points) -> float:
        parts = np.split(self._scores, points)
        squares = dct(np.concatenate([part - part.mean() for part in parts]), norm="ortho") ** 2
        totals = self._weights @ squares[1 : self._kept] + squares[self._kept :].sum() + 1e-12
        return float(np.min(len(squares) * np.log(totals) + self._log_determinants))


def volatility_changes(
    residuals: Floats, min_length: int, known: Points, test_level: float
) -> list[Shift]:
    """The changes that stand by themselves beside the known points, and the best that does not."""
    scores, n = size_scores(residuals), len(residuals)
    deviance = cache(Deviance(scores, min_length).deviance)
    curve = Problem(score_table(scores), min_length, known).curve(len(known) + _MOST_CHANGES)
    clear = _clearing(residuals, known)
    partitions = {clear(each.points) for each in curve}

    def p_value(fewer: Points, more: Points) -> float:
        """The p-value of the k changes that `more` adds, times k² to allow for clustering."""
        added = len(more) - len(fewer)
        gain = (deviance(fewer) - deviance(more)) / added / CLUSTERING_ALLOWANCE
        return min(change_p_value(gain, n, min_length) * added**2, 1.0)

    held, joint, failed = known, 0.0, []
    while finer := [points for points in partitions if len(points) > len(held)]:
        p, more = min((p_value(held, points), points) for points in finer)
        if p > test_level:
            new = (at for at in more if all(abs(at - old) >= min_length for old in held))
            failed = [Shift(at, p) for at in new][:1]
            break
        held, joint = more, joint or p
    while True:
        others = {at: tuple(each for each in held if each != at) for at in held if at not in known}
        own = [Shift(at, max(p_value(rest, held), joint)) for at, rest in others.items()]
        weakest = max(own, key=lambda each: each.p_value, default=None)
        if weakest is None or weakest.p_value <= test_level:
            return own + failed
        held, failed = clear(others[weakest.point]), [weakest]


def at_date(residuals: Floats, min_length: int, others: Points, point: int) -> float:
    """The p-value of a change of volatility at a point that was chosen beforehand."""
    points = tuple(sorted([*others, point]))
    if point not in _clearing(residuals, others)(points):
        return 1.0
    clustering = Deviance(size_scores(residuals), min_length)
    gain = max(clustering.deviance(others) - clustering.deviance(points), 0.0)
    return float(chdtrc(1, gain / CLUSTERING_ALLOWANCE))


def doubt_of_size(before: Floats, after: Floats, min_length: int) -> float:
    """From 1 if two stretches' σ differ by just `CLEAR_RATIO`, to 0 if surely by more.

    The error of each σ comes from blocks of h steps, and so allows for clustering.
    """
    sigmas, variance = [robust_sigma(before), robust_sigma(after)], 0.0
    if not all(sigmas):
        return 0.0
    for part, sigma in zip((before, after), sigmas, strict=True):
        blocks = np.array_split(part, min(max(len(part) // min_length, 4), len(part)))
        variance += float(np.var([robust_sigma(each) / sigma for each in blocks])) / len(blocks)
    margin = abs(math.log(sigmas[1] / sigmas[0])) - math.log(CLEAR_RATIO)
    return min(2 * float(ndtr(-margin / (variance**0.5 or 1e-12))), 1.0)


def spells(residuals: Floats) -> list[Spell]:
    """The stretches of one regime in which σ is clearly above or below its usual size."""
    n = len(residuals)
    problem = Problem(score_table(size_scores(residuals)), max(_SHORTEST_SPELL, n // 200))
    bounds = list(pairwise((0, *problem.penalised(2 * math.log(n) + 2).points, n)))
    sigmas = np.array([robust_sigma(residuals[start:end]) for start, end in bounds])
    usual = float(np.median(np.repeat(sigmas, np.diff(bounds)[:, 0])))
    # A series that mostly stands still has no usual size.
    if not usual or not np.median(np.abs(residuals)):
        return []
    sides = (sigmas >= CLEAR_RATIO * usual).astype(int) - (sigmas <= usual / CLEAR_RATIO)
    found = []
    for side, run in groupby(zip(sides, bounds, strict=True), key=itemgetter(0)):
        ends = [each for _, each in run]
        start, end = ends[0][0], ends[-1][1]
        if side:
            found.append(Spell(start, end, robust_sigma(residuals[start:end]) / usual))
    return found


def change_p_value(gain: float, n: int, min_length: int) -> float:
    """The chance that white noise has a shift with this gain (Miller and Siegmund 1982)."""
    if gain <= 2:  # the formula is for the tail alone
        return 1.0
    z = math.sqrt(gain)
    span = 2 * math.log(max(n / min_length - 1, 1.0))
    return min(math.exp(-gain / 2) / math.sqrt(2 * math.pi) * ((z - 1 / z) * span + 4 / z), 1.0)


def _clearing(residuals: Floats, known: Points) -> Callable[[Points], Points]:
    """Keeps the points at which σ differs by `CLEAR_RATIO` or more, and the known ones.

    The others are dropped one at a time, the faintest first.
    """
    log_sigma = cache(lambda start, end: math.log(robust_sigma(residuals[start:end]) or 1e-300))

    def clear(points: Points) -> Points:
        logs = list(starmap(log_sigma, pairwise((0, *points, len(residuals)))))
        sizes = {p: abs(logs[k + 1] - logs[k]) for k, p in enumerate(points) if p not in known}
        faintest = min(sizes, key=sizes.__getitem__, default=None)
        if faintest is None or sizes[faintest] >= math.log(CLEAR_RATIO):
            return points
        return clear(tuple(point for point in points if point != faintest))

    return clear
