"""What a monitor's history shows beyond a level and a speed: a trend, or a slow memory."""

from dataclasses import replace

import numpy as np

from gou_core.arrays import Floats
from gou_core.inference.null_series import cautious_pull
from gou_core.model.design import Design
from gou_core.monitoring import sequential

_MEMORY_WINDOW = 50  # steps
_MUCH_MEMORY = 1.8  # as a ratio of variances, which is 1 if there is none


def levels_and_steps(design: Design, start: int = 0) -> tuple[Floats, Floats]:
    """From `start` on: the value before each step, and the step less the effect of lags."""
    return design.x[start:-1], (np.diff(design.x) - design.lagged_part)[start:]


def clear_slope(design: Design, start: int) -> float:
    """The history's trend per step; 0 unless SIC wants a trend and the series reverts to it.

    A slow memory in the noise makes a random walk seem to do so, and so rules a trend out.
    """
    levels, steps = levels_and_steps(design, start)
    n = len(steps)
    columns = np.column_stack([np.ones(n), levels.mean() - levels, np.arange(n) / n])
    level_only, with_trend = (np.linalg.lstsq(columns[:, :k], steps)[0] for k in (2, 3))
    misfits = [np.sum((steps - columns[:, : len(b)] @ b) ** 2) for b in (level_only, with_trend)]
    # A walk that seems to revert to a line will soon leave it, so the allowance is a large one.
    reverts = cautious_pull(with_trend[1], effective_length(design, n), 3 + design.wandering) > 0
    slope = slope_of(design.x[start:])
    is_wanted = reverts and misfits[0] > misfits[1] * n ** (1 / n)
    return slope if is_wanted and not hides_memory(without_trend(design, slope), start) else 0.0


def without_trend(design: Design, slope: float) -> Design:
    """`design` with this slope per step taken out, and its last value left where it is."""
    return replace(design, x=design.x - slope * np.arange(-design.n, 1))


def slope_of(x: Floats) -> float:
    """The least-squares slope of x per step."""
    times = np.arange(len(x)) - (len(x) - 1) / 2
    return float(times @ x / (times @ times))


def effective_length(design: Design, n: int) -> float:
    """The number of steps, at most n, that would give α̂ the same error without lags.

    Lags rescale the unit-root distribution of α̂ by 1 − their sum (Said and Dickey 1984).
    """
    return n / max(1 - sum(design.lags), 1.0)


def leftover_memory(design: Design, start: int) -> float:
    """The variance ratio (Lo and MacKinlay 1988) of the history's residuals; at least 1.

    It is above 1 if a slow component hides in much noise, as in small counts. Such a component
    escapes both the drift and the lags.
    """
    levels, steps = levels_and_steps(design, start)
    base = sequential.fit_baseline(levels, steps)
    residuals = steps - base.push + base.pull * (levels - base.centre)
    bounded = residuals.clip(*np.quantile(residuals, [0.01, 0.99]))
    window = min(_MEMORY_WINDOW, len(steps) // 10)
    sums = np.convolve(bounded - bounded.mean(), np.ones(window), "valid")
    return max(float(np.mean(sums**2) / (window * bounded.var() + 1e-300)), 1.0)


def hides_memory(design: Design, start: int) -> bool:
    """Whether the noise has much slow memory, counting both what the lags hold and what is left."""
    in_lags = design.n / effective_length(design, design.n)
    return in_lags * leftover_memory(design, start) > _MUCH_MEMORY
