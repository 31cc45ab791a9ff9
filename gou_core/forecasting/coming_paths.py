"""Paths that continue a series. Each follows one candidate, and learns its level as it goes."""

import math

import numpy as np

from gou_core.arrays import Floats
from gou_core.forecasting.clustering import KEEPS, Clustering
from gou_core.forecasting.reverting_mix import Mix
from gou_core.jit import kernel


def coming_paths(
    last_two: Floats,
    mix: Mix,
    noise: Clustering,
    shape: tuple[int, int],
    random: np.random.Generator,
) -> Floats:
    """For `shape` = (steps, paths): a column a path, from the last value on."""
    steps, paths = shape
    k = mix.drawn(paths)
    errors = mix.drift_errors[k] * random.standard_normal(paths)
    gaps = mix.gaps[k] + errors * mix.gaps_per_drift[k]
    starts = np.c_[mix.pulls[k], mix.wanders[k], mix.drifts[k] + errors, gaps, mix.doubts[k]]
    pool = np.c_[noise.shapes, noise.shocks, noise.shapes**2 / (np.mean(noise.shapes**2) or 1.0)]
    draws = random.integers(len(pool), size=(paths, steps), dtype=np.int16)
    x = np.full((steps + 1, paths), last_two[1])
    spells = np.array([noise.shares, noise.averages, KEEPS])
    _continue(x, last_two[1] - last_two[0], mix.lag, starts, noise.usual, spells, pool, draws)
    return x


@kernel()
def _continue(
    x: Floats,
    last_step: float,
    lag: float,
    starts: Floats,
    usual: float,
    spells: Floats,
    pool: Floats,
    draws: np.ndarray,
) -> None:
    for path in range(len(starts)):
        pull, wander, drift, gap, doubt = starts[path]
        step, fast, slow = last_step, spells[1, 0], spells[1, 1]
        for t in range(len(x) - 1):
            shape, shock, square = pool[draws[path, t]]
            variance = usual + spells[0, 0] * (fast - usual) + spells[0, 1] * (slow - usual)
            fast += (1 - spells[2, 0]) * (variance * square - fast)
            slow += (1 - spells[2, 1]) * (variance * square - slow)

            total = pull * pull * doubt + variance
            gain = (pull * doubt + wander * variance) / total
            # A shock recurs at its own size: as a multiple of a wilder σ it would be absurd.
            surprise = math.copysign(max(abs(shape) * math.sqrt(total), shock), shape)
            move = pull * gap + surprise
            gap += gain * surprise - move
            doubt = max(doubt + wander * variance - gain * gain * total, 0.0)
            step = lag * step + drift + move
            x[t + 1, path] = x[t, path] + step
