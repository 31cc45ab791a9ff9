"""The models of the noise. Each knows its weights, its cost, its parameters and its resampling."""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.errors import InputError
from gou_core.model.design import Design
from gou_core.model.recursion import autoregress
from gou_core.model.regression import Segment, regress

_QUIETEST_STRETCH = 1e-4  # of the mean variance: a flat stretch must not get all the weight


class Variances(NamedTuple):
    """Of one step, over the whole series."""

    realised: float  # of the increments
    residual: float  # of the fit with no change
    assumed: float  # σ² Δt, against which logℓ is measured


class Noise:
    """One σ throughout, as in the paper. The other models override what differs."""

    label = "Constant"
    description = "constant"
    parameters: tuple[str, ...] = ()  # that each regime estimates and pays for, beside its drift
    # 0 makes a segment's cost its SSE. Above 0, the cost is the deviance at the segment's own
    # variance, which is at least this share of the whole series'.
    variance_floor = 0.0
    follows_volatility = False  # whether wild spells weigh less

    def check_sigma(self, sigma: float | str | None) -> None:
        """Refuse a setting of σ that this model cannot honour."""

    def weighted(self, design: Design) -> Design:
        return design

    def deviance_per_cost(self, variances: Variances) -> float:
        """The rise in −2 logℓ for one unit of the search's cost."""
        return variances.residual / variances.assumed

    def step_variance(self, segment: Segment, variances: Variances) -> float:
        return variances.assumed

    def log_likelihood(self, segment: Segment, variances: Variances) -> float:
        return segment.explained / (2 * variances.assumed)

    def resampled(self, residuals: Floats, random: np.random.Generator) -> Floats:
        """Noise for a series with no change. Random signs keep the path of the volatility."""
        return np.where(random.random(len(residuals)) < 0.5, residuals, -residuals)


class RegimeNoise(Noise):
    """A σ for each regime, so that a change of volatility is a change."""

    label = "One σ for each regime"
    description = "one σ for each regime"
    parameters = ("sigma",)
    variance_floor = 1e-6

    def check_sigma(self, sigma: float | str | None) -> None:
        if isinstance(sigma, float):
            raise InputError(
                "With regime volatility each regime estimates its own σ, so σ cannot be given. "
                "Leave σ out, or use constant volatility.",
                "sigma",
            )

    def deviance_per_cost(self, variances: Variances) -> float:
        return 1.0

    def step_variance(self, segment: Segment, variances: Variances) -> float:
        return max(segment.sse / segment.length, self.variance_floor * variances.residual)

    def log_likelihood(self, segment: Segment, variances: Variances) -> float:
        own = self.step_variance(segment, variances)
        spread = segment.length * math.log(own / variances.assumed)
        driftless = (segment.explained + segment.sse) / variances.assumed
        return (driftless - spread - segment.sse / own) / 2

    def resampled(self, residuals: Floats, random: np.random.Generator) -> Floats:
        """The path of the volatility is under test here, so the order goes too."""
        return random.permutation(super().resampled(residuals, random))


class LocalNoise(Noise):
    """Each step is weighed by the volatility around it."""

    label = "Local (only drift changes count)"
    description = "local"
    follows_volatility = True

    def weighted(self, design: Design) -> Design:
        """The residuals with no change get a steady variance, and keep their sum of squares."""
        squares = regress(design, 0, design.n).residuals(design) ** 2
        if not squares.any():
            return design
        variances = local_variances(squares)
        return design.with_variances(variances * np.sum(squares / variances) / squares.sum())


NOISE_MODELS = {"constant": Noise(), "regime": RegimeNoise(), "local": LocalNoise()}


def local_variances(squares: Floats) -> Floats:
    """A two-sided exponential average, whose memory grows slowly with the length."""
    keep = math.exp(-1 / max(10.0, math.sqrt(len(squares)) / 3))

    def weighted_sums(terms: Floats) -> Floats:
        earlier = autoregress(0.0, keep, terms)[1:]
        later = autoregress(0.0, keep, terms[::-1])[:0:-1]
        return earlier + later - terms

    average = weighted_sums(squares) / weighted_sums(np.ones(len(squares)))
    return np.maximum(average, _QUIETEST_STRETCH * squares.mean())
