"""The exact OU transition behind a regime's Euler estimates, with the regime's own noise."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import exprel

from gou_core.arrays import Floats
from gou_core.model.design import Design
from gou_core.model.recursion import autoregress
from gou_core.model.regression import Segment

_RESPONSE_STEPS = 2000  # after which only the slowest part of an impulse is left
_FASTEST = 1e4  # α Δt, beyond which even the shortest of uneven steps forgets everything


@dataclass(frozen=True)
class Transition:
    """What a regime does in one step of mean length. Its rates are per step, not per year."""

    pull: float  # a = α Δt, by Euler's estimate
    rate: float  # the exact α Δt; NaN if no OU process fits
    variance: float  # of the step's noise, in the model's units
    lags: tuple[float, ...] = ()  # with them the process is no OU process, and `rate` is NaN

    @classmethod
    def of(cls, design: Design, segment: Segment) -> "Transition":
        pull, rows = segment.alpha * design.dt, (segment.start, segment.end)
        shape = cls(pull, exact_rate(design, segment, pull), 1.0, design.lags)
        if design.scale is None:
            return replace(shape, variance=segment.sse / segment.freedom)
        steps, scale = design.row_steps(*rows), design.row_scale(*rows)
        increments = design.rows(*rows).increments * scale
        drift = increments - segment.residuals(design) * scale
        residuals = increments - drift / steps * shape.acting(steps)
        if design.spikes is not None:  # robust weights count them as no part of the noise
            spoilt = np.concatenate([design.spikes, design.spikes + 1])
            residuals[np.isin(np.arange(*rows), spoilt)] = 0.0
        expected = np.mean(shape.relative_variance(steps)) * segment.freedom
        return replace(shape, variance=float(residuals @ residuals / expected))

    @property
    def settles(self) -> bool:
        """Whether the process is stationary, so that a deviation dies out."""
        if not self.lags or not self.pull > 0:
            return 0 < self.pull < 2
        return _slowest_decay(self.pull, self.lags) > 0

    def acting(self, steps: Any) -> Any:
        """For steps of these lengths, the multiple of one mean step's drift that each one gets.

        A long step gets less than its length, since the pull weakens as the series nears its level.
        """
        if math.isnan(self.rate) or not self.pull:
            return steps
        return -np.expm1(-self.rate * steps) / self.pull

    def relative_variance(self, steps: Any) -> Any:
        """The noise variance of steps of these lengths, as a multiple of a mean step's."""
        if math.isnan(self.rate):
            return steps
        return steps * exprel(-2 * self.rate * steps) / exprel(-2 * self.rate)

    @property
    def diffusion(self) -> float:
        """The exact σ² Δt."""
        return self.variance / float(exprel(-2 * self.rate))

    def as_plain_process(self, half_life: float) -> tuple[float, float]:
        """The exact αΔt and σ²Δt; with lags, those of the same half-life and variance."""
        if not self.lags:
            return self.rate, self.diffusion
        rate = math.log(2) / half_life
        return rate, 2 * rate * self.stationary_variance

    @property
    def stationary_variance(self) -> float:
        if not self.settles:
            return math.nan
        if self.lags:
            response = _impulse_response(self.pull, self.lags)
            tail = response[-1] ** 2 / math.expm1(2 * _slowest_decay(self.pull, self.lags))
            return self.variance * float(response @ response + tail)
        if math.isnan(self.rate):
            return self.variance / (1 - (1 - self.pull) ** 2)
        return self.diffusion / (2 * self.rate)


def exact_rate(design: Design, segment: Segment, pull: float) -> float:
    """The αΔt of the OU process for which Euler's estimate is `pull`; NaN if there is none."""
    if design.lags:
        return math.nan
    if design.steps is None:
        return -math.log1p(-pull) if pull < 1 - 1e-12 else math.nan
    from scipy.optimize import brentq  # slow to import, and seldom needed

    # The estimate is a weighted mean of each step's own pull, 1 − exp(−rate × step).
    steps: Floats = design.steps[segment.start : segment.end]
    weights = steps / design.row_scale(segment.start, segment.end) ** 2

    def excess(rate: float) -> float:
        return float(weights @ -np.expm1(-rate * steps) / (weights @ steps)) - pull

    if pull <= 0:
        return pull
    return float(brentq(excess, 0, _FASTEST)) if excess(_FASTEST) > 0 else math.nan


def half_life_steps(design: Design, segment: Segment, pull: float) -> float:
    """The steps until a deviation halves; NaN unless `pull` is positive.

    Without lags, a step that reaches the level gives 0, or NaN if it overshoots by over half.
    """
    if not pull > 0:
        return math.nan
    if design.lags:
        return _half_life_with_lags(pull, design.lags)
    rate = exact_rate(design, segment, pull)
    if math.isnan(rate):
        return 0.0 if pull <= 1.5 else math.nan
    return math.log(2) / rate


def _half_life_with_lags(pull: float, lags: tuple[float, ...]) -> float:
    """When the effect of one shock falls below half for good, or the half-life of its slow part.

    Quote noise makes most of a shock vanish at once, while what stays makes most of the variance.
    """
    if (decay := _slowest_decay(pull, lags)) <= 0:
        return math.nan
    size = np.abs(_impulse_response(pull, lags))
    last = int(np.flatnonzero(size >= 0.5)[-1])
    # The variance still to come falls to a quarter in one half-life.
    to_come = np.cumsum(size[::-1] ** 2)[::-1] + size[-1] ** 2 / math.expm1(2 * decay)
    slow = float(np.diff(np.interp([2, 8], to_come[0] / (to_come + 1e-300), range(len(size))))[0])
    if slow > 2 * (last + 1):
        return slow
    if last == len(size) - 1:
        return last + math.log(2 * size[last]) / decay
    return last + float((size[last] - 0.5) / (size[last] - size[last + 1]))


def _impulse_response(pull: float, lags: tuple[float, ...]) -> Floats:
    return autoregress(np.array([0.0, 1.0]), 1 - pull, np.zeros(_RESPONSE_STEPS), lags)


def _slowest_decay(pull: float, lags: tuple[float, ...]) -> float:
    """The decay rate per step of the autoregression's largest root; 0 or less if unstable."""
    coefficients = np.diff([0.0, *lags, 0.0])
    coefficients[0] += 1 - pull
    return -math.log(max(float(np.abs(np.roots([1.0, *-coefficients])).max()), 1e-12))
