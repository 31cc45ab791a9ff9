"""Intervals for a regime's parameters, which follow from the interval for α."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gou_core.arrays import Floats
from gou_core.model.columns import ALPHA, Coefficients
from gou_core.model.design import Design
from gou_core.model.regression import Segment
from gou_core.model.transition import half_life_steps

_UNIT_ROOT_BIAS = 1.5  # in standard errors: the mean of Dickey and Fuller's t


class Interval(NamedTuple):
    estimate: float
    lower: float
    upper: float


_UNKNOWN = Interval(math.nan, math.nan, math.nan)


def long_run_mean(segment: Segment, local: Coefficients | None = None) -> float:
    """μ / α, by the segment's fit or by other `local` coefficients; NaN unless α > 0."""
    mu, alpha = local or segment.local
    return segment.origin + float(segment.steady @ mu / alpha) if alpha > 0 else math.nan


def alpha_bias(segment: Segment, dt: float) -> float:
    """About how much too high α̂ is.

    For a regime of T years that stays around its level, the bias is 4/T (Tang and Chen 2009), which
    equals 2 se²/α. A regime that starts far from its level pins α down much better, and only the
    second form then holds.
    """
    error = segment.standard_errors(segment.own_sigma(dt)).alpha
    in_transit = 2 * error**2 / segment.alpha if segment.alpha > 0 else math.inf
    regimes = segment.alpha_regimes  # each one's own level adds to the bias of a shared α
    return min(
        4 / (segment.length * dt), regimes * in_transit, regimes**0.5 * _UNIT_ROOT_BIAS * error
    )


def intervals(
    design: Design,
    segment: Segment,
    of_alpha: tuple[float, float],
    confidence: float,
    bias_corrected: bool,
) -> dict[str, Interval]:
    """Intervals by name for each coefficient, the long-run mean and the half-life.

    All follow from `of_alpha`, the interval for α. With `bias_corrected`, the estimates are taken
    at α̂ less its bias. What is not identified is NaN.
    """
    dt, local, columns = design.dt, segment.local, segment.columns
    if bias_corrected:
        local = segment.local_given_alpha(segment.alpha - alpha_bias(segment, dt))
    lower, upper = of_alpha
    lower = min(lower, local.alpha)

    # An ellipsoid that spans α's interval, and is the usual one for the rest at each α.
    centre = segment.local_given_alpha((lower + upper) / 2)
    slopes = columns.vector(segment.local_given_alpha(segment.alpha + 1)) - columns.vector(
        segment.local
    )
    margin = float(ndtri((1 + confidence) / 2)) * segment.own_sigma(dt)
    shape = margin**2 * segment.local_covariance_given_alpha()
    shape += ((upper - lower) / 2) ** 2 * np.outer(slopes, slopes)

    middles, margins = map(columns.by_name, (segment.from_local(centre), segment.margins(shape)))
    found = {
        name: Interval(value, middles[name] - margins[name], middles[name] + margins[name])
        if name in segment.identified
        else _UNKNOWN
        for name, value in columns.by_name(segment.from_local(local)).items()
    }
    if ALPHA not in segment.identified or upper <= 0:
        return found | {"long_run_mean": _UNKNOWN, "half_life": _UNKNOWN}

    def years(alpha: float) -> float:
        return (
            half_life_steps(design, segment, min(alpha * dt, 1.5)) * dt if alpha > 0 else math.inf
        )

    mean, (lowest, highest) = long_run_mean(segment, local), _fieller(segment, centre, shape)
    half_life = half_life_steps(design, segment, local.alpha * dt) * dt
    return found | {
        "long_run_mean": Interval(mean, min(lowest, mean), max(highest, mean)),
        "half_life": Interval(half_life, years(upper), years(lower)),
    }


def _fieller(segment: Segment, centre: Coefficients, shape: Floats) -> tuple[float, float]:
    """Fieller's (1954) interval for the level μ / α. It is unbounded if α may be 0."""
    steady, none = segment.steady, np.zeros(len(segment.steady))
    vector = segment.columns.vector
    to_pair = np.array([vector(Coefficients(steady, 0.0)), vector(Coefficients(none, 1.0))])
    pair = to_pair @ vector(centre)
    (c, b), (_, a) = np.outer(pair, pair) - to_pair @ shape @ to_pair.T
    if a <= 0:
        return -math.inf, math.inf
    root = math.sqrt(max(b * b - a * c, 0.0))
    return segment.origin + (b - root) / a, segment.origin + (b + root) / a
