"""A file's cells before any table is looked for, so that a user can point at what to read."""

from dataclasses import dataclass

import numpy as np

from gou_core.errors import InputError
from gou_core.io.containers.opening import open_sheets
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import ReadLog
from gou_core.io.reading import Decision
from gou_core.settings.reading import NONE, ReadOptions

_FIRST_ROWS, _LAST_ROWS = 16, 3
_MOST_COLUMNS = 30
_LONGEST_CELL = 60


@dataclass(frozen=True)
class RawGrid:
    rows: dict[int, list[str]]  # a few rows by line number, padded to one length
    width: int  # of the widest of those rows in the file
    decisions: tuple[Decision, ...]  # on the sheet, separator and encoding

    @property
    def may_hold_data(self) -> bool:
        return sum(any(map(str.isdigit, "".join(row))) for row in self.rows.values()) > 1


def raw_grid(data: bytes, options: ReadOptions, limits: ReadLimits) -> RawGrid:
    """The first and last rows of the sheet that is named, or else of the longest."""
    log = ReadLog(options)
    sheets = {sheet.name: sheet.grid for sheet in open_sheets(data, limits, log)}
    if not sheets:
        raise InputError("The workbook has no sheet of cells. Export the data again.")
    name = options.sheet if options.sheet in sheets else max(sheets, key=lambda n: len(sheets[n]))
    if len(sheets) > 1 and log.decided("sheet") is None:
        log.decide("sheet", str(name), list(sheets), "It is the longest.")
    grid = sheets[str(name)]
    filled = np.flatnonzero(~grid.blank)
    shown = {*filled[:_FIRST_ROWS].tolist(), *filled[-_LAST_ROWS:].tolist()}
    if options.header_row not in (None, NONE):
        shown.update(filled[grid.lines[filled] >= int(str(options.header_row))][:4].tolist())
    width = int(grid.widths[sorted(shown)].max(initial=0))
    columns = range(min(width, _MOST_COLUMNS))
    rows = {
        int(grid.lines[row]): [grid.cell(row, column)[:_LONGEST_CELL] for column in columns]
        for row in sorted(shown)
    }
    return RawGrid(rows, width, log.decisions())
