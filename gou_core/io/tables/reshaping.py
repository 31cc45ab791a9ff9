"""Tables whose dates do not run down a column, turned so that they do."""

from itertools import pairwise, zip_longest

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.kinds import Kind, kind_of
from gou_core.io.limits import check_width
from gou_core.io.read_log import ReadLog
from gou_core.io.tables.period_grids import YEAR, with_periods_down
from gou_core.io.tables.table import MOST_COLUMNS, MOST_RESHAPED, row_kinds, sample_rows
from gou_core.settings.reading import LAYOUTS

_ROWS_SEARCHED = 40


def with_dates_down(grid: Grid, log: ReadLog) -> Grid:
    filled = np.flatnonzero(~grid.blank)
    if not len(filled):
        return grid
    check_width(int(grid.widths.max()))
    layout = log.options.layout
    top = _row_of_dates(grid, filled[:_ROWS_SEARCHED].tolist())
    if layout != "periods" and (layout is not None or top is not None):
        if layout is None:
            layout = "down" if _has_column_of_dates(grid, top or 0) else "across"
        reason = "One row holds the dates." if layout == "across" else "One column holds the dates."
        log.decide("layout", layout, LAYOUTS, reason)
    elif layout is None and len(filled) == 1 and row_kinds(grid, filled[0]).count(Kind.NUMBER) > 2:
        layout = "across"
        log.decide("layout", layout, LAYOUTS, "The numbers are all in one row.")
    if layout == "across":
        grid = _transposed(grid, filled[filled >= (top or 0)].tolist())
    return with_periods_down(grid, log) or grid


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
        if len(numbers) >= 4 and not dates and all(map(YEAR.fullmatch, numbers)):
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
    if len(rows) * int(grid.widths[rows].max()) > MOST_RESHAPED or len(rows) > MOST_COLUMNS:
        raise InputError(
            "The table is too large to read with its dates across. Keep only the rows you need.",
            "layout",
        )
    return Grid.from_rows(zip_longest(*map(grid.raw_row, rows), fillvalue=""), "column")
