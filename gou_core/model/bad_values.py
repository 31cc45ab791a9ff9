"""The one rule for bad values: up to three in a row that lie far from the values on either side.

A fit and an outlook see the whole series. A monitor judges each value by the noise before it, and
holds back one that may be bad until the next ones show whether it is.
"""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.model.scale import COMES_BACK, MEDIAN_SIZE, NORMAL_SCALE, robust_variances, rounding

LONGEST_RUN = 3
NOISE_STEPS = 40  # before a new value

_FAR = 6.0  # local σ
_RETURNS = 0.4  # the most that the values on either side differ, as a share of a run's distance
# Spikes that come this often, in rainfall or at month ends, are the series' own.
_OFTEN, _OFTEN_AT_LEAST, _BEYOND_THOSE = 0.03, 6, 2.0
_END_TICK = 8.0  # local σ; more, since nothing can show that the series comes back
_NEAR_AN_END, _FEWEST_MOVES = 50, 8  # steps


class BadValues(NamedTuple):
    positions: Integers
    sizes: Floats  # in local σ, with their signs


class Bar(NamedTuple):
    """From how far out a new value is bad, as learnt from a history."""

    height: float  # in σ
    sigma: float  # the history's usual one, which recent noise can only raise

    @classmethod
    def of(cls, history: Floats) -> "Bar":
        sigmas = _local_sigmas(history)
        return cls(_height(_runs(history, sigmas)[2], len(history)), float(np.median(sigmas)))

    def judged(self, x: Floats) -> tuple[list[int], Integers]:
        """The bad values after the first `NOISE_STEPS` + 1, and the position that settles each.

        The second stops short of any values that must wait for later ones.
        """
        first, steps = NOISE_STEPS + 1, np.abs(np.diff(x))
        starts = first + np.flatnonzero(steps[NOISE_STEPS:] > self.height * self.sigma)
        recent = np.median(steps[starts[:, None] - np.arange(2, first + 1)], axis=1) / MEDIAN_SIZE
        bars = self.height * recent.clip(self.sigma)
        is_far = steps[starts - 1] > bars
        bad, settled, end = list[int](), np.arange(len(x)), 0
        for start, bar in zip(starts[is_far].tolist(), bars[is_far], strict=True):
            if start <= end:  # it went with the last run, or ended it
                continue
            for end in range(start + 1, start + LONGEST_RUN + 1):
                if end == len(x):
                    return bad, settled[first:start]
                if _distances(x, np.array([start]), end - start)[0] > bar:
                    bad += range(start, end)
                    break
            settled[start:end] = end
        return bad, settled[first:]


def bad_values(x: Floats) -> BadValues:
    """At the end only the last value can be bad, since two alike may be a jump that lasts."""
    found: dict[int, float] = {}
    if len(x) > _FEWEST_MOVES and np.isfinite(x).all():
        sigmas = _local_sigmas(x)
        starts, lengths, sizes = _runs(x, sigmas)
        height = _height(sizes, len(x))
        for start, length in zip(starts[sizes > height], lengths[sizes > height], strict=True):
            if start - 1 not in found and start not in found:
                run = range(start, start + length)
                found |= {at: (x[at] - x[start - 1]) / sigmas[start - 1] for at in run}
        ends = _at_the_start(x) | dict(zip(*end_ticks(x), strict=True))
        found |= {at: size for at, size in ends.items() if abs(size) > height}
    positions = sorted(found)
    return BadValues(np.array(positions, np.int64), np.array([found[at] for at in positions]))


def end_ticks(x: Floats) -> BadValues:
    """The first value and the last, if it lies alone and far from all those near it."""
    found = []
    for at, near in ((0, x[: _NEAR_AN_END + 2]), (len(x) - 1, x[: -_NEAR_AN_END - 3 : -1])):
        gap, others = near[0] - near[1], np.abs(np.diff(near[1:]))
        moves = others[others > rounding(x)]
        if len(moves) > _FEWEST_MOVES and others[0] < COMES_BACK * abs(gap):
            size = gap / (moves.mean() * math.sqrt(math.pi / 2))
            found += [(at, size)] if abs(size) > _END_TICK else []
    positions, sizes = np.array(found).reshape(-1, 2).T
    return BadValues(positions.astype(np.int64), sizes)


def _at_the_start(x: Floats) -> dict[int, float]:
    """A run of bad values with which the series opens, and their sizes."""
    for last in reversed(range(1, LONGEST_RUN)):
        ticks, gaps = end_ticks(x[last : last + _NEAR_AN_END + 2]), x[: last + 1] - x[last + 1]
        if 0 in ticks.positions:
            sizes = ticks.sizes[0] * gaps / gaps[-1]
            # A series that only starts far from its level comes ever nearer.
            if np.abs(sizes).min() > _END_TICK and abs(gaps[-1]) > _RETURNS * abs(gaps[-2]):
                return dict(enumerate(sizes.tolist()))
    return {}


def _local_sigmas(x: Floats) -> Floats:
    steps = np.diff(x)
    return np.sqrt(robust_variances(steps, steps != 0)) / NORMAL_SCALE


def _runs(x: Floats, sigmas: Floats) -> tuple[Integers, Integers, Floats]:
    """After each large step: the start, length and size in σ of the run that stands out most."""
    starts = 1 + np.flatnonzero(np.abs(np.diff(x)) > _FAR / _BEYOND_THOSE * sigmas)
    beyond = np.pad(x, (0, LONGEST_RUN), constant_values=np.nan)
    distances = np.array([_distances(beyond, starts, k + 1) for k in range(LONGEST_RUN)])
    return starts, distances.argmax(axis=0) + 1, distances.max(axis=0) / sigmas[starts - 1]


def _distances(x: Floats, starts: Integers, length: int) -> Floats:
    """How far each run stays from the values on either side; 0 unless the series comes back."""
    before, after, run = x[starts - 1], x[starts + length], x[starts + np.arange(length)[:, None]]
    distances = np.minimum(np.abs(run - before), np.abs(run - after)).min(axis=0)
    return np.where(np.abs(after - before) < _RETURNS * distances, distances, 0.0)


def _height(sizes: Floats, count: int) -> float:
    rank = max(round(_OFTEN * count), _OFTEN_AT_LEAST)
    return max(_FAR, _BEYOND_THOSE * np.sort(sizes)[-rank]) if len(sizes) >= rank else _FAR
