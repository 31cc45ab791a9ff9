"""A program that turns a workbook, Stata or Parquet file on standard input into JSON.

It runs as a process of its own because a damaged file can make the native parser abort,
loop or ask for all the memory there is. It imports nothing of this package, to start fast.
"""

import contextlib
import datetime as dt
import faulthandler
import io
import json
import re
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

_MEMORY = 2 << 30
_BATCH = 2_000_000  # cells
_NO_MARKS = dict.fromkeys([0, 0x1D, 0x1E, 0x1F])
_OLD_STEPS = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}
_AFTER_LEAP_SECONDS = (
    "1972-07 1973 1974 1975 1976 1977 1978 1979 1980 1981-07 1982-07 1983-07 1985-07 1988 1990 "
    "1991 1992-07 1993-07 1994-07 1996 1997-07 1999 2006 2009 2012-07 2015-07 2017"
)

# For each sheet: its name, whether it is visible, its cells, and each column's value labels.
Sheets = list[tuple[str, bool, str, list[dict[str, str]]]]


class _RefusalError(Exception):
    """A refusal of the file. The argument is a key of `_REFUSALS` in workbooks.py."""


@dataclass
class _Allowance:
    """What is left of the limits."""

    rows: int  # of each sheet
    cells: int
    size: int
    seconds: float  # the least time that a step is given

    def expect(self, rows: int = 0, columns: int = 0, size: int = 0) -> None:
        """Refuse a step that passes the limits, or else set a generous deadline for the step."""
        self.cells -= rows * columns
        if rows > self.rows or self.cells < 0:
            raise MemoryError
        seconds = self.seconds + 1e-4 * rows * columns + 2e-6 * size
        faulthandler.dump_traceback_later(seconds, exit=True)  # also ends a loop in native code

    def joined(self, rows: Iterable[Iterable[object]]) -> str:
        lines = []
        for row in rows:
            lines.append("\x1f".join(map(_text, row)))
            self.size -= len(lines[-1].encode(errors="replace"))
            if self.size < 0:  # a few bytes can repeat a long text a million times
                raise MemoryError
        return "\x1e".join(lines)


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


def _workbook(data: bytes, allowance: _Allowance) -> Sheets:
    size = len(data)
    if data.startswith(b"PK"):
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    allowance.expect(size=size)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise
    except CalamineError:  # calamine names the cause only when a file name gives the format
        with contextlib.suppress(Exception):
            return _old_workbook(data, allowance)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "a.ods" if data.startswith(b"PK") else "a.xls")
            path.write_bytes(data)
            CalamineWorkbook.from_path(path).close()
        raise
    sheets: Sheets = []
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_index(index)
        last_row, last_column = sheet.end or (0, 0)
        allowance.expect(last_row + 1, last_column + 1, size)
        text = allowance.joined(sheet.to_python(skip_empty_area=False))
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, text, []))
    return sheets


def _old_workbook(data: bytes, allowance: _Allowance) -> Sheets:
    """Read with the slower xlrd an xls file that calamine refuses for the order of streams."""
    import xlrd

    sheets: Sheets = []
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        allowance.expect(sheet.nrows, sheet.ncols, len(data))
        text = allowance.joined(map(value, row) for row in sheet.get_rows())
        sheets.append((sheet.name, not sheet.visibility, text, []))
    return sheets


def _stata(data: bytes, allowance: _Allowance) -> Sheets:
    from pandas.io.stata import StataReader

    allowance.expect(size=len(data))
    with StataReader(io.BytesIO(data), convert_categoricals=False) as reader:
        reader.variable_labels()  # loads the header, most of which pandas keeps private
        header = vars(reader)
        allowance.expect(header["_nobs"], header["_nvar"], len(data))
        # pandas would leave as numbers the dates that are aligned left or count leap seconds.
        formats = [form.replace("%-", "%") for form in header["_fmtlist"]]
        header["_fmtlist"] = [form.replace("%tC", "%tc") for form in formats]
        frame, sets = reader.read(), reader.value_labels()  # type: ignore[attr-defined]
    labels = [
        {str(code): _text(label) for code, label in sets.get(name, {}).items()}
        for name in header["_lbllist"]
    ]
    step = _BATCH // len(formats) + 1
    parts = (frame.iloc[start : start + step] for start in range(0, len(frame), step))
    columns = (map(_stata_cells, (part[name] for name in part), formats) for part in parts)
    return [("", True, allowance.joined(_rows(list(frame), columns)), labels)]


