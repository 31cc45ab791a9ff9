"""Bytes to a series: unpack, decode, find the sheet and its table, extract."""

import re
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gou_core.arrays import Integers
from gou_core.data.collection import Collection
from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.header_words import fold, rank
from gou_core.io.containers.delimited import split_text
from gou_core.io.containers.opening import open_sheets
from gou_core.io.containers.workbooks import Sheet
from gou_core.io.dates.time_axis import detect_axis
from gou_core.io.doubts import Doubt, doubts_on, saw_tooth, unread_numbers
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import ReadLog, gathered, quoted, quoted_list
from gou_core.io.reading import AmbiguityError, Preview, Reading
from gou_core.io.series.extraction import Extracted, extract_series, series_names
from gou_core.io.series.side_columns import disguise_of, side_columns
from gou_core.io.tables.fractions import with_decimals
from gou_core.io.tables.locating import NoTableError, locate_table
from gou_core.io.tables.ragged_rows import without_cut_row
from gou_core.io.tables.reshaping import with_dates_down
from gou_core.io.tables.table import Table
from gou_core.phrases import counted
from gou_core.progress import report, stage
from gou_core.settings.reading import LAYOUTS, ReadOptions

DEFAULT_OPTIONS = ReadOptions()
DEFAULT_LIMITS = ReadLimits()

_OPENED = 0.4  # the share of the progress that goes to opening the file
_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 40


def read_bytes(
    data: bytes, options: ReadOptions = DEFAULT_OPTIONS, limits: ReadLimits = DEFAULT_LIMITS
) -> Reading:
    """Read one series from the content of a file. Pasted text is given as UTF-8."""
    return OpenFile(data, options, limits).read(options.column)


class OpenFile:
    """A file that is parsed once, for any number of its series."""

    def __init__(self, data: bytes, options: ReadOptions, limits: ReadLimits) -> None:
        log = ReadLog(options)
        report(0)
        sheets = open_sheets(data, limits, log)
        report(_OPENED / 2)
        self._found = _best_sheet(sheets, log)
        report(_OPENED)
        self._limits = limits

    def read(self, column: str | None = None) -> Reading:
        with stage(_OPENED, 1):
            return self._read(column)

    def _read(self, column: str | None) -> Reading:
        report(0)
        table = self._found.table
        found, log = self._checked(self._found.log.copy(column=column))
        return Reading(
            found.series,
            log.decisions(),
            tuple(log.dropped),
            tuple(log.warnings),
            tuple(log.notes),
            _preview(table, log),
            _summary(table, found, log),
            {} if table.is_reshaped else found.columns,
            table.grid.lines[found.rows],
            tuple(log.remarks),
        )

    def _checked(self, log: ReadLog) -> tuple[Extracted, ReadLog]:
        """The first reading that raises no doubt; else the likeliest, warned of or asked about."""
        table, fresh = self._found.table, log.copy()
        found = extract_series(table, self._limits, log)
        for doubt in doubts_on(table, found, log):
            for value in doubt.others:
                other = fresh.copy(**{doubt.option: value})
                with suppress(InputError):
                    better = extract_series(table, self._limits, other)
                    if not doubts_on(table, better, other) and _mends(table, better, doubt):
                        other.explain(doubt.option, "The likelier reading failed a check.")
                        if doubt.option != "date_column" and len(doubt.others) > 1:
                            other.guess(value, [each for each in doubt.others if each != value])
                        return better, other
            if doubt.must_ask:
                raise AmbiguityError(doubt.text, doubt.option, log.choices(doubt.option)[-50:])
            log.warnings.append(doubt.text)
        return found, log

    def other_sheets(self) -> tuple[str, ...]:
        log = self._found.log
        return tuple(name for name, _ in log.choices("sheet") if name != log.decided("sheet"))

    def about_sheets(self) -> str:
        """Which sheet was read and which were not, if there are several."""
        if not (others := self.other_sheets()):
            return ""
        sheet = str(self._found.log.decided("sheet"))
        return f"Read the sheet {quoted(sheet)}, and not {quoted_list(others, 4)}."

    def read_all(self, without: Container[str] = ()) -> tuple[list[Reading], dict[str, InputError]]:
        """The readings, and by name the error of each unreadable series. Raises if all fail."""
        readings, refusals = [], {}
        names = [name for name in self.names() if name not in without]
        self._limits.check_series(len(names))
        for done, name in enumerate(names):
            try:
                with stage(_OPENED, 1), stage(done / len(names), (done + 1) / len(names)):
                    readings.append(self._read(name))
            except InputError as error:
                refusals[name] = error
        if not readings:
            raise next(iter(refusals.values()))
        return readings, refusals

    def collection(self, source: str, all_columns: bool = True) -> Collection:
        left_out = {} if all_columns else self.side_columns()
        readings, refusals = self.read_all(left_out)
        series = {str(reading.series.name): reading.series for reading in readings}
        series |= {name: pd.Series(dtype=float, name=name) for name in refusals}
        refused = {name: str(error) for name, error in refusals.items()}
        asked = (each for each in refusals.values() if isinstance(each, AmbiguityError))
        questions = {str(each.setting): each.choices for each in asked if each.setting != "column"}
        sheets, warnings = (self.about_sheets(), self.other_sheets()), tuple(warnings_of(readings))
        return Collection(series, refused, source, left_out, *sheets, warnings, questions)

    def side_columns(self) -> dict[str, str]:
        """By name, why a column is no series of its own. A long file has no such columns."""
        columns = [self._found.table.by_name.get(name) for name in self.names()]
        return side_columns(list(filter(None, columns))) if all(columns) else {}

    def names(self) -> list[str]:
        """The names of the file's series, including any that cannot be read."""
        return list(series_names(self._found.table, self._found.log.copy(column=None)))


