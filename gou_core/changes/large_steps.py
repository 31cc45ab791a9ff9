"""Dates that users give for a change, and the change points that they mean."""

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.scale import find_shocks, robust_variances, rounding

_AROUND = 200  # steps


def before_its_move(x: Floats, point: int) -> int:
    """The point, or the one before it if a large move leads to it.

    People date an event by the first value that shows it. A change point is the last value of the
    old regime, so that the move counts in the new one.
    """
    first = max(point - _AROUND, 0)
    steps = np.diff(x[first : point + _AROUND])
    shocks = find_shocks(steps, robust_variances(steps, np.abs(steps) > rounding(x)), steps)
    return point - (point - 1 - first in shocks.rows[~shocks.is_spike])
