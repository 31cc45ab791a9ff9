"""A program that turns a workbook, Stata or Parquet file on standard input into JSON.

It runs as a process of its own because a damaged file can make the native parser abort,
loop or ask for all the memory there is. It imports nothing of this package, to start fast.
"""

import contextlib
import datetime as dt
import io
import json
import sys
from collections.abc import Iterable, Sequence

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 << 30
_MOST_CELLS = 20_000_000
_NO_MARKS = dict.fromkeys([0, 0x1D, 0x1E, 0x1F])

Sheets = list[tuple[str, bool, str]]  # each one's name, whether it is visible, and its cells


def _text(cell: object) -> str:
    """The cell as the grid spells it: see TYPED, CELL_END and ROW_END there."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return "\x1d" + repr(cell).removesuffix(".0")
    if isinstance(cell, dt.datetime):
        # Days stored as fractions come back a millisecond off.
        near = cell + dt.timedelta(milliseconds=2) if cell.year < 9999 else cell
        return str(near.replace(microsecond=0) if near.microsecond <= 4000 else cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell).translate(_NO_MARKS)


def _joined(rows: Iterable[Iterable[object]]) -> str:
    return "\x1e".join("\x1f".join(map(_text, row)) for row in rows)


def _workbook(data: bytes) -> Sheets:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    cells = 0
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_index(index)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > _MOST_CELLS:
            raise MemoryError
        text = _joined(sheet.to_python(skip_empty_area=False))
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, text))
    return sheets


def _stata(data: bytes) -> Sheets:
    import pandas as pd

    frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    for name in frame.select_dtypes("float32"):  # or 3.97 would come out as 3.9700000286
        frame[name] = frame[name].to_numpy().astype(str).astype(float)
    cells = frame.astype(object).where(frame.notna(), None)
    return _one_sheet(list(frame), cells.itertuples(index=False))


def _parquet(data: bytes) -> Sheets:
    from pyarrow import float32, float64, parquet, string

    file = parquet.ParquetFile(io.BytesIO(data))
    about = file.metadata
    unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    if about.num_rows * about.num_columns > _MOST_CELLS or unpacked > int(sys.argv[2]):
        raise MemoryError
    table = file.read(use_threads=False)
    columns = [
        (column.cast(string()).cast(float64()) if column.type == float32() else column).to_pylist()
        for column in table.columns
    ]
    names = ["" if name.startswith("__index") else name for name in table.column_names]
    return _one_sheet(names, zip(*columns, strict=True))


def _one_sheet(names: Sequence[object], rows: Iterable[Iterable[object]]) -> Sheets:
    text = _joined([names]) + "\x1e" + _joined(rows)
    if len(text) > 4 * int(sys.argv[2]):  # a few bytes can repeat a long text a million times
        raise MemoryError
    return [("", True, text)]


_READERS = {"workbook": _workbook, "Stata file": _stata, "Parquet file": _parquet}


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    answer: object
    try:
        answer = _READERS[sys.argv[1]](sys.stdin.buffer.read())
    except PasswordError:
        answer = "password"
    except MemoryError:
        answer = "memory"
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
