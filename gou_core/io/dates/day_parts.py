"""Which columns add the time of day to a date."""

from itertools import pairwise

import numpy as np

from gou_core.arrays import Floats
from gou_core.errors import InputError
from gou_core.io.cells import header_words as words
from gou_core.io.cells.header_words import Rank, rank
from gou_core.io.cells.kinds import CellKind
from gou_core.io.cells.periods import fills_a_day
from gou_core.io.dates.day_times import clock_times, period_numbers
from gou_core.io.read_log import quoted
from gou_core.io.tables.table import Column, Table
from gou_core.settings.reading import NONE

_MOST_COLUMNS = 40


def day_parts(table: Table, dates: list[Column], given: str | None) -> dict[str, Column]:
    """The columns of the time of day, by role: "time", or "hour" with "minute" or "interval"."""
    if given is not None and given.lower() == NONE and not table.find(given):
        return {}
    # A clock just after another column of dates belongs to those dates.
    others = {column.index + 1 for column in table.of_kind(CellKind.DATE) if column not in dates}
    free = [
        c
        for c in table.columns
        if c not in dates and (c.kind != CellKind.CLOCK or c.index not in others)
    ]
    days = list(zip(*(column.texts for column in dates), strict=True))
    if given is not None:
        chosen: Column | None = _given_column(table, given, dates)
    elif clocks := [c for c in free if c.kind == CellKind.CLOCK and 2 * c.filled > len(c.sample)]:
        chosen = min(clocks, key=lambda c: (_steps_back(c, days), abs(c.index - dates[0].index)))
    else:
        chosen = _hour_column(free[:_MOST_COLUMNS]) if len(set(days)) < len(days) else None
    if chosen is None:
        return {}
    if chosen.kind == CellKind.CLOCK:
        return {"time": chosen}
    return {"hour": chosen} | _finer_column(chosen, free)


def is_unnamed_hour(column: Column) -> bool:
    """Whether a column was taken for the hour by its numbers alone, and not by its name."""
    is_named = words.HOUR.are_in(column.title) or words.INTERVAL.are_in(column.title)
    return column.kind == CellKind.NUMBER and not is_named


def _given_column(table: Table, name: str, dates: list[Column]) -> Column:
    column = table.require(name, "time_column")
    if column in dates or (column.kind != CellKind.CLOCK and not len(_periods(column))):
        raise InputError(
            f"Column {quoted(column.name)} holds no times of day, hours or numbered periods: it "
            f"begins with {quoted(column.texts[0])}. Choose another time column, or none.",
            "time_column",
        )
    return column


def _steps_back(clock: Column, days: list[tuple[str, ...]]) -> int:
    """How often a clock runs backwards within a date, which the date's own clock never does."""
    steps = np.diff(clock_times(clock, clock.sample))
    steps = steps[[before == after for before, after in pairwise(days)]]
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _periods(column: Column) -> Floats:
    """The sample's numbers of hours or periods; none unless most cells have one."""
    numbers = period_numbers(column.cells(column.sample))
    known = numbers[np.isfinite(numbers)]
    return known if 2 * len(known) > len(numbers) else known[:0]


def _hour_column(columns: list[Column]) -> Column | None:
    """The finest column that counts through a day; else the first that is named as an hour."""
    counting: dict[Column, float] = {}
    named = []
    for column in columns:
        if column.kind not in (CellKind.NUMBER, CellKind.TEXT) or rank(column.title) < Rank.UNKNOWN:
            continue
        numbers = _periods(column)
        if not len(numbers) or not 0 <= numbers.min() <= numbers.max() <= 240_000:
            continue
        is_named = words.HOUR.are_in(column.title) or column.kind == CellKind.TEXT
        if _counts_through_a_day(numbers) and (is_named or not words.SERIES.are_in(column.title)):
            counting[column] = numbers.max() + (numbers.min() == 0)
        elif is_named:
            named.append(column)
    return max(counting, key=counting.__getitem__) if counting else next(iter(named), None)


def _counts_through_a_day(numbers: Floats) -> bool:
    first, count = numbers.min(), float(np.ptp(numbers)) + 1
    if first > 1 or (numbers % 1).any() or not fills_a_day(count):
        return False
    return bool((np.abs(np.diff(numbers[:60])) <= 1).mean() > 0.9)


def _finer_column(hour: Column, columns: list[Column]) -> dict[str, Column]:
    if _periods(hour).max() > 25:
        return {}
    for column in columns:
        if column is hour or column.kind != CellKind.NUMBER:
            continue
        if words.MINUTE.are_all_of(column.title) and column.is_within(0, 60):
            return {"minute": column}
        is_interval = words.INTERVAL.are_in(column.title) and column.is_within(1, 12)
        if is_interval and column.finite.max() in (2, 4, 6, 12) and column.finite.min() == 1:
            return {"interval": column}
    return {}
