"""How far apart the observations are, and thinning them to a longer period."""

import numpy as np
import pandas as pd

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.dates.calendar_math import DAY, HOUR, SECOND, Stamps, steps_between, weekday
from gou_core.io.read_log import ReadLog
from gou_core.io.series.ordering import Observations
from gou_core.settings.reading import FREQUENCIES

_DAYS = {"daily": 1, "weekly": 7, "monthly": 30.4, "quarterly": 91.3, "yearly": 365.25}
_PERIODS = {"daily": "D", "weekly": "W", "monthly": "M", "quarterly": "Q", "yearly": "Y"}


def usual_step(stamps: Stamps) -> float:
    """The median step, in microseconds."""
    steps = steps_between(stamps)
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0


def at_frequency(found: Observations, step: float, grid: Grid, log: ReadLog) -> Observations:
    """The last observation of each period that the user asked for, under its own date."""
    wanted = log.options.frequency or "original"
    if not found.is_dated:
        if wanted != "original":
            raise InputError(
                f"A series without dates cannot be made {wanted}. Set the frequency to original.",
                "frequency",
            )
        return found
    choices = {"original": f"{_in_words(found.labels, step)}, as in the file"}
    choices |= {
        name: f"{FREQUENCIES[name]} (last value of each period)"
        for name, days in _DAYS.items()
        if days * DAY > 1.2 * step or name == wanted
    }
    log.decide("frequency", wanted, choices, "It is the usual step between the dates.")
    if wanted == "original":
        return found
    if _DAYS[wanted] * DAY < 0.7 * step:
        raise InputError(
            f"The dates are too far apart for a {wanted} series. Choose a longer frequency.",
            "frequency",
        )
    last = ~pd.DatetimeIndex(found.labels).to_period(_PERIODS[wanted]).duplicated(keep="last")
    log.drop("not the last of its period", grid.lines[found.rows[~last]])
    return found.take(last)


def _in_words(stamps: Stamps, step: float) -> str:
    for name, days in _DAYS.items():
        if abs(step / DAY - days) <= 0.1 * days:
            if name == "daily" and (weekday(stamps) < 5).mean() > 0.98 and len(stamps) > 5:
                return "Daily on weekdays"
            return FREQUENCIES[name]
    if step == HOUR:
        return "Hourly"
    units = {"day": DAY, "hour": HOUR, "minute": 60 * SECOND, "second": SECOND}
    unit = next((name for name, size in units.items() if step >= size), "second")
    count = step / units[unit]
    return f"Every {unit}" if count == 1 else f"Every {count:.4g} {unit}s"
