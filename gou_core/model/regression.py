"""The estimates for one segment, by QR on its own rows rather than from prefix sums."""

import math
from dataclasses import dataclass

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.columns import ALPHA, Coefficients, Columns, Role
from gou_core.model.design import Design

COLLINEAR = 1e-9  # collinear if the others leave less than this share unexplained
_ONLY_ROUNDING = 1e-13  # residuals, as a share of the increments
_NO_REVERSION = 1e-11  # α × the segment's length; anything less is rounding error


@dataclass(frozen=True, eq=False)
class Segment:
    """The fit of the increments [start, end).

    The `local` values measure x from the segment's first observation, `origin`, and so keep their
    digits on data far from 0. A coefficient that is not among the `identified` is 0.
    """

    start: int
    end: int
    origin: float
    steady: Floats  # see `steady_terms`
    columns: Columns
    identified: frozenset[str]
    local: Coefficients
    local_inverse_information: Floats  # Q⁻¹; the covariance is σ² Q⁻¹
    sse: float
    explained: float  # ΣY² − SSE
    left_out: int  # how many of its steps the regression does not count
    alpha_regimes: int = 1  # how many regimes share its α

    @property
    def ends(self) -> tuple[int, int]:
        return self.start, self.end

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def freedom(self) -> int:
        """The residual degrees of freedom."""
        own = sum(self.columns.roles[k] is Role.CHANGES for k in self.identified)
        return max(self.length - self.left_out - own, 1)

    @property
    def alpha(self) -> float:
        return self.local.alpha

    @property
    def estimates(self) -> Coefficients:
        """μ and α, with x measured from 0."""
        return self.from_local(self.local)

    def from_local(self, local: Coefficients) -> Coefficients:
        """Coefficients for x measured from 0, given those for x measured from `origin`."""
        return self.columns.split(self._from_local_matrix() @ self.columns.vector(local))

    def standard_errors(self, sigma: float) -> Coefficients:
        return self.margins(sigma**2 * self.local_inverse_information)

    def margins(self, local_covariance: Floats) -> Coefficients:
        """The standard deviations of the estimates, if the local ones have this covariance."""
        shift = self._from_local_matrix()
        return self.columns.split(np.sqrt(np.abs(np.diag(shift @ local_covariance @ shift.T))))

    def ratio_error(self, weights: Floats, ratio: float) -> float:
        """The standard error at σ = 1 of `ratio` = `weights` · μ / α, by the delta method."""
        slope = self.columns.vector(Coefficients(weights, -ratio)) / self.alpha
        return math.sqrt(abs(slope @ self.local_inverse_information @ slope))

    def own_sigma(self, dt: float) -> float:
        """σ estimated from this segment's weighted residuals alone."""
        return math.sqrt(self.sse / self.freedom / dt)

    def local_covariance_given_alpha(self) -> Floats:
        """The covariance of the local estimates at σ = 1, if α were known."""
        at, covariance = self.columns.alpha_place, self.local_inverse_information
        if ALPHA not in self.identified:
            return covariance
        return covariance - np.outer(covariance[at], covariance[at]) / covariance[at, at]

    def local_given_alpha(self, alpha: float) -> Coefficients:
        """The coefficients that fit best when α is held at this value."""
        if ALPHA not in self.identified:
            return self.local
        at = self.columns.alpha_place
        with_alpha = self.local_inverse_information[at]
        moved = with_alpha / with_alpha[at] * (alpha - self.alpha)
        return self.columns.split(self.columns.vector(self.local) + moved)

    def residuals(self, design: Design, local: Coefficients | None = None) -> Floats:
        """The weighted residuals, under the segment's fit or under other `local` coefficients."""
        rows, vector = design.rows(self.start, self.end), self.columns.vector(local or self.local)
        return rows.increments - design.dt * (vector @ rows.regressors)

    def _from_local_matrix(self) -> Floats:
        matrix = np.eye(len(self.columns.names))
        matrix[0, self.columns.alpha_place] = self.origin / self.steady[0]
        return matrix


def regress(design: Design, start: int, end: int) -> Segment:
    """Fit the steps [start, end) by least squares, with no coefficient shared."""
    columns, size = design.columns, len(design.columns.names)
    triangle = triangle_of(design.rows(start, end).stacked.T)
    norms = np.linalg.norm(triangle, axis=0)
    # A basis term is judged against the constant too: it may be rounding error around 0.
    waves = slice(1, columns.basis_size)
    norms[waves] = np.maximum(norms[waves], 1e-3 * norms[0])

    kept = list(range(size))
    while lost := [k for i, k in enumerate(kept) if abs(triangle[i, i]) <= COLLINEAR * norms[k]]:
        triangle = triangle_of(np.delete(triangle, kept.index(lost[0]), axis=1))
        kept.remove(lost[0])

    rank = len(kept)
    inverse, projected = np.linalg.inv(triangle[:rank, :rank]), triangle[:rank, rank]
    vector, inverse_information = np.zeros(size), np.zeros((size, size))
    vector[kept] = inverse @ projected / design.dt
    inverse_information[np.ix_(kept, kept)] = inverse @ inverse.T / design.dt
    mu, alpha = columns.split(vector)
    left = abs(float(triangle[rank, rank]))
    reverts = abs(alpha) * design.dt * (end - start) >= _NO_REVERSION
    return Segment(
        start=start,
        end=end,
        origin=float(design.x[start]),
        steady=steady_terms(design, start, end),
        columns=columns,
        identified=frozenset(columns.names[k] for k in kept),
        local=Coefficients(mu, alpha if reverts else 0.0),
        local_inverse_information=inverse_information,
        sse=left**2 if left > _ONLY_ROUNDING * norms[-1] else 0.0,
        explained=float(projected @ projected),
        left_out=design.left_out(start, end),
    )


def steady_terms(design: Design, start: int, end: int) -> Floats:
    """The value at which each term enters the long-run mean.

    That is the constant itself, a trend at the segment's end, 0 for a wave, and a regressor's mean.
    """
    steady, size = np.zeros(len(design.terms)), design.columns.basis_size
    steady[[0, *design.trends]] = design.terms[[0, *design.trends], end - 1]
    if len(steady) > size:
        steady[size:] = design.terms[size:, start:end].mean(axis=1)
    return steady


def triangle_of(matrix: Floats) -> Floats:
    """R of the QR decomposition."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))
