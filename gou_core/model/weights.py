"""How much each step weighs in a fit: all alike, by the volatility around it, or robustly."""

from dataclasses import replace

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.bad_values import end_ticks
from gou_core.model.design import Design
from gou_core.model.scale import (
    FREEDOM,
    echoes,
    find_shocks,
    local_variances,
    robust_variances,
    sign_sources,
    skew_drift,
)


class Weights:
    """Equal weights, as in the paper. Subclasses override what differs."""

    name = "constant"
    rounds = 0  # of fitting and weighing in turn
    follows_partition = False  # whether the weights are made anew under the changes found

    def applied(self, design: Design, residuals: Floats) -> Design:
        """`design` with these weights, estimated from its `residuals` before any such weighting."""
        return design

    def trusted(self, x: Floats) -> Floats:
        """The values that are fitted."""
        return x


class LocalWeights(Weights):
    """Each step is weighed by the volatility around it."""

    name = "local"
    rounds = 1

    def applied(self, design: Design, residuals: Floats) -> Design:
        squares = residuals**2
        if not squares.any():
            return design
        variances = local_variances(squares)
        return design.with_variances(_keeping_the_sum(variances, squares), variances)


class RobustWeights(Weights):
    """Local weights that also fall with a step's own residual, so no one step can gain much.

    They are the weights of Student's t (Lange, Little and Taylor 1989).
    """

    name = "robust"
    rounds = 4
    follows_partition = True

    def trusted(self, x: Floats) -> Floats:
        """A bad value that was kept at an end takes its neighbour's, since no weight undoes it.

        The first would set the speed all by itself, and the last would start every forecast.
        """
        ticks, mended = end_ticks(x).positions, x.copy()
        mended[ticks] = x[ticks.clip(1, len(x) - 2)]
        return mended

    def applied(self, design: Design, residuals: Floats) -> Design:
        squares, increments = residuals**2, design.increments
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
            spikes=shocks.rows[shocks.is_spike],
            sign_sources=sign_sources(design.n, shocks),
            skew_drift=skew_drift(residuals, scale, 1 / kept) / np.sqrt(kept),
            error_factor=float(weights.mean() / slopes.mean()),
        )


WEIGHTS = {each.name: each for each in (Weights(), LocalWeights(), RobustWeights())}


def _keeping_the_sum(variances: Floats, squares: Floats) -> Floats:
    """`variances` rescaled so that weighting leaves the residuals' sum of squares as it was."""
    return variances * np.sum(squares / variances) / squares.sum()
