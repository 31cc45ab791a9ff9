"""A design together with its model of the noise: what turns sums of squares into logℓ."""

import math
from functools import cached_property
from itertools import pairwise

from gou_core.arrays import Points
from gou_core.errors import InputError
from gou_core.inference.regression import Segment, regress
from gou_core.model.design import Design
from gou_core.search.table import VARIANCE_FLOOR, CostTable

RESIDUAL = "residual"

_NO_NOISE = 1e-20
_MOST_REMEMBERED = 2000


class Likelihood:
    """logℓ is measured against a driftless walk with volatility σ, as in the paper.

    `sigma_rule` is None for realised volatility, "residual", or σ itself. With `own_variance`
    each regime has its own σ.
    """

    def __init__(
        self,
        design: Design,
        sigma_rule: float | str | None = None,
        own_variance: bool = False,
        resolved_length: int | None = None,
    ) -> None:
        self.design = design
        self.sigma_rule = sigma_rule
        self.own_variance = own_variance
        self._segments: dict[tuple[int, int], Segment] = {}

        columns = design.columns()
        self.realised_variance = float((columns[-1] ** 2).mean())
        self.table = CostTable.build(columns, own_variance, resolved_length)

    @classmethod
    def under(cls, volatility: str, design: Design, sigma_rule: float | str | None) -> "Likelihood":
        """The likelihood for "constant", "regime" or "local" volatility."""
        if volatility == "local":
            design = design.with_local_volatility(regress(design, 0, design.n).residuals(design))
        likelihood = cls(design, sigma_rule, own_variance=volatility == "regime")
        noiseless = likelihood.table.unit <= _NO_NOISE * likelihood.realised_variance
        if noiseless and (likelihood.own_variance or sigma_rule == RESIDUAL):
            raise InputError(
                "The series follows the model exactly, so its residuals hold no volatility. Use "
                "constant volatility with the default σ, or give σ as a number.",
                "volatility" if likelihood.own_variance else "sigma",
            )
        return likelihood

    @cached_property
    def step_variance(self) -> float:
        """σ² Δt."""
        if self.sigma_rule is None:
            return self.realised_variance
        if isinstance(self.sigma_rule, str):
            return self.table.unit
        return self.sigma_rule**2 * self.design.dt

    @property
    def sigma(self) -> float:
        if isinstance(self.sigma_rule, float):
            return self.sigma_rule
        return math.sqrt(self.step_variance / self.design.dt)

    @property
    def parameters(self) -> int:
        """How many each regime pays for."""
        return self.design.p + 1 + self.own_variance

    @property
    def deviance_per_cost(self) -> float:
        """The rise in −2 logℓ for one unit of the table's cost."""
        return 1.0 if self.own_variance else self.table.unit / self.step_variance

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
        if not self.own_variance:
            return self.sigma
        return math.sqrt(self._own_step_variance(segment) / self.design.dt)

    def of_segment(self, segment: Segment) -> float:
        if not self.own_variance:
            return segment.explained / (2 * self.step_variance)
        variance = self._own_step_variance(segment)
        spread = segment.length * math.log(variance / self.step_variance)
        driftless = (segment.explained + segment.sse) / self.step_variance
        return (driftless - spread - segment.sse / variance) / 2

    def of(self, segments: list[Segment]) -> float:
        return math.fsum(map(self.of_segment, segments))

    def ic(self, segments: list[Segment], penalty: float) -> float:
        return -2 * self.of(segments) + len(segments) * self.parameters * penalty

    def _own_step_variance(self, segment: Segment) -> float:
        return max(segment.sse / segment.length, VARIANCE_FLOOR * self.table.unit)
