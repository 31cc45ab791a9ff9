"""Times of day from clocks, hours and numbered periods. Each period is labelled by its start."""

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.io.cells.date_patterns import clock_pattern
from gou_core.io.cells.grid import Cells, whole_number
from gou_core.io.cells.header_words import ENDING, INTERVAL
from gou_core.io.cells.number_parsing import parse_numbers
from gou_core.io.cells.periods import PERIODS_A_DAY, is_period_of_day
from gou_core.io.dates.calendar_math import DAY, HOUR, SECOND, Stamps
from gou_core.io.dates.date_parsing import time_of_day
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.tables.table import Column


def since_midnight(parts: dict[str, Column], rows: Integers, days: Stamps, log: ReadLog) -> Floats:
    """Each row's time of day in microseconds, or NaN. A 25th hour lies past the day's end."""
    if "time" in parts:
        column = parts["time"]
        return _from_start(_with_midnight_last(clock_times(column, rows), days), column)
    column = parts["hour"]
    numbers = period_numbers(column.cells(rows))
    numbers[(numbers < 0) | (numbers > 240_000)] = np.nan
    largest = np.nanmax(numbers, initial=0)
    if largest < 1:
        return np.round(numbers * 86_400) * SECOND
    if largest > 300 or (largest > 100 and not (numbers % 100 >= 60).any()):  # hhmm or hhmmss
        clock = np.floor(numbers) * (100 if largest <= 2400 else 1)
        seconds = clock // 10_000 * 3600 + clock // 100 % 100 * 60 + clock % 100
        return _from_start(seconds * SECOND, column)
    step = DAY // next(count for count in PERIODS_A_DAY if largest <= count * 25 / 24)
    reaches_the_end = largest * step >= DAY
    is_numbered = step < HOUR or INTERVAL.are_in(column.title)  # hours alone count from 0
    from_one = np.nanmin(numbers) >= 1 and (
        reaches_the_end or is_numbered or ENDING.are_in(column.title)
    )
    if is_numbered and (largest + 1) * step < DAY:
        log.warnings.append(
            f"The periods in column {quoted(column.name)} do not fill a day, and were taken to "
            f"last {step // (60 * SECOND)} minutes. If they do not, write them as times of day."
        )
    return np.round((numbers - from_one) * step + _within_hour(parts, rows))


def _with_midnight_last(times: Floats, days: Stamps) -> Floats:
    """The times, with 24:00 for a 00:00 that stands beside the last period of its own date."""
    midnight, last = times == 0, times == np.nanmax(times, initial=0)
    same_day = days[1:] == days[:-1]
    closes = midnight & (
        np.append(False, last[:-1] & same_day) | np.append(last[1:] & same_day, False)
    )
    runs_to_midnight = np.nanmax(times, initial=0) + period_length(times) == DAY
    if runs_to_midnight and 2 * closes.sum() > midnight.sum():
        return np.where(midnight, DAY, times)
    return times


def _within_hour(parts: dict[str, Column], rows: Integers) -> Floats | float:
    if "minute" in parts:
        minutes = np.nan_to_num(parse_numbers(parts["minute"].cells(rows))).clip(0, 60)
        return (minutes - (minutes.min() if minutes.max() == 60 else 0)) * 60 * SECOND
    if column := parts.get("interval"):
        numbers = parse_numbers(column.cells(rows)).clip(0, 60)
        return (numbers - 1) * HOUR / column.finite.max()
    return 0.0


def _from_start(times: Floats, column: Column) -> Floats:
    """The times, moved to their periods' starts if they name the ends, as 01:00 to 24:00 do."""
    ends_at_24 = np.nanmax(times, initial=0) == DAY and np.nanmin(times) > 0
    return times - period_length(times) if ends_at_24 or ENDING.are_in(column.title) else times


def period_length(times: Floats) -> int:
    """The shortest step between these times of day, up to an hour; 0 if they are all equal."""
    steps = np.diff(np.unique(times[np.isfinite(times)]))
    return int(min(steps.min(), HOUR)) if len(steps) else 0


def clock_times(column: Column, rows: Integers) -> Floats:
    times = np.full(len(rows), np.nan)
    for group in column.cells(rows).groups():
        if clock := clock_pattern(group.shape):
            time, valid = time_of_day(group.digits(), clock)
            times[group.positions[valid]] = time[valid]
        elif not group.shape.strip():
            times[group.positions] = 0
    return times


def period_numbers(cells: Cells) -> Floats:
    numbers = parse_numbers(cells)
    for group in cells.groups():
        if is_period_of_day(group.shape):
            digits = group.digits()
            numbers[group.positions] = whole_number(digits, range(digits.shape[1]))
    return numbers
