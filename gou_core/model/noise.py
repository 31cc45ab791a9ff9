"""The models of the noise. Each knows its weights, its cost, its parameters and its resampling."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.errors import InputError
from gou_core.model.design import Design
from gou_core.model.regression import Segment
from gou_core.model.scale import (
    FREEDOM,
    echoes,
    find_shocks,
    local_variances,
    robust_variances,
    sign_leaders,
    skew_drift,
)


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
    rounds = 0  # of fitting and weighing in turn
    follows_partition = False  # whether the weights are made anew under the changes found

    def check_sigma(self, sigma: float | str | None) -> None:
        """Refuse a setting of σ that this model cannot honour."""

    def weighted(self, design: Design, residuals: Floats) -> Design:
        """`residuals` are on the scale of `design`, which has no weights of a noise model yet."""
        return design

    def deviance_per_cost(self, variances: Variances) -> float:
        """The rise in −2 logℓ for one unit of the search's cost."""
        return variances.residual / variances.assumed

    def step_variance(self, segment: Segment, variances: Variances) -> float:
        return variances.assumed

    def log_likelihood(self, segment: Segment, variances: Variances) -> float:
        return segment.explained / (2 * variances.assumed)

    def resampled(self, design: Design, residuals: Floats, random: np.random.Generator) -> Floats:
        """Noise for a series with no change. Random signs keep the path of the volatility."""
        return residuals * random_signs(random, len(residuals))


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

    def resampled(self, design: Design, residuals: Floats, random: np.random.Generator) -> Floats:
        """The path of the volatility is under test here, so the order goes too."""
        return random.permutation(super().resampled(design, residuals, random))


class LocalNoise(Noise):
    """Each step is weighed by the volatility around it."""

    label = "Local (only drift changes count)"
    description = "local"
    follows_volatility = True
    rounds = 1

    def weighted(self, design: Design, residuals: Floats) -> Design:
        squares = residuals**2
        if not squares.any():
            return design
        variances = local_variances(squares)
        return design.with_variances(_keeping_the_sum(variances, squares), variances)


class RobustNoise(Noise):
    """As local volatility, and one step can gain only a bounded amount, however large it is."""

    label = "Robust (local, and jumps weigh less)"
    description = "robust"
    follows_volatility = True
    rounds = 4
    follows_partition = True

    def weighted(self, design: Design, residuals: Floats) -> Design:
        squares, increments = residuals**2, np.diff(design.x)
        if not squares.any():
            return design
        scale = robust_variances(residuals, design.moved)
        shocks = find_shocks(residuals, scale, increments)
        variances = (FREEDOM * scale + squares) / (FREEDOM + 1) + echoes(squares, shocks)
        kept = _keeping_the_sum(variances, squares)
        weights = scale / variances
        slopes = weights * (1 - 2 * squares / ((FREEDOM + 1) * variances))
        return replace(
            design.with_variances(kept, scale),
            bad_ticks=shocks.rows[shocks.is_bad_tick],
            sign_leaders=sign_leaders(design.n, shocks),
            skew_drift=skew_drift(residuals, scale, 1 / kept) / np.sqrt(kept),
            error_factor=float(weights.mean() / slopes.mean()),
        )

    def resampled(self, design: Design, residuals: Floats, random: np.random.Generator) -> Floats:
        signs = random_signs(random, len(residuals))
        if design.sign_leaders is None or design.skew_drift is None:  # a series with no noise
            return signs * residuals
        return design.skew_drift + signs[design.sign_leaders] * (residuals - design.skew_drift)


NOISE_MODELS = {
    "constant": Noise(),
    "regime": RegimeNoise(),
    "local": LocalNoise(),
    "robust": RobustNoise(),
}


def random_signs(random: np.random.Generator, count: int) -> Floats:
    return np.copysign(1.0, 0.5 - random.random(count))


def _keeping_the_sum(variances: Floats, squares: Floats) -> Floats:
    """Scaled so that the weighted residuals have the same sum of squares as the plain ones."""
    return variances * np.sum(squares / variances) / squares.sum()
