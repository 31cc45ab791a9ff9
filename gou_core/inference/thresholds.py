"""How high a monitor's evidence may rise by chance, from series simulated like its history."""

import math

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats
from gou_core.data.spread import without_fitted_leg
from gou_core.inference import sequential
from gou_core.inference.calibration import calibrated_penalty
from gou_core.inference.null_series import cautious_pull, walk_like
from gou_core.model.design import Design
from gou_core.model.noise import random_signs
from gou_core.model.recursion import autoregress
from gou_core.model.scale import find_shocks, robust_variances, sign_leaders

_DRIFT_SHARE = 0.8  # of the level
# Wild spells to come may outdo all that the history holds, which no resampling of it can show.
_VOLATILITY_ALLOWANCE = 1.85
_BLOCK = 50  # residuals that are drawn together, so that wild spells stay whole
_LONGEST_SIMULATED = 5000  # of the history's steps; a shorter one only errs on the safe side


def levels_and_steps(design: Design, start: int = 0) -> tuple[Floats, Floats]:
    """What `sequential` takes of a series."""
    return design.x[start:-1], (np.diff(design.x) - design.lagged_part)[start:]


def thresholds(
    design: Design, start: int, waves: Floats, level: float, replicates: int, seed: int
) -> list[float]:
    """For drift and volatility. The history begins at `start`; `waves` run on over the horizon."""
    levels, steps = levels_and_steps(design, start)
    horizon = waves.shape[1] - design.n
    gaps, leg = levels - levels.mean(), design.fitted_leg
    fitted_pull = sequential.fit_baseline(levels, steps).pull + sequential.PULL_BIAS / len(steps)
    pull = cautious_pull(fitted_pull, len(steps), 1 if leg is None else 2)
    residuals = steps - steps.mean() + pull * gaps
    scale = robust_variances(residuals, design.moved[start:])
    leaders = sign_leaders(len(steps), find_shocks(residuals, scale, steps))
    behind_leader = np.arange(len(steps)) - leaders
    known, block = min(len(steps), _LONGEST_SIMULATED), min(_BLOCK, len(steps) // 4)
    season_errors = _season_errors(waves, design.n) * residuals.std()
    leg_steps = None if leg is None else np.diff(leg[start:])
    sums, evidence = np.zeros((horizon + 1, sequential.SUMS)), np.empty((horizon, 2))

    random, highest = np.random.default_rng(seed), []
    count = max(replicates, math.ceil(2 / level))
    for number in range(count):
        firsts = random.integers(len(steps), size=((known + horizon) // block + 1, 1))
        rows = (firsts + np.arange(block)).ravel()[: known + horizon] % len(steps)
        signs = random_signs(random, len(rows))[np.arange(len(rows)) - behind_leader[rows]]
        push = steps.mean() + signs * residuals[rows]
        push[known:] += random.standard_normal(len(waves)) @ season_errors
        x = autoregress(gaps[0], 1 - pull, push, design.lags)
        if leg_steps is not None:
            x = without_fitted_leg(x, walk_like(leg_steps[rows], signs), known + 1)
        moves = np.diff(x)
        if design.lags:
            moves -= np.convolve(moves, [0.0, *design.lags])[: len(moves)]
        base = sequential.fit_baseline(x[:known], moves[:known])
        state = sequential.initial_state(base)
        sequential.advance(base, state, x[known:-1], moves[known:], 0, sums, evidence)
        highest.append(evidence.max(axis=0))
        progress.report(number / count)
    drift, volatility = (
        calibrated_penalty(each, _DRIFT_SHARE * level) for each in np.transpose(highest).tolist()
    )
    return [drift, volatility * _VOLATILITY_ALLOWANCE]


def _season_errors(waves: Floats, known: int) -> Floats:
    """Over the horizon, a row for each independent error of the fitted seasons, at σ = 1."""
    centred = waves - waves[:, :known].mean(axis=1, keepdims=True)
    sizes, directions = np.linalg.eigh(centred[:, :known] @ centred[:, :known].T)
    return (directions / np.sqrt(np.maximum(sizes, 1.0))).T @ centred[:, known:]
