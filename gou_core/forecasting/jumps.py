"""A history's lasting jumps: taken out to learn from the rest, and put back in the futures."""

from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.model.scale import ECHO_FADES, find_shocks, robust_variances, rounding

_JUMP = 8.0  # local σ
_WHOLE = 0.8  # if this share is left, the rest is noise
_SETTLED = 15  # values, after which a jump that is still there has lasted


class FreshJump(NamedTuple):
    at: int  # the position of the first value after it
    size: float
    chance: float  # that it lasts


class Jumps(NamedTuple):
    """The latest comes first."""

    ages: Integers  # in steps; the last is that of the series itself
    sizes: Floats
    fresh: list[FreshJump]  # too recent to be sure of
    are_all: bool = False  # whether the series stands still between them

    @property
    def recur(self) -> bool:
        return self.are_all or len(self.sizes) > 1

    def coming(self, steps: int, paths: int, random: np.random.Generator) -> Floats | float:
        """What they add to each future.

        Jumps come in spells, so a future goes by the last k alone, with a chance of 1/k: it has
        their rate and their sizes. One goes the way of the one before as often as in the past.
        """
        if not (self.fresh or self.recur):
            return 0.0
        moves = np.zeros((steps + 1, paths))
        if self.recur:
            counts, ways = np.arange(1, len(self.sizes) + 1), np.sign(self.sizes)
            k = random.choice(counts, paths, p=1 / counts / np.sum(1 / counts))
            rates, way = k / self.ages[k], np.full(paths, ways[0])
            keeps_on = (np.sum(ways[1:] == ways[:-1]) + 1) / (len(ways) + 1)
            for row in moves[1:]:
                hit = np.flatnonzero(random.random(paths) < rates)
                way[hit] *= np.where(random.random(len(hit)) < keeps_on, 1, -1)
                row[hit] = way[hit] * np.abs(self.sizes[random.integers(k[hit])])
            moves.cumsum(axis=0, out=moves)
        for jump in self.fresh:
            fades = random.random(paths) > jump.chance
            moves[:, fades] -= jump.size * (1 - ECHO_FADES ** np.arange(steps + 1))[:, None]
        return moves


def without_jumps(x: Floats, moved: np.ndarray) -> tuple[Floats, Jumps]:
    """The series joined up across its lasting jumps, so that it ends where x does."""
    x, steps = x.copy(), np.diff(x)
    residuals = steps - np.median(steps)
    residuals[np.abs(residuals) <= rounding(x)] = 0
    shocks = find_shocks(residuals, robust_variances(residuals, moved), steps)

    fresh, sizes, faded = list[FreshJump](), dict[int, float](), 0
    for at in (shocks.rows[np.abs(shocks.sizes) > _JUMP] + 1).tolist():
        step, left, seen = steps[at - 1], _left(x, at), len(x) - at
        if left < 0.5:
            faded += 1
            continue
        size = float(step if left > _WHOLE else left * step)
        x[:at] += size
        if seen < _SETTLED:
            odds = (seen / 2) ** 2 * (1 + len(sizes) - len(fresh)) / (1 + faded)
            fresh.append(FreshJump(at, size, odds / (1 + odds)))
        sizes[at] = size
    ages = len(x) - np.array([0, *sizes])[::-1]
    return x, Jumps(ages, np.array(list(sizes.values()))[::-1], fresh)


def as_steps(x: Floats, moved: np.ndarray) -> Jumps | None:
    """Every move, if the series mostly stands still and its moves last, as a policy rate's do."""
    places = np.flatnonzero(moved) + 1
    if moved.mean() > 0.5 or not len(places):
        return None
    if np.mean([_left(x, at) > 0.5 for at in places[-200:]]) <= 2 / 3:
        return None
    return Jumps(len(x) - np.append(0, places)[::-1], np.diff(x)[moved][::-1], [], are_all=True)


def _left(x: Floats, at: int) -> float:
    """The share of a step that stays. From the usual value, or a spike's fall would seem to."""
    before, after = x[max(at - _SETTLED, 0) : at], x[at : at + _SETTLED]
    return float((np.median(after[-3:]) - np.median(before)) / (x[at] - x[at - 1]))
