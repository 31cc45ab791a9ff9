"""The estimates for one segment, by QR on its own rows rather than from prefix sums."""

import math
from dataclasses import dataclass

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.design import Coefficients, Design

_COLLINEAR = 1e-9  # the share of a column that must be its own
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
    steady: Floats  # the constant, and a trend at the segment's end; 0 for the other terms
    names: list[str]
    identified: frozenset[str]
    local: Coefficients
    local_inverse_information: Floats  # Q⁻¹; the covariance is σ² Q⁻¹
    sse: float
    explained: float  # ΣY² − SSE

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def freedom(self) -> int:
        return self.length - len(self.identified)

    @property
    def alpha(self) -> float:
        return self.local.alpha

    @property
    def estimates(self) -> Coefficients:
        return self.from_local(self.local)

    def from_local(self, local: Coefficients) -> Coefficients:
        return Coefficients.from_vector(self._from_local_matrix() @ local.vector)

    def standard_errors(self, sigma: float) -> Coefficients:
        return self.margins(sigma**2 * self.local_inverse_information)

    def margins(self, local_covariance: Floats) -> Coefficients:
        """The standard deviations of the estimates, if the local ones have this covariance."""
        shift = self._from_local_matrix()
        return Coefficients.from_vector(
            np.sqrt(np.abs(np.diag(shift @ local_covariance @ shift.T)))
        )

    def own_sigma(self, dt: float) -> float:
        """σ by this segment's weighted residuals."""
        return math.sqrt(self.sse / self.freedom / dt)

    def local_covariance_given_alpha(self) -> Floats:
        """At σ = 1, were α known."""
        at, covariance = self.names.index("alpha"), self.local_inverse_information
        if "alpha" not in self.identified:
            return covariance
        return covariance - np.outer(covariance[at], covariance[at]) / covariance[at, at]

    def local_given_alpha(self, alpha: float) -> Coefficients:
        """The coefficients that fit best when α is held at this value."""
        if "alpha" not in self.identified:
            return self.local
        at = self.names.index("alpha")
        with_alpha = self.local_inverse_information[at]
        moved = with_alpha / with_alpha[at] * (alpha - self.alpha)
        return Coefficients.from_vector(self.local.vector + moved)

    def residuals(self, design: Design, local: Coefficients | None = None) -> Floats:
        columns = design.columns(self.start, self.end)
        return columns.increments - design.dt * ((local or self.local).vector @ columns.regressors)

    def _from_local_matrix(self) -> Floats:
        matrix = np.eye(len(self.names))
        matrix[self.names.index("mu"), self.names.index("alpha")] = self.origin / self.steady[0]
        return matrix


def regress(design: Design, start: int, end: int) -> Segment:
    names, size = design.names, design.p + 1
    triangle = _triangle(design.columns(start, end).stacked.T)
    norms = np.linalg.norm(triangle, axis=0)
    # A basis term is judged against the constant too: it may be rounding error around 0.
    norms[1 : design.p] = np.maximum(norms[1 : design.p], 1e-3 * norms[0])

    kept = list(range(size))
    while lost := [k for i, k in enumerate(kept) if abs(triangle[i, i]) <= _COLLINEAR * norms[k]]:
        triangle = _triangle(np.delete(triangle, kept.index(lost[0]), axis=1))
        kept.remove(lost[0])

    rank = len(kept)
    inverse, projected = np.linalg.inv(triangle[:rank, :rank]), triangle[:rank, rank]
    vector, inverse_information = np.zeros(size), np.zeros((size, size))
    vector[kept] = inverse @ projected / design.dt
    inverse_information[np.ix_(kept, kept)] = inverse @ inverse.T / design.dt
    mu, alpha = Coefficients.from_vector(vector)
    reverts = abs(alpha) * design.dt * (end - start) >= _NO_REVERSION
    steady = np.zeros(design.p)
    steady[[0, *design.trends]] = design.basis_values[[0, *design.trends], end - 1]
    return Segment(
        start=start,
        end=end,
        origin=float(design.x[start]),
        steady=steady,
        names=names,
        identified=frozenset(names[k] for k in kept),
        local=Coefficients(mu, alpha if reverts else 0.0),
        local_inverse_information=inverse_information,
        sse=float(triangle[rank, rank] ** 2),
        explained=float(projected @ projected),
    )


def _triangle(matrix: Floats) -> Floats:
    return np.asarray(np.linalg.qr(matrix, mode="r"))
