"""Dates written as plain numbers: 20240131, 202401, 2024, Excel serials, Unix times."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gou_core.io.calendar_math import (
    DAY,
    HOUR,
    NOT_A_TIME,
    SECOND,
    Stamps,
    assemble,
    shifted,
    with_century,
)
from gou_core.io.grid import Floats, Ints

_EXCEL_EPOCH = 25_569  # days from Excel's day zero to 1970


def whole(values: Floats) -> Ints:
    """Whole numbers as integers, anything else as -1."""
    is_whole = (np.abs(values) < 1e17) & (np.abs(values - np.round(values)) < 1e-6)
    return np.where(is_whole, np.round(values), -1).astype(np.int64)


def _recent(year: Ints) -> Ints:
    return np.where((year >= 1500) & (year <= 2200), year, 0)


def _compact(values: Floats, clock_digits: int = 0) -> Stamps:
    date, clock = np.divmod(whole(values), 10**clock_digits)
    clock *= 10 ** (6 - clock_digits)
    hour, minute, second = clock // 10_000, clock // 100 % 100, clock % 100
    day = np.where((hour <= 24) & (minute < 60) & (second < 60), date % 100, 0)
    days = assemble(_recent(date // 10_000), date // 100 % 100, day)
    return shifted(days, hour * HOUR + (60 * minute + second) * SECOND)


def year_last(values: Floats, order: str) -> Stamps:
    """31012024, or 01312024."""
    number = whole(values)
    first, second = number // 1_000_000, number // 10_000 % 100
    month, day = (second, first) if order == "dmy" else (first, second)
    return assemble(_recent(number % 10_000), month, day)


def _short_compact(values: Floats) -> Stamps:
    number = whole(values)
    valid = (number >= 100_000) & (number < 1_000_000)
    year = np.zeros(len(number), np.int64)
    year[valid] = with_century(number[valid] // 10_000)
    return assemble(year, number // 100 % 100, number % 100)


def _year_month(values: Floats) -> Stamps:
    year, month = np.divmod(whole(values), 100)
    return assemble(_recent(year), month, 1)


def _month_year(values: Floats) -> Stamps:
    month, year = np.divmod(whole(values * 10_000), 10_000)
    return assemble(_recent(year), month, 1)


def _year(values: Floats) -> Stamps:
    return assemble(_recent(whole(values)), 1, 1)


def _since_1970(microseconds: Floats, valid: np.ndarray) -> Stamps:
    stamps = np.where(valid, np.round(microseconds), 0).astype(np.int64).view("datetime64[us]")
    return np.where(valid, stamps, NOT_A_TIME)


def _unix(values: Floats, unit: float) -> Stamps:
    seconds = values * (unit / SECOND)
    is_this_unit = (
        np.nanmax(np.abs(seconds), initial=0) >= 1e8 and np.abs(np.nanmedian(seconds)) < 4.2e9
    )
    return _since_1970(values * unit, (np.abs(seconds) < 4.2e9) & is_this_unit)


def _serial(values: Floats) -> Stamps:
    seconds = np.round((values - _EXCEL_EPOCH) * (DAY / SECOND))
    is_serial = np.nanmedian(values) > 10_000
    return _since_1970(seconds * SECOND, (values > 60) & (values < 73_000) & is_serial)


@dataclass(frozen=True)
class Notation:
    """`evidence` is what a column needs, beyond fitting, to be taken for dates.

    "none": numbers hardly ever fit by chance. "order": they must rise or fall steadily.
    "name": the column must be named as a time.
    """

    label: str
    convert: Callable[[Floats], Stamps]
    evidence: str


YEAR_LAST = Notation("dates without separators", partial(year_last, order="dmy"), "name")
SERIAL = Notation("Excel serial numbers", _serial, "order")
COMPACT = Notation("dates written yyyymmdd", _compact, "none")
YEARS = Notation("years", _year, "order")
_NOTATIONS = (
    COMPACT,
    Notation("times written yyyymmddhhmmss", partial(_compact, clock_digits=6), "none"),
    Notation("times written yyyymmddhhmm", partial(_compact, clock_digits=4), "none"),
    Notation("times written yyyymmddhh", partial(_compact, clock_digits=2), "none"),
    Notation("months written yyyymm", _year_month, "order"),
    YEARS,
    Notation("months written yyyy.mm", lambda values: _year_month(values * 100), "name"),
    Notation("months written mm.yyyy", _month_year, "name"),
    Notation("dates written yymmdd", _short_compact, "name"),
    YEAR_LAST,
    Notation(YEAR_LAST.label, partial(year_last, order="mdy"), "name"),
    SERIAL,
    Notation("Unix seconds", partial(_unix, unit=1e6), "order"),
    Notation("Unix milliseconds", partial(_unix, unit=1e3), "order"),
    Notation("Unix microseconds", partial(_unix, unit=1.0), "order"),
    Notation("Unix nanoseconds", partial(_unix, unit=1e-3), "order"),
)


def notation_of(values: Floats) -> Notation | None:
    """The first notation that makes dates of nearly all these finite numbers."""
    if len(values) < 2 or np.abs(values).max() > 1e19:
        return None
    for notation in _NOTATIONS:
        if np.isnat(notation.convert(values)).sum() <= 0.02 * len(values):
            return notation
    return None
