"""The automatic model on awkward noise: its false alarms, its power, and its evidence."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.series import Random, driven
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

_N = 1000
_LATER = np.arange(_N) >= _N // 2
_SHIFT = 0.1 * 2 / 0.19**0.5 * _LATER  # the push that moves the level by 2 sd, at αΔt = 0.1


def _seasonal(random: Random, frequency: str, steps: float) -> pd.Series:
    """Of a random phase, and with a second harmonic."""
    angles = 2 * np.pi * (np.arange(_N + 1) / steps + random.random())
    x = series.reverting(random, _N, 0.1) + 5 * np.cos(angles) + 2 * np.sin(2 * angles)
    return pd.Series(x, pd.date_range("2001-01-01", periods=_N + 1, freq=frequency))


NO_CHANGE: dict[str, Callable[[Random], Any]] = {
    "Random walk": lambda r: series.reverting(r, _N, 0.0),
    "Random walk, GARCH(0.08, 0.91) t₆ noise": lambda r: series.garch_walk(r, _N),
    "Random walk, 1% of steps jump by 10 σ": lambda r: driven(series.with_jumps(r, _N), 0.0),
    "αΔt = 0.1, one bad tick of 25 σ": lambda r: series.with_bad_tick(r, _N),
    "αΔt = 0.1, upward jumps": lambda r: driven(series.with_jumps(r, _N, upward=True), 0.1),
    "αΔt = 0.1, σ quadrupled halfway": lambda r: driven(r.normal(size=_N) * (1 + 3 * _LATER), 0.1),
    "αΔt = 0.05, quote noise of 1.5 σ": lambda r: series.quoted(r, _N, 1.5),
    "αΔt = 0.05, quote noise of 3 σ": lambda r: series.quoted(r, _N, 3.0),
    "Daily data, a yearly season": partial(_seasonal, frequency="D", steps=365.25),
    "Hourly data, a daily cycle": partial(_seasonal, frequency="h", steps=24),
    "No dates, a cycle of 50 steps": lambda r: series.reverting(r, _N, 0.05, season=0.5),
    "αΔt = 0.1, rounded to 2 σ": lambda r: (series.reverting(r, _N, 0.1) / 2).round(),
    "αΔt = 0.1, spikes that fade quickly": lambda r: series.spiked(r, _N),
    "αΔt = 0.1, skewed noise of varying size": lambda r: driven(series.skewed_noise(r, _N), 0.1),
}
ONE_CHANGE: dict[str, Callable[[Random], Floats]] = {
    "The level moves by 2 sd": lambda r: driven(r.normal(size=_N) + _SHIFT, 0.1),
    "The same under GARCH": lambda r: driven(series.garch_noise(r, _N) + _SHIFT, 0.1),
    "The same with jumps": lambda r: driven(series.with_jumps(r, _N) + _SHIFT, 0.1),
    "The series jumps by 20 σ and stays": lambda r: (
        series.reverting(r, _N, 0.1) + 20 * np.append(False, _LATER)
    ),
}


def false_alarm(seed: int, name: str, replicates: int = 199) -> list[bool]:
    """By SIC, and by the automatic model."""
    x = NO_CHANGE[name](np.random.default_rng([3, seed]))
    fits = gou.detect(x, min_length=50), gou.detect_auto(x, seed=seed, replicates=replicates)
    return [fit.n_changes > 0 for fit in fits]


def one_change(seed: int, name: str, replicates: int = 199) -> list[float]:
    """Whether SIC and the automatic model find exactly one, and whether its set holds the date."""
    x = ONE_CHANGE[name](np.random.default_rng([4, seed]))
    fit = gou.detect_auto(x, seed=seed, replicates=replicates)
    pieces = [piece for each in fit.date_intervals()["pieces"] for piece in each]
    # A jump is neither regime's own step, so the change may be put before it or after it.
    dates = (500, 501) if "stays" in name else (500,)
    held = any(first <= date <= last for first, last in pieces for date in dates)
    found = [gou.detect(x, min_length=50).n_changes == 1, fit.n_changes == 1]
    return [*found, held if fit.n_changes == 1 else np.nan]


def right_m(seed: int, replicates: int = 199) -> bool:
    x = gou.simulate(gou.paper_case(1, 2, duration=10), seed)
    return gou.detect_auto(x, min_length=126, seed=seed, replicates=replicates).n_changes == 2


def spurious_called_firm(seed: int, replicates: int = 199) -> list[bool]:
    """One real change in a slow series. Has SIC others; is one of them firm; is the real one?"""
    x = driven(np.random.default_rng([5, seed]).normal(size=_N) + 0.6 * _LATER, 0.02)
    found = gou.detect(x, min_length=50, seed=seed, replicates=replicates).evidence()
    real = found.index.isin((found["change_point"] - 500).abs().nsmallest(1).index)
    return [bool((~real).any()), bool(found["firm"][~real].any()), bool(found["firm"][real].any())]


def report(trials: Trials) -> None:
    show(
        ["No change; n = 1,000, h = 50", "SIC finds one", "Automatic at 5%"],
        ([name, *trials.shares(false_alarm, name=name)] for name in NO_CHANGE),
    )
    show(
        [
            "One change halfway, αΔt = 0.1",
            "SIC finds just one",
            "Automatic",
            "Its 95% set holds it",
        ],
        ([name, *trials.shares(one_change, name=name)] for name in ONE_CHANGE),
    )
    show(["Right m", "Automatic"], [["Case 1, T = 10, h = 0.05 n", *trials.shares(right_m)]])
    show(
        [
            "`evidence()` of SIC's fit",
            "Has spurious changes",
            "One is firm",
            "The real one is firm",
        ],
        [["One change, αΔt = 0.02", *trials.shares(spurious_called_firm)]],
    )
