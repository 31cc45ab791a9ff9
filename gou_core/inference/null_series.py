"""Series like the data, but with no change: a recursive wild bootstrap."""

from collections.abc import Callable

import numpy as np

from gou_core.arrays import Floats
from gou_core.data.spread import without_fitted_leg
from gou_core.model.design import Design
from gou_core.model.noise import Noise
from gou_core.model.regression import Segment

_FASTEST_STABLE = 1.99


def cautious_pull(pull: float, n: int, fitted_series: int = 1) -> float:
    """α̂Δt overstates reversion near a unit root, where false alarms are likeliest.

    It is lowered by about the 95% point for random walks, which grows with the number of series
    whose combination was fitted. Simulated series then revert only if the data clearly do.
    """
    return float(np.clip(pull - 7 * (1 + fitted_series) / n, 0, _FASTEST_STABLE))


def null_paths(
    design: Design, noise: Noise, no_change: Segment
) -> Callable[[np.random.Generator], Floats]:
    leg = design.fitted_leg
    pull = cautious_pull(no_change.alpha * design.dt, design.n, 1 if leg is None else 2)
    drift = no_change.local_given_alpha(pull / design.dt)
    residuals = no_change.residuals(design, drift)

    def path(random: np.random.Generator) -> Floats:
        drawn = noise.resampled(design, residuals, random)
        x = design.path(0, 0.0, drift, drawn)
        if leg is None:
            return x
        # The leg's steps take the same signs, which keeps their correlation with the spread's.
        return without_fitted_leg(x, walk_like(np.diff(leg), np.copysign(1.0, drawn * residuals)))

    return path


def walk_like(steps: Floats, signs: Floats) -> Floats:
    return np.append(0.0, np.cumsum(steps.mean() + signs * (steps - steps.mean())))
