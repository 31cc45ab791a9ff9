"""Bytes to a series: unpack, decode, find the sheet and its table, extract."""

import re
from dataclasses import dataclass

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid, without_marks
from gou_core.io.cells.header_words import fold
from gou_core.io.containers.decoding import decode
from gou_core.io.containers.delimited import split_text
from gou_core.io.containers.markup import is_markup, read_markup
from gou_core.io.containers.unpacking import is_workbook, unpack
from gou_core.io.containers.workbooks import Sheet, read_workbook
from gou_core.io.dates.time_axis import detect_axis
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import ReadLog, listed, quoted
from gou_core.io.reading import Preview, Reading
from gou_core.io.series.extraction import extract_series
from gou_core.io.tables.locating import NoTableError, locate_table
from gou_core.io.tables.ragged_rows import without_cut_row
from gou_core.io.tables.reshaping import with_dates_down
from gou_core.io.tables.table import Table
from gou_core.settings.reading import ReadOptions

DEFAULT_OPTIONS = ReadOptions()
DEFAULT_LIMITS = ReadLimits()

_LINES_PER_OBSERVATION = 4  # a long file has more lines than any one of its series
_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 40


def read_bytes(
    data: bytes, options: ReadOptions = DEFAULT_OPTIONS, limits: ReadLimits = DEFAULT_LIMITS
) -> Reading:
    """Read one series from the content of a file. Pasted text is given as UTF-8."""
    limits.check_size(len(data))
    log = ReadLog(options)
    data = unpack(bytes(data), limits, log)
    if is_workbook(data):
        table, log = _best_sheet(read_workbook(data), log)
    elif is_markup(text := without_marks(decode(data, log))):
        table, log = _best_sheet(read_markup(text), log)
    else:
        table = _text_table(text, limits, log)
    series = extract_series(table, limits, log)
    return Reading(
        series,
        log.decisions(),
        tuple(log.dropped),
        tuple(log.warnings),
        tuple(log.notes),
        _preview(table, log),
    )


def _text_table(text: str, limits: ReadLimits, log: ReadLog) -> Table:
    if not re.search(r'[^\s,;|"]', text):
        raise InputError("The file is empty. Download or export it again.")
    if re.match(r'\s*(?:\{\s*["}]|\[\s*[\[{"])', text):
        raise InputError("The file is JSON, which is not read. Download the data as CSV or xlsx.")
    if text.startswith("version https://git-lfs"):
        raise InputError("The file is a Git LFS pointer, not the data. Download the raw file.")
    if text.count("\n") > _LINES_PER_OBSERVATION * limits.max_observations + 1000:
        raise InputError(
            f"The file has far more lines than the limit of {limits.max_observations:,} "
            "observations. Keep one series, a shorter period or one value a day."
        )
    table = _table(split_text(text, log), log)
    if text.endswith("\n") or table.grid.unit != "line":
        return table
    return without_cut_row(table, text.rpartition("\n")[2], log)


def _table(grid: Grid, log: ReadLog) -> Table:
    try:
        return locate_table(with_dates_down(grid, log), log)
    except NoTableError:
        # A spreadsheet that expects another separator puts each whole line in one cell.
        lines = grid.texts(0, np.arange(len(grid)))
        if not any(re.search(r"\d.*[,;\t|].*\d", line[:200]) for line in lines[:100]):
            raise
        grid = split_text("\n".join(line.replace("\n", " ") for line in lines), log)
        return locate_table(with_dates_down(grid, log), log)


@dataclass(frozen=True)
class _Find:
    sheet: Sheet
    table: Table
    log: ReadLog


def _best_sheet(sheets: list[Sheet], log: ReadLog) -> tuple[Table, ReadLog]:
    """The first sheet with dates whose table is not dwarfed by another's."""
    names = [sheet.name for sheet in sheets if not sheet.grid.blank.all()]
    in_archive = log.decided("sheet") is not None  # the option has named a file already
    if not in_archive and (wanted := log.options.sheet):
        matches = [sheet for sheet in sheets if sheet.name == wanted]
        sheets = matches or [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
        if not sheets:
            raise InputError(
                f"There is no sheet {quoted(wanted)}. Choose one of {listed(names)}.", "sheet"
            )
    finds, refusals = [], []
    for sheet in sheets:
        own = log.copy()
        try:
            finds.append(_Find(sheet, _table(sheet.grid, own), own))
        except InputError as refusal:
            refusals.append((len(sheet.grid), refusal))
    if not finds:
        if not refusals:
            raise InputError("The workbook has no sheet of cells. Export the data again.")
        raise max(refusals, key=lambda pair: pair[0])[1]
    best = _likeliest(finds, log.options.column)
    if not in_archive:
        reason = "It is the only sheet with a table of numbers."
        if len(finds) > 1:
            reason = "It is the first sheet with a full series."
            others = [
                f.sheet.name
                for f in finds
                if f is not best and len(f.table.rows) >= 0.1 * len(best.table.rows) > 0
            ]
            if others:
                best.log.notes.append(f"Other sheets hold numbers too: {listed(others, 5)}.")
        best.log.decide("sheet", best.sheet.name, names, reason)
    return best.table, best.log


def _likeliest(finds: list[_Find], column: str | None) -> _Find:
    if len(finds) > 1:
        finds = [find for find in finds if column and find.table.find(column)] or finds
        finds = [find for find in finds if find.sheet.visible and len(find.table.rows) > 2] or finds
        longest = max(len(find.table.rows) for find in finds)
        finds = [
            find
            for find in finds
            if len(find.table.rows) >= min(12, longest) and detect_axis(find.table)
        ] or finds
    longest = max(len(find.table.rows) for find in finds)
    return next(find for find in finds if len(find.table.rows) >= 0.25 * longest)


def _preview(table: Table, log: ReadLog) -> Preview:
    used = {log.decided(option) for option in ("column", "value_column", "date_column")}
    columns = [c for c in table.columns if c.index < _PREVIEW_COLUMNS or c.name in used]
    head = table.rows[:_PREVIEW_ROWS].tolist()
    tail = table.rows[_PREVIEW_ROWS:][-_PREVIEW_ROWS:].tolist()

    def cells(rows: list[int]) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(table.grid.cell(row, c.index)[:100] for c in columns) for row in rows)

    lines = tuple(table.grid.lines[head + tail].tolist())
    return Preview(tuple(column.name for column in columns), cells(head), cells(tail), lines)
