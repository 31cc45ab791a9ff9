"""Tables as CSV and as xlsx, in which no text can become a formula."""

import datetime as dt
import io
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from gou_core import progress
from gou_core.data.labels import label_text
from gou_core.errors import InputError
from gou_core.formats.files import write_atomically

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_EXCEL_ROWS = 1_048_575
_EXCEL_FIRST_DATE = dt.datetime(1900, 3, 1)  # earlier ones it cannot hold, or gets wrong


def as_csv(table: pd.DataFrame) -> str:
    """An apostrophe goes before text that a spreadsheet would run: CSV has no other way."""
    table = table.rename(columns=_defused)
    for name in table.select_dtypes(["object", "str"]):
        table[name] = pd.Series(map(_defused, table[name]), table.index, dtype=object)
    return table.to_csv(index=False, lineterminator="\r\n")


def as_csv_file(table: pd.DataFrame) -> bytes:
    # The byte-order mark tells Excel that this is UTF-8.
    return as_csv(table).encode("utf-8-sig", "replace")


def as_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    import xlsxwriter  # slow to import, and often not needed

    total = sum(map(len, sheets.values()))
    if any(len(table) > _EXCEL_ROWS for table in sheets.values()):
        raise InputError(f"A sheet holds at most {_EXCEL_ROWS:,} rows. Export CSV instead.")
    file, done = io.BytesIO(), 0
    # In memory, or the cells would go to temporary files that outlive a deleted upload.
    book = xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True})
    bold = book.add_format({"bold": True, "bottom": 1})
    day, minute = (book.add_format({"num_format": f"yyyy-mm-dd{t}"}) for t in ("", " hh:mm:ss"))
    for title, table in sheets.items():
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(table.columns):
            longest = max((len(str(cell)) for cell in table.iloc[:50, column]), default=0)
            is_text = table.dtypes.iloc[column].kind == "O"
            sheet.set_column(
                column, column, min(max(longest, len(name)) + 2, 80 if is_text else 22)
            )
            _write_text(sheet, 0, column, name, bold)
        for row, cells in enumerate(table.itertuples(index=False, name=None), 1):
            for column, cell in enumerate(cells):
                _write_cell(sheet, row, column, cell, day, minute)
            if (done := done + 1) % 5000 == 0:
                progress.report(done / total)
    book.close()  # not by `with`, which would go on to write a cancelled export
    return file.getvalue()


def write_table(path: Path, title: str, table: pd.DataFrame) -> None:
    """As xlsx if the name says so, and else as CSV."""
    is_workbook = path.suffix.lower() == ".xlsx"
    write_atomically(path, as_workbook({title: table}) if is_workbook else as_csv_file(table))


def _defused(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _write_cell(sheet: Any, row: int, column: int, cell: Any, day: Any, minute: Any) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, int | float) and math.isfinite(cell):
        sheet.write_number(row, column, cell)
    elif pd.isna(cell):
        return
    elif isinstance(cell, dt.datetime) and cell.replace(tzinfo=None) >= _EXCEL_FIRST_DATE:
        sheet.write_datetime(row, column, cell, day if cell.time() == dt.time() else minute)
    else:
        _write_text(sheet, row, column, label_text(cell))


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    text = text.encode("utf-8", "replace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)
