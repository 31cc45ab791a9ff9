"""A history made fit to learn from, by joining it up across its lasting jumps."""

from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.scale import find_shocks, robust_variances

_JUMP = 8.0  # local σ
_WHOLE = 0.8  # if this share is left, the rest is noise
_SETTLED = 15  # values, after which a jump that is still there has lasted


class FreshJump(NamedTuple):
    at: int  # the position of the first value after it
    size: float
    chance: float  # that it lasts


def without_jumps(x: Floats, moved: np.ndarray) -> tuple[Floats, list[FreshJump]]:
    """The mended series, which ends where x does, and the jumps too recent to be sure of."""
    x, steps = x.copy(), np.diff(x)
    residuals = steps - np.median(steps)
    shocks = find_shocks(residuals, robust_variances(residuals, moved), steps)

    fresh, lasted, faded = [], 0, 0
    for at in (shocks.rows[np.abs(shocks.sizes) > _JUMP] + 1).tolist():
        step, after = steps[at - 1], x[at : at + _SETTLED]
        # Measured from the usual value before it, or the fall from a spike would seem to last.
        left = (np.median(after[-3:]) - np.median(x[max(at - _SETTLED, 0) : at])) / step
        if left < 0.5:
            faded += 1
            continue
        size = float(step if left > _WHOLE else left * step)
        x[:at] += size
        if len(after) == _SETTLED:
            lasted += 1
        else:
            odds = (len(after) / 2) ** 2 * (1 + lasted) / (1 + faded)
            fresh.append(FreshJump(at, size, odds / (1 + odds)))
    return x, fresh
