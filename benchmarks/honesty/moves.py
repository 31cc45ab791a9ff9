"""How often a series has a large lasting move, and how often its p-value is low."""

from collections.abc import Callable

import numpy as np

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.series import Random, driven, reverting
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

_STEPS = np.arange(501)

SERIES: dict[str, Callable[[Random], Floats]] = {
    "White noise, n = 100": lambda r: r.standard_normal(101),
    "αΔt = 0.3, n = 100": lambda r: reverting(r, 100, 0.3),
    "αΔt = 0.3": lambda r: reverting(r, 500, 0.3),
    "αΔt = 0.3, t₃ noise": lambda r: driven(series.t3_noise(r, 500), 0.3),
    "αΔt = 0.1, n = 2,000": lambda r: reverting(r, 2000, 0.1),
    "αΔt = 0.3, a trend of 9 sd": lambda r: reverting(r, 500, 0.3) + _STEPS / 40,
    "A walk with a drift of σ/2 a step": lambda r: reverting(r, 500, 0.0) + _STEPS / 2,
    "Random walk": lambda r: reverting(r, 500, 0.0),
    "Random walk with GARCH": lambda r: series.garch_walk(r, 500),
    "αΔt = 0.3, a shift of 3 sd": lambda r: reverting(r, 500, 0.3) + 4.2 * (_STEPS > 200),
}


def has_moves(seed: int, name: str) -> list[bool]:
    moves = gou.fit_at(SERIES[name](np.random.default_rng([9, seed])), []).moves()
    return [not moves.empty, bool((moves["p_value"] <= 0.05).any())]


def report(trials: Trials) -> None:
    show(
        ["n = 500 unless given", "Has a move", "One has p ≤ 0.05"],
        ([name, *trials.shares(has_moves, name=name)] for name in SERIES),
    )
