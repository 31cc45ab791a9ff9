"""The model as a regression: Y_i = V_i·θ Δt + noise, with V_i = (φ(t_i), −x_i) and θ = (μ, α)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.model.recursion import autoregress


def coefficient_names(basis_size: int) -> list[str]:
    """The names of a design's columns, in their order."""
    return ["mu", *(f"mu_{k}" for k in range(2, basis_size + 1)), "alpha"]


def shortest_segment(basis_size: int) -> int:
    """It leaves one degree of freedom for the noise."""
    return basis_size + 2


class Coefficients(NamedTuple):
    """A number for each column of a design."""

    mu: Floats
    alpha: float

    @classmethod
    def from_vector(cls, vector: Floats) -> "Coefficients":
        *mu, alpha = vector.tolist()
        return cls(np.array(mu), alpha)

    @property
    def vector(self) -> Floats:
        return np.array([*self.mu, self.alpha])

    def by_name(self) -> dict[str, float]:
        return dict(zip(coefficient_names(len(self.mu)), self.vector.tolist(), strict=True))


class Columns(NamedTuple):
    """A stretch of the weighted regression. The other fields are views of `stacked`."""

    stacked: Floats  # a row for each regressor, and then the increments
    regressors: Floats
    increments: Floats


@dataclass(frozen=True, eq=False)
class Design:
    """Row i has the variance σ² Δt × `spread`[i]², and its drift acts for Δt × `steps`[i]."""

    x: Floats
    basis_values: Floats  # p × n, at the left end of each increment
    dt: float
    moved: np.ndarray  # whether the observations differ, before any season is taken out
    steps: Floats | None = None
    spread: Floats | None = None
    lags: tuple[float, ...] = ()  # of earlier increments, in every regime alike
    trends: tuple[int, ...] = ()  # the rows of `basis_values` that are trends
    volatility: Floats | None = None  # the local variance of each row, up to a factor
    # Weights that fall with a step's own residual make errors this much larger than they seem.
    error_factor: float = 1.0
    bad_ticks: Integers | None = None  # the rows that lead to one; the next row leads back
    sign_leaders: Integers | None = None  # in a bootstrap, the row whose sign each one takes
    skew_drift: Floats | None = None  # the part of each weighted residual that keeps its sign
    fitted_leg: Floats | None = None  # of a spread whose hedge ratio was fitted

    @property
    def n(self) -> int:
        return len(self.x) - 1

    @property
    def p(self) -> int:
        return len(self.basis_values)

    @property
    def names(self) -> list[str]:
        return coefficient_names(self.p)

    @property
    def shortest_segment(self) -> int:
        return shortest_segment(self.p)

    def with_uneven_steps(self, steps: Floats) -> "Design":
        return replace(self, steps=steps, spread=np.sqrt(steps))

    def with_variances(self, variances: Floats, volatility: Floats) -> "Design":
        """Each row's variance multiplied by its factor, whose smooth part is `volatility`."""
        return replace(self, spread=np.sqrt(variances) * self.row_spread(), volatility=volatility)

    @cached_property
    def lagged_part(self) -> Floats:
        """What the earlier increments add to each one."""
        return np.convolve(np.diff(self.x), [0.0, *self.lags])[: self.n]

    def row_steps(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.steps is None else self.steps[start:end]

    def row_spread(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.spread is None else self.spread[start:end]

    def columns(self, start: int = 0, end: int | None = None) -> Columns:
        """Those of the increments [start, end).

        α's column is measured down from x[start]: far from 0 it would be nearly the constant again.
        """
        end = self.n if end is None else end
        stacked = np.empty((self.p + 2, end - start))
        basis, (pull, increments) = stacked[: self.p], stacked[self.p :]
        regressors = stacked[: self.p + 1]
        basis[:] = self.basis_values[:, start:end]
        np.subtract(self.x[start], self.x[start:end], out=pull)
        np.subtract(self.x[start + 1 : end + 1], self.x[start:end], out=increments)
        if self.lags:
            increments -= self.lagged_part[start:end]
        if self.spread is not None:
            regressors *= self.row_steps(start, end)
            stacked /= self.spread[start:end]
        return Columns(stacked, regressors, increments)

    def path(self, start: int, first: float, drift: Coefficients, noise: Floats) -> Floats:
        """Euler steps from `first` at observation `start`, with noise on the residuals' scale."""
        end = start + len(noise)
        elapsed = self.dt * self.row_steps(start, end)
        push = (drift.mu @ self.basis_values[:, start:end]) * elapsed
        push += noise * self.row_spread(start, end)
        return autoregress(first, 1 - drift.alpha * elapsed, push, self.lags)
