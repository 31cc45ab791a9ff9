"""A design together with its model of the noise: what turns sums of squares into logℓ."""

import math
from dataclasses import replace
from itertools import pairwise

from gou_core.arrays import Floats, Points
from gou_core.errors import InputError
from gou_core.model.design import Design
from gou_core.model.noise import Noise, Variances
from gou_core.model.regression import Segment, regress
from gou_core.search.table import CostTable

RESIDUAL = "residual"

_NO_NOISE = 1e-20
_MOST_REMEMBERED = 2000


class Likelihood:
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

    def for_path(self, x: Floats) -> "Likelihood":
        """The same model and weights, on another path at the same times."""
        design = replace(self.design, x=x)
        return Likelihood(design, self.noise, self.sigma_rule, self.table.resolved_length)

    @property
    def parameters(self) -> int:
        """How many each regime pays for."""
        return self.design.p + 1 + len(self.noise.parameters)

    @property
    def deviance_per_cost(self) -> float:
        return self.noise.deviance_per_cost(self.variances)

    def cost_of_change(self, penalty: float) -> float:
        """φ as the search wants it. No change can gain more than the cap, so it alters nothing."""
        return min(penalty * self.parameters / self.deviance_per_cost, 1e3 * self.design.n)

    def penalty_for(self, cost_of_change: float) -> float:
        return cost_of_change * self.deviance_per_cost / self.parameters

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
        """Whether most of what these changes gain comes from the regimes' own σ."""
        if not self.noise.parameters or not points:
            return False
        segments, whole = self.segments(points), self.segments(())
        sse = max(sum(segment.sse for segment in segments), 1e-300)
        by_drift = self.design.n * math.log(whole[0].sse / sse) / 2
        return by_drift < (self.of(segments) - self.of(whole)) / 2

    def ic(self, segments: list[Segment], penalty: float) -> float:
        return -2 * self.of(segments) + len(segments) * self.parameters * penalty
