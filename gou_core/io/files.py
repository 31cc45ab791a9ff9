"""Reading from a path or an open file."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import pandas as pd

from gou_core import checks
from gou_core.data.labels import aligned
from gou_core.errors import DataWarning, InputError
from gou_core.io.limits import ReadLimits
from gou_core.io.read_log import NO_VALUE, gathered
from gou_core.io.reader import DEFAULT_LIMITS, DEFAULT_OPTIONS, OpenFile, warnings_of
from gou_core.io.reading import Reading
from gou_core.phrases import counted
from gou_core.settings.declaration import declared
from gou_core.settings.reading import ReadOptions

Source = str | os.PathLike[str] | IO[bytes] | IO[str]


def read_file(
    source: Source, options: ReadOptions = DEFAULT_OPTIONS, limits: ReadLimits = DEFAULT_LIMITS
) -> Reading:
    return open_file(source, options, limits).read(options.column)


def open_file(
    source: Source, options: ReadOptions = DEFAULT_OPTIONS, limits: ReadLimits = DEFAULT_LIMITS
) -> OpenFile:
    """Parse a path or an open file. The content decides the format, never the name."""
    if isinstance(source, str | os.PathLike):
        return OpenFile(_load_path(Path(source), limits), options, limits)
    if not hasattr(source, "read"):
        raise InputError(f"Give a path or an open file, not {type(source).__name__}.")
    content = _load_stream(source, limits)
    if isinstance(content, str):
        content, options = content.encode("utf-8", "replace"), replace(options, encoding=None)
    return OpenFile(content, options, limits)


def _load_path(path: Path, limits: ReadLimits) -> bytes:
    shown = repr(str(path)[:200])
    try:
        path = path.expanduser()
        if path.is_dir():
            raise InputError(f"{shown} is a folder. Name a file in it.")
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.max_bytes + 1)  # a pipe has no size to check beforehand
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file {shown}. Check the path.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{shown} cannot be read: {cause}. Check the path and rights.") from error


def _load_stream(stream: IO[bytes] | IO[str], limits: ReadLimits) -> bytes | str:
    try:
        return stream.read(limits.max_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be read: {error}. Open it in mode 'rb'.") from error


def read_series(
    source: Source,
    column: str | None = None,
    *,
    sheet: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    frequency: str | None = None,
    duplicates: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    header_row: int | str | None = None,
    series_column: str | None = None,
    value_column: str | None = None,
    layout: str | None = None,
    time_column: str | None = None,
    fractions: str | None = None,
    missing_codes: str | None = None,
    minus_signs: str | None = None,
) -> pd.Series[float]:
    """Read one series from a text, spreadsheet, HTML, JSON, XML, Stata or Parquet file.

    The series is ascending, and dated if the file is. An option left at `None` is decided
    from the content. A guessed column, rows without a value, long gaps and signs of damage give a
    `DataWarning`.

    Parameters
    ----------
    source : a path or an open file
    column : a column, or a series in a long file
    sheet : the name of a workbook's sheet
    date_column : a column, or "none" for an undated series
    date_order : "dmy", "mdy", "ymd" or "ydm"
    decimal : "point" or "comma"
    frequency : "daily", "weekly", "monthly", "quarterly" or "yearly" keeps the last
        observation of each period; "original" keeps all
    duplicates : "last", "first", "mean" or "keep", for different values on one date
    separator : "comma", "semicolon", "tab", "pipe", "space" or "none"
    encoding : a name such as "cp1252"
    header_row : the line with the column names, counted from 1, or "none"
    series_column : the column that names the series of a long file, or "none"
    value_column : the column with the values of a long file
    layout : "down" if dates run down a column, "across" if they run across a row, "periods" if
        each row has its hours, days or months across
    time_column : the column with the time of day, the hour or the numbered period; or "none"
    fractions : "yes" if prices are in 32nds or eighths, else "no"
    missing_codes : "drop" or "keep" values such as 9999 and -99 that lie far from the rest
    minus_signs : "keep" them, or "drop" them if they are only marks, as on CRSP's prices

    Returns
    -------
    A Series of floats, named after its column. `attrs["read"]` says what was taken and what
    was left, and a fit's summary repeats it.

    Raises
    ------
    AmbiguityError : the content allows several readings; the message names the option to set
    InputError : the file cannot be used

    Examples
    --------
    >>> gou.read_series("prices.xlsx", column="Settle", frequency="weekly")  # doctest: +SKIP
    """
    header_row = str(header_row) if isinstance(header_row, int) else header_row
    options = {name: value for name, value in locals().items() if name != "source"}
    reading = read_file(source, ReadOptions(**options))
    blanks = [
        f"Left out {counted(dropped.count, 'row')} with no value, first on line {dropped.lines[0]}."
        for dropped in reading.dropped
        if dropped.reason == NO_VALUE
    ]
    for message in (*reading.warnings, *blanks):
        warnings.warn(message, DataWarning, stacklevel=2)
    reading.series.attrs["read"] = reading.summary
    return reading.series


def read_table(
    source: Source, *, columns: str = "all", **options: str | int | None
) -> pd.DataFrame:
    """Read every series of a file, which is parsed once.

    A series that cannot be read is left out with a `DataWarning`.

    Parameters
    ----------
    source : a path or an open file
    columns : "all" that hold numbers; or only the "series", without volumes, ids, flags, restated
        dates, and the open, high and low beside a close. `attrs["left_out"]` says why
    options : those of `read_series`, except for `column`

    Returns
    -------
    A DataFrame with a column a series, and NaN where a series has no value at a date.

    Raises
    ------
    AmbiguityError, InputError : as `read_series` does, if no series can be read

    Examples
    --------
    >>> gou.read_table("prices.xlsx", sheet="Monthly Prices")  # doctest: +SKIP
    """
    if unknown := options.keys() - (declared(ReadOptions).keys() - {"column"}):
        raise InputError(f"read_table has no option {min(unknown)!r}. See read_series for them.")
    texts: dict[str, Any] = {k: str(v) if isinstance(v, int) else v for k, v in options.items()}
    columns = checks.one_of(columns, ("all", "series"), "The choice of columns", "columns")
    file = open_file(source, ReadOptions(**texts))
    left_out = file.side_columns() if columns == "series" else {}
    readings, refusals = file.read_all(left_out)
    refused = gathered([(name, str(error)) for name, error in refusals.items()])
    messages = warnings_of(readings) + [f"{names} was left out. {text}" for names, text in refused]
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=2)
    table = _side_by_side(readings)
    table.attrs |= {"read": file.about_sheets(), "left_out": left_out}
    return table


def _side_by_side(readings: list[Reading]) -> pd.DataFrame:
    """Dated series are matched by their dates, and undated columns by their lines."""
    is_long = any(decision.option == "value_column" for decision in readings[0].decisions)
    by_line = isinstance(readings[0].series.index, pd.RangeIndex) and not is_long
    table = aligned(
        [r.series.set_axis(pd.Index(r.lines)) if by_line else r.series for r in readings]
    )
    return table.reset_index(drop=True) if by_line else table
