"""Simulated series that share no code with the library. `pull` is αΔt, and the noise has σ = 1."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import lfilter

import gou_core as gou
from gou_core.arrays import Floats

Random = np.random.Generator

_PERIOD = 50


def driven(pushes: Floats, pull: float) -> Floats:
    return np.append(0.0, lfilter([1], [1, pull - 1], pushes))


def reverting(random: Random, n: int, pull: float, season: float = 0.0) -> Floats:
    wave = season * np.cos(2 * np.pi * np.arange(n) / _PERIOD)
    return driven(random.standard_normal(n) + wave, pull)


def garch_noise(random: Random, n: int) -> Floats:
    variance, steps = 1.0, []
    for shock in random.standard_t(6, n) / np.sqrt(1.5):
        steps.append(shock * np.sqrt(variance))
        variance = 0.01 + 0.08 * steps[-1] ** 2 + 0.91 * variance
    return np.array(steps)


def t3_noise(random: Random, n: int) -> Floats:
    return random.standard_t(3, n)


def garch_walk(random: Random, n: int) -> Floats:
    return driven(garch_noise(random, n), 0.0)


def with_burst(random: Random, n: int, pull: float) -> Floats:
    shocks, length = random.standard_normal(n), round(0.15 * n)
    start = random.integers(n - length)
    shocks[start : start + length] *= 3
    return driven(shocks, pull)


def with_jumps(random: Random, n: int, upward: bool = False) -> Floats:
    """Noise in which 1% of the steps jump by 10 σ."""
    signs = 1 if upward else random.choice([-1, 1], n)
    return random.standard_normal(n) + 10 * signs * (random.random(n) < 0.01)


def with_bad_tick(random: Random, n: int) -> Floats:
    x = reverting(random, n, 0.1)
    x[random.integers(n // 10, n - n // 10)] += 25
    return x


def spiked(random: Random, n: int) -> Floats:
    """As a power price: 1.5% of the steps start a spike of 15 σ or so, which halves each step."""
    spikes = random.exponential(15, n) * (random.random(n) < 0.015)
    return reverting(random, n, 0.1) + driven(spikes, 0.5)


def skewed_noise(random: Random, n: int) -> Floats:
    """Exponential, with a volatility that wanders."""
    return (random.exponential(size=n) - 1) * np.exp(0.1 * reverting(random, n, 0.02)[1:])


def quoted(random: Random, n: int, noise: float) -> Floats:
    return reverting(random, n, 0.05) + noise * random.standard_normal(n + 1)


def exact_ou(random: Random, gaps: Floats) -> Floats:
    """With α = σ = 1, observed after these gaps."""
    x = [random.normal(0, 0.5**0.5)]
    for keep, shock in zip(np.exp(-gaps), random.standard_normal(len(gaps)), strict=True):
        x.append(keep * x[-1] + shock * np.sqrt((1 - keep**2) / 2))
    return np.array(x)


NO_CHANGE: dict[str, tuple[Callable[[Random, int], Floats], Any]] = {
    "Random walk": (partial(reverting, pull=0.0), None),
    "Slow OU, αΔt = 0.02": (partial(reverting, pull=0.02), None),
    "Fast OU, αΔt = 0.3": (partial(reverting, pull=0.3), None),
    "Seasonal OU, αΔt = 0.05": (
        partial(reverting, pull=0.05, season=0.5),
        gou.fourier(_PERIOD, 1, "steps"),
    ),
    "Random walk, GARCH(0.08, 0.91) t₆ noise": (garch_walk, None),
    "Random walk, volatility tripled for 15%": (partial(with_burst, pull=0.0), None),
    "Slow OU, volatility tripled for 15%": (partial(with_burst, pull=0.02), None),
}
