"""Common changes in the multivariate OU process: each increment is regressed on every level.

The increments are whitened by their covariance under no change, so the series' costs add up. Qu and
Perron (2007) treat changes in such systems of regressions.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.errors import InputError
from gou_core.inference.likelihood import BaseLikelihood, Seed
from gou_core.inference.null_series import NullSeries, cautious_pull, shapes_kept
from gou_core.model.design import Design
from gou_core.model.recursion import autoregress_together
from gou_core.search.table import CostTable

_DISTINCT = 1e-10  # the smallest eigenvalue of the residuals' correlation


@dataclass(frozen=True, eq=False)
class System:
    """Several series on the same dates, with their common basis and weights."""

    x: Floats  # a row a series
    terms: Floats
    steps: Floats  # each step's length, in mean steps
    scale: Floats  # the size of each step's noise, alike in all series
    skew: Floats  # this and the next are as in `NullSeries`
    sign_lags: Integers

    @classmethod
    def of(cls, designs: Sequence[Design]) -> "System":
        first = designs[0]
        variances = [np.broadcast_to(design.row_scale() ** 2, first.n) for design in designs]
        x = np.array([design.x - design.x[0] for design in designs])
        steps = np.ones(first.n) * first.row_steps()
        scale = np.sqrt(np.mean(variances, axis=0))
        skews, sign_lags = zip(*map(shapes_kept, designs), strict=True)
        skew = np.array(skews) * np.sqrt(variances) / scale
        return cls(x, first.terms, steps, scale, skew, np.max(sign_lags, axis=0))

    def regression(self, start: int = 0, end: int | None = None) -> tuple[Floats, Floats]:
        """The weighted regressors (the basis, then −x) and increments."""
        rows = slice(start, end)
        regressors = np.vstack([self.terms[:, rows], -self.x[:, :-1][:, rows]])
        increments = np.diff(self.x) / self.scale
        return regressors * (self.steps / self.scale)[rows], increments[:, rows]

    def pulls(self, start: int = 0, end: int | None = None) -> Floats:
        """The matrix of speeds times Δt: row i is how each level pulls on series i."""
        return _coefficients(*self.regression(start, end))[:, len(self.terms) :]


class Coupled(BaseLikelihood):
    def __init__(self, system: System, resolved_length: int | None = None) -> None:
        self.system = system
        regressors, increments = system.regression()
        residuals = increments - _coefficients(regressors, increments) @ regressors
        if not np.linalg.eigvalsh(np.nan_to_num(np.corrcoef(residuals)))[0] > _DISTINCT:
            raise InputError(
                "One of the series is a combination of the others, so they cannot be coupled. "
                "Leave it out.",
                "coupled",
            )
        whitened = np.linalg.solve(
            np.linalg.cholesky(residuals @ residuals.T / len(system.steps)), increments
        )
        tables = [
            CostTable.build(np.vstack([regressors, row]), len(regressors) - 1, 0.0, resolved_length)
            for row in whitened
        ]
        self.table = CostTable.summed(tables, np.ones(len(tables)))
        self.parameters, self.deviance_per_cost = len(tables) * len(regressors), 1.0

    def without_change(self) -> "Callable[[Seed], Coupled]":
        system = self.system
        count, n = len(system.x), len(system.steps)
        speeds, modes = np.linalg.eig(system.pulls())
        kept = [cautious_pull(s.real, n, count) / max(s.real, 1e-300) for s in speeds]
        pulls = np.real(modes * (speeds * kept) @ np.linalg.pinv(modes))
        regressors, increments = system.regression()
        basis, levels = np.split(regressors, [len(system.terms)])
        rest = increments - pulls @ levels
        push = _coefficients(basis, rest) @ basis
        null = NullSeries(
            np.ones(n), push, rest - push, system.scale, system.skew, system.sign_lags
        )

        def simulated(seed: Seed) -> Coupled:
            noise = null.noise(np.random.default_rng(seed))
            x = autoregress_together(pulls, system.steps, (push + noise) * system.scale)
            return Coupled(replace(system, x=x), self.table.resolved_length)

        return simulated


def _coefficients(regressors: Floats, responses: Floats) -> Floats:
    sizes = np.linalg.norm(regressors, axis=1) + 1e-300
    return np.linalg.lstsq(regressors.T / sizes, responses.T)[0].T / sizes
