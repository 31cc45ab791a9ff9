"""The reader's last stage, which doubts a result whatever rules produced it.

Each check looks only at the file and the result. A failed check names what to try next.
"""

import re
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Integers
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.header_words import DATE, YEAR, Rank, is_time_name, rank
from gou_core.io.cells.kinds import CellKind
from gou_core.io.cells.number_parsing import parse_numbers
from gou_core.io.dates.time_axis import moves_like_a_clock
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.series.extraction import Extracted
from gou_core.io.series.side_columns import disguise_of, restates_dates
from gou_core.io.tables.table import Column, Table, row_kinds
from gou_core.phrases import counted

_YEAR = re.compile(r"(?<![\d.])(?:1[6-9]|20)\d\d(?![\d.]\d|\d)")
_SAW_TOOTH = 5  # a jump is this many times the typical step
_MOST_ROWS, _MOST_COLUMNS = 200, 30


class Doubt(NamedTuple):
    text: str
    option: str = ""  # the read option that would settle the doubt
    others: tuple[str, ...] = ()  # the values of that option to try
    must_ask: bool = False  # whether to ask, and not only warn, if no other value passes


def doubts_on(table: Table, found: Extracted, log: ReadLog) -> list[Doubt]:
    checks = (_undated, _other_years, _in_disguise, _repeated_name)
    return [doubt for check in checks if (doubt := check(table, found, log))]


def saw_tooth(table: Table) -> Doubt | None:
    """A doubt if columns that were joined as periods jump up and down as separate series do."""
    if not table.is_reshaped or "Value" not in table.by_name:
        return None
    rows = table.rows[:20_000]
    values, lines = parse_numbers(table.by_name["Value"].cells(rows)), table.grid.lines[rows]
    steps, is_new_row = np.abs(np.diff(values)), np.diff(lines) != 0
    if not 2 < is_new_row.sum() < len(steps) / 2 or np.isnan(steps).mean() > 0.5:
        return None
    width = int(np.median(np.diff(np.flatnonzero(is_new_row))))
    within, across, down = (
        np.nanmean(np.append(each, 0))
        for each in (
            steps[~is_new_row],
            steps[is_new_row],
            np.abs(values[width:] - values[:-width]),
        )
    )
    if across <= _SAW_TOOTH * max(within, down) and not within > _SAW_TOOTH * down > 0:
        return None
    text = f"Read as one series, the values would saw up and down every {width} steps."
    return Doubt(f"{text} Check the layout: the columns may be separate series.")


def unread_numbers(source: Grid, taken: Integers) -> Doubt | None:
    """A doubt if `source` has rows of numbers besides those `taken` into the reshaped table."""
    rest = np.setdiff1d(np.flatnonzero(~source.blank), taken)[:_MOST_ROWS].tolist()
    lost = [row for row in rest if row_kinds(source, row).count(CellKind.NUMBER) > 2]
    if len(lost) < 2:  # one is a header or a total
        return None
    return Doubt(
        f"Left out {counted(len(lost), 'row')} of numbers that did not fit the table, first on "
        f"{source.place(lost[0])}. To read them, save them as a file of their own."
    )


def _undated(table: Table, found: Extracted, log: ReadLog) -> Doubt | None:
    if log.options.date_column or (found.axis and found.axis.is_dated):
        return None
    suspects = log.once("suspects", lambda _: list(filter(_may_be_dates, table.columns)))
    if found.axis:  # a numeric time axis stands, unless some column may be day numbers
        suspects = [each for each in suspects if _counts_days(each)]
    if not (suspects := [column for column in suspects if column is not found.column]):
        return None
    return Doubt(
        f"Column {quoted(suspects[0].name)} may hold dates, but {quoted(suspects[0].texts[0])} is "
        "not a known format. The rows were read in file order, without dates: check that the "
        "oldest is first, or write the dates as 2024-01-31.",
        "date_column",
        tuple(column.name for column in suspects[:3]),
    )


