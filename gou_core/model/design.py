"""The model as a regression: Y_i = V_i·θ Δt + noise, with V_i = (φ(t_i), −x_i)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.recursion import autoregress

_QUIETEST_STRETCH = 1e-4  # of the mean variance: a flat stretch must not get all the weight


@dataclass(frozen=True, eq=False)
class Design:
    """Row i has the variance σ² Δt × `spread`[i]², and its drift acts for Δt × `steps`[i]."""

    x: Floats
    basis_values: Floats  # p × n, at the left end of each increment
    dt: float
    steps: Floats | None = None
    spread: Floats | None = None

    @property
    def n(self) -> int:
        return len(self.x) - 1

    @property
    def p(self) -> int:
        return len(self.basis_values)

    def with_uneven_steps(self, steps: Floats) -> "Design":
        return replace(self, steps=steps, spread=np.sqrt(steps))

    def with_local_volatility(self, residuals: Floats) -> "Design":
        """Weighted so that these residuals have a steady variance, and the same sum of squares."""
        squares = residuals**2
        if not squares.any():
            return self
        variance = np.maximum(_smooth(squares), _QUIETEST_STRETCH * squares.mean())
        variance *= np.sum(squares / variance) / squares.sum()
        return replace(self, spread=np.sqrt(variance) * self.row_spread())

    def row_steps(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.steps is None else self.steps[start:end]

    def row_spread(self, start: int = 0, end: int | None = None) -> Floats | float:
        return 1.0 if self.spread is None else self.spread[start:end]

    def columns(self, start: int = 0, end: int | None = None) -> Floats:
        """The weighted basis, level and increments of [start, end), one to a row.

        The level is measured down from x[start]: far from 0 it would be nearly the constant again.
        """
        end = self.n if end is None else end
        columns = np.empty((self.p + 2, end - start))
        columns[: self.p] = self.basis_values[:, start:end]
        np.subtract(self.x[start], self.x[start:end], out=columns[-2])
        np.subtract(self.x[start + 1 : end + 1], self.x[start:end], out=columns[-1])
        if self.spread is not None:
            columns[:-1] *= self.row_steps(start, end)
            columns /= self.spread[start:end]
        return columns

    def path(self, start: int, first: float, mu: Floats, alpha: float, noise: Floats) -> Floats:
        """Euler steps from `first` at observation `start`, with noise on the residuals' scale."""
        end = start + len(noise)
        elapsed = self.dt * self.row_steps(start, end)
        push = (mu @ self.basis_values[:, start:end]) * elapsed + noise * self.row_spread(
            start, end
        )
        return autoregress(first, 1 - alpha * elapsed, push)


def _smooth(values: Floats) -> Floats:
    """A two-sided exponential average, whose memory grows slowly with the length."""
    keep = math.exp(-1 / max(10.0, math.sqrt(len(values)) / 3))

    def weighted_sums(terms: Floats) -> Floats:
        earlier = autoregress(0.0, keep, terms)[1:]
        later = autoregress(0.0, keep, terms[::-1])[:0:-1]
        return earlier + later - terms

    return weighted_sums(values) / weighted_sums(np.ones(len(values)))
