"""The exact OU transition behind a regime's Euler estimates, with the regime's own noise."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import exprel

from gou_core.arrays import Floats
from gou_core.model.design import Design
from gou_core.model.regression import Segment

_FASTEST = 1e4  # α Δt, beyond which even the shortest of uneven steps forgets everything


@dataclass(frozen=True)
class Transition:
    """One step of mean length. Rates are for that step, and not for a year."""

    pull: float  # a = α Δt, by Euler's estimate
    rate: float  # the exact α Δt; NaN if no OU process fits
    variance: float  # of the step's noise, in the model's units

    @classmethod
    def of(cls, design: Design, segment: Segment) -> "Transition":
        pull = segment.alpha * design.dt
        shape = cls(pull, exact_rate(design, segment, pull), 1.0)
        if design.spread is None:
            return cls(pull, shape.rate, segment.sse / segment.freedom)
        steps = design.row_steps(segment.start, segment.end)
        increments = np.diff(design.x[segment.start : segment.end + 1])
        euler = segment.residuals(design) * design.row_spread(segment.start, segment.end)
        residuals = increments - (increments - euler) / steps * shape.acting(steps)
        expected = np.mean(shape.relative_variance(steps)) * segment.freedom
        return cls(pull, shape.rate, float(residuals @ residuals / expected))

    def acting(self, steps: Any) -> Any:
        """For how many mean steps Euler's drift acts, during steps of these lengths."""
        if math.isnan(self.rate) or not self.pull:
            return steps
        return -np.expm1(-self.rate * steps) / self.pull

    def relative_variance(self, steps: Any) -> Any:
        if math.isnan(self.rate):
            return steps
        return steps * exprel(-2 * self.rate * steps) / exprel(-2 * self.rate)

    @property
    def diffusion(self) -> float:
        """The exact σ² Δt."""
        return self.variance / float(exprel(-2 * self.rate))

    @property
    def stationary_variance(self) -> float:
        if not 0 < self.pull < 2:
            return math.nan
        if math.isnan(self.rate):
            return self.variance / (1 - (1 - self.pull) ** 2)
        return self.diffusion / (2 * self.rate)


def exact_rate(design: Design, segment: Segment, pull: float) -> float:
    """The α Δt of the OU process on which Euler's estimate is `pull`."""
    if design.steps is None:
        return -math.log1p(-pull) if pull < 1 else math.nan
    from scipy.optimize import brentq  # slow to import, and seldom needed

    # The estimate is a weighted mean of each step's own pull, 1 − exp(−rate × step).
    steps: Floats = design.steps[segment.start : segment.end]
    weights = steps / design.row_spread(segment.start, segment.end) ** 2

    def excess(rate: float) -> float:
        return float(weights @ -np.expm1(-rate * steps) / (weights @ steps)) - pull

    if pull <= 0:
        return pull
    return float(brentq(excess, 0, _FASTEST)) if excess(_FASTEST) > 0 else math.nan


def half_life_steps(design: Design, segment: Segment, pull: float) -> float:
    """Until a deviation halves; 0 if one step does it, NaN if there is no such time."""
    if not pull > 0:
        return math.nan
    rate = exact_rate(design, segment, pull)
    if math.isnan(rate):
        return 0.0 if pull <= 1.5 else math.nan
    return math.log(2) / rate
