"""The size of the noise around each step, plain or robust, and the shocks that stand out.

The robust scale is a local M-estimate with the weights of Student's t (Lange, Little and Taylor
1989).
"""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.model.recursion import autoregress

FREEDOM = 5  # ν of the Student's t by which the robust scale and weights are made

_QUIETEST_STRETCH = 1e-4  # of the typical variance: a flat stretch must not get all the weight
_ROUNDS = 5
NORMAL_SCALE = 0.858  # the robust scale of noise that is normal with σ = 1
MEDIAN_SIZE = 0.6745  # of that noise
SHOCK = 5.0  # local σ
_LARGEST_SKEWED = 6.0  # scales, at which residuals are clipped, so a bad tick is no skew
COMES_BACK = 0.3  # the most that is left of a spike one step later
# A shock may fade at a speed of its own, as a spike in a power price does. The step after it is in
# doubt by this share of its size, and each further step by so much of the one before.
ECHO, ECHO_FADES = 0.3, 0.7
_ECHO_STEPS = 8
_ROUNDING = 1e-12  # of a series' range


def rounding(x: Floats) -> float:
    """The size up to which a step or a residual is rounding error."""
    return _ROUNDING * float(np.ptp(x))


def local_variances(squares: Floats) -> Floats:
    """The variance around each step: a two-sided exponential average of squared residuals."""
    average = (_around(squares) + squares) / (_around(np.ones(len(squares))) + 1)
    return np.maximum(average, _QUIETEST_STRETCH * squares.mean())


def robust_variances(residuals: Floats, moved: np.ndarray) -> Floats:
    """The squared robust scale around each step, which is about 0.74 σ² in normal noise.

    It leaves the step itself out, and bounds what any other adds. Only the steps that `moved`
    count, or a stepped or stale series would seem to have no noise.
    """
    squares, counts = residuals**2, moved.astype(float)
    typical = float(np.median(squares[moved]) if moved.any() else 0) or float(squares.mean()) or 1.0
    weights = _around(counts) + 1e-6
    variances = np.full(len(squares), 2 * typical)
    for _ in range(_ROUNDS):
        bounded = counts * squares * (FREEDOM + 1) / (FREEDOM + squares / variances)
        variances = (_around(bounded) + 1e-6 * typical) / weights
        variances = np.maximum(variances, _QUIETEST_STRETCH * typical)
    return variances


class Shocks(NamedTuple):
    rows: Integers
    sizes: Floats  # in local σ
    is_spike: np.ndarray  # whether the next step undoes it; that one is not listed


def find_shocks(residuals: Floats, variances: Floats, increments: Floats) -> Shocks:
    """The steps of over `SHOCK` local σ, and which of them are spikes."""
    sizes = residuals / np.sqrt(variances) * NORMAL_SCALE
    large = np.abs(sizes) > SHOCK
    undone = np.abs(increments + np.append(increments[1:], 0.0)) < COMES_BACK * np.abs(increments)
    spikes = large & undone
    spikes[1:] &= ~spikes[:-1]
    large[1:] &= ~spikes[:-1]
    rows = np.flatnonzero(large)
    return Shocks(rows, sizes[rows], spikes[rows])


def echoes(squares: Floats, shocks: Shocks) -> Floats:
    """The variance that earlier shocks add to each step."""
    pushes = np.zeros(len(squares))
    pushes[shocks.rows] = ECHO**2 * squares[shocks.rows]
    return autoregress(0.0, ECHO_FADES**2, pushes)[:-1]


def sign_sources(n: int, shocks: Shocks) -> Integers:
    """For each step, the step whose random sign it takes in a bootstrap.

    That is the step itself, except just after a shock: a spike and its decay must flip together.
    """
    sources = np.arange(n)
    for row in shocks.rows.tolist():
        sources[row : row + _ECHO_STEPS + 1] = sources[row]
    return sources


def skew_drift(residuals: Floats, variances: Floats, weights: Floats) -> Floats:
    """The false drift that robust weights see in skewed noise of varying size, for each step.

    Robust weights follow the typical step, which in skewed noise lies off the mean by a share of
    the local scale. Random signs would remove that, so a bootstrap must put it back.
    """
    scale = np.sqrt(variances)
    sizes = residuals / scale
    bounds = 1 / (FREEDOM + sizes**2)
    typical = np.mean(bounds * sizes) / np.mean(bounds * (1 - 2 * sizes**2 * bounds))
    share = typical - sizes.clip(-_LARGEST_SKEWED, _LARGEST_SKEWED).mean()
    return share * (scale - np.average(scale, weights=weights))


def _around(values: Floats) -> Floats:
    """At each step, the sum of all other `values`, each fading with its distance."""
    keep = math.exp(-1 / max(10.0, math.sqrt(len(values)) / 3))
    earlier = autoregress(0.0, keep, keep * values)[:-1]
    return earlier + autoregress(0.0, keep, keep * values[::-1])[-2::-1]
