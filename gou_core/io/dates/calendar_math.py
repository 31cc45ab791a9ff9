"""Calendar fields to instants, as arrays."""

import numpy as np
from numpy.typing import NDArray

from gou_core.arrays import Integers

Stamps = NDArray[np.datetime64]

SECOND = 1_000_000  # instants count microseconds
HOUR = 3600 * SECOND
DAY = 24 * HOUR
NOT_A_TIME = np.datetime64("NaT", "us")

_FIRST_YEAR, _LAST_YEAR = 1000, 2399
_LAST_SHORT_YEAR = 2049
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)
)


def assemble(year: Integers, month: Integers | int, day: Integers | int) -> Stamps:
    """Midnight of each day, or NaT where the calendar has no such day."""
    valid = (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - _FIRST_YEAR) * 12 + month - 1, 0)
    days = _MONTH_STARTS[months] + day - 1
    valid &= days < _MONTH_STARTS[months + 1]
    return np.where(valid, (days * DAY).view("datetime64[us]"), NOT_A_TIME)


def week_start(year: Integers, week: Integers) -> Stamps:
    """The Monday of an ISO week."""
    fourth = assemble(year, 1, np.where((week >= 1) & (week <= 53), 4, 0))
    return shifted(fourth, (7 * (week - 1) - weekday(fourth)) * DAY)


def weekday(stamps: Stamps) -> Integers:
    """The day of the week, from 0 for Monday."""
    return (stamps.view(np.int64) // DAY + 3) % 7


def steps_between(stamps: Stamps) -> Integers:
    """The differences of successive stamps, as integers in the stamps' own unit."""
    counts: Integers = stamps.view(np.int64)
    return counts[1:] - counts[:-1]


def shifted(stamps: Stamps, microseconds: Integers) -> Stamps:
    return stamps + microseconds.view("timedelta64[us]")


def with_century(years: Integers) -> Integers:
    """Two-digit years as 1950 to 2049, or further back if the rows lead there year by year."""
    steps = (np.diff(years) + 50) % 100 - 50
    if len(steps) and np.abs(steps).max() <= 10 and (steps.min() >= 0 or steps.max() <= 0):
        years = years[0] + np.concatenate(([0], np.cumsum(steps)))
        return years + (_LAST_SHORT_YEAR - years.max()) // 100 * 100
    return years + np.where(years <= _LAST_SHORT_YEAR % 100, 2000, 1900)


def spelled(stamp: np.datetime64) -> str:
    text = str(stamp.astype("datetime64[s]")).replace("T", " ")
    return text.removesuffix(":00").removesuffix(" 00:00")
