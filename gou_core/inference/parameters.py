"""Intervals for a regime's parameters, and whether it can be said to revert."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gou_core.model.design import Coefficients
from gou_core.model.process import half_life
from gou_core.model.regression import Segment

REVERTS = "reverts"
TOO_SHORT = "too short to tell"
DOES_NOT_REVERT = "does not revert"
FLAT = "flat"

_UNIT_ROOT_BIAS = 1.5  # in standard errors: the mean of Dickey and Fuller's t


class Interval(NamedTuple):
    estimate: float
    lower: float
    upper: float


_UNKNOWN = Interval(math.nan, math.nan, math.nan)


def reversion(segment: Segment, sigma: float, dt: float) -> str:
    """A regime reverts if α's 95% interval is above 0 even after the correction for bias."""
    if "alpha" not in segment.identified:
        return FLAT
    if segment.alpha <= 0:
        return DOES_NOT_REVERT
    chance = ndtri(0.975) * segment.standard_errors(sigma).alpha
    return REVERTS if segment.alpha - _bias(segment, sigma, dt) > chance else TOO_SHORT


def long_run_mean(segment: Segment, local: Coefficients | None = None) -> float:
    mu, alpha = local or segment.local
    return segment.origin + float(segment.constant * mu[0] / alpha) if alpha > 0 else math.nan


def intervals(
    segment: Segment, sigma: float, dt: float, confidence: float, bias_corrected: bool
) -> dict[str, Interval]:
    """Normal intervals for μ and α. The half-life's follows from α's; the mean's is Fieller's."""
    z = float(ndtri((1 + confidence) / 2))
    local = segment.local
    if bias_corrected:
        local = segment.local_given_alpha(segment.alpha - _bias(segment, sigma, dt))
    margins = segment.standard_errors(z * sigma).by_name()
    found = {
        name: Interval(value, value - margins[name], value + margins[name])
        if name in segment.identified
        else _UNKNOWN
        for name, value in segment.from_local(local).by_name().items()
    }
    alpha = found["alpha"]
    if not alpha.estimate > 0:
        return found | {"long_run_mean": _UNKNOWN, "half_life": _UNKNOWN}
    slowest = half_life(alpha.lower, dt) if alpha.lower > 0 else math.inf
    return found | {
        "long_run_mean": _fieller(segment, local, z * sigma),
        "half_life": Interval(half_life(alpha.estimate, dt), half_life(alpha.upper, dt), slowest),
    }


def _bias(segment: Segment, sigma: float, dt: float) -> float:
    """About how much too high α̂ is.

    Around its level a regime of T years has the bias 4/T, which is 2 se²/α. One that starts far
    from its level pins α down much better, and only the second form then holds.
    """
    error = segment.standard_errors(sigma).alpha
    in_transit = 2 * error**2 / segment.alpha if segment.alpha > 0 else math.inf
    return min(4 / (segment.length * dt), in_transit, _UNIT_ROOT_BIAS * error)


def _fieller(segment: Segment, local: Coefficients, scale: float) -> Interval:
    """The levels L at which μ − αL is within chance of 0. They are unbounded if α is."""
    units = np.array([segment.constant, 1.0])
    pair = np.array([local.mu[0], local.alpha]) * units
    spread = scale**2 * segment.local_covariance("mu", "alpha")
    (c, b), (_, a) = np.outer(pair, pair) - spread * np.outer(units, units)
    mean = long_run_mean(segment, local)
    if a <= 0:
        return Interval(mean, -math.inf, math.inf)
    root = math.sqrt(max(b * b - a * c, 0.0))
    return Interval(mean, segment.origin + (b - root) / a, segment.origin + (b + root) / a)
