"""Dates written as plain numbers: 20240131, 202401, 2024, Excel serials, Unix times."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.io.dates.calendar_math import (
    DAY,
    HOUR,
    NOT_A_TIME,
    SECOND,
    Stamps,
    assemble,
    shifted,
    with_century,
)

_EXCEL_EPOCH = 25_569  # days from Excel's day zero to 1970
_MATLAB_EPOCH = 719_529


def whole(values: Floats) -> Integers:
    """Whole numbers as integers, anything else as -1."""
    is_whole = (np.abs(values) < 1e17) & (np.abs(values - np.round(values)) < 1e-6)
    return np.where(is_whole, np.round(values), -1).astype(np.int64)


def _plausible(year: Integers) -> Integers:
    return np.where((year >= 1500) & (year <= 2200), year, 0)


def _compact(values: Floats, clock_digits: int = 0) -> Stamps:
    date, clock = np.divmod(whole(values), 10**clock_digits)
    clock *= 10 ** (6 - clock_digits)
    hour, minute, second = clock // 10_000, clock // 100 % 100, clock % 100
    day = np.where((hour <= 24) & (minute < 60) & (second < 60), date % 100, 0)
    days = assemble(_plausible(date // 10_000), date // 100 % 100, day)
    return shifted(days, hour * HOUR + (60 * minute + second) * SECOND)


def _year_last(values: Floats, order: str) -> Stamps:
    """Dates from numbers such as 31012024 or 01312024."""
    number = whole(values)
    first, second = number // 1_000_000, number // 10_000 % 100
    month, day = (second, first) if order == "dmy" else (first, second)
    return assemble(_plausible(number % 10_000), month, day)


def _three_pairs(values: Floats, order: str) -> Stamps:
    """Dates from numbers such as 240131, 310124 or 013124."""
    number = whole(values)
    valid = (number > 0) & (number < 1_000_000)
    pairs = dict(zip(order, (number // 10_000, number // 100 % 100, number % 100), strict=True))
    year = np.zeros(len(number), np.int64)
    year[valid] = with_century(pairs["y"][valid])
    return assemble(year, pairs["m"], pairs["d"])


def _year_month(values: Floats) -> Stamps:
    year, month = np.divmod(whole(values), 100)
    return assemble(_plausible(year), month, 1)


def _year_quarter(values: Floats) -> Stamps:
    year, quarter = np.divmod(whole(values), 10)
    return assemble(_plausible(year), 3 * quarter - 2, 1)


def _month_year(values: Floats) -> Stamps:
    month, year = np.divmod(whole(values * 10_000), 10_000)
    return assemble(_plausible(year), month, 1)


def _year(values: Floats) -> Stamps:
    return assemble(_plausible(whole(values)), 1, 1)


def _since_1970(microseconds: Floats, valid: np.ndarray) -> Stamps:
    stamps = np.where(valid, np.round(microseconds), 0).astype(np.int64).view("datetime64[us]")
    return np.where(valid, stamps, NOT_A_TIME)


def _in_first_unit(values: Floats) -> Floats:
    """Unix times in the unit of the first. From 1973 to 2103, a time's size tells its unit."""
    known = values[np.isfinite(values)]
    if not len(known) or not 1e8 <= known.min() < known.max() / 100:
        return values
    units = 1000.0 ** np.floor((np.log10(values) - 8) / 3)
    if np.nanmax(values / units) >= 4.2e9:
        return values
    return values / (units / units[np.isfinite(units)][0])


def _unix(values: Floats, unit: float) -> Stamps:
    values = _in_first_unit(values)
    seconds = values * (unit / SECOND)
    is_this_unit = (
        np.nanmax(np.abs(seconds), initial=0) >= 1e8 and np.abs(np.nanmedian(seconds)) < 4.2e9
    )
    return _since_1970(values * unit, (np.abs(seconds) < 4.2e9) & is_this_unit)


