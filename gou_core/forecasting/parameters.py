"""The one plain OU process that behaves most like the simulated futures."""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.forecasting.futures import Futures
from gou_core.forecasting.reverting_mix import Mix, responses
from gou_core.model.scale import rounding

_CANDIDATES = 100
_LASTING = 0.15  # of a surprise
_SURE = 2 / 3  # of the weight. About 3 random walks in 100 then seem to revert
_HELD_BACK = 1 / 3  # the most variance that a reverting series gathers, as a share of a walk's


class Parameters(NamedTuple):
    """In years. The level is in the series' units, and σ in logs if they are taken."""

    level: float
    alpha: float
    half_life: float
    sigma: float
    sigma_now: float


def parameters(futures: Futures) -> Parameters:
    """A surprise halves as fast as in a typical future, and it has that variance at the horizon."""
    learnt, steps = futures.learnt, futures.steps
    mix, sample, noise = learnt.mix, learnt.sample, learnt.noise
    drawn = mix.drawn(_CANDIDATES)
    left = responses(mix, drawn, max(sample.n, steps))
    gathered = np.mean(left[:, : sample.n] ** 2, axis=1) * (1 - mix.lag) ** 2
    halves = _halving(np.median(left, axis=0))
    usual = noise.usual if noise.usual > rounding(sample.x) ** 2 else 0.0
    wildness = math.sqrt(noise.present / noise.usual)
    if np.mean(gathered < _HELD_BACK) < _SURE or math.isinf(halves):
        sigma = math.sqrt(usual / sample.dt) / (1 - mix.lag)
        return Parameters(math.nan, math.nan, math.nan, sigma, sigma * wildness)
    alpha = math.log(2) / (halves * sample.dt)
    variance = usual * np.median(np.sum(left[:, :steps] ** 2, axis=1))
    sigma = math.sqrt(variance * 2 * alpha / -math.expm1(-2 * alpha * steps * sample.dt))
    season = learnt.model.season_at(sample.times[-1:], [sample.n])[0]
    level = sample.in_data_units(_level(mix, learnt.last_two) + season)
    return Parameters(float(level), alpha, halves * sample.dt, sigma, sigma * wildness)


def level_wanders(futures: Futures) -> bool:
    """Whether a good part of a surprise moves the level for good, as in no plain OU process."""
    mix = futures.learnt.mix
    return bool(mix.weights @ np.sqrt(mix.wanders) > _LASTING)


def trend(futures: Futures) -> float:
    """The drift for a year, on the model's scale; 0 unless most of the futures have one."""
    mix = futures.learnt.mix
    if mix.weights @ (mix.drifts != 0) < 0.5:
        return 0.0
    return float(mix.weights @ mix.drifts) / (1 - mix.lag) / futures.learnt.sample.dt


def _level(mix: Mix, last_two: Floats) -> float:
    return float(last_two[1] - mix.lag * last_two[0] + mix.weights @ mix.gaps) / (1 - mix.lag)


def _halving(left: Floats) -> float:
    """The steps until half is left, as if it fell by a fixed share within a step."""
    if not (gone := np.flatnonzero(left <= 0.5)).size:
        return math.inf
    before, after = left[gone[0] - 1], max(left[gone[0]], 0.05)
    return float(gone[0] - 1 + math.log(2 * before) / math.log(before / after))
