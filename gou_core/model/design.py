"""The model as a regression (Chen, Mamon and Davison 2016).

Each increment is Y_i = V_i·θ Δt + noise, with V_i = (φ(t_i), −x_i) and θ = (μ, α).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers, Points
from gou_core.model.columns import Coefficients, Columns, Role, shortest_segment
from gou_core.model.recursion import autoregress, lagged_sum


class Rows(NamedTuple):
    """A stretch of the weighted regression. The other fields are views of `stacked`."""

    stacked: Floats  # one row for each of the design's columns, and then the increments
    regressors: Floats
    increments: Floats


@dataclass(frozen=True, eq=False)
class Design:
    """A series with the columns and weights of its regression.

    Step i goes from x[i] to x[i + 1]. Its drift acts for Δt × `steps`[i], and its variance is σ² Δt
    × `scale`[i]². None stands for all ones. For `rows` alone, x may have a row for each of
    several series.
    """

    x: Floats
    columns: Columns
    terms: Floats  # the values of every column but α's, for each step
    dt: float
    moved: np.ndarray  # whether the observations differ, before any season is taken out
    steps: Floats | None = None
    scale: Floats | None = None
    lags: tuple[float, ...] = ()  # of earlier increments, in every regime alike
    trends: tuple[int, ...] = ()  # the rows of `terms` that are trends
    volatility: Floats | None = None  # the local variance of each row, up to a factor
    # Weights that fall with a step's own residual make errors this much larger than they seem.
    error_factor: float = 1.0
    spikes: Integers | None = None  # the rows that lead to one; the next row leads back
    sign_sources: Integers | None = None  # in a bootstrap, the step whose sign each one takes
    skew_drift: Floats | None = None  # the part of each weighted residual that keeps its sign
    fitted_leg: Floats | None = None  # of a spread whose hedge ratio was fitted
    # How many of the regressors and fitted legs wander. Each can make a walk seem to revert.
    wandering: int = 0
    jumps: Points = ()  # observations reached by a jump that lasts; those steps count for nothing
    counted: Floats | None = None  # 0 for a step to or from a bad value, or across a long gap

    @property
    def n(self) -> int:
        return self.x.shape[-1] - 1

    @property
    def shortest_segment(self) -> int:
        return shortest_segment(len(self.terms))

    def with_shared(self, name: str, values: Floats) -> "Design":
        """A copy with one more regressor, whose coefficient all regimes share."""
        columns = replace(self.columns, roles={**self.columns.roles, name: Role.SHARED})
        return replace(self, columns=columns, terms=np.vstack([self.terms, values]))

    def with_uneven_steps(self, steps: Floats) -> "Design":
        return replace(self, steps=steps, scale=np.sqrt(steps))

    def unweighted(self) -> "Design":
        """A copy without local or robust weights. Uneven steps stay."""
        plain = replace(self, scale=None, volatility=None, error_factor=1.0)
        plain = replace(plain, sign_sources=None, skew_drift=None)
        return plain if self.steps is None else plain.with_uneven_steps(self.steps)

    def with_variances(self, variances: Floats, volatility: Floats) -> "Design":
        """A copy with each step's variance multiplied by `variances`.

        `volatility` is the smooth part of those factors, which forecasts and simulations follow.
        """
        return replace(self, scale=np.sqrt(variances) * self.row_scale(), volatility=volatility)

    @property
    def increments(self) -> Floats:
        """The differences of x, with 0 in place of each jump that lasts or step left out."""
        increments = np.diff(self.x) * self.row_counts()
        increments[..., [point - 1 for point in self.jumps]] = 0.0
        return increments

    @cached_property
    def lagged_part(self) -> Floats:
        """What the earlier increments add to each one."""
        return lagged_sum(self.increments, self.lags)

    def row_steps(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.steps is None else self.steps[start:end]

    def row_scale(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.scale is None else self.scale[start:end]

    def row_counts(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.counted is None else self.counted[start:end]

    def left_out(self, start: int = 0, end: int | None = None) -> int:
        """How many of these steps are not counted."""
        return 0 if self.counted is None else int(np.sum(self.counted[start:end] == 0))

    def rows(self, start: int = 0, end: int | None = None, origin: float | None = None) -> Rows:
        """The weighted regression for the steps [start, end), less the effect of any lags.

        α's column is `origin` − x, by default x[start] − x. Plain −x would nearly repeat the
        constant on data far from 0.
        """
        end = self.n if end is None else end
        x = self.x[..., start : end + 1]
        stacked = np.empty((*x.shape[:-1], len(self.terms) + 2, end - start))
        regressors, increments = stacked[..., :-1, :], stacked[..., -1, :]
        stacked[..., self.columns.terms, :] = self.terms[:, start:end]
        pulled = stacked[..., self.columns.alpha_place, :]
        np.subtract(x[..., :1] if origin is None else origin, x[..., :-1], out=pulled)
        np.subtract(x[..., 1:], x[..., :-1], out=increments)
        if self.lags:
            increments -= self.lagged_part[..., start:end]
        if self.steps is not None:
            regressors *= self.steps[start:end]
        if self.scale is not None:
            stacked /= self.scale[start:end]
        if self.counted is not None:
            stacked *= self.counted[start:end]
        for point in self.jumps:
            if start < point <= end:
                stacked[..., point - 1 - start] = 0.0
        return Rows(stacked, regressors, increments)

    def path(self, start: int, end: int, drift: Coefficients) -> Floats:
        """The noise-free Euler path less x[start], under coefficients local to x[start]."""
        elapsed = self.dt * self.row_steps(start, end)
        push = (drift.mu @ self.terms[:, start:end]) * elapsed
        return autoregress(0.0, 1 - drift.alpha * elapsed, push, self.lags)
