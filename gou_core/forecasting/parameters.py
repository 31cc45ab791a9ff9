"""A plain process for today: the present regime's if that reverts, and else a random walk."""

import math
from typing import NamedTuple

from gou_core.forecasting.futures import Learnt
from gou_core.model.scale import rounding

_LASTING = 0.15  # of a surprise


class Parameters(NamedTuple):
    """In years. The level is in the series' units, and σ in logs if they are taken."""

    level: float
    alpha: float
    half_life: float
    sigma: float
    sigma_now: float


def parameters(learnt: Learnt) -> Parameters:
    sample, motion = learnt.sample, learnt.motion
    if motion is None:
        sigma = math.sqrt(learnt.jumps.sizes @ learnt.jumps.sizes / sample.n / sample.dt)
        return Parameters(math.nan, math.nan, math.nan, sigma, sigma)
    noise = motion.noise
    wildness = math.sqrt(noise.present / noise.usual)
    if learnt.regime is None:
        usual = noise.usual if noise.usual > rounding(sample.x) ** 2 else 0.0
        sigma = math.sqrt(usual / sample.dt) / (1 - motion.mix.lag)
        return Parameters(math.nan, math.nan, math.nan, sigma, sigma * wildness)
    own = learnt.regime.estimates
    alpha, sigma = own.exact_alpha, own.exact_sigma
    if not math.isfinite(alpha):  # it overshoots within a step, as no process in continuous time
        alpha, sigma = own.coefficients["alpha"], own.residual_sigma
    return Parameters(learnt.regime.level, alpha, own.half_life, sigma, sigma * wildness)


def level_wanders(learnt: Learnt) -> bool:
    """Whether a good part of a surprise moves the level for good, as in no plain OU process."""
    mix = learnt.motion and learnt.motion.mix
    return bool(mix and mix.weights @ mix.wanders**0.5 > _LASTING)


def trend(learnt: Learnt) -> float:
    """The drift for a year, on the model's scale; 0 unless most of the futures have one."""
    mix = learnt.motion and learnt.motion.mix
    if not mix or mix.weights @ (mix.drifts != 0) < 0.5:
        return 0.0
    return float(mix.weights @ mix.drifts) / (1 - mix.lag) / learnt.sample.dt
