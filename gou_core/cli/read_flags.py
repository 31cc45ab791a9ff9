"""The flags of every command that reads a file; each is a field of `ReadOptions`."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(
        name, metavar=metavar, help=text, rich_help_panel="Reading the file", show_default=False
    )


File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="CSV, text, Excel, ODS or HTML, also zipped or gzipped.",
        readable=False,  # the reader words its own refusals
        show_default=False,
    ),
]
Column = Annotated[str | None, _flag("--column", "NAME", "A column, or a series in a long file.")]
Sheet = Annotated[str | None, _flag("--sheet", "NAME", "The sheet of a workbook.")]
DateColumn = Annotated[
    str | None, _flag("--date-column", "NAME", "The column of dates, or none for no dates.")
]
DateOrder = Annotated[str | None, _flag("--date-order", "ORDER", "dmy, mdy or ymd.")]
Decimal = Annotated[str | None, _flag("--decimal", "MARK", "point or comma.")]
Frequency = Annotated[
    str | None,
    _flag(
        "--frequency",
        "PERIOD",
        "Keep each period's last value: daily, weekly, monthly, quarterly or yearly.",
    ),
]
Duplicates = Annotated[
    str | None,
    _flag("--duplicates", "RULE", "For different values on one date: last, first, mean or keep."),
]
Separator = Annotated[
    str | None, _flag("--separator", "NAME", "comma, semicolon, tab, pipe, space or none.")
]
Encoding = Annotated[str | None, _flag("--encoding", "NAME", "Such as utf-8, cp1252 or gbk.")]
HeaderRow = Annotated[
    str | None, _flag("--header-row", "LINE", "The line with the column names, from 1, or none.")
]
SeriesColumn = Annotated[
    str | None,
    _flag("--series-column", "NAME", "The column that names the series of a long file, or none."),
]
ValueColumn = Annotated[
    str | None, _flag("--value-column", "NAME", "The column with the values of a long file.")
]
Layout = Annotated[
    str | None, _flag("--layout", "WAY", "The way the dates run: down a column or across a row.")
]
