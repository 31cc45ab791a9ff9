"""The reader against `pandas.read_csv` with dates: `python -m benchmarks.reading`.

pandas is told the separator, the decimal mark and the date format; the reader finds them.
"""

from __future__ import annotations

import io
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measuring import in_turns, show, time_text
from gou_core.io import ReadLimits, read_bytes, read_table

SIZES = (100_000, 1_000_000)
SERIES = (200, 2000)
REPEATS = 3
LIMITS = ReadLimits(max_bytes=100 * 1024**2)  # a million rows of bars are over the usual limit


@dataclass(frozen=True)
class Dialect:
    name: str
    bars: bool = False
    separator: str = ","
    decimal: str = "."
    date_format: str = "%Y-%m-%d %H:%M:%S"
    digits: int | None = 2
    quoted: bool = False


DIALECTS = (
    Dialect("Clean: ISO time, price"),
    Dialect("Clean: ISO time, 17-digit price", digits=None),
    Dialect("Clean: ISO time, OHLC, volume", bars=True),
    Dialect("Every cell in quotes", quoted=True),
    Dialect("Day first, decimal comma", separator=";", decimal=",", date_format="%d.%m.%Y %H:%M"),
    Dialect("Month names, AM/PM", date_format="%b %d %Y %I:%M %p"),
)


def write(dialect: Dialect, rows: int) -> bytes:
    generator = np.random.default_rng(0)
    close = 60 * np.exp(generator.normal(0, 0.0005, rows).cumsum())
    times = pd.date_range("2015-01-01", periods=rows, freq="min")
    frame = pd.DataFrame({"Date": times.strftime(dialect.date_format)})
    if dialect.bars:
        frame = frame.assign(Open=close + 0.1, High=close + 0.3, Low=close - 0.3)
    frame["Close"] = close
    if dialect.bars:
        frame["Volume"] = generator.integers(1, 90_000, rows)
    if dialect.digits is not None:
        frame = frame.round(dialect.digits)
    return frame.to_csv(
        index=False,
        sep=dialect.separator,
        decimal=dialect.decimal,
        quoting=1 if dialect.quoted else 0,
    ).encode()


def with_pandas(data: bytes, dialect: Dialect) -> pd.Series[float]:
    frame = pd.read_csv(
        io.BytesIO(data),
        sep=dialect.separator,
        decimal=dialect.decimal,
        parse_dates=["Date"],
        date_format=dialect.date_format,
        index_col="Date",
    )
    return frame["Close"]


def with_reader(data: bytes) -> pd.Series[float]:
    return read_bytes(data, limits=LIMITS).series


def peak_bytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def measured(dialect: Dialect, rows: int) -> list[str]:
    data = write(dialect, rows)
    plain, ours = partial(with_pandas, data, dialect), partial(with_reader, data)
    pd.testing.assert_series_equal(ours(), plain(), rtol=1e-12)
    seconds = in_turns({"pandas": plain, "reader": ours}, REPEATS)
    return [
        dialect.name,
        f"{rows:,}",
        f"{len(data) / 1e6:.1f}",
        *map(time_text, seconds.values()),
        f"{seconds['reader'] / seconds['pandas']:.2f}×",
        f"{peak_bytes(ours) / len(data):.1f}×",
    ]


def many_series(count: int, is_long: bool) -> bytes:
    values = 60 + np.random.default_rng(0).normal(0, 0.1, (250, count)).cumsum(axis=0)
    dates = pd.bdate_range("2020-01-01", periods=len(values), name="Date")
    frame = pd.DataFrame(values.round(2), dates).add_prefix("S")
    if is_long:
        frame = frame.melt(var_name="Ticker", ignore_index=False)
    return frame.to_csv().encode()


def table_of(data: bytes) -> pd.DataFrame:
    return read_table(io.BytesIO(data))


def growth(is_long: bool) -> list[str]:
    """The ratio is that of the numbers of series, if reading is linear in them."""
    works = {str(count): partial(table_of, many_series(count, is_long)) for count in SERIES}
    few, many = in_turns(works, 1).values()
    return ["Long" if is_long else "Wide", time_text(few), time_text(many), f"{many / few:.1f}×"]


def main() -> None:
    show(
        ["File", "Rows", "MB", "pandas", "Reader", "Ratio", "Reader's peak memory / file"],
        (measured(dialect, rows) for dialect in DIALECTS for rows in SIZES),
    )
    show(
        ["read_table, 250 dates", *(f"{count:,} series" for count in SERIES), "Ratio"],
        map(growth, (False, True)),
    )


if __name__ == "__main__":
    main()