def _may_be_dates(column: Column) -> bool:
    if column.kind == CellKind.NUMBER:
        steps = set(np.diff(column.numbers[:60]).tolist())
        are_years = column.is_within(1500, 2200) and steps in ({0, 1}, {0, -1})
        return are_years or _counts_days(column) or DATE.are_all_of(column.title)
    with_years = sum(bool(re.search(r"(?<!\d)(19|20)\d\d", text)) for text in column.texts)
    is_like = is_time_name(column.title) or 2 * with_years > len(column.texts)
    return column.kind != CellKind.CLOCK and len(set(column.texts)) > 1 and is_like


def _counts_days(column: Column) -> bool:
    return column.is_within(10_000, 10**6) and moves_like_a_clock(column)


def _other_years(table: Table, found: Extracted, log: ReadLog) -> Doubt | None:
    """A doubt if dates made of plain numbers miss the file's own years, or are oddly spaced."""
    axis, index = found.axis, found.series.index
    if not (axis and axis.notation) or log.options.date_column or axis.notation.evidence == "none":
        return None
    first, last = index[0].year, index[-1].year
    is_named = is_time_name(axis.column.title) or (axis.parts and axis.column.index == 0)
    # Beside a column that is named as the dates, a title may mention any year.
    years = _years_in_columns if is_named else _printed_years
    printed = log.once(("years", axis.column), lambda _: years(table, axis.column))
    steps = np.diff(index.unique().to_numpy()).astype(float)
    is_odd = not is_named and len(steps) > 8 and (steps > 4.5 * np.median(steps)).mean() > 0.15
    if any(first - 1 <= year <= last + 5 for year in printed) or not (printed or is_odd):
        return None
    but = f"the file names the year {max(printed)}" if printed else "they are oddly spaced"
    return Doubt(
        f"Column {quoted(axis.column.name)} would give dates from {first} to {last}, but {but}. "
        "Choose the date column, or none.",
        "date_column",
        must_ask=True,
    )


def _printed_years(table: Table, dates: Column) -> set[int]:
    """The years in the titles, headers and footers, and in any column of years."""
    grid = table.grid
    around = [*range(min(table.rows[0], _MOST_ROWS)), *range(table.rows[-1] + 1, len(grid))[:30]]
    found = {int(year) for row in around for year in _YEAR.findall(" ".join(grid.row(row)))}
    return found | _years_in_columns(table, dates)


def _years_in_columns(table: Table, dates: Column) -> set[int]:
    named = (
        c for c in table.columns[:_MOST_COLUMNS] if YEAR.are_all_of(c.title) and c is not dates
    )
    return {int(year) for c in named if c.is_within(1500, 2200) for year in c.finite}


def _in_disguise(table: Table, found: Extracted, log: ReadLog) -> Doubt | None:
    """A doubt if the values are dates, a counter, an id or a flag, or alone have no name."""
    column, is_long = found.column, log.decided("value_column") is not None
    option = "value_column" if is_long else "column"
    is_given = bool(log.options.value_column or table.find(log.options.column or "\0"))
    others = [table.by_name[name] for name, _ in log.choices(option)[:_MOST_COLUMNS]]
    others = [] if is_given else [each for each in others if each is not column]
    if restates_dates(found.series) and not (is_given and is_time_name(column.title)):
        reason = "Its numbers restate the dates."
    elif not others:
        return None
    elif not column.title and table.header is not None and any(each.title for each in others):
        reason = "It has no name, and other columns do."
    elif rank(column.name) <= Rank.VALUE or not (reason := disguise_of(column)):
        return None
    text = f"Column {quoted(column.name)} may not be the series. {reason} Choose the column."
    return Doubt(text, option, tuple(each.name for each in others), must_ask=bool(others))


def _repeated_name(table: Table, found: Extracted, _log: ReadLog) -> Doubt | None:
    """A doubt if the series' name stands again beside another column of dates."""
    dated, own = table.of_kind(CellKind.DATE), found.column
    if table.grid.unit != "column" or len(dated) < 2 or not own.title:
        return None
    twins = [c for c in table.of_kind(CellKind.NUMBER) if c.title == own.title and c is not own]
    if not any(
        min(own.index, c.index) < d.index < max(own.index, c.index) for c in twins for d in dated
    ):
        return None
    return Doubt(f"{quoted(own.title)} also stands under other dates, as {quoted(twins[0].name)}.")
