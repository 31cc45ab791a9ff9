"""Separated text to a grid."""

import csv
import io
import re
from itertools import accumulate, pairwise

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.grid import CELL_END, ROW_END, Grid
from gou_core.io.containers.aligned import cells_by_position
from gou_core.io.containers.separators import CHARACTERS, detect_separator, spaced_cell
from gou_core.io.read_log import ReadLog
from gou_core.settings.reading import NONE, SEPARATORS

_MOST_REGROUPED = 100_000
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.I)
_UNQUOTED_DATE = re.compile(r"(?:^|(?<=,))([A-Za-z]{3,9}\.? \d\d?), ((?:19|20)\d\d,)", re.M)


def split_text(text: str, log: ReadLog) -> Grid:
    separator, reason = log.options.separator, "It splits the lines into dates and numbers."
    if declared := _SEP_LINE.match(text):
        text = "\n" + text[declared.end() :]
        names = {character: name for name, character in CHARACTERS.items()} | {" ": "space"}
        if declared[1] not in names:
            text = text.replace(declared[1], "\t")
        separator, reason = separator or names.get(declared[1], "tab"), "The first line says so."
    separator = separator or detect_separator(text)
    if separator == NONE:
        reason = "Each line holds one value."
    log.decide("separator", separator, SEPARATORS, reason)
    if separator == "comma" and _UNQUOTED_DATE.search(text[:10_000] + text[-10_000:]):
        text = _UNQUOTED_DATE.sub(r"\1 \2", text)
    if separator == "space":
        text = "\n".join(map(CELL_END.join, cells_by_position(text.split("\n"), spaced_cell(text))))
    grid = _split(text.removesuffix("\n"), CHARACTERS.get(separator, CELL_END))
    return _regrouped(grid) if separator in ("tab", "space") else grid


def _regrouped(grid: Grid) -> Grid:
    """Recut the rows that have the usual number of words but not the usual number of cells."""
    filled = np.flatnonzero(~grid.blank)
    if len(filled) < 3:
        return grid
    is_usual = grid.widths[filled] == np.bincount(grid.widths[filled]).argmax()
    typical = int(filled[is_usual][is_usual.sum() // 2])
    sizes = np.trim_zeros([len(cell.split()) for cell in grid.row(typical)], "b")
    if len(sizes) < 2 or 0 in sizes[1:]:
        return grid
    bounds = list(pairwise(accumulate(sizes, initial=0)))
    mended = {}
    for row in filled[~is_usual][:_MOST_REGROUPED].tolist():
        cells = grid.row(row)
        words = " ".join(cells).split()
        if len(words) == sum(sizes) and sum(map(bool, cells)) != sum(map(bool, sizes)):
            mended[row] = CELL_END.join(" ".join(words[start:stop]) for start, stop in bounds)
    if not mended:
        return grid
    lines = enumerate(grid.data.decode()[:-1].split(ROW_END))
    return Grid(ROW_END.join(mended.get(row, line) for row, line in lines), "line", grid.lines)


def _split(text: str, character: str) -> Grid:
    if '"' not in text:
        return Grid(text.replace(character, CELL_END).replace("\n", ROW_END))
    cells = _split_quoted(text, character)
    if cells is None or ("\n" in cells and _has_swallowed_rows(cells, character)):
        lines = text.split("\n")
        mended = (line.replace('"', "") if line.count('"') % 2 else line for line in lines)
        cells = _split_quoted("\n".join(mended), character)
    if cells is None:
        raise InputError("The file has a cell too long for a table. Save the data as CSV or xlsx.")
    return Grid(cells)


def _split_quoted(text: str, character: str) -> str | None:
    rows = csv.reader(io.StringIO(text), delimiter=character, skipinitialspace=True)
    try:
        return ROW_END.join(map(CELL_END.join, rows))
    except csv.Error:
        return None


def _has_swallowed_rows(cells: str, character: str) -> bool:
    """Whether a quote that was never closed took the following rows into one cell."""
    for line in re.findall(f"\n([^\n{CELL_END}{ROW_END}]*)", cells):
        parts = line.split(character)
        is_row = len(parts) > 1 or character == CELL_END
        if is_row and any(re.fullmatch(r"[-\d.,/: ]*\d", part[:40]) for part in parts):
            return True
    return False
