"""`python -m benchmarks.constants`: derives the constants that are set by simulation.

Its seeds are not those of `benchmarks.honesty`, which reports on them.
"""

from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import brentq

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats
from gou_core.changes import detectable
from gou_core.changes.event import JUMP, VOLATILITY
from gou_core.changes.inference import volatility
from gou_core.changes.inference.date_sets import profiles
from gou_core.changes.kinds import KINDS
from gou_core.changes.methods import automatic
from gou_core.inference import jumps
from gou_core.monitoring import arriving_jumps
from gou_core.monitoring.arriving_jumps import LOOK_BACK

_N, _H, _LEVEL = 1000, 50, 0.05


def _random(seed: int) -> np.random.Generator:
    return np.random.default_rng([900, seed])


def needed_index(seed: int, family: jumps.Family, noise: Callable[..., Floats]) -> float:
    """The lowest tail index at which a walk with awkward noise is said to have a jump."""
    level, walk = _LEVEL * KINDS[JUMP].share, series.driven(noise(_random(seed), _N), 0)
    found = jumps.lasting_jumps(
        walk, _H, level, [family._replace(heaviest_tail=8, lightest_tail=8)]
    )
    chances = np.array([level, min([0.999, *(jump.p_value for jump in found)])])
    beyond = 1 - (1 - chances) ** (1 / (jumps.RIVALS * len(jumps.FAMILIES)))
    return float(8 * np.log(beyond[0]) / np.log(beyond[1] + 1e-300))


def needed_share(seed: int) -> float:
    """The share of the level from which a monitor says that t₃ noise has a jump."""
    x = series.driven(series.t3_noise(_random(seed), 750), 0.1)
    evidence = arriving_jumps.JumpBar.of(x[:501], 0.9, 250, _LEVEL).evidence(x[501 - LOOK_BACK :])
    return float(arriving_jumps.SHARE / evidence.max() ** jumps.SHORT_MOVES.heaviest_tail)


def needed_allowance(seed: int) -> float:
    """The allowance below which GARCH noise is said to have a change of volatility."""
    steps = volatility.volatility_changes(series.garch_noise(_random(seed), _N), _H, (), 0.0)
    gains = [
        brentq(lambda gain, p=p: volatility.change_p_value(gain, _N, _H) - p, 2.1, 999)
        if p < 0.5
        else 0
        for p in (steps[0].p_value if steps else 1.0, _LEVEL * KINDS[VOLATILITY].share)
    ]
    return float(volatility.CLUSTERING_ALLOWANCE * gains[0] / gains[1])


def needed_blur(seed: int) -> float:
    """The factor at which the date set first holds the date on which a walk starts to revert."""
    random = _random(seed)
    walk = series.reverting(random, _N // 2, 0.0)
    x = np.append(walk[:-1], walk[-1] + series.reverting(random, _N // 2, 0.3))
    fit = gou.detect_auto(x, kinds="drift", replicates=39)
    if fit.n_changes != 1:
        return np.nan
    (profile,) = profiles(fit.model.likelihood, fit.change_points, _H)
    short = profile.gains.max() - profile.gains[_N // 2 - profile.first]
    return float(short / (profile.gains.max() - profile.cutoff(0.95)))


def needed_gain(seed: int) -> float:
    """The expected gain of the smallest shift that is found, on a ladder of sizes."""
    noise, later = _random(seed).standard_normal(_N), np.arange(_N) >= _N // 2
    for gain in range(6, 40, 2):
        push = 0.1 * (detectable.squared_shift_for(gain, _N * 0.1 / 1.9) / 0.19) ** 0.5
        if gou.detect_auto(series.driven(noise + push * later, 0.1), replicates=39).n_changes:
            return gain - 1
    return 40


# For each constant: its value in use, a trial, the quantile of the trials that sets it, and why.
CONSTANTS: dict[str, tuple[float, Callable[[int], float], float, str]] = {
    "`SHORT_MOVES.heaviest_tail`": (
        jumps.SHORT_MOVES.heaviest_tail,
        partial(needed_index, family=jumps.SHORT_MOVES, noise=series.t3_noise),
        0.09,
        "9% false alarms under t₃ noise",
    ),
    "`SHORT_MOVES.lightest_tail`": (
        jumps.SHORT_MOVES.lightest_tail,
        partial(needed_index, family=jumps.SHORT_MOVES, noise=series.garch_noise),
        0.04,
        "4% under GARCH, if its tail were taken for light",
    ),
    "The tail of `SLIDES`": (
        jumps.SLIDES.lightest_tail,
        partial(needed_index, family=jumps.SLIDES, noise=series.garch_noise),
        0.007,
        "0.7% under GARCH",
    ),
    "The monitor's `SHARE`": (arriving_jumps.SHARE, needed_share, 0.05, "5% under t₃ noise"),
    "`CLUSTERING_ALLOWANCE`": (
        volatility.CLUSTERING_ALLOWANCE,
        needed_allowance,
        0.92,
        "8% under GARCH",
    ),
    "`BESIDE_A_WALK`": (automatic.BESIDE_A_WALK, needed_blur, 0.95, "Sets that hold 95%"),
    "`NEEDED_GAIN`": (detectable.NEEDED_GAIN, needed_gain, 0.8, "Four in five found"),
}
_SLOW = (needed_blur, needed_gain)  # which get a tenth of the series


def derived(pool: Executor, trial: Callable[[int], float], share: float) -> str:
    outcomes = Trials(pool, 200 if trial in _SLOW else 2000).outcomes(trial)
    return f"{np.nanquantile(outcomes, share):.3g}"


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        show(
            ["Constant", "In use", "Derived", "For"],
            (
                [name, f"{used:g}", derived(pool, trial, share), aim]
                for name, (used, trial, share, aim) in CONSTANTS.items()
            ),
        )