def _serial(values: Floats) -> Stamps:
    seconds = np.round((values - _EXCEL_EPOCH) * (DAY / SECOND))
    is_serial = np.nanmedian(values) > 10_000
    return _since_1970(seconds * SECOND, (values > 60) & (values < 73_000) & is_serial)


def _matlab(values: Floats) -> Stamps:
    serials = values - (_MATLAB_EPOCH - _EXCEL_EPOCH)
    return _serial(np.where(serials > 60, serials, 0))


Convert = Callable[[Floats], Stamps]


@dataclass(frozen=True)
class Notation:
    """A way to write dates as numbers, with a converter for each date order in `orders`.

    `evidence` is what a column needs, beyond fitting, to be taken for dates. "none": numbers
    hardly ever fit by chance. "order": they must rise or fall steadily. "name": the column must
    be named as a time.
    """

    label: str
    evidence: str
    orders: dict[str, Convert]

    def convert(self, values: Floats) -> Stamps:
        return next(iter(self.orders.values()))(values)


def _plain(label: str, convert: Convert, evidence: str) -> Notation:
    return Notation(label, evidence, {"ymd": convert})


SERIAL = _plain("Excel serial numbers", _serial, "order")
COMPACT = _plain("dates written yyyymmdd", _compact, "none")
YEARS = _plain("years", _year, "order")
_SIX_DIGITS = Notation(
    "dates of six digits",
    "name",
    {order: partial(_three_pairs, order=order) for order in ("ymd", "dmy", "mdy")},
)
_NOTATIONS = (
    COMPACT,
    _plain("times written yyyymmddhhmmss", partial(_compact, clock_digits=6), "none"),
    _plain("times written yyyymmddhhmm", partial(_compact, clock_digits=4), "none"),
    _plain("times written yyyymmddhh", partial(_compact, clock_digits=2), "none"),
    _plain("months written yyyymm", _year_month, "order"),
    _plain("quarters written yyyyq", _year_quarter, "order"),
    YEARS,
    _plain("quarters written yyyy.q", lambda values: _year_quarter(values * 10), "name"),
    _plain("months written yyyy.mm", lambda values: _year_month(values * 100), "name"),
    _plain("months written mm.yyyy", _month_year, "name"),
    _SIX_DIGITS,
    Notation(
        "dates of eight digits",
        "none",
        {order: partial(_year_last, order=order) for order in ("dmy", "mdy")},
    ),
    SERIAL,
    _plain("Matlab day numbers", _matlab, "order"),
    _plain("Unix seconds", partial(_unix, unit=1e6), "order"),
    _plain("Unix milliseconds", partial(_unix, unit=1e3), "order"),
    _plain("Unix microseconds", partial(_unix, unit=1.0), "order"),
    _plain("Unix nanoseconds", partial(_unix, unit=1e-3), "order"),
)


def notation_of(values: Floats, texts: list[str]) -> Notation | None:
    """The first notation that makes dates of 98% of these finite numbers, or else of 90%."""
    if len(values) < 2 or np.abs(values).max() > 1e19:
        return None
    # Month 13 stands for a year's total, which is no date but speaks for the notation.
    is_total = (whole(values) % 100 == 13) & (_plausible(whole(values) // 100) > 0)
    if not is_total.all() and not np.isnat(_year_month(values[~is_total])).any():
        values = values[~is_total]
    has_six_digits = any(len(text) == 6 and text.isdecimal() for text in texts)
    misfits = [
        (min(np.isnat(convert(values)).sum() for convert in notation.orders.values()), notation)
        for notation in _NOTATIONS
        if notation is not _SIX_DIGITS or has_six_digits
    ]
    # Unix times fit almost any large number, so a slip or two must not hand the column to them.
    fitting = [(count, notation) for count, notation in misfits if count <= 0.1 * len(values)]
    return min(fitting, key=lambda pair: pair[0] > 0.02 * len(values))[1] if fitting else None