def warnings_of(readings: list[Reading]) -> list[str]:
    said = [(str(each.series.name), warning) for each in readings for warning in each.warnings]
    return [f"{names}: {message}" for names, message in gathered(said)]


def _mends(table: Table, found: Extracted, doubt: Doubt) -> bool:
    """Whether a retried reading mends the doubt, whose check the retry's option turned off."""
    if doubt.option == "date_column":
        return found.axis is not None and found.axis.is_dated
    return not disguise_of(found.column) and bool(found.column.title or table.header is None)


def _count_lines(grid: Grid, rows: Integers) -> int:
    return int(np.count_nonzero(np.diff(np.sort(grid.lines[rows])))) + 1


def _summary(table: Table, found: Extracted, log: ReadLog) -> str:
    grid, name = table.grid, str(found.series.name)
    taken = _count_lines(grid, found.rows)
    held = log.once("lines", lambda _: _count_lines(grid, np.flatnonzero(~grid.blank)))
    if table.header is not None and grid.lines[table.header] < grid.lines[table.rows[0]]:
        held -= 1
    guess = " (a guess)" if log.has_guessed else ""
    sheet = f" in {quoted(str(log.decided('sheet')))}" if len(log.choices("sheet")) > 1 else ""
    whose = "its" if sheet else "the file's"
    line = (
        f"Read {quoted(name)}{guess}{sheet} from {taken:,} of {whose} {counted(held, grid.unit)}."
    )
    is_long = log.decided("value_column") is not None
    kinds = {
        "column": "series" if is_long else "columns",
        "value_column": "columns",
        "sheet": "sheets",
    }
    for option, kind in kinds.items():
        choices = log.choices(option)
        if others := [each for each, _ in choices[:5] if each != log.decided(option)]:
            line += f" Other {kind}: {quoted_list(others, 4, len(choices) - 1)}."
    return line


@dataclass(frozen=True)
class _SheetTable:
    sheet: Sheet
    table: Table
    log: ReadLog


