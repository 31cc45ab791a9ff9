"""Tables whose dates do not run down a column, turned so that they do."""

from itertools import pairwise, zip_longest

import numpy as np

from gou_core.arrays import Integers
from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.kinds import CellKind, kind_of
from gou_core.io.cells.periods import period_of_year
from gou_core.io.limits import check_width
from gou_core.io.read_log import ReadLog
from gou_core.io.tables.period_grids import YEAR_NUMBER, with_periods_down
from gou_core.io.tables.table import MOST_COLUMNS, MOST_RESHAPED, row_kinds, sample_rows
from gou_core.settings.reading import LAYOUTS

_ROWS_SEARCHED = 40
_MOST_IN_BLOCKS = 5000  # rows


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
    elif (
        layout is None
        and len(filled) == 1
        and row_kinds(grid, filled[0]).count(CellKind.NUMBER) > 2
    ):
        layout = "across"
        log.decide("layout", layout, LAYOUTS, "The numbers are all in one row.")
    if layout == "across":
        turned = _transposed(grid, filled[filled >= (top or 0)].tolist())
        shaped = with_periods_down(turned, log) or turned
        shaped.source_rows = filled[filled >= (top or 0)]
        return shaped
    return with_periods_down(grid, log) or _with_years_of_blocks(grid, filled) or grid


def _row_of_dates(grid: Grid, rows: list[int], fewest: int = 3) -> int | None:
    for row in rows:
        if grid.widths[row] < fewest:
            continue
        cells = grid.row(row)[:MOST_COLUMNS]
        kinds = row_kinds(grid, row)
        dates = {cell for cell, kind in zip(cells, kinds, strict=True) if kind == CellKind.DATE}
        if len(dates) >= fewest and CellKind.NUMBER not in kinds:
            return row
        numbers = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == CellKind.NUMBER]
        if len(numbers) >= 4 and not dates and all(map(YEAR_NUMBER.fullmatch, numbers)):
            steps = {int(b) - int(a) for a, b in pairwise(numbers)}
            if steps in ({1}, {-1}) or (min(steps) > 0 and len(numbers) > 8):
                return row
    return None


def _has_column_of_dates(grid: Grid, top: int) -> bool:
    """Whether dates also run down below row `top`, as in a table of forward curves."""
    rows = sample_rows(grid, np.arange(top + 1, len(grid)))
    firsts = [set(grid.texts(column, rows)) for column in range(2)]
    return any(sum(kind_of(cell) == CellKind.DATE for cell in cells) >= 3 for cells in firsts)


def _transposed(grid: Grid, rows: list[int]) -> Grid:
    if len(rows) * int(grid.widths[rows].max()) > MOST_RESHAPED or len(rows) > MOST_COLUMNS:
        raise InputError(
            "The table is too large to read with its dates across. Keep only the rows you need.",
            "layout",
        )
    return Grid.from_rows(zip_longest(*_continued(grid, rows), fillvalue=""), "column")


def _continued(grid: Grid, rows: list[int]) -> list[list[str]]:
    """The rows' cells, with later blocks that repeat the names joined on to the right."""
    tops = [row for row in rows if row == rows[0] or _row_of_dates(grid, [row], 1) is not None]
    joined: dict[str, list[str]] = {}
    for top, end in pairwise([*tops, len(grid)]):
        block = [grid.raw_row(row) for row in rows if top <= row < end and any(grid.row(row)[1:])]
        header, names = block[0], [cells[0].strip() for cells in block[1:]]
        if (
            len(tops) == 1
            or len(set(names)) < len(names)
            or set(header[1:]) & set(joined.get("\0", ())) - {""}
        ):
            return [grid.raw_row(row) for row in rows]
        start = len(joined.get("\0", [""]))
        for name, cells in zip(["\0", *names], block, strict=True):
            own = joined.setdefault(name, cells[:1])
            own += [""] * (start - len(own)) + cells[1 : len(header)]
    return list(joined.values())


def _with_years_of_blocks(grid: Grid, filled: Integers) -> Grid | None:
    """The grid with full dates, if its months or quarters stand in blocks under their years."""
    if len(filled) > _MOST_IN_BLOCKS:
        return None
    for column in range(3):
        texts = grid.texts(column, filled)
        heads = [at for at, pair in enumerate(pairwise(texts)) if _heads_a_block(*pair)]
        if heads and sum(map(bool, map(period_of_year, texts))) > 2 * len(heads):
            break
    else:
        return None
    rows, year = [grid.raw_row(row) for row in filled], ""
    for at, (cells, text) in enumerate(zip(rows, texts, strict=True)):
        if at in heads:
            has_names = CellKind.TEXT in row_kinds(grid, filled[at])
            year, cells[column] = text, "Date" if has_names else f"Total {text}"
        elif year and (month := period_of_year(text)):
            cells[column] = f"{year}-{month:02}"
    dated = Grid.from_rows(rows, grid.unit, grid.lines[filled])
    dated.source_rows = filled
    return dated


def _heads_a_block(text: str, below: str) -> bool:
    return bool(YEAR_NUMBER.fullmatch(text) and period_of_year(below))
