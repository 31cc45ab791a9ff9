"""Reading the time of every row from the columns of an axis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gou_core.arrays import Floats, Integers, Mask
from gou_core.io.cells.header_words import ENDING
from gou_core.io.cells.kinds import CellKind, kinds_of
from gou_core.io.cells.number_parsing import parse_numbers
from gou_core.io.cells.periods import RUNS_INTO_NEW_YEAR, period_of_year
from gou_core.io.dates.calendar_math import (
    DAY,
    HOUR,
    NOT_A_TIME,
    Stamps,
    assemble,
    shifted,
    week_start,
)
from gou_core.io.dates.date_order import choose_order, hinted_order
from gou_core.io.dates.date_parsing import describer, parse_dates
from gou_core.io.dates.day_times import period_length, since_midnight
from gou_core.io.dates.numeric_dates import COMPACT, SERIAL, Notation, whole
from gou_core.io.dates.time_axis import OF_THE_YEAR, Axis
from gou_core.io.read_log import ReadLog
from gou_core.io.tables.table import Column
from gou_core.settings.reading import DATE_ORDERS


@dataclass(frozen=True, eq=False)
class Times:
    """`labels` are wall-clock instants or plain numbers. Subtracting `offsets` gives UTC."""

    labels: NDArray[Any]
    offsets: Integers | None = None

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.labels)

    @property
    def keys(self) -> NDArray[Any]:
        """Numbers that order the rows in time."""
        if self.labels.dtype.kind != "M":
            return self.labels
        return self.labels.view(np.int64) - (0 if self.offsets is None else self.offsets)

    def take(self, chosen: Integers | Mask) -> "Times":
        return Times(self.labels[chosen], None if self.offsets is None else self.offsets[chosen])


def read_times(axis: Axis, rows: Integers, log: ReadLog) -> Times:
    column, offsets = axis.column, None
    if not axis.is_dated:
        return Times(parse_numbers(column.cells(rows), log.options.decimal))
    rows_of_day = _carried_down(column, rows) if axis.parts else rows
    if axis.notation is None:
        stamps, offsets = parse_dates(column, rows_of_day, log, intraday=_times_vary(axis))
        stamps = _with_stray_numbers(stamps, column, rows_of_day)
    else:
        values = parse_numbers(column.cells(rows_of_day))
        values[np.abs(values) > 1e19] = np.nan
        if axis.parts.keys() & OF_THE_YEAR:
            stamps = _from_parts(whole(values), axis.parts, rows, log)
        else:
            stamps = _from_numbers(values, axis.notation, column, rows_of_day, log)
    is_ending = ENDING.are_in(column.title)
    if not (axis.clock or is_ending):
        return Times(stamps, offsets)
    own_times = stamps[~np.isnat(stamps)].view(np.int64) % DAY
    if axis.clock and not own_times.any():
        return _with_time_of_day(stamps, since_midnight(axis.parts, rows, stamps, log))
    is_intraday = len(np.unique(stamps.astype("datetime64[D]"))) < len(stamps) / 2
    length = period_length(own_times.astype(float)) if is_ending and is_intraday else 0
    return Times(stamps - np.timedelta64(length, "us"), offsets)


def _times_vary(axis: Axis) -> bool:
    return axis.clock is not None and len(set(axis.clock.texts)) > 1


def _carried_down(column: Column, rows: Integers) -> Integers:
    """For each row, the last row so far with a cell in `column`, as for a year written once."""
    written = kinds_of(column.cells(rows)) != CellKind.EMPTY
    return rows[np.maximum.accumulate(np.where(written, np.arange(len(rows)), 0))]


def _with_stray_numbers(stamps: Stamps, column: Column, rows: Integers) -> Stamps:
    """Fill in the dates of cells that lost their format and show a serial number or yyyymmdd."""
    lost = np.flatnonzero(np.isnat(stamps))
    if not 0 < len(lost) < len(rows):
        return stamps
    values = parse_numbers(column.cells(rows[lost]))
    plausible = (values > 10_000) & (values < 1e8)
    lost, values = lost[plausible], values[plausible]
    slack = np.timedelta64(366 + 7 * len(lost), "D")
    earliest, latest = np.nanmin(stamps) - slack, np.nanmax(stamps) + slack
    for notation in (SERIAL, COMPACT) if len(lost) else ():
        found = notation.convert(values)
        near = (found >= earliest) & (found <= latest)
        stamps[lost[near]] = found[near]
    return stamps


def _from_parts(year: Integers, parts: dict[str, Column], rows: Integers, log: ReadLog) -> Stamps:
    def numbers_of(part: str) -> Integers:
        return whole(parse_numbers(parts[part].cells(rows)))

    if "day of the year" in parts:
        day = numbers_of("day of the year").clip(0, 367)
        return shifted(assemble(year, 1, np.where(day % 367, 1, 0)), (day - 1) * DAY)
    if "week" in parts:
        return week_start(year, numbers_of("week"))
    if "month" not in parts:
        return assemble(year, 3 * numbers_of("quarter") - 2, 1)
    column = parts["month"]
    month_rows = _carried_down(column, rows) if "day" in parts else rows
    if column.kind == CellKind.NUMBER:
        month = whole(parse_numbers(column.cells(month_rows)))
    else:
        names = column.grid.texts(column.index, month_rows)
        numbers = {name: period_of_year(name) or 0 for name in set(names)}
        month = np.array([numbers[name] for name in names])
    year = year + _past_new_year(year, month, log)
    return assemble(year, month, numbers_of("day") if "day" in parts else 1)


def _past_new_year(year: Integers, month: Integers, log: ReadLog) -> Mask | bool:
    """Which rows fall in the year after the one they name, as when years run from October."""
    month_steps, year_steps = np.diff(month), np.diff(year)
    openings = np.unique(month[1:][year_steps == 1])
    falls = np.count_nonzero((month_steps < 0) & (year_steps == 0))
    is_regular = len(openings) == 1 and 0 < falls <= np.count_nonzero(year_steps == 1) + 1
    if not is_regular or (year_steps < 0).any() or openings[0] == month.min() or not month.all():
        return False
    log.warnings.append(RUNS_INTO_NEW_YEAR)
    return month < openings[0]


def _from_numbers(
    values: Floats, notation: Notation, column: Column, rows: Integers, log: ReadLog
) -> Stamps:
    readings = {order: convert(values) for order, convert in notation.orders.items()}
    stamps = next(iter(readings.values()))
    if len(readings) > 1:
        order, reason = log.options.date_order, ""
        if order is None or order not in readings:
            hint = hinted_order(column.aliases)
            order, reason = choose_order(readings, hint, describer(column, rows))
        log.decide("date_order", order, {name: DATE_ORDERS[name] for name in readings}, reason)
        stamps = readings[order]
    written = np.flatnonzero(kinds_of(column.cells(rows)) == CellKind.DATE)
    if len(written) and notation in (SERIAL, COMPACT):
        stamps[written] = parse_dates(column, rows[written], log)[0]
    return stamps


def _with_time_of_day(days: Stamps, times: Floats) -> Times:
    known = np.isfinite(times)
    days, time = np.where(known, days, NOT_A_TIME), np.where(known, times, 0).astype(np.int64)
    late = (time >= DAY) & ~np.isnat(days)
    if not late.any() or np.ptp(time[known]) < DAY:
        return Times(shifted(days, time))
    # On a day of 25 hours the clocks go back: at 2:00 in America, in November, and in Britain,
    # which counts half hours; else at 3:00. Later periods are labelled an hour before their count.
    long_days = np.unique(days[late])
    is_early = (days.astype("M8[M]").view(np.int64) % 12 == 10) | (
        period_length(times) == HOUR // 2
    )
    after = np.isin(days, long_days) & (time >= np.where(is_early, 2, 3) * HOUR)
    passed = np.searchsorted(long_days, days) + after
    return Times(shifted(days, time - after * HOUR), -passed * HOUR)