def _table_in(sheet: Sheet, log: ReadLog) -> _SheetTable:
    grid = sheet.grid
    try:
        table, log = _located(grid, log)
    except NoTableError:
        # A spreadsheet that expects another separator puts each whole line in one cell.
        lines = grid.texts(0, np.arange(len(grid)))
        if not any(re.search(r"\d.*[,;\t|].*\d", line[:200]) for line in lines[:100]):
            raise
        text = "\n".join(line.replace("\n", " ") for line in lines)
        table, log = _located(split_text(text, log), log)
    if sheet.open_line and table.grid.unit == "line":
        table = without_cut_row(table, sheet.open_line, log)
    return _SheetTable(sheet, table, log)


def _located(grid: Grid, log: ReadLog) -> tuple[Table, ReadLog]:
    """The grid's table, with dates running down, and the log to go on with.

    Columns that were only guessed to be periods stay columns if, joined, they saw up and down.
    """
    plain, own = with_decimals(grid, log), log.copy()
    shaped = with_dates_down(plain, own)
    table = replace(locate_table(shaped, own), is_reshaped=shaped is not plain)
    doubts = [saw_tooth(table) if log.options.layout is None else None]
    if doubts[0] and own.has_guessed_layout:
        log.decide("layout", "down", LAYOUTS, "As one series the columns would saw up and down.")
        return locate_table(plain, log), log
    if shaped is not plain:
        doubts.append(unread_numbers(plain, shaped.source_rows))
    own.warnings += [doubt.text for doubt in doubts if doubt]
    return table, own


def _best_sheet(sheets: list[Sheet], log: ReadLog) -> _SheetTable:
    """The first sheet with dates whose table is not dwarfed by another's."""
    if len(sheets) == 1 and not sheets[0].name:
        return _table_in(sheets[0], log)
    names = [sheet.name for sheet in sheets if not sheet.grid.blank.all()]
    in_archive = log.decided("sheet") is not None  # the option has named a file already
    if not in_archive and (wanted := log.options.sheet):
        matches = [sheet for sheet in sheets if sheet.name == wanted]
        sheets = matches or [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
        if not sheets:
            raise InputError(
                f"There is no sheet {quoted(wanted)}. Choose one of {quoted_list(names)}.", "sheet"
            )
    finds, refusals = [], []
    for sheet in sheets:
        try:
            finds.append(_table_in(sheet, log.copy()))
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
            sizeable = (f for f in finds if len(f.table.rows) >= 0.1 * len(best.table.rows) > 0)
            if others := [find.sheet.name for find in sizeable if find is not best]:
                best.log.notes.append(f"Other sheets hold numbers too: {quoted_list(others, 5)}.")
        best.log.decide("sheet", best.sheet.name, names, reason)
    return best


def _likeliest(finds: list[_SheetTable], column: str | None) -> _SheetTable:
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
    finds = [find for find in finds if len(find.table.rows) >= 0.25 * longest]
    if finds[0].table.grid.unit == "record":  # the order of lists in JSON or XML means nothing
        return min(finds, key=lambda find: rank(find.sheet.name))
    return finds[0]


def _preview(table: Table, log: ReadLog) -> Preview:
    used = {log.decided(option) for option in ("column", "value_column", "date_column")}
    shown = {*table.columns[:_PREVIEW_COLUMNS], *map(table.by_name.get, filter(None, used))}
    columns = sorted(filter(None, shown), key=lambda column: column.index)
    head = table.rows[:_PREVIEW_ROWS].tolist()
    tail = table.rows[_PREVIEW_ROWS:][-_PREVIEW_ROWS:].tolist()

    def cells(rows: list[int]) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(table.grid.cell(row, c.index)[:100] for c in columns) for row in rows)

    lines = tuple(table.grid.lines[head + tail].tolist())
    return Preview(tuple(column.name for column in columns), cells(head), cells(tail), lines)
