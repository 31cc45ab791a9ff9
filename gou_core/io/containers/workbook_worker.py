"""A program that turns a workbook on standard input into JSON on standard output.

It runs as a process of its own because a damaged workbook can make the native parser abort,
loop or ask for all the memory there is. It imports nothing of this package, to start fast.
"""

import contextlib
import datetime as dt
import io
import json
import sys

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 << 30
_MOST_CELLS = 20_000_000
_NO_MARKS = dict.fromkeys([0, 0x1D, 0x1E, 0x1F])


def _text(cell: object) -> str:
    """The cell as the grid spells it: see TYPED, CELL_END and ROW_END there."""
    if isinstance(cell, str):
        return cell.translate(_NO_MARKS)
    if isinstance(cell, float):
        return "\x1d" + repr(cell).removesuffix(".0")
    if isinstance(cell, dt.datetime):
        # Days stored as fractions come back a millisecond off.
        near = cell + dt.timedelta(milliseconds=2) if cell.year < 9999 else cell
        return str(near.replace(microsecond=0) if near.microsecond <= 4000 else cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def _sheets(data: bytes) -> list[tuple[str, bool, str]]:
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
        rows = sheet.to_python(skip_empty_area=False)
        text = "\x1e".join("\x1f".join(map(_text, row)) for row in rows)
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, text))
    return sheets


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    answer: object
    try:
        answer = _sheets(sys.stdin.buffer.read())
    except PasswordError:
        answer = "password"
    except MemoryError:
        answer = "memory"
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
