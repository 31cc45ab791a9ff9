"""One table to one series."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core.arrays import Floats, Integers, Mask
from gou_core.errors import InputError
from gou_core.io.cells.grid import Cells
from gou_core.io.cells.header_words import TOTAL, is_time_name
from gou_core.io.cells.kinds import CellKind, kinds_of
from gou_core.io.dates.time_axis import Axis, detect_axis, find_axis, own_axis
from gou_core.io.dates.times import Times, read_times
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import NO_VALUE, Offer, ReadLog, quoted
from gou_core.io.reading import AmbiguityError
from gou_core.io.series import checks
from gou_core.io.series.decimal_mark import read_values
from gou_core.io.series.frequency import at_frequency, usual_step
from gou_core.io.series.long_files import choose_series, find_stack
from gou_core.io.series.ordering import Observations, in_order
from gou_core.io.series.value_column import likeliest_column, named_column, value_columns
from gou_core.io.tables.ragged_rows import value_cells
from gou_core.io.tables.table import Column, Table
from gou_core.phrases import counted
from gou_core.progress import report
from gou_core.settings.reading import MISSING_CODES, NONE

_MOST_OFFERED = 200  # choices of the date column
# Statistical agencies number a year's total as a 13th month, a 5th quarter or the like.
_SUMMARY = re.compile(r"(?:\d{4}\W?)?(?:m?13|q0?5|s03|a01)", re.I)


@dataclass(frozen=True)
class Extracted:
    series: pd.Series[float]
    rows: Integers  # each observation's row in the grid
    columns: dict[str, int]  # the index of each column used, by the option that chooses it
    column: Column
    axis: Axis | None


class _Pick(NamedTuple):
    """Where one series stands in its table."""

    name: str
    axis: Axis | None
    column: Column
    rows: Integers
    cells: Cells
    times: Times | None
    names: list[str]  # of all the table's series


def series_names(table: Table, log: ReadLog) -> list[str]:
    """The names of the table's series, including any that cannot be read."""
    try:
        return _pick(table, log).names
    except AmbiguityError as error:
        if error.setting != "column":
            raise
    return [column.name for column in value_columns(table, _axis(table, log)[1])]


def _axis(table: Table, log: ReadLog) -> tuple[Axis | None, list[Column]]:
    """The axis, and the time columns, which are no series even when dates are turned off."""
    found = axis = find_axis(table, log)
    if axis is None and log.options.date_column:
        found = log.once("axis", lambda _: detect_axis(table))
    return axis, found.columns if found else []


def _pick(table: Table, log: ReadLog) -> _Pick:
    """Locate the series to read. Whole-table work is done `once`, so many series stay linear."""
    options, rows, separator = log.options, table.rows, log.decided("separator")
    axis, time_columns = _axis(table, log)
    key = tuple(time_columns)
    candidates = log.once(("values", key), lambda _: value_columns(table, time_columns))
    names = log.once(("names", key), lambda _: [candidate.name for candidate in candidates])
    # `column` names a column if it can, and else a series of a long file.
    names_column = bool(options.column and not options.value_column and table.find(options.column))
    if options.value_column:
        column, reason = named_column(table, candidates, options.value_column, "value_column"), ""
    elif options.column and names_column:
        column, reason = named_column(table, candidates, options.column, "column"), ""
    else:
        column, reason = log.once(("likeliest", key), partial(likeliest_column, table, candidates))
    if axis and not options.date_column:
        axis = own_axis(table, axis, column)
    _record_axis(table, axis, time_columns, column, log)

    times = log.once(tuple(axis.columns), partial(read_times, axis, rows)) if axis else None
    cells = log.once(column, partial(value_cells, table, column, separator))
    if stack := find_stack(table, times, [*time_columns, column], log):
        taken = {naming.name for naming in stack.columns}
        log.decide("value_column", column.name, [n for n in names if n not in taken], reason)
        wanted = None if names_column else options.column
        code, names = choose_series(stack, wanted, cells, times, log)
        own = stack.members[code]
        times = times and times.take(own)
        return _Pick(stack.names[code], axis, column, rows[own], cells.take(own), times, names)
    if options.column and not names_column:
        named_column(table, candidates, options.column, "column")
    offer = log.once(("offer", key), lambda _: Offer({name: name for name in names}))
    log.decide("column", column.name, offer, reason)
    return _Pick(column.name, axis, column, rows, cells, times, names)


def extract_series(table: Table, limits: ReadLimits, log: ReadLog) -> Extracted:
    options, grid = log.options, table.grid
    name, axis, column, rows, cells, times, _ = _pick(table, log)
    report(0.5)
    values = read_values(table, column, rows, cells, log)
    kept = _usable_rows(column, axis, rows, cells, values, times, log)
    report(0.75)
    if options.frequency in (None, "original") and options.duplicates in (None, "keep"):
        limits.check_observations(int(kept.sum()))
    if times is None:
        positions = np.arange(kept.sum())
        found = Observations(positions, positions, values[kept], rows[kept])
    else:
        times = times.take(kept)
        as_written = Observations(times.labels, times.keys, values[kept], rows[kept])
        found = in_order(as_written, grid, log)
    found = checks.without_minus_marks(found, grid, log)
    step = usual_step(found.labels) if found.is_dated else 0.0
    if found.is_dated:
        checks.warn_of_gaps(found, step, log)
    checks.warn_of_jumps(found, grid, log)
    found = at_frequency(found, step, grid, log)
    limits.check_observations(len(found.values))
    if len(found.values) < 2:
        raise InputError(
            f"Only one observation of {quoted(name)} is left. A series needs at least two.",
            "frequency" if options.frequency else None,
        )
    checks.note_signs(found, grid, log)
    used = {
        "column": column,
        "date_column": axis and axis.column,
        "time_column": axis and axis.clock,
    }
    return Extracted(
        pd.Series(found.values, _index(found, axis), name=name),
        found.rows,
        {option: each.index for option, each in used.items() if each},
        column,
        axis,
    )


