"""Reading the time of every row from the columns of an axis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gou_core.io.cells.date_patterns import clock_pattern
from gou_core.io.cells.grid import Floats, Ints, Mask
from gou_core.io.cells.kinds import Kind, kinds_of
from gou_core.io.cells.number_parsing import parse_numbers
from gou_core.io.dates.calendar_math import DAY, HOUR, NOT_A_TIME, SECOND, Stamps, assemble, shifted
from gou_core.io.dates.date_order import choose_order, hinted_order
from gou_core.io.dates.date_parsing import describer, parse_dates, time_of_day
from gou_core.io.dates.numeric_dates import COMPACT, SERIAL, Notation, whole
from gou_core.io.dates.time_axis import Axis
from gou_core.io.read_log import ReadLog
from gou_core.io.tables.reshaping import period_of_year
from gou_core.io.tables.table import Column
from gou_core.settings.reading import DATE_ORDERS


@dataclass(frozen=True)
class Times:
    """`labels` are wall-clock instants or plain numbers. Subtracting `offsets` gives UTC."""

    labels: NDArray[Any]
    offsets: Ints | None = None

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.labels)

    @property
    def keys(self) -> NDArray[Any]:
        """Numbers that order the rows in time."""
        if self.labels.dtype.kind != "M":
            return self.labels
        return self.labels.view(np.int64) - (0 if self.offsets is None else self.offsets)

    def take(self, chosen: Ints | Mask) -> "Times":
        return Times(self.labels[chosen], None if self.offsets is None else self.offsets[chosen])


def read_times(axis: Axis, rows: Ints, log: ReadLog) -> Times:
    column, offsets = axis.column, None
    if not axis.is_dated:
        return Times(parse_numbers(column.cells(rows), log.options.decimal))
    rows_of_day = _carried_down(column, rows) if axis.parts else rows
    if axis.notation is None:
        stamps, offsets = parse_dates(column, rows_of_day, log, _times_vary(axis))
        stamps = _with_stray_numbers(stamps, column, rows_of_day)
    else:
        values = parse_numbers(column.cells(rows_of_day))
        values[np.abs(values) > 1e19] = np.nan
        if axis.parts.keys() & {"month", "quarter"}:
            stamps = _from_parts(whole(values), axis.parts, rows)
        else:
            stamps = _from_numbers(values, axis.notation, column, rows_of_day, log)
    if not axis.parts.keys() & {"time", "hour"}:
        return Times(stamps, offsets)
    if (stamps[~np.isnat(stamps)].view(np.int64) % DAY).any():
        return Times(stamps, offsets)  # the dates carry their own times
    if "time" in axis.parts:
        return Times(_with_clock(stamps, axis.parts["time"], rows))
    return _with_hours(stamps, axis.parts, rows)


def _times_vary(axis: Axis) -> bool:
    clock = axis.parts.get("time") or axis.parts.get("hour")
    return clock is not None and len(set(clock.texts)) > 1


def _carried_down(column: Column, rows: Ints) -> Ints:
    """A year is often written only beside its first month, and a day beside its first hour."""
    written = kinds_of(column.cells(rows)) != Kind.EMPTY
    return rows[np.maximum.accumulate(np.where(written, np.arange(len(rows)), 0))]


def _with_stray_numbers(stamps: Stamps, column: Column, rows: Ints) -> Stamps:
    """Cells that lost their date format show serial numbers."""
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


def _from_parts(year: Ints, parts: dict[str, Column], rows: Ints) -> Stamps:
    if "month" not in parts:
        return assemble(year, 3 * whole(parse_numbers(parts["quarter"].cells(rows))) - 2, 1)
    column = parts["month"]
    month_rows = _carried_down(column, rows) if "day" in parts else rows
    if column.kind == Kind.NUMBER:
        month = whole(parse_numbers(column.cells(month_rows)))
    else:
        names = column.grid.texts(column.index, month_rows)
        numbers = {name: period_of_year(name) or 0 for name in set(names)}
        month = np.array([numbers[name] for name in names])
    day = whole(parse_numbers(parts["day"].cells(rows))) if "day" in parts else 1
    return assemble(year, month, day)


def _from_numbers(
    values: Floats, notation: Notation, column: Column, rows: Ints, log: ReadLog
) -> Stamps:
    readings = {order: convert(values) for order, convert in notation.orders.items()}
    stamps = next(iter(readings.values()))
    if len(readings) > 1:
        order, reason = log.options.date_order, ""
        if order is None or order not in readings:
            hint = hinted_order(column.aliases)
            custom = (hint, "The header says so.") if hint else None
            order, reason = choose_order(readings, custom, describer(column, rows))
        log.decide("date_order", order, {name: DATE_ORDERS[name] for name in readings}, reason)
        stamps = readings[order]
    written = np.flatnonzero(kinds_of(column.cells(rows)) == Kind.DATE)
    if len(written) and notation in (SERIAL, COMPACT):
        stamps[written] = parse_dates(column, rows[written], log)[0]
    return stamps


def _with_clock(days: Stamps, column: Column, rows: Ints) -> Stamps:
    stamps = np.full(len(rows), NOT_A_TIME)
    for group in column.cells(rows).groups():
        at = group.positions
        if clock := clock_pattern(group.shape):
            time, valid = time_of_day(group.digits(), clock)
            stamps[at[valid]] = shifted(days[at], time)[valid]
        elif not group.shape.strip():
            stamps[at] = days[at]
    return stamps


def _with_hours(days: Stamps, parts: dict[str, Column], rows: Ints) -> Times:
    """A number for the time: an hour, the nth period of the day, hhmm, hhmmss or a fraction."""
    values = parse_numbers(parts["hour"].cells(rows))
    known = (values >= 0) & (values <= 240_000)
    days, values = np.where(known, days, NOT_A_TIME), np.where(known, values, 0)
    number, largest = values.astype(np.int64), values.max()
    if largest < 1:
        return Times(shifted(days, np.round(values * 86_400).astype(np.int64) * SECOND))
    if largest > 100:
        number *= 100 if largest <= 2400 else 1
        seconds = number // 10_000 * 3600 + number // 100 % 100 * 60 + number % 100
        return Times(shifted(days, seconds * SECOND))
    step = HOUR if largest <= 25 else HOUR // 2 if largest <= 50 else HOUR // 4
    from_one = values[known].min() >= 1 and largest * step >= DAY
    time = np.round((values - from_one) * step).astype(np.int64) * known
    if "minute" in parts:
        time += whole(parse_numbers(parts["minute"].cells(rows))).clip(0, 59) * 60 * SECOND
    # The 25th hour of the day that clocks go back shares the 24th's label, and stays after it.
    late = time >= DAY if from_one else np.zeros(len(rows), bool)
    if not late.any():
        return Times(shifted(days, time))
    long_days = np.unique(days[late])
    passed = np.searchsorted(long_days, days) + late
    return Times(shifted(days, time - late * HOUR), -passed * HOUR)
