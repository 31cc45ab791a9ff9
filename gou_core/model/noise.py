"""The noise of a model: its weights, and whether the regimes share one σ or each has its own."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from gou_core.arrays import Floats
from gou_core.model.design import Design
from gou_core.model.regression import Segment
from gou_core.model.weights import Weights


class Variances(NamedTuple):
    """Three variances of one step, each over the whole series."""

    realised: float  # of the increments
    residual: float  # of the fit with no change
    assumed: float  # σ² Δt, against which logℓ is measured


@dataclass(frozen=True)
class Noise:
    """One σ for all regimes, as in the paper."""

    weights: Weights

    by_regime: ClassVar[bool] = False
    # 0 makes a segment's cost its SSE. Above 0, the cost is the deviance at the segment's own
    # variance, which is at least this share of the whole series'.
    variance_floor: ClassVar[float] = 0.0

    @property
    def description(self) -> str:
        return self.weights.name

    @property
    def follows_volatility(self) -> bool:
        """Whether wild spells weigh less."""
        return self.weights.rounds > 0 and not self.by_regime

    def weighted(self, design: Design, residuals: Floats) -> Design:
        return self.weights.applied(design, residuals)

    def deviance_per_cost(self, variances: Variances) -> float:
        """The rise in −2 logℓ for one unit of the search's cost."""
        return variances.residual / variances.assumed

    def step_variance(self, segment: Segment, variances: Variances) -> float:
        """The variance that the likelihood assumes for one step of this segment."""
        return variances.assumed

    def log_likelihood(self, segment: Segment, variances: Variances) -> float:
        return segment.explained / (2 * variances.assumed)


class RegimeNoise(Noise):
    """A σ for each regime, so that a change of volatility is a change."""

    by_regime = True
    variance_floor = 1e-6

    @property
    def description(self) -> str:
        return "one σ for each regime" + (", robust" if self.weights.name == "robust" else "")

    def weighted(self, design: Design, residuals: Floats) -> Design:
        """Weigh down only jumps and bad ticks: calm and wild spells are left to each regime's σ."""
        weighted = self.weights.applied(design, residuals)
        if (path := weighted.volatility) is None:
            return weighted
        scale = weighted.row_scale() * (path.mean() / path) ** 0.5
        return replace(weighted, scale=scale, volatility=None, sign_sources=None, skew_drift=None)

    def deviance_per_cost(self, variances: Variances) -> float:
        return 1.0

    def step_variance(self, segment: Segment, variances: Variances) -> float:
        return max(segment.sse / segment.length, self.variance_floor * variances.residual)

    def log_likelihood(self, segment: Segment, variances: Variances) -> float:
        own = self.step_variance(segment, variances)
        log_variances = segment.length * math.log(own / variances.assumed)
        driftless = (segment.explained + segment.sse) / variances.assumed
        return (driftless - log_variances - segment.sse / own) / 2
