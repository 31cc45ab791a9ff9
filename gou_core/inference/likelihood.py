"""A design together with its model of the noise: what turns sums of squares into logℓ."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gou_core.arrays import Points
from gou_core.errors import InputError
from gou_core.inference.null_series import null_paths
from gou_core.model.design import Design
from gou_core.model.noise import Noise, Variances
from gou_core.model.regression import Segment, regress
from gou_core.search.table import CostTable

RESIDUAL = "residual"

_NO_NOISE = 1e-20
_MOST_REMEMBERED = 2000


Seed = list[int]


class Searchable:
    """What a search and its calibration need, of one series or of several together."""

    table: CostTable
    parameters: int  # how many each regime pays for
    deviance_per_cost: float

    def without_change(self) -> "Callable[[Seed], Searchable | None]":
        """Makes the same of simulated series that have none; or None, if one stands still."""
        raise NotImplementedError

    def cost_of_change(self, penalty: float) -> float:
        """φ as the search wants it. No change can gain more than the cap, so it alters nothing."""
        cap = 1e3 * self.table.n * self.table.sums.blocks
        return min(penalty * self.parameters / self.deviance_per_cost, cap)

    def penalty_for(self, cost_of_change: float) -> float:
        return cost_of_change * self.deviance_per_cost / self.parameters

    def mostly_volatility(self, points: Points) -> bool:
        """Whether most of what these changes gain comes from the regimes' own σ."""
        return False


class Likelihood(Searchable):
    """logℓ is measured against a driftless walk with volatility σ, as in the paper.

    `design` is already weighted. `sigma_rule` is None for realised volatility, "residual", or σ.
    """

    def __init__(
        self,
        design: Design,
        noise: Noise,
        sigma_rule: float | str | None = None,
        resolved_length: int | None = None,
    ) -> None:
        self.design, self.noise, self.sigma_rule = design, noise, sigma_rule
        self._segments: dict[tuple[int, int], Segment] = {}

        columns = design.columns()
        realised = float((columns.increments**2).mean())
        self.table = CostTable.build(columns.stacked, noise.variance_floor, resolved_length)
        if isinstance(sigma_rule, float):
            self.sigma, assumed = sigma_rule, sigma_rule**2 * design.dt
        else:
            assumed = self.table.unit if sigma_rule == RESIDUAL else realised
            self.sigma = math.sqrt(assumed / design.dt)
        self.variances = Variances(realised, self.table.unit, assumed)
        self.parameters = design.p + 1 + len(noise.parameters)
        self.deviance_per_cost = noise.deviance_per_cost(self.variances)

    @classmethod
    def checked(cls, noise: Noise, design: Design, sigma_rule: float | str | None) -> "Likelihood":
        likelihood = cls(design, noise, sigma_rule)
        noiseless = likelihood.variances.residual <= _NO_NOISE * likelihood.variances.realised
        if noiseless and (noise.parameters or sigma_rule == RESIDUAL):
            raise InputError(
                "The series follows the model exactly, so its residuals hold no volatility. Use "
                "constant volatility with the default σ, or give σ as a number.",
                "volatility" if noise.parameters else "sigma",
            )
        return likelihood

    def without_change(self) -> "Callable[[Seed], Likelihood | None]":
        path = null_paths(self.design, self.noise, self.segment(0, self.design.n))

        def simulated(seed: Seed) -> Likelihood | None:
            design = replace(self.design, x=path(np.random.default_rng(seed)))
            if np.ptp(design.x) == 0:
                return None
            return Likelihood(design, self.noise, self.sigma_rule, self.table.resolved_length)

        return simulated

    def segment(self, start: int, end: int) -> Segment:
        if (found := self._segments.get((start, end))) is None:
            if len(self._segments) >= _MOST_REMEMBERED:
                self._segments.clear()
            found = self._segments[start, end] = regress(self.design, start, end)
        return found

    def segments(self, points: Points) -> list[Segment]:
        return [self.segment(a, b) for a, b in pairwise((0, *points, self.design.n))]

    def sigma_of(self, segment: Segment) -> float:
        share = self.noise.step_variance(segment, self.variances) / self.variances.assumed
        return self.sigma * math.sqrt(share)

    def of_segment(self, segment: Segment) -> float:
        return self.noise.log_likelihood(segment, self.variances)

    def of(self, segments: list[Segment]) -> float:
        return math.fsum(map(self.of_segment, segments))

    def mostly_volatility(self, points: Points) -> bool:
        if not self.noise.parameters or not points:
            return False
        segments, whole = self.segments(points), self.segments(())
        sse = max(sum(segment.sse for segment in segments), 1e-300)
        by_drift = self.design.n * math.log(whole[0].sse / sse) / 2
        return by_drift < (self.of(segments) - self.of(whole)) / 2

    def ic(self, segments: list[Segment], penalty: float) -> float:
        return -2 * self.of(segments) + len(segments) * self.parameters * penalty
