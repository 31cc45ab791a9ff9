"""Intervals for a regime's parameters, which follow from the interval for α."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gou_core.arrays import Floats
from gou_core.inference.reversion import alpha_interval
from gou_core.model.design import Coefficients, Design
from gou_core.model.regression import Segment
from gou_core.model.transition import half_life_steps

_UNIT_ROOT_BIAS = 1.5  # in standard errors: the mean of Dickey and Fuller's t


class Interval(NamedTuple):
    estimate: float
    lower: float
    upper: float


_UNKNOWN = Interval(math.nan, math.nan, math.nan)


def long_run_mean(segment: Segment, local: Coefficients | None = None) -> float:
    mu, alpha = local or segment.local
    return segment.origin + float(segment.steady @ mu / alpha) if alpha > 0 else math.nan


def alpha_bias(segment: Segment, dt: float) -> float:
    """About how much too high α̂ is.

    Around its level a regime of T years has the bias 4/T, which is 2 se²/α. One that starts far
    from its level pins α down much better, and only the second form then holds.
    """
    error = segment.standard_errors(segment.own_sigma(dt)).alpha
    in_transit = 2 * error**2 / segment.alpha if segment.alpha > 0 else math.inf
    return min(4 / (segment.length * dt), in_transit, _UNIT_ROOT_BIAS * error)


def intervals(
    design: Design,
    segment: Segment,
    others: Sequence[Segment],
    confidence: float,
    bias_corrected: bool,
) -> dict[str, Interval]:
    """`others` are the regime's fits between other plausible dates."""
    dt, local = design.dt, segment.local
    if bias_corrected:
        local = segment.local_given_alpha(segment.alpha - alpha_bias(segment, dt))
    lower, upper = alpha_interval(design, segment, others, confidence)
    lower = min(lower, local.alpha)

    # An ellipsoid that spans α's interval, and is the usual one for the rest at each α.
    centre = segment.local_given_alpha((lower + upper) / 2)
    slopes = segment.local_given_alpha(segment.alpha + 1).vector - segment.local.vector
    margin = float(ndtri((1 + confidence) / 2)) * segment.own_sigma(dt)
    shape = margin**2 * segment.local_covariance_given_alpha()
    shape += ((upper - lower) / 2) ** 2 * np.outer(slopes, slopes)

    middles, margins = segment.from_local(centre).by_name(), segment.margins(shape).by_name()
    found = {
        name: Interval(value, middles[name] - margins[name], middles[name] + margins[name])
        if name in segment.identified
        else _UNKNOWN
        for name, value in segment.from_local(local).by_name().items()
    }
    if "alpha" not in segment.identified or upper <= 0:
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
    """The levels L at which μ − αL is within chance of 0. They are unbounded if α may be 0."""
    steady, none = segment.steady, np.zeros(len(segment.steady))
    to_pair = np.array([Coefficients(steady, 0.0).vector, Coefficients(none, 1.0).vector])
    pair = to_pair @ centre.vector
    (c, b), (_, a) = np.outer(pair, pair) - to_pair @ shape @ to_pair.T
    if a <= 0:
        return -math.inf, math.inf
    root = math.sqrt(max(b * b - a * c, 0.0))
    return segment.origin + (b - root) / a, segment.origin + (b + root) / a
