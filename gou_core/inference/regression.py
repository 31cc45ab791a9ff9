"""The estimates for one segment, by QR on its own rows rather than from prefix sums."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gou_core.arrays import Floats
from gou_core.model.design import Design

_COLLINEAR = 1e-9  # the share of a column that must be its own
_NO_REVERSION = 1e-11  # α × the segment's length; anything less is rounding error


@dataclass(frozen=True, eq=False)
class Segment:
    """θ = (μ_1..μ_p, α) for the increments [start, end).

    The `local_` values measure the level from the segment's first observation, `origin`, and so
    keep their digits on data far from 0. A term that the segment cannot identify has θ = 0.
    """

    start: int
    end: int
    origin: float
    constant: float  # the value of φ_1
    local_theta: Floats
    local_inverse_information: Floats  # Q⁻¹; the covariance is σ² Q⁻¹
    identified: NDArray[np.bool_]
    sse: float
    explained: float  # ΣY² − SSE

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def alpha(self) -> float:
        return float(self.local_theta[-1])

    @property
    def to_data_level(self) -> Floats:
        """The matrix that takes local coefficients to those of the level itself."""
        matrix = np.eye(len(self.local_theta))
        matrix[0, -1] = self.origin / self.constant
        return matrix

    @property
    def theta(self) -> Floats:
        return self.to_data_level @ self.local_theta

    def standard_errors(self, sigma: float) -> Floats:
        shift = self.to_data_level
        return sigma * np.sqrt(np.abs(np.diag(shift @ self.local_inverse_information @ shift.T)))

    def theta_given_alpha(self, alpha: float) -> Floats:
        """The local θ that fits best when α is held at this value."""
        if not self.identified[-1]:
            return self.local_theta
        with_alpha = self.local_inverse_information[-1]
        return self.local_theta + with_alpha / with_alpha[-1] * (alpha - self.alpha)

    def residuals(self, design: Design, local_theta: Floats | None = None) -> Floats:
        columns = design.columns(self.start, self.end)
        theta = self.local_theta if local_theta is None else local_theta
        return columns[-1] - design.dt * (theta @ columns[:-1])


def regress(design: Design, start: int, end: int) -> Segment:
    columns = design.columns(start, end)
    size = len(columns) - 1
    triangle = _triangle(columns.T)
    norms = np.linalg.norm(triangle, axis=0)
    # A basis term is judged against the constant too: it may be rounding error around 0.
    norms[1 : size - 1] = np.maximum(norms[1 : size - 1], 1e-3 * norms[0])

    kept = list(range(size))
    while lost := [k for i, k in enumerate(kept) if abs(triangle[i, i]) <= _COLLINEAR * norms[k]]:
        triangle = _triangle(np.delete(triangle, kept.index(lost[0]), axis=1))
        kept.remove(lost[0])

    inverse = np.linalg.inv(triangle[:-1, :-1])
    projected = triangle[:-1, -1]
    theta, inverse_information = np.zeros(size), np.zeros((size, size))
    theta[kept] = inverse @ projected / design.dt
    if abs(theta[-1]) * design.dt * (end - start) < _NO_REVERSION:
        theta[-1] = 0.0
    inverse_information[np.ix_(kept, kept)] = inverse @ inverse.T / design.dt
    identified = np.zeros(size, dtype=bool)
    identified[kept] = True
    return Segment(
        start=start,
        end=end,
        origin=float(design.x[start]),
        constant=float(design.basis_values[0, 0]),
        local_theta=theta,
        local_inverse_information=inverse_information,
        identified=identified,
        sse=float(triangle[-1, -1] ** 2),
        explained=float(projected @ projected),
    )


def _triangle(matrix: Floats) -> Floats:
    return np.asarray(np.linalg.qr(matrix, mode="r"))
