"""Bytes to a series."""

import io

import pandas as pd

from gou_core.errors import InputError
from gou_core.io.options import ReadLimits, ReadOptions
from gou_core.io.reading import Decision, Preview, Reading

DEFAULT_OPTIONS = ReadOptions()
DEFAULT_LIMITS = ReadLimits()


def read_bytes(
    data: bytes, options: ReadOptions = DEFAULT_OPTIONS, limits: ReadLimits = DEFAULT_LIMITS
) -> Reading:
    """Read a CSV file whose first column holds ISO dates."""
    limits.check_size(len(data))
    try:
        table = pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False)
        names = list(table.columns[1:])
        name = options.column or next((n for n in names if n in ("Close", "Price")), names[0])
        dates = pd.DatetimeIndex(pd.to_datetime(table.iloc[:, 0], format="ISO8601"))
        values = pd.to_numeric(table[name], errors="coerce").to_numpy(float)
    except (ValueError, LookupError) as error:
        raise InputError("The file is not a CSV table of ISO dates and numbers.") from error
    series = pd.Series(values, dates, name=name).dropna().sort_index(kind="stable")
    if series.empty:
        raise InputError(f"Column {name!r} holds no numbers.", "column")
    limits.check_observations(len(series))
    column = Decision("column", "Column", name, tuple((n, n) for n in names), "It holds numbers.")
    head = tuple(map(tuple, table.head().to_numpy().tolist()))
    preview = Preview(tuple(table.columns), head, (), tuple(range(2, 2 + len(head))))
    return Reading(series, (column,), (), (), (), preview)