def _record_axis(
    table: Table, axis: Axis | None, time_columns: list[Column], values: Column, log: ReadLog
) -> None:
    timelike = log.once(("timelike", *time_columns[:1]), lambda _: _timelike(table, time_columns))
    offered = [c.name for c in timelike if c is not values or c in time_columns[:1]]
    choices = {name: name for name in offered} | {NONE: "None (rows in file order)"}
    if axis is None:
        log.decide("date_column", NONE, choices, "No column holds dates.")
        return
    if values in axis.columns:
        raise InputError(
            f"Column {quoted(values.name)} tells the time, so it cannot be the series too. "
            "Choose another column, or set the date column to none.",
            "column",
        )
    joined = "".join(f" {quoted(c.name)} adds the {part}." for part, c in axis.parts.items())
    log.decide("date_column", axis.column.name, choices, axis.reason + joined)
    if (clock := axis.clock) or log.options.time_column:
        clocks = {c.name: c.name for c in table.of_kind(CellKind.CLOCK)} | {NONE: "None"}
        log.decide("time_column", clock.name if clock else NONE, clocks, "It completes the date.")


def _timelike(table: Table, time_columns: list[Column]) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.kind == CellKind.DATE
        or column in time_columns[:1]
        or (column.kind == CellKind.NUMBER and (column.index < 2 or is_time_name(column.title)))
    ][:_MOST_OFFERED]


def _usable_rows(
    column: Column,
    axis: Axis | None,
    rows: Integers,
    cells: Cells,
    values: Floats,
    times: Times | None,
    log: ReadLog,
) -> Mask:
    """Which rows have a time and a value. The rest are logged, and faulty ones warned of."""
    grid = column.grid
    has_value = np.isfinite(values)
    has_time = times.known if times else np.ones(len(rows), bool)
    blank = kinds_of(cells) <= CellKind.MISSING

    def example(faulty: Mask, where: Column) -> str:
        row = rows[faulty.argmax()]
        return f"{quoted(grid.cell(row, where.index))} on {grid.place(row)}"

    if blank.all():
        raise InputError(f"Column {quoted(column.name)} is empty. Choose another.", "column")
    if not has_value.any():
        marked = log.options.decimal is not None
        raise InputError(
            f"Column {quoted(column.name)} holds no number that can be read: it has "
            f"{example(~blank, column)}. Choose another {'decimal mark' if marked else 'column'}.",
            "decimal" if marked else "column",
        )
    undated = has_value & ~has_time
    if axis and undated.any():
        texts = zip(*(grid.texts(each.index, rows[undated]) for each in axis.columns), strict=True)
        routine = np.flatnonzero(undated)[[any(map(_is_summary, each)) for each in texts]]
        log.drop("a total or an average", grid.lines[rows[routine]])
        undated[routine] = not (has_value & has_time).any()
    if axis and undated.any():
        if not (has_value & has_time).any():
            raise InputError(
                f"No date can be read beside a value, such as {example(undated, axis.column)}. "
                "Choose another date order or date column.",
                "date_order" if log.options.date_order else "date_column",
            )
        log.drop("no readable date", grid.lines[rows[undated]])
        log.damage = (
            f"Left out {counted(undated.sum(), 'row')} with a value but no readable date, first "
            f"{example(undated, axis.column)}. The file may be damaged."
        )
        log.warnings.append(log.damage)
    if (faulty := has_time & ~has_value & ~blank).any():
        log.drop("not a number", grid.lines[rows[faulty]])
        log.warnings.append(
            f"Left out {counted(faulty.sum(), 'row')} whose value is not a number, first "
            f"{example(faulty, column)}."
        )
    if (coded := has_time & checks.missing_codes(values)).any():
        rule = log.options.missing_codes or "drop"
        log.decide("missing_codes", rule, MISSING_CODES, "They lie far from all other values.")
        coded &= rule == "drop"
    if coded.any():
        log.drop("code for a missing value", grid.lines[rows[coded]])
        log.warnings.append(
            f"Left out {counted(coded.sum(), 'row')} with what looks like a code for a missing "
            f"value, first {example(coded, column)}. To keep them, set missing codes to keep."
        )
    log.drop(NO_VALUE, grid.lines[rows[has_time & blank]])
    log.drop("neither date nor value", grid.lines[rows[~has_time & ~has_value]])
    return has_time & has_value & ~coded


@lru_cache(maxsize=1024)
def _is_summary(text: str) -> bool:
    return bool(_SUMMARY.fullmatch(text)) or TOTAL.are_in(text)


def _index(found: Observations, axis: Axis | None) -> pd.Index[Any]:
    if axis is None:
        return pd.RangeIndex(len(found.values))
    name = axis.column.title if axis.column.title and not axis.parts else None
    if found.is_dated:
        return pd.DatetimeIndex(found.labels, name=name)
    is_whole = (np.abs(found.labels) < 2**53).all() and not (found.labels % 1).any()
    return pd.Index(found.labels.astype(np.int64) if is_whole else found.labels, name=name)
