"""The automatic model on awkward noise: its false alarms, its power, and its evidence."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.series import Random, driven
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

REPLICATES = 199
_N = 1000
_SIZES = (2, 30)  # of one shift, in stationary sd
_LATER = np.arange(_N) >= _N // 2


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
    "Random walk, t₃ noise": lambda r: driven(series.t3_noise(r, _N), 0.0),
    "αΔt = 0.05, quote noise of 1.5 σ": lambda r: series.quoted(r, _N, 1.5),
    "αΔt = 0.05, quote noise of 3 σ": lambda r: series.quoted(r, _N, 3.0),
    "αΔt = 0.4, with a faint slow memory": lambda r: (
        series.reverting(r, _N, 0.4) + 0.05 * series.reverting(r, _N, 0.02)
    ),
    "Daily data, a yearly season": partial(_seasonal, frequency="D", steps=365.25),
    "Hourly data, a daily cycle": partial(_seasonal, frequency="h", steps=24),
    "No dates, a cycle of 50 steps": lambda r: series.reverting(r, _N, 0.05, season=0.5),
    "αΔt = 0.1, rounded to 2 σ": lambda r: (series.reverting(r, _N, 0.1) / 2).round(),
    "αΔt = 0.1, spikes that fade quickly": lambda r: series.spiked(r, _N),
    "αΔt = 0.1, skewed noise of varying size": lambda r: driven(series.skewed_noise(r, _N), 0.1),
    "n = 100, random walk": lambda r: series.reverting(r, 100, 0.0),
    "n = 100, αΔt = 0.3": lambda r: series.reverting(r, 100, 0.3),
    "n = 250, random walk, GARCH": lambda r: series.garch_walk(r, 250),
    "n = 250, random walk, t₃ noise": lambda r: driven(series.t3_noise(r, 250), 0.0),
}


def _shifts(
    random: Random, n: int, pull: float, count: int, size: float, noise: Any = None
) -> Floats:
    """The level goes up and down by `size` stationary sd, at evenly spaced dates."""
    pushes = pull * size / (2 * pull - pull**2) ** 0.5 * (np.arange(n) * (count + 1) // n % 2)
    return driven((noise or Random.standard_normal)(random, n) + pushes, pull)


def _jump(random: Random, n: int, pull: float) -> Floats:
    return series.reverting(random, n, pull) + 20 * (np.arange(n + 1) >= n // 2)


def _new_sigma(random: Random, n: int, pull: float, factor: float, noise: Any = None) -> Floats:
    sizes = np.where(np.arange(n) < n // 2, 1, factor)
    return driven((noise or Random.standard_normal)(random, n) * sizes, pull)


def _reversion_starts(random: Random, n: int, pull: float) -> Floats:
    walk = series.reverting(random, n // 2, 0.0)
    return np.append(walk[:-1], walk[-1] + series.reverting(random, n // 2, pull))


class Truth(NamedTuple):
    make: Callable[[Random, int, float], Floats]
    n: int
    pull: float
    changes: int = 1
    reach: float = 0.05  # as a share of n: how near a change must be found


_SMALL_SHIFT = partial(_shifts, count=1, size=2)
CHANGES = {
    **{
        f"A lasting jump of 20 σ, n = {n:,}, αΔt = {pull:g}": Truth(_jump, n, pull, reach=0)
        for n in (250, 1000)
        for pull in (0, 0.03, 0.3)
    },
    "σ doubled, αΔt = 0": Truth(partial(_new_sigma, factor=2), _N, 0),
    "σ halved": Truth(partial(_new_sigma, factor=0.5), _N, 0.1),
    "σ doubled, n = 250": Truth(partial(_new_sigma, factor=2), 250, 0.3, reach=0.1),
    "σ quadrupled under GARCH": Truth(
        partial(_new_sigma, factor=4, noise=series.garch_noise), _N, 0.1
    ),
    "One shift of 2 sd": Truth(_SMALL_SHIFT, _N, 0.1, reach=0.1),
    "The same under GARCH": Truth(
        partial(_SMALL_SHIFT, noise=series.garch_noise), _N, 0.1, reach=0.1
    ),
    "The same with jumps": Truth(
        partial(_SMALL_SHIFT, noise=series.with_jumps), _N, 0.1, reach=0.1
    ),
    "The same at n = 250, αΔt = 0.4": Truth(_SMALL_SHIFT, 250, 0.4, reach=0.1),
    "Four shifts of 4 sd": Truth(partial(_shifts, count=4, size=4), _N, 0.1, 4),
    "Eight shifts of 6 sd": Truth(partial(_shifts, count=8, size=6), _N, 0.1, 8, 0.025),
    "A walk starts to revert at αΔt = 0.3": Truth(_reversion_starts, _N, 0.3, reach=0.1),
}


def _with_tick(x: Floats, at: int) -> tuple[Floats, dict[str, Any]]:
    return x + 200 * (np.arange(len(x)) == at), {}


# Ways to give one series, each as the data and the keywords.
OPTIONS: dict[str, Callable[[Floats, Random], tuple[Any, dict[str, Any]]]] = {
    "None": lambda x, _: (x, {}),
    "A bad first value": lambda x, _: _with_tick(x, 0),
    "A bad last value": lambda x, _: _with_tick(x, _N),
    '`changing="level"`': lambda x, _: (x, {"changing": "level"}),
    '`kinds="drift"`': lambda x, _: (x, {"kinds": "drift"}),
    '`sigma="regime"`': lambda x, _: (x, {"sigma": "regime"}),
    '`volatility="constant"`': lambda x, _: (x, {"volatility": "constant"}),
    "Two lags": lambda x, _: (x, {"lags": 2}),
    "Shared seasons": lambda x, _: (x, {"seasons": gou.fourier(50, 1, "steps")}),
    "A basis with a wave": lambda x, _: (
        x + 4 * np.cos(np.arange(len(x)) * np.pi / 10),
        {"basis": gou.fourier(20, 1, "steps")},
    ),
    '`basis="trend"`': lambda x, _: (x, {"basis": "trend"}),
    "A known date elsewhere": lambda x, _: (x, {"known_dates": [150]}),
    "A regressor": lambda x, r: (x, {"regressors": r.standard_normal(len(x))}),
    "A shared regressor": lambda x, r: (x, {"shared_regressors": r.standard_normal(len(x))}),
    "A spread, with a fitted ratio": lambda x, r: (
        x + (leg := 10 * series.reverting(r, _N, 0.0)),
        {"against": leg, "hedge": "fit"},
    ),
}


def one_change(seed: int, option: str, size: float, replicates: int = REPLICATES) -> bool:
    """Whether one shift of so many sd gives exactly one change beside any known one."""
    random = np.random.default_rng([8, seed])
    data, given = OPTIONS[option](_shifts(random, _N, 0.1, 1, size), random)
    fit = gou.detect_auto(data, seed=seed, replicates=replicates, **given)
    return fit.n_changes == 1 + len(given.get("known_dates", ()))


def _by_ruptures(x: Any) -> list[int]:
    import ruptures

    values = np.asarray(x)
    return list(
        ruptures.KernelCPD("rbf").fit((values - values.mean()) / values.std()).predict(pen=10)[:-1]
    )


def false_alarm(seed: int, name: str, replicates: int = REPLICATES, **overrides: Any) -> bool:
    x = NO_CHANGE[name](np.random.default_rng([3, seed]))
    return gou.detect_auto(x, seed=seed, replicates=replicates, **overrides).n_changes > 0


def false_alarms_of_peers(seed: int, name: str) -> list[bool]:
    x = NO_CHANGE[name](np.random.default_rng([3, seed]))
    return [
        gou.detect(x, min_length=max(len(x) // 20, 10), published=True).n_changes > 0,
        bool(_by_ruptures(x)),
    ]


def _drawn(seed: int, name: str) -> tuple[Floats, list[int], Callable[[Any], bool]]:
    """A series, its true changes, and whether some points include each of those."""
    make, n, pull, changes, reach = CHANGES[name]
    true = [-(-k * n // (changes + 1)) for k in range(1, changes + 1)]

    def has_all(points: Any) -> bool:
        return all(any(abs(point - each) <= reach * n for point in points) for each in true)

    return make(np.random.default_rng([4, seed]), n, pull), true, has_all


def found(seed: int, name: str, replicates: int = REPLICATES) -> list[float]:
    """Whether any change is found, all are, their number is right, and the sets hold the dates."""
    x, true, has_all = _drawn(seed, name)
    fit = gou.detect_auto(x, seed=seed, replicates=replicates)
    held = np.nan
    if is_right := fit.n_changes == len(true):
        sets = zip(fit.date_intervals()["pieces"], true, strict=True)
        held = float(np.mean([any(a <= date <= b for a, b in pieces) for pieces, date in sets]))
    return [fit.n_changes > 0, has_all(fit.change_points), is_right, held]


def found_by_peers(seed: int, name: str) -> list[bool]:
    """Whether SIC and ruptures find the true changes and no other. A jump may be a step early."""
    x, true, has_all = _drawn(seed, name)
    answers = (
        list(gou.detect(x, min_length=len(x) // 20, published=True).change_points),
        _by_ruptures(x),
    )
    return [len(each) == len(true) and has_all([*each, *np.add(each, 1)]) for each in answers]


def trend(seed: int, n: int, pull: float, replicates: int = REPLICATES) -> list[bool]:
    """Whether a steady rise of 4 sd is called a change, and whether it is called a trend."""
    rise = 4 / (2 * pull - pull**2) ** 0.5 * np.arange(n + 1) / n
    x = series.reverting(np.random.default_rng([6, seed]), n, pull) + rise
    fit = gou.detect_auto(x, seed=seed, replicates=replicates)
    return [fit.n_changes > 0, "mu_2" in fit.regimes]


def detectable_found(seed: int, n: int, pull: float) -> float:
    """Whether a shift of the size that a series with none calls detectable is found."""
    random = np.random.default_rng([7, seed])
    size = gou.detect_auto(
        series.reverting(random, n, pull), seed=seed, replicates=REPLICATES
    ).detectable
    if np.isinf(size):
        return np.nan
    x = _shifts(random, n, pull, 1, size * (2 * pull - pull**2) ** 0.5)
    return gou.detect_auto(x, seed=seed, replicates=REPLICATES).n_changes > 0


def right_m(seed: int, replicates: int = REPLICATES) -> bool:
    x = gou.simulate(gou.paper_case(1, 2, duration=10), seed)
    return gou.detect_auto(x, min_length=126, seed=seed, replicates=replicates).n_changes == 2


def spurious_called_firm(seed: int, replicates: int = REPLICATES) -> list[bool]:
    """One real change in a slow series. Has SIC others; is one of them firm; is the real one?"""
    x = driven(np.random.default_rng([5, seed]).normal(size=_N) + 0.6 * _LATER, 0.02)
    found = gou.detect(
        x, published=True, min_length=50, seed=seed, replicates=replicates
    ).evidence()
    real = found.index.isin((found["change_point"] - 500).abs().nsmallest(1).index)
    return [bool((~real).any()), bool(found["firm"][~real].any()), bool(found["firm"][real].any())]


def report(trials: Trials) -> None:
    show(
        [
            "No change; n = 1,000 unless given",
            "Automatic at 5%",
            "SIC",
            "ruptures",
        ],
        (
            [
                name,
                *trials.shares(false_alarm, name=name),
                *trials.shares(false_alarms_of_peers, name=name),
            ]
            for name in NO_CHANGE
        ),
    )
    show(
        [
            "n = 1,000, αΔt = 0.1",
            "Any found",
            "All found",
            "Right m",
            "Sets hold them",
            "SIC right",
            "ruptures right",
        ],
        (
            [name, *trials.shares(found, name=name), *trials.shares(found_by_peers, name=name)]
            for name in CHANGES
        ),
    )
    show(
        [
            "n, αΔt",
            "A trend of 4 sd is called a change",
            "It is called a trend",
            "A `detectable` shift is found",
        ],
        (
            [
                f"{n:,}, {pull:g}",
                *trials.shares(trend, n=n, pull=pull),
                *trials.shares(detectable_found, n=n, pull=pull),
            ]
            for n, pull in ((1000, 0.1), (250, 0.4))
        ),
    )
    fewer = replace(trials, count=trials.count // 2)  # since this table has many cells
    show(
        ["Exactly one change is found", *(f"A shift of {size} sd" for size in _SIZES)],
        (
            [name, *(fewer.shares(one_change, option=name, size=size)[0] for size in _SIZES)]
            for name in OPTIONS
        ),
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
