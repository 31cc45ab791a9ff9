"""How often the outlook's ranges hold, and how often it says that a series reverts."""

from collections.abc import Callable

import numpy as np
from scipy.stats import norm

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.series import Random, driven, reverting
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

_LENGTHS = (100, 1000)

SERIES: dict[str, Callable[[Random, int], Floats]] = {
    "αΔt = 0.1": lambda r, n: reverting(r, n, 0.1),
    "The same with jumps": lambda r, n: driven(series.with_jumps(r, n), 0.1),
    "αΔt = 0.02": lambda r, n: reverting(r, n, 0.02),
    "Random walk": lambda r, n: reverting(r, n, 0.0),
    "The same with GARCH": series.garch_walk,
}


def holds(seed: int, name: str, n: int) -> list[bool]:
    steps = n // 10
    x = SERIES[name](np.random.default_rng([10, seed]), n + steps)
    ahead = gou.outlook(x[:-steps], steps)
    end = ahead.ranges.iloc[-1]
    held = [end[f"lower_{percent}"] <= x[-1] <= end[f"upper_{percent}"] for percent in (80, 95)]
    return [*held, bool(ahead.parameters.notna().all())]


def after_a_shift(seed: int) -> tuple[float, float]:
    """The 80% range as a multiple of the true one, and its true chance, three years on."""
    pull, level, half = 0.08, 16.0, 756
    x = driven(
        np.random.default_rng(seed).normal(size=2 * half)
        + pull * level * (np.arange(2 * half) >= half),
        pull,
    )
    truth = norm(level, (pull * (2 - pull)) ** -0.5)
    ends = gou.outlook(x, 126).ranges[["lower_80", "upper_80"]].to_numpy()[-1]
    return float(np.ptp(ends) / np.ptp(truth.interval(0.8))), float(np.ptp(truth.cdf(ends)))


def report(trials: Trials) -> None:
    show(
        ["n / 10 steps ahead", "The 80% range holds", "The 95% range holds", "Reversion is shown"],
        (
            [
                name,
                *map(
                    ", ".join,
                    zip(*(trials.shares(holds, name=name, n=n) for n in _LENGTHS), strict=True),
                ),
            ]
            for name in SERIES
        ),
    )
    width, held = np.mean([after_a_shift(seed) for seed in range(100)], axis=0)
    show(["After a shift: the 80% range's width", "It holds"], [[f"{width:.2f}", f"{held:.0%}"]])
