"""How often the method cries wolf, and how often its sets and intervals hold the truth.

Run as `python -m benchmarks.honesty [series for each row]`. Every series is seeded. It takes
about 15 minutes on two cores.
"""

import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import lfilter

import gou_core as gou
from benchmarks.measuring import show
from gou_core.arrays import Floats

Random = np.random.Generator

_PERIOD = 50


def reverting(random: Random, n: int, pull: float, season: float = 0.0) -> Floats:
    pushes = random.standard_normal(n) + season * np.cos(2 * np.pi * np.arange(n) / _PERIOD)
    return np.append(0.0, lfilter([1], [1, pull - 1], pushes))


def garch_walk(random: Random, n: int) -> Floats:
    variance, steps = 1.0, []
    for shock in random.standard_t(6, n) / np.sqrt(1.5):
        steps.append(shock * np.sqrt(variance))
        variance = 0.01 + 0.08 * steps[-1] ** 2 + 0.91 * variance
    return np.append(0.0, np.cumsum(steps))


def with_burst(random: Random, n: int, pull: float) -> Floats:
    shocks, length = random.standard_normal(n), round(0.15 * n)
    start = random.integers(n - length)
    shocks[start : start + length] *= 3
    return np.append(0.0, lfilter([1], [1, pull - 1], shocks))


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


def false_alarm(seed: int, name: str, volatility: str) -> tuple[bool, bool]:
    """Whether SIC, and the calibrated test, find a change in a series that has none."""
    series, basis = NO_CHANGE[name]
    x = series(np.random.default_rng([1, seed]), 1000)
    fit = gou.detect(x, basis=basis, min_length=50, method="pelt", volatility=volatility, seed=seed)
    return fit.n_changes > 0, fit.significance().significant


def right_m(seed: int, replicates: int = 199) -> tuple[bool, bool]:
    """Whether SIC, and the calibrated penalty, find Case 1's two changes with h = 0.05 n."""
    x = gou.simulate(gou.paper_case(1, 2, duration=10), seed)
    by_sic, calibrated = (
        gou.detect(x, min_length=126, penalty=penalty, seed=seed, replicates=replicates)
        for penalty in ("sic", "calibrated")
    )
    return by_sic.n_changes == 2, calibrated.n_changes == 2


def date_coverage(seed: int, case: int, duration: float) -> tuple[float, float, float]:
    """The share of true dates in their sets, and of true α in the plain and corrected intervals."""
    scenario = gou.paper_case(case, 2, duration)
    x = gou.simulate(scenario, seed)
    fit = gou.detect(x, basis=scenario.basis, min_length=scenario.n // 5, n_changes=2)
    sets = zip(fit.date_intervals()["pieces"], scenario.change_points, strict=True)
    dates = [any(first <= true <= last for first, last in pieces) for pieces, true in sets]
    alphas = np.array([regime.alpha for regime in scenario.regimes])

    def alpha_coverage(bias_corrected: bool) -> float:
        found = fit.parameter_intervals(0.95, bias_corrected).xs("alpha", level="parameter")
        return float(np.mean((found["lower"] <= alphas) & (alphas <= found["upper"])))

    return float(np.mean(dates)), alpha_coverage(False), alpha_coverage(True)


def main(count: int) -> None:
    quiet = partial(warnings.simplefilter, "ignore", gou.ModelWarning)
    with ProcessPoolExecutor(initializer=quiet) as pool:

        def shares(trial: Callable[..., Any], **options: Any) -> list[str]:
            outcomes = list(pool.map(partial(trial, **options), range(count), chunksize=10))
            return [f"{share:.1%}" for share in np.mean(outcomes, axis=0)]

        print(f"{count:,} series a row.\n")
        rows = [[name, "constant"] for name in NO_CHANGE]
        rows += [["Random walk", "regime"], ["Random walk, volatility tripled for 15%", "local"]]
        show(
            ["No change; n = 1,000, h = 50", "Volatility", "SIC finds one", "Calibrated at 5%"],
            ([n, v, *shares(false_alarm, name=n, volatility=v)] for n, v in rows),
        )
        show(["Right m", "SIC", "Calibrated"], [["Case 1, T = 10, h = 0.05 n", *shares(right_m)]])
        show(
            ["Coverage at 95%", "Date sets", "α", "α, bias-corrected"],
            [
                [f"Case {case}, T = {years}", *shares(date_coverage, case=case, duration=years)]
                for case in (1, 2)
                for years in (5, 10)
            ],
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
