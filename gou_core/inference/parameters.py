"""Intervals for a regime's parameters, and whether it can be said to revert."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gou_core.arrays import Floats
from gou_core.inference.regression import Segment
from gou_core.model.process import half_life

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


def coefficient_names(size: int) -> list[str]:
    return ["mu", *(f"mu_{k}" for k in range(2, size + 1)), "alpha"]


def reversion(segment: Segment, sigma: float, dt: float) -> str:
    """A regime reverts if α's 95% interval is above 0 even after the correction for bias."""
    if not segment.identified[-1]:
        return FLAT
    if segment.alpha <= 0:
        return DOES_NOT_REVERT
    chance = ndtri(0.975) * segment.standard_errors(sigma)[-1]
    return REVERTS if segment.alpha - _bias(segment, sigma, dt) > chance else TOO_SHORT


def long_run_mean(segment: Segment, local_theta: Floats | None = None) -> float:
    theta = segment.local_theta if local_theta is None else local_theta
    if not theta[-1] > 0:
        return math.nan
    return segment.origin + float(segment.constant * theta[0] / theta[-1])


def intervals(
    segment: Segment, sigma: float, dt: float, level: float, bias_corrected: bool
) -> dict[str, Interval]:
    """Normal intervals for μ and α. The half-life's follows from α's; the mean's is Fieller's."""
    z = float(ndtri((1 + level) / 2))
    local = segment.local_theta
    if bias_corrected:
        local = segment.theta_given_alpha(segment.alpha - _bias(segment, sigma, dt))
    theta, margins = segment.to_data_level @ local, z * segment.standard_errors(sigma)
    found = {
        name: Interval(value, value - margin, value + margin) if known else _UNKNOWN
        for name, value, margin, known in zip(
            coefficient_names(len(theta) - 1), theta, margins, segment.identified, strict=True
        )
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
    error = float(segment.standard_errors(sigma)[-1])
    in_transit = 2 * error**2 / segment.alpha if segment.alpha > 0 else math.inf
    return min(4 / (segment.length * dt), in_transit, _UNIT_ROOT_BIAS * error)


def _fieller(segment: Segment, local_theta: Floats, scale: float) -> Interval:
    """The levels L at which μ − αL is within chance of 0. They are unbounded if α is."""
    ends = [0, -1]
    units = np.array([segment.constant, 1.0])
    pair = local_theta[ends] * units
    spread = scale**2 * segment.local_inverse_information[np.ix_(ends, ends)]
    (c, b), (_, a) = np.outer(pair, pair) - spread * np.outer(units, units)
    mean = long_run_mean(segment, local_theta)
    if a <= 0:
        return Interval(mean, -math.inf, math.inf)
    root = math.sqrt(max(b * b - a * c, 0.0))
    return Interval(mean, segment.origin + (b - root) / a, segment.origin + (b + root) / a)
