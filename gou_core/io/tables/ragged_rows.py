"""Rows with too many or too few cells, in which a value may be split, shifted or cut off."""

import re
from dataclasses import replace

import numpy as np

from gou_core.arrays import Integers
from gou_core.errors import InputError
from gou_core.io.cells.grid import Cells, Grid
from gou_core.io.cells.kinds import CellKind, kinds_of
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.tables.table import Column, Table
from gou_core.phrases import counted

_SPLIT_NUMBER = re.compile(r"[^\w.,]*(?:\d{1,3}(?:\.\d{3})*|\d+),\d[\d.]*[^\w,]*")
_ROWS_COMPARED = 20


def value_cells(table: Table, column: Column, separator: str | None, log: ReadLog) -> Cells:
    """The column's cells, mended or refused where an unquoted comma has split a number."""
    grid, rows, width = table.grid, table.rows, table.expected_width
    if separator == "space":
        _warn_of_short_rows(table, column, log)
    long = rows[grid.widths[rows] > width]
    long = long[kinds_of(grid.cells(width, long)) == CellKind.NUMBER]
    if separator is None or not len(long) or column.index >= width:
        return column.cells(rows)

    norm = "rest" if table.header is None else "header"
    where = f"{grid.place(long[0])} has more cells than the {norm}"
    splits = log.once("splits", lambda _: _splits(table, long))
    spots = [index for index in splits[:2] if index <= column.index]
    if separator != "comma" or not spots:
        if len(long) < 0.9 * len(rows):
            log.warnings.append(
                f"Values may be in the wrong column in {counted(len(long), 'row')}: {where}."
            )
        return column.cells(rows)
    number = quoted(",".join(grid.cell(long[0], spots[0] + step) for step in (0, 1)))
    if spots != [width - 1]:
        raise InputError(
            f"Commas both separate the cells and stand in numbers: {where}, and {number} looks "
            "like one number. Export the file with semicolons, or with numbers in quotes."
        )
    log.warnings.append(
        f"The number {number} was put together from two cells, as were any like it: {where}."
    )
    joined = (",".join(grid.row(row)[column.index :]).rstrip(",") for row in rows.tolist())
    return Grid.from_rows([text] for text in joined).cells(0, np.arange(len(rows)))


def _splits(table: Table, long: Integers) -> list[int]:
    """The columns whose cell and the next look like one number in most of the `long` rows."""
    rows = [table.grid.row(row) for row in long[:_ROWS_COMPARED]]
    numeric = [
        c.index for c in table.of_kind(CellKind.NUMBER) if c.index or len(table.columns) <= 2
    ]
    return [
        at
        for at in numeric
        if 2 * sum(bool(_SPLIT_NUMBER.fullmatch(",".join(row[at : at + 2]))) for row in rows)
        > len(rows)
    ]


def _warn_of_short_rows(table: Table, column: Column, log: ReadLog) -> None:
    """Warn of shifted cells in space-separated text, where an empty cell leaves no trace."""
    grid = table.grid
    widths = grid.widths[table.rows]
    usual = int(np.bincount(widths).argmax())
    short = table.rows[(widths < usual) & (widths > column.index)]
    if len(short):
        log.warnings.append(
            f"Values may be in the wrong column in {counted(len(short), 'row')}: "
            f"{grid.place(short[0])} has fewer cells than the rest."
        )
    if table.header is None or usual <= 2:
        return
    if max(table.expected_width, grid.widths[table.header]) != usual:
        log.warnings.append(
            "The header's words do not match the columns in number, so names may be over the wrong "
            "ones. Check the preview."
        )


def without_cut_row(table: Table, last_line: str, log: ReadLog) -> Table:
    """The table less its last row, if `last_line`, which has no line end, stops short."""
    grid, rows = table.grid, table.rows
    last = len(grid) - 1
    before = rows[rows < last][-_ROWS_COMPARED:]
    if len(before) < 3 or before[-1] != last - 1:
        return table
    cells = grid.row(last)
    others = [grid.row(row) for row in before]
    if len(cells) < min(map(len, others)):
        is_cut = rows[-1] == last or bool(re.match(r"\d", cells[0]))
    else:
        decimals = {_decimals(row[-1]) for row in others}
        fixed = len(before) == _ROWS_COMPARED and len(decimals) == 1
        is_cut = fixed and cells[-1][-1:] in "0123456789.," and len(cells[-1]) > 0
        is_cut = is_cut and rows[-1] == last and _decimals(cells[-1]) < min(decimals)
    if not is_cut and not (last_line.count('"') % 2 and rows[-1] == last):
        return table
    log.warnings.append(
        f"The file seems cut off: its last line, {quoted(last_line)}, stops short and was left "
        "out. Download it again if rows are missing."
    )
    if rows[-1] == last:
        log.drop("cut off", grid.lines[[last]])
    return replace(table, rows=rows[rows < last])


def _decimals(text: str) -> int:
    found = re.search(r"[.,](\d+)$", text)
    return len(found[1]) if found else 0
