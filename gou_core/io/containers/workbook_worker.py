"""A program that turns a workbook, Stata or Parquet file on standard input into JSON.

It runs as a process of its own because a damaged file can make the native parser abort,
loop or ask for all the memory there is. It imports nothing of this package, to start fast.
"""

import contextlib
import datetime as dt
import io
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

_MEMORY = 2 << 30
_BATCH = 2_000_000  # cells
_NO_MARKS = dict.fromkeys([0, 0x1D, 0x1E, 0x1F])

Rows = Iterable[Iterable[object]]
# For each sheet: its name, whether it is visible, its cells, and each column's value labels.
Sheets = Iterator[tuple[str, bool, Rows, list[dict[str, str]]]]
Check = Callable[[int, int], None]  # refuses a sheet of so many rows and columns


def _text(cell: object) -> str:
    """A cell as the text of a grid: see TYPED, CELL_END and ROW_END in cells/grid.py."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, float):
        return "\x1d" + repr(cell).removesuffix(".0")
    if isinstance(cell, Decimal):
        return f"\x1d{cell:f}"
    if isinstance(cell, bytes):
        cell = cell.decode(errors="replace")
    if isinstance(cell, dt.datetime):
        # Days stored as fractions come back a millisecond off.
        near = cell + dt.timedelta(milliseconds=2) if cell.year < 9999 else cell
        return str(near.replace(microsecond=0) if near.microsecond <= 4000 else cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell).translate(_NO_MARKS)


def _zipped_workbook(file: io.BytesIO, check: Check) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(file)
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check(last_row + 1, last_column + 1)
            rows = sheet.to_python(skip_empty_area=False)
            yield about.name, about.visible == SheetVisibleEnum.Visible, rows, []


def _xls(file: io.BytesIO, check: Check) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=file.read(), logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        check(sheet.nrows, sheet.ncols)
        yield sheet.name, not sheet.visibility, (map(value, row) for row in sheet.get_rows()), []


def _stata(file: io.BytesIO, check: Check) -> Sheets:
    from pandas.io.stata import StataReader

    with StataReader(file, convert_categoricals=False) as reader:
        reader.variable_labels()  # loads the header, most of which pandas keeps private
        header = vars(reader)
        check(header["_nobs"], header["_nvar"])
        # pandas would leave as numbers the dates that are aligned left.
        formats = header["_fmtlist"] = [form.replace("%-", "%") for form in header["_fmtlist"]]
        if any(form.startswith(("%tC", "%tb")) for form in formats):
            sys.exit("Refused: calendar")
        frame, sets = reader.read(), reader.value_labels()  # type: ignore[attr-defined]
    for name, form in zip(frame, formats, strict=True):
        if re.fullmatch(r"%tc[HhMmSsAaPp:._]+", form) and frame[name].dt.year.max() == 1960:
            frame[name] = frame[name].dt.time  # which is stored on the first day of 1960
    labels = [
        {str(code): _text(label) for code, label in sets.get(name, {}).items()}
        for name in header["_lbllist"]
    ]
    yield "", True, _rows_of(frame), labels


def _parquet(file: io.BytesIO, check: Check) -> Sheets:
    import pandas as pd
    from pyarrow import parquet

    about = parquet.read_metadata(file)
    check(about.num_rows, about.num_columns)
    frame = pd.read_parquet(file, use_threads=False, pre_buffer=False)
    if frame.index.name or not isinstance(frame.index, pd.RangeIndex):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    yield "", True, _rows_of(frame), []


def _rows_of(frame: Any) -> Rows:
    yield frame.columns
    step = _BATCH // (frame.shape[1] or 1) + 1
    for start in range(0, len(frame), step):
        columns = frame.iloc[start : start + step].items()
        yield from zip(*(_cells(column) for _, column in columns), strict=True)


def _cells(column: Any) -> Any:
    if column.dtype.name.startswith("period"):
        column = column.dt.start_time
    if column.dtype.name.startswith("interval"):
        return column.array.left
    if column.dtype.kind == "M":  # as text, since unlike a workbook's times they need no rounding
        return [str(time) if time == time else None for time in column.dt.to_pydatetime()]
    if column.dtype.name.lower() in ("float16", "float32"):  # or 3.97 would be 3.9700000286
        column = column.astype(str).astype(float)
    return column.astype(object).where(column.notna(), None).tolist()


_READERS = {
    "workbook": _zipped_workbook,
    "xls workbook": _xls,
    "Stata file": _stata,
    "Parquet file": _parquet,
}


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    most_rows, cells_left, text_left = map(int, sys.argv[2:])

    def check(rows: int, columns: int) -> None:
        nonlocal cells_left
        if rows > most_rows or (cells_left := cells_left - rows * columns) < 0:
            raise MemoryError

    sheets, file = [], io.BytesIO(sys.stdin.buffer.read())
    for name, visible, rows, labels in _READERS[sys.argv[1]](file, check):
        lines = []
        for row in rows:
            lines.append("\x1f".join(map(_text, row)))
            if (text_left := text_left - len(lines[-1])) < 0:  # a few bytes can repeat a long text
                raise MemoryError
        sheets.append((name, visible, "\x1e".join(lines), labels))
    sys.stdout.buffer.write(json.dumps(sheets, ensure_ascii=False).encode(errors="replace"))


if __name__ == "__main__":
    main()
