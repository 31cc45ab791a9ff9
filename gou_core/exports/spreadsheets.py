"""Tables as CSV and as xlsx, in which no text can become a formula."""

import datetime as dt
import html
import io
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxturbo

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
    if any(len(table) > _EXCEL_ROWS for table in sheets.values()):
        raise InputError(f"A sheet holds at most {_EXCEL_ROWS:,} rows. Export CSV instead.")
    # Not in its constant-memory mode, whose temporary files would outlive a deleted upload.
    file, written = io.BytesIO(), list[tuple[object, str]]()
    for title, table in sheets.items():
        cells = pd.concat([_as_cells(column) for _, column in table.items()], axis=1)
        written.append((cells.rename(columns=_as_cell), title))
        progress.report(0.0)
    xlsxturbo.dfs_to_xlsx(
        written,
        file,
        freeze_panes=True,
        autofit=True,
        column_widths={"_all": 80},
        header_format={"bold": True, "border_bottom": "thin"},
        compression_level=3,
    )
    return file.getvalue()


def write_table(path: Path, title: str, table: pd.DataFrame) -> None:
    """As xlsx if the name says so, and else as CSV."""
    is_workbook = path.suffix.lower() == ".xlsx"
    write_atomically(path, as_workbook({title: table}) if is_workbook else as_csv_file(table))


def _defused(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _as_cells(column: pd.Series) -> pd.Series:
    """Plain numbers and times, of which a series has many, need no look at each."""
    if column.dtype.kind == "M":
        column = column.dt.tz_localize(None)
        if column.min() >= _EXCEL_FIRST_DATE and not column.dt.normalize().equals(column):
            return column
    elif column.dtype.kind in "bif" and not column.isin([math.inf, -math.inf]).any():
        return column
    return pd.Series(map(_as_cell, column), column.index, object, column.name)


def _as_cell(cell: Any) -> Any:
    if isinstance(cell, int | float) and math.isfinite(cell):
        return cell
    if pd.isna(cell):
        return None
    if isinstance(cell, dt.datetime) and cell.replace(tzinfo=None) >= _EXCEL_FIRST_DATE:
        return cell.date() if cell.time() == dt.time() else cell.replace(tzinfo=None)
    text = label_text(cell).encode("utf-8", "replace").decode()
    # The writer takes text between these tags for its own XML.
    return f"<r><t>{html.escape(text)}</t></r>" if re.fullmatch("(?s)<r>.*</r>", text) else text
