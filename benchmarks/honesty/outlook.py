"""How often the outlook's ranges hold, and how often it says that a series reverts."""

from collections.abc import Callable

import numpy as np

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
