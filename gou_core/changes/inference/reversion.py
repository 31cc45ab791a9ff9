"""Whether a regime can be said to revert, and an interval for its speed.

Near a random walk α's t statistic is far from normal, and a search picks stretches that look as
if they reverted. Both are allowed for here.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr, ndtri, stdtr

from gou_core.arrays import Floats
from gou_core.model.design import Design
from gou_core.model.regression import Segment, regress
from gou_core.model.scale import local_variances

REVERTS = "reverts"
TOO_SHORT = "too short to tell"
DOES_NOT_REVERT = "does not revert"
OVERSHOOTS = "no OU process fits"
FLAT = "flat"

# Dickey and Fuller's 5% point, and what a trend adds to its square.
_UNIT_ROOT_T, _PER_SLOW_TERM = 2.86, 3.45
_PATHS = 399
_MOST_STEPS = 150  # of a simulated regime, unless its speed needs more
_CLEARLY_STATIONARY = 100  # α × the regime's years, from which t is close to normal
_OFFSETS = (-5.0, -3.5, -2.5, -1.5, 0.0, 1.5, 3.5)  # of the trial values of α, in standard errors


def bar_for(stretches: float, slow_terms: int) -> float:
    """The t that α must pass, for a regime picked from this many stretches to "revert".

    It is Dickey and Fuller's (1979) 5% point, raised for the choice and for each trend-like term.
    """
    return math.sqrt(_UNIT_ROOT_T**2 + _PER_SLOW_TERM * slow_terms + 2 * math.log(stretches))


def clears(design: Design, segment: Segment, bar: float) -> bool:
    """Whether α's t passes the bar by both the plain and the robust standard error.

    For the second, each step is weighed by the volatility around it, or one wild spell would drown
    years of calm.
    """

    def passes(alpha: float, error: float) -> bool:
        t = alpha / error if error else math.inf
        return bool(stdtr(segment.freedom, -t) < ndtr(-bar))

    if not passes(segment.alpha, segment.standard_errors(segment.own_sigma(design.dt)).alpha):
        return False
    weighted, refitted = _weighted(design, segment)
    return passes(refitted.alpha, robust_error(weighted, refitted))


def _weighted(design: Design, segment: Segment) -> tuple[Design, Segment]:
    """The regime refitted with local weights, unless it has some, or shares its α."""
    squares = segment.residuals(design) ** 2
    if segment.alpha_regimes > 1 or design.volatility is not None or not squares.any():
        return design, segment
    variances = np.ones(design.n)
    variances[slice(*segment.ends)] = local_variances(squares)
    weighted = design.with_variances(variances, variances)
    return weighted, regress(weighted, *segment.ends)


def robust_error(design: Design, segment: Segment) -> float:
    """White's (1980) standard error of α. A shared α is judged by this regime's noise."""
    at, rows = segment.columns.alpha_place, design.rows(segment.start, segment.end)
    with_alpha = segment.local_inverse_information[at]
    influence = with_alpha @ rows.regressors
    terms = influence * segment.residuals(design)
    own_share = (influence @ influence * design.dt + 1e-300) / (with_alpha[at] + 1e-300)
    variance = terms @ terms / own_share * segment.length / segment.freedom
    return design.error_factor * math.sqrt(variance)


def alpha_interval(
    design: Design, segment: Segment, others: Sequence[Segment], confidence: float
) -> tuple[float, float]:
    """The values of α that a bootstrap t test does not reject (Hansen's 1999 grid bootstrap).

    The interval also covers those of `others`: the same regime with other plausible ends.
    """
    error = robust_error(design, segment)
    if not error:
        return segment.alpha, segment.alpha
    trials = segment.alpha + error * np.array(_OFFSETS)
    quantiles = _t_quantiles(design, segment, confidence)
    ranges = np.array([quantiles(alpha) for alpha in trials])
    # Pooling regimes adds up their biases, while their errors partly cancel.
    lowest_t, highest_t = ranges.T + (segment.alpha_regimes**0.5 - 1) * ranges.mean(axis=1)

    ends = [segment.alpha]
    for fitted in (segment, *others):
        own_error = robust_error(design, fitted)
        for t in (highest_t, lowest_t):
            # α + t × error is the estimate at which α is just rejected, and rises with α.
            estimates = np.maximum.accumulate(trials + t * own_error)
            ends.append(fitted.alpha - own_error * float(np.interp(fitted.alpha, estimates, t)))
    return min(ends), max(ends)


def _t_quantiles(design: Design, segment: Segment, confidence: float) -> Callable[[float], Floats]:
    """A function from a true α to the central range of (α̂ − α) / error.

    A clearly stationary regime gets shifted normal quantiles. Otherwise paths are simulated from
    the regime's first value, with μ refitted and random signs on its residuals. Their steps are
    merged in blocks, which leaves the distribution of t nearly as it is.
    """
    tails = np.array([1 - confidence, 1 + confidence]) / 2
    rows = slice(segment.start, segment.end)
    spans = np.broadcast_to(design.row_steps(segment.start, segment.end), segment.length)
    # In the long run, lags multiply the effect of the drift and of the noise alike.
    boost = 1 / max(1 - sum(design.lags), 0.05)
    alpha_years = boost * segment.alpha * design.dt * float(spans.sum())
    if alpha_years > _CLEARLY_STATIONARY:
        return lambda _alpha: ndtri(tails) + math.sqrt(2 / alpha_years)

    count = min(segment.length, max(_MOST_STEPS, int(3 * alpha_years)))
    starts = np.arange(count) * segment.length // count

    def merged(values: Floats) -> Floats:
        return np.add.reduceat(values, starts, axis=-1)

    scale = np.broadcast_to(design.row_scale(segment.start, segment.end), segment.length)
    noise = boost * np.sqrt(merged((segment.residuals(design) * scale) ** 2))
    elapsed, weights = boost * merged(spans) * design.dt, merged(scale**2) ** -0.5
    basis = boost * merged(design.terms[:, rows] * spans) * design.dt
    vectors, sizes, _ = np.linalg.svd((basis * weights).T, full_matrices=False)
    span = vectors[:, sizes > 1e-9 * sizes[0]]
    noises = noise[:, None] * np.random.default_rng(0).choice([-1.0, 1.0], (count, _PATHS))
    errors = _without(span, noises * weights[:, None])

    def quantiles(alpha: float) -> Floats:
        alpha = min(max(alpha, -5 / elapsed.sum()), 1.9 / elapsed.mean())  # no path may explode
        keep, push = 1 - alpha * elapsed, segment.local_given_alpha(alpha).mu @ basis
        x = np.zeros((count, _PATHS))
        for i in range(count - 1):
            x[i + 1] = keep[i] * x[i] + push[i] + noises[i]
        pull = _without(span, -x * (elapsed * weights)[:, None])
        score, information = np.sum(pull * errors, axis=0), np.sum(pull**2, axis=0) + 1e-300
        terms = np.sum((pull * (errors - pull * score / information)) ** 2, axis=0)
        variance = terms * count / max(count - len(segment.identified), 1) + 1e-300
        return np.quantile(score / np.sqrt(variance), tails)

    return quantiles


def _without(span: Floats, columns: Floats) -> Floats:
    """`columns` less their projection on the orthonormal `span`."""
    return columns - span @ (span.T @ columns)
