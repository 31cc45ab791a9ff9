"""From what value to what value a series moved."""

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.scale import MEDIAN_SIZE

_SCATTERS = 1.0  # the most sd of values that stay at a level, in their usual steps
_NEAREST = 3  # values, within whose range the answer stays


def values_across(x: Floats, start: int, end: int, first: int, last: int) -> tuple[float, float]:
    """The values before `start` and after `end`, judged by those from `first` to `last`."""
    return _value_at(x[min(first, start) : start + 1][::-1]), _value_at(x[end : max(end, last) + 1])


def _value_at(outward: Floats) -> float:
    """The nearest value itself; or the middle one, if they only scatter about a level."""
    usual = np.median(np.abs(np.diff(outward))) / MEDIAN_SIZE if len(outward) > 4 else 0.0
    if outward.std() >= _SCATTERS * usual:
        return float(outward[0])
    middle = np.quantile(outward, 0.5, method="nearest")
    return float(middle.clip(outward[:_NEAREST].min(), outward[:_NEAREST].max()))
