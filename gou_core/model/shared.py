"""Seasons, lags and weights: the shared parts that are fitted between searches, not in them."""

from dataclasses import dataclass, replace

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.model.design import Design
from gou_core.model.noise import Noise
from gou_core.model.pooled import fit_regimes
from gou_core.model.recursion import lagged_sum
from gou_core.model.regression import Segment

_ROUNDS = 3  # of Gauss and Newton's method; the problem is nearly linear


@dataclass(frozen=True, eq=False)
class Shared:
    """`design` describes the series less its seasons, which are `amplitudes` times the waves."""

    design: Design
    amplitudes: Floats


def fit_shared(plain: Design, noise: Noise, waves: Floats, lags: int, points: Points) -> Shared:
    """Fit the lags, the seasons and the weights in turn, with the changes held at `points`.

    `waves` has a row for each seasonal term.
    """
    amplitudes: Floats = np.zeros(len(waves))
    coefficients: Floats = np.zeros(lags)
    if len(waves):  # a rough start, which a trend or a wandering level cannot lead far astray
        moves = np.diff(waves) * plain.row_counts()
        amplitudes = _solve(moves @ moves.T, moves @ plain.increments)

    def with_shared(design: Design) -> Design:
        x = plain.x - amplitudes @ waves if len(waves) else plain.x
        return replace(design, x=x, lags=tuple(coefficients.tolist()))

    design, has_terms = with_shared(plain), bool(lags or len(waves))
    for _ in range(max(noise.weights.rounds, _ROUNDS if has_terms else 0)):
        segments = fit_regimes(design, points)
        if has_terms:
            gram, products = normal_equations(design, segments, waves, lags)
            step = _solve(gram, products)
            coefficients, amplitudes = coefficients + step[:lags], amplitudes + step[lags:]
            design = with_shared(design)
            segments = fit_regimes(design, points)
        residuals = np.concatenate([segment.residuals(design) for segment in segments])
        design = noise.weighted(
            with_shared(plain), residuals * design.row_scale() / plain.row_scale()
        )
    return Shared(design, amplitudes)


def normal_equations(
    design: Design, segments: list[Segment], waves: Floats, lags: int
) -> tuple[Floats, Floats]:
    """The Gram matrix and right-hand side for a Gauss-Newton step in the lags and amplitudes.

    The lags come first. Each regime's own drift is projected out.
    """
    size = lags + len(waves)
    gram, products = np.zeros((size, size)), np.zeros(size)
    lagged = lagged_increments(design.increments, lags)
    for segment in segments:
        rows = segment.start, segment.end
        shared = np.empty((size, segment.length))
        shared[:lags] = lagged[:, segment.start : segment.end]
        shared[lags:] = _seasonal_effects(design, segment, waves)
        shared *= design.row_counts(*rows) / design.row_scale(*rows)
        with_own = shared @ design.rows(*rows).regressors.T
        gram += shared @ shared.T
        gram -= with_own @ segment.local_inverse_information @ with_own.T * design.dt
        products += shared @ segment.residuals(design)
    return gram, products


def lagged_increments(increments: Floats, lags: int) -> Floats:
    """A row for each lag: the increments delayed by 1, 2, … steps, padded with zeros."""
    padded = np.append(np.zeros(lags), increments)
    return np.lib.stride_tricks.sliding_window_view(padded, len(increments))[:lags][::-1]


def _seasonal_effects(design: Design, segment: Segment, waves: Floats) -> Floats:
    """What each wave, were it part of the series, would leave in the residuals."""
    start, end, lags = segment.start, segment.end, design.lags
    effects = waves[:, start:end] * (segment.alpha * design.dt * design.row_steps(start, end))
    first = max(start - len(lags), 0)
    for effect, wave in zip(effects, waves, strict=True):
        moves = np.diff(wave[first : end + 1])
        effect += (moves - lagged_sum(moves, lags))[start - first :]
    return effects


def _solve(gram: Floats, products: Floats) -> Floats:
    """Solve normal equations, even if some terms repeat others."""
    sizes = np.sqrt(np.abs(np.diag(gram)))
    sizes[sizes == 0] = 1.0
    return np.linalg.lstsq(gram / np.outer(sizes, sizes), products / sizes, rcond=1e-9)[0] / sizes
