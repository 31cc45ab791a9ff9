"""Tables whose dates do not run down a column, turned so that they do."""

import re
from itertools import pairwise, zip_longest

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.calendar_words import MONTHS
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.header_words import fold
from gou_core.io.cells.kinds import Kind, kind_of
from gou_core.io.read_log import ReadLog
from gou_core.io.tables.table import MOST_COLUMNS, row_kinds, sample_rows
from gou_core.settings.reading import LAYOUTS

_ROWS_SEARCHED = 40
_WIDEST = 1_000_000
_MOST_CELLS = 5_000_000
_YEAR = re.compile(r"(?:1[5-9]|2[01])\d\d")


def with_dates_down(grid: Grid, log: ReadLog) -> Grid:
    filled = np.flatnonzero(~grid.blank)
    if not len(filled):
        return grid
    if grid.widths.max() > _WIDEST:
        raise InputError(f"A row has over {_WIDEST:,} cells. Put one observation on each line.")
    layout = log.options.layout
    top = _row_of_dates(grid, filled[:_ROWS_SEARCHED].tolist())
    if layout is not None or top is not None:
        if layout is None:
            layout = "down" if _has_column_of_dates(grid, top or 0) else "across"
        reason = "One row holds the dates." if layout == "across" else "One column holds the dates."
        log.decide("layout", layout, LAYOUTS, reason)
    elif len(filled) == 1 and row_kinds(grid, filled[0]).count(Kind.NUMBER) > 2:
        layout = "across"
        log.decide("layout", layout, LAYOUTS, "The numbers are all in one row.")
    if layout == "across":
        grid = _transposed(grid, filled[filled >= (top or 0)].tolist())
    return _unstacked_calendar(grid, log) or grid


def _row_of_dates(grid: Grid, rows: list[int]) -> int | None:
    for row in rows:
        if grid.widths[row] < 3:
            continue
        cells = grid.row(row)[:MOST_COLUMNS]
        kinds = row_kinds(grid, row)
        dates = {cell for cell, kind in zip(cells, kinds, strict=True) if kind == Kind.DATE}
        if len(dates) >= 3 and Kind.NUMBER not in kinds:
            return row
        numbers = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == Kind.NUMBER]
        if len(numbers) >= 4 and not dates and all(map(_YEAR.fullmatch, numbers)):
            steps = {int(b) - int(a) for a, b in pairwise(numbers)}
            if steps in ({1}, {-1}) or (min(steps) > 0 and len(numbers) > 8):
                return row
    return None


def _has_column_of_dates(grid: Grid, top: int) -> bool:
    """As in a table of forward curves, with trading days down and delivery months across."""
    rows = sample_rows(grid, np.arange(top + 1, len(grid)))
    firsts = [set(grid.texts(column, rows)) for column in range(2)]
    return any(sum(kind_of(cell) == Kind.DATE for cell in cells) >= 3 for cells in firsts)


def _transposed(grid: Grid, rows: list[int]) -> Grid:
    if len(rows) * int(grid.widths[rows].max()) > _MOST_CELLS or len(rows) > MOST_COLUMNS:
        raise InputError(
            "The table is too large to read with its dates across. Keep only the rows you need.",
            "layout",
        )
    return Grid.from_rows(zip_longest(*map(grid.raw_row, rows), fillvalue=""), "column")


def period_of_year(name: str) -> int | None:
    """The first month of "March", "M03", "3月" or "Q2"."""
    word = fold(name).rstrip(".")
    if quarter := re.fullmatch(r"(?:q|t|qtr|quarter) ?0?([1-4])|([1-4])\.? ?(?:q|t|quartal)", word):
        return 3 * int(quarter[1] or quarter[2]) - 2
    if month := re.fullmatch(r"m(0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[月월]", word):
        return int(month[1] or month[2])
    return MONTHS.get(word)


def _unstacked_calendar(grid: Grid, log: ReadLog) -> Grid | None:
    """A row a year and a column a month or quarter, as one column of dates."""
    for top in np.flatnonzero(grid.widths[:_ROWS_SEARCHED] >= 5).tolist():
        names = grid.row(top)[:100]
        months = {
            index: month for index, name in enumerate(names) if (month := period_of_year(name))
        }
        found = list(months.values())
        if len(set(found[:12])) == 12:
            months = dict(list(months.items())[:12])
        elif found != [1, 4, 7, 10]:
            continue
        years = {}
        for row in range(top + 1, min(len(grid), top + 2000)):
            labels = [cell for cell in grid.row(row)[: min(months)] if _YEAR.fullmatch(cell)]
            if labels:
                years[row] = labels[0]
        if years:
            log.notes.append("The table has a row a year; its periods were put in one series.")
            return _stacked(grid, top, years, months)
    return None


def _stacked(grid: Grid, top: int, years: dict[int, str], months: dict[int, int]) -> Grid:
    labels = range(min(months))
    rows = [["Date", "Value", *(grid.cell(top, index) for index in labels)]]
    lines = [grid.lines[top]]
    backwards = next(iter(years.values())) > next(reversed(years.values()))
    for row, year in years.items():
        cells = grid.raw_row(row) + [""] * (max(months) + 1)
        others = [cells[index] if cells[index].strip() != year else "" for index in labels]
        for index, month in sorted(months.items(), key=lambda item: item[1], reverse=backwards):
            rows.append([f"{year}-{month:02}", cells[index], *others])
            lines.append(grid.lines[row])
    return Grid.from_rows(rows, grid.unit, np.array(lines))
