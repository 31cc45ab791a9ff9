"""How high a monitor's evidence may rise by chance, from series simulated like its history.

The residuals are resampled in circular blocks (Politis and Romano 1992), with random signs.
"""

import math

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats
from gou_core.inference.calibration import calibrated_penalty
from gou_core.inference.null_series import NullSeries, cautious_pull
from gou_core.model.design import Design
from gou_core.model.recursion import lagged_sum
from gou_core.model.scale import find_shocks, robust_variances, sign_sources
from gou_core.monitoring import sequential
from gou_core.monitoring.history_traits import (
    effective_length,
    leftover_memory,
    levels_and_steps,
    slope_of,
)

_SHARE = 0.8  # of the test level, for drift and for volatility alike
# Wild spells to come may outdo all that the history holds, which no resampling of it can show.
_VOLATILITY_ALLOWANCE = 1.85
_BLOCK = 50  # residuals that are drawn together, so that wild spells stay whole
_MOST_REPLICATES = 2000  # the cap on the extra ones that a low test level calls for
_TAIL = 50  # how many of the highest values fit the tail
LONGEST_SIMULATED = 5000  # of the history's steps; a shorter one only errs on the safe side


def thresholds(
    design: Design, start: int, waves: Floats, test_level: float, replicates: int, seed: int
) -> list[float]:
    """The alarm thresholds for drift and for volatility.

    The history is `design` from `start` on. `waves` has a row for each seasonal term, and a column
    for each step of the design and then of the horizon, whose length it thereby sets.
    """
    null, length, horizon = (
        _like_history(design, start),
        design.n - start,
        waves.shape[1] - design.n,
    )
    past, block = min(length, LONGEST_SIMULATED), min(_BLOCK, length // 4)
    season_errors = _season_errors(waves, design.n) * null.residuals.std()
    sums, evidence = np.zeros((horizon + 1, sequential.SUMS)), np.empty((horizon, 2))

    random, highest = np.random.default_rng(seed), []
    count = max(replicates, min(math.ceil(2 / test_level), _MOST_REPLICATES))
    for number in range(count):
        firsts = random.integers(length, size=((past + horizon) // block + 1, 1))
        rows = (firsts + np.arange(block)).ravel()[: past + horizon] % length
        noise = null.noise(random, rows)
        wrong_seasons = np.pad(random.standard_normal(len(waves)) @ season_errors, (past, 0))
        x, _ = null.driven_by(noise, rows, wrong_seasons, past + 1)
        if design.trends:
            x -= slope_of(x[: past + 1]) * np.arange(len(x))
        moves = np.diff(x)
        moves -= lagged_sum(moves, design.lags)
        base = sequential.fit_baseline(x[:past], moves[:past])
        state = sequential.initial_state(base)
        sequential.advance(base, state, x[past:-1], moves[past:], 0, sums, evidence)
        highest.append(evidence.max(axis=0))
        progress.report(number / count)
    drift, volatility = (upper_point(each, _SHARE * test_level) for each in np.transpose(highest))
    return [drift * leftover_memory(design, start) ** 0.5, volatility * _VOLATILITY_ALLOWANCE]


def upper_point(evidence: Floats, chance: float) -> float:
    """The value that `evidence` passes with this chance.

    Where the sample is too small to show it, the squares are taken to have an exponential tail.
    """
    if chance * (len(evidence) + 1) >= 1:
        return calibrated_penalty(evidence.tolist(), chance)
    edge, *tail = np.sort(evidence**2)[-_TAIL - 1 :]
    return math.sqrt(edge + (np.mean(tail) - edge) * math.log(_TAIL / len(evidence) / chance))


def _like_history(design: Design, start: int) -> NullSeries:
    """The bootstrap for a history, with the drift as the monitor fits it."""
    levels, steps = levels_and_steps(design, start)
    n, gaps = len(steps), levels - levels.mean()
    fitted_pull = sequential.fit_baseline(levels, steps).pull + sequential.PULL_BIAS / n
    pull = cautious_pull(
        fitted_pull, effective_length(design, n), 1 + design.wandering + len(design.trends)
    )
    residuals = steps - steps.mean() + pull * gaps
    variances = robust_variances(residuals, design.moved[start:])
    return NullSeries(
        keep=np.full(n, 1 - pull),
        push=np.full(n, steps.mean() - pull * gaps[0]),
        residuals=residuals,
        scale=np.ones(n),
        skew=np.zeros(n),
        sign_lags=np.arange(n) - sign_sources(n, find_shocks(residuals, variances, steps)),
        lags=design.lags,
        leg_steps=None if design.fitted_leg is None else np.diff(design.fitted_leg[start:]),
    )


def _season_errors(waves: Floats, past: int) -> Floats:
    """How the fitted seasons may be wrong after `past` steps: a row for each error, at σ = 1."""
    centred = waves - waves[:, :past].mean(axis=1, keepdims=True)
    sizes, directions = np.linalg.eigh(centred[:, :past] @ centred[:, :past].T)
    return (directions / np.sqrt(np.maximum(sizes, 1.0))).T @ centred[:, past:]