def _stata_cells(column: Any, form: str) -> Any:
    import numpy as np

    if form.startswith("%tC"):
        leaps = np.array(_AFTER_LEAP_SECONDS.split(), "M8[ms]")
        leaps += 1000 * np.arange(1, len(leaps) + 1)
        column = column - leaps.searchsorted(column.to_numpy(), "right").astype("m8[s]")
    if re.fullmatch(r"%t[cC][HhMmSsAaPp:._]+", form) and (column.dropna().dt.year == 1960).all():
        return column.dt.time  # a time of day alone is stored on the first day of 1960
    if form.startswith("%tb"):  # business days are no dates without their calendar file
        return [f"business day {day:.0f}" if day == day else None for day in column]
    return _cells(column)


def _parquet(data: bytes, allowance: _Allowance) -> Sheets:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(data))
    about, schema = file.metadata, file.schema_arrow
    size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    if 4 * size > allowance.size:
        raise MemoryError
    allowance.expect(about.num_rows, about.num_columns, size)
    notes = schema.pandas_metadata or {}
    by_field = {note.get("field_name"): note for note in notes.get("columns", ())}
    names = ["" if name.startswith("__index") else name for name in schema.names]
    columns = (
        [_arrow_cells(c, f, by_field.get(f.name, {})) for c, f in zip(batch, schema, strict=True)]
        for batch in file.iter_batches(_BATCH // (len(names) or 1) + 1, use_threads=False)
    )
    rows = _rows(names, columns)
    for index in notes.get("index_columns", ()):
        # Evenly spaced labels, such as years, are only noted. Unnamed, they are row numbers.
        if isinstance(index, dict) and index["name"]:
            labels = range(index["start"], index["stop"], index["step"])
            if len(labels) == about.num_rows:
                pairs = zip(chain([index["name"]], labels), rows, strict=True)
                rows = ((*row, label) for label, row in pairs)
    return [("", True, allowance.joined(rows), [])]


def _arrow_cells(column: Any, field: Any, note: dict[str, Any]) -> Any:
    """An Arrow column's cells. `note` is pandas' record of types that Parquet lacks."""
    import pandas as pd
    from pyarrow import types

    kind, own = str(note.get("numpy_type")), field.metadata or {}
    if own.get(b"ARROW:extension:name") == b"pandas.period":  # present even without the note
        kind = "period[{freq}]".format_map(json.loads(own[b"ARROW:extension:metadata"]))
    if kind.startswith("period[") and types.is_integer(column.type):
        step = re.sub("[A-Z]+", lambda old: _OLD_STEPS.get(old[0], old[0]), kind[7:-1], count=1)
        ordinals = column.cast("int64").fill_null(-(2**63)).to_numpy()  # the ordinal of NaT
        try:
            starts = pd.PeriodIndex.from_ordinals(ordinals, freq=step).to_timestamp()
            return _cells(pd.Series(starts))
        except ValueError:
            raise _RefusalError("periods") from None
    if kind.startswith("interval[") and types.is_struct(column.type):
        column = column.flatten()[0]
    if types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if not (types.is_temporal(column.type) or types.is_floating(column.type)):
        return column.to_pylist()
    cells = column.to_pandas()
    zone = (note.get("metadata") or {}).get("timezone")
    return _cells(cells.dt.tz_convert(zone) if zone and getattr(column.type, "tz", 0) else cells)


def _cells(column: Any) -> Any:
    if column.dtype.kind == "M":  # as text, since unlike a workbook's times they need no rounding
        return [str(time) if time == time else None for time in column.dt.to_pydatetime()]
    if column.dtype in ("float16", "float32"):  # or 3.97 would come out as 3.9700000286
        column = column.to_numpy().astype(str).astype(float)
    return column.tolist()


def _rows(names: list[str], batches: Iterable[Iterable[Any]]) -> Iterator[Iterable[object]]:
    return chain([names], chain.from_iterable(zip(*batch, strict=True) for batch in batches))


_READERS = {"workbook": _workbook, "Stata file": _stata, "Parquet file": _parquet}


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    allowance = _Allowance(*json.loads(sys.argv[2]))
    allowance.expect()
    try:
        sheets = _READERS[sys.argv[1]](sys.stdin.buffer.read(), allowance)
        answer = json.dumps(sheets, ensure_ascii=False).encode(errors="replace")
    except PasswordError:
        answer = b'"password"'
    except MemoryError:
        answer = b'"memory"'
    except _RefusalError as refusal:
        answer = json.dumps(str(refusal)).encode()
    faulthandler.cancel_dump_traceback_later()
    sys.stdout.buffer.write(answer)


if __name__ == "__main__":
    main()
