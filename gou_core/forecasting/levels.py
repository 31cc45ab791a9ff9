"""The chance of ending beyond a level or touching it, and the time that takes."""

from typing import Any, NamedTuple

import numpy as np

from gou_core import checks
from gou_core.errors import InputError
from gou_core.forecasting.futures import Futures

_FEWEST_ARRIVALS = 20  # from which to tell when


class Arrival(NamedTuple):
    """The times are those of the futures that get there, and None if hardly any does."""

    chance: float
    median: Any  # a label, as are the ends of the 80% range
    lower: Any
    upper: Any
    steps: tuple[int, int, int] | None  # the same three, counted from the last observation


def chance(futures: Futures, above: Any = None, below: Any = None, touch: bool = False) -> float:
    if above is None and below is None:
        raise InputError("Give a level, as in chance(above=120) or chance(below=80).", "above")
    low = np.inf if above is None else checks.finite_number(above, "The level", "above")
    high = -np.inf if below is None else checks.finite_number(below, "The level", "below")
    if checks.yes_or_no(touch, "touch"):
        over, under = futures.values >= low, futures.values <= high
    else:
        over, under = futures.values[-1:] > low, futures.values[-1:] < high
    return _share((over & under if low < high else over | under).any(axis=0))


def time_to(futures: Futures, level: Any) -> Arrival:
    level = checks.finite_number(level, "The level", "level")
    there = futures.values >= level if level > futures.last else futures.values <= level
    arrives = there.any(axis=0)
    if arrives.sum() < _FEWEST_ARRIVALS:
        return Arrival(_share(arrives), None, None, None, None)
    times = np.quantile(there.argmax(axis=0)[arrives], [0.5, 0.1, 0.9], method="inverted_cdf")
    median, lower, upper = futures.labels[times].tolist()
    return Arrival(_share(arrives), median, lower, upper, tuple(times.tolist()))


def _share(happens: Any) -> float:
    """Never 0 or 1: that no path does something does not rule it out."""
    least = 0.5 / len(happens)
    return float(np.clip(happens.mean(), least, 1 - least))
