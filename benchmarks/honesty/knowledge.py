"""What users may say beforehand: a date to test, and a hedge ratio that can change."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.series import Random, driven
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

REPLICATES = 39  # the level is as exact with few as with many


def _shifted(random: Random, n: int, share: float, size: float) -> Floats:
    """With αΔt = 0.1, and a level that moves by `size` stationary sd after this share of n."""
    push = 0.1 * size / 0.19**0.5 * (np.arange(n) >= share * n)
    return driven(random.standard_normal(n) + push, 0.1)


AT_DATE: dict[str, Callable[[Random, int], Floats]] = {
    "Random walk": partial(series.reverting, pull=0.0),
    "αΔt = 0.02": partial(series.reverting, pull=0.02),
    "αΔt = 0.3": partial(series.reverting, pull=0.3),
    "Random walk, GARCH(0.08, 0.91) t₆ noise": series.garch_walk,
    "A shift of 3 sd elsewhere": partial(_shifted, share=0.25, size=3.0),
    "A shift of 1 sd at the date (power)": partial(_shifted, share=0.5, size=1.0),
}
SPREADS: dict[str, Callable[[Random, int], Floats]] = {
    "αΔt = 0.15": partial(series.reverting, pull=0.15),
    "αΔt = 0.02": partial(series.reverting, pull=0.02),
    "A random walk": partial(series.reverting, pull=0.0),
    "αΔt = 0.15, GARCH": lambda random, n: driven(series.garch_noise(random, n), 0.15),
    "A random walk, GARCH": series.garch_walk,
}


def at_date(seed: int, name: str, n: int) -> list[bool]:
    """Whether Chow's test, `test_at` and the search's own test reject, halfway."""
    x = AT_DATE[name](np.random.default_rng([24, seed]), n)
    fit = gou.detect(x, sigma="residual", seed=seed, replicates=REPLICATES)
    whole, split = fit.at(0).sse, gou.fit_at(x, [n // 2], sigma="residual").sse
    chow = stats.f.sf((whole - split) / 2 / (split / (n - 4)), 2, n - 4)
    return [chow <= 0.05, fit.test_at(n // 2).significant, fit.significance().significant]


def _legs(seed: int, name: str, n: int, later_ratio: float) -> tuple[Floats, Floats]:
    random = np.random.default_rng([25, seed])
    second = 50 + series.reverting(random, n, 0.0)
    ratios = np.where(np.arange(n + 1) > n // 2, later_ratio, 1.0)
    return ratios * second + SPREADS[name](random, n), second


def steady_ratio(seed: int, name: str, n: int) -> list[bool]:
    """Whether SIC, the calibrated penalty and the automatic model find a change."""
    first, second = _legs(seed, name, n, 1.0)
    model = {"against": second, "hedge": "regime", "seed": seed, "replicates": REPLICATES}
    fit = gou.detect(first, **model)  # type: ignore[arg-type]
    found = [
        fit.n_changes,
        fit.significance().significant,
        gou.detect_auto(first, **model).n_changes,
    ]
    return [bool(each) for each in found]


def moving_ratio(seed: int, automatic: bool) -> list[float]:
    """Whether a move from 1 to 1.6 is dated within 50 steps, and the two ratios are within 0.1."""
    first, second = _legs(seed, "αΔt = 0.15", 800, 1.6)
    detect = gou.detect_auto if automatic else partial(gou.detect, penalty="calibrated")
    fit = detect(first, against=second, hedge="regime", seed=seed, replicates=REPLICATES)
    errors = fit.regimes["hedge"].to_numpy()[[0, -1]] - [1.0, 1.6]
    dated = any(abs(point - 400) <= 50 for point in fit.change_points)
    return [dated, fit.n_changes == 1, bool(np.abs(errors).max() < 0.1)]


def covered(seed: int, name: str) -> bool:
    """Whether a fitted ratio lies within two of its standard errors of the true one."""
    first, second = _legs(seed, name, 800, 1.0)
    fit = gou.detect(first, against=second, hedge="fit", n_changes=0)
    return abs((fit.hedge or 0) - 1) < 2 * (fit.hedge_error or 0)


def report(trials: Trials) -> None:
    show(
        ["A date halfway, at 5%", "n", "Chow's test", "`test_at`", "`significance`"],
        (
            [name, f"{n:,}", *trials.shares(at_date, name=name, n=n)]
            for name in AT_DATE
            for n in (250, 1000)
        ),
    )
    show(
        ['`hedge="regime"`; the spread', "n", "SIC finds a change", "Calibrated", "Automatic"],
        (
            [name, f"{n:,}", *trials.shares(steady_ratio, name=name, n=n)]
            for name in SPREADS
            for n in (250, 800)
        ),
    )
    show(
        ["From 1 to 1.6, n = 800", "Dated within 50", "Just one change", "Both ratios within 0.1"],
        (
            [name, *trials.shares(moving_ratio, automatic=name == "Automatic")]
            for name in ("Calibrated", "Automatic")
        ),
    )
    show(
        ['`hedge="fit"`; the spread', "Within two errors"],
        ([name, *trials.shares(covered, name=name)] for name in SPREADS),
    )
