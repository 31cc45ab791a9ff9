"""Columns of numbers that are no series of their own: volumes, ids, flags, dates, a bar's open."""

from collections import defaultdict

import numpy as np
import pandas as pd

from gou_core.io.cells.header_words import LABEL, Rank, is_time_name, rank, subject_of
from gou_core.io.dates.numeric_dates import notation_of
from gou_core.io.dates.time_axis import moves_like_a_clock
from gou_core.io.read_log import quoted
from gou_core.io.series.value_column import bars_among
from gou_core.io.tables.table import Column


def side_columns(columns: list[Column]) -> dict[str, str]:
    """By name, why a column is no series of its own. Empty if no series would be left."""
    prices: dict[tuple[str, ...], list[Column]] = defaultdict(list)  # by their subject
    for column in columns:
        if rank(column.name) <= Rank.VALUE and column.filled:
            prices[subject_of(column.name)].append(column)
    mains = {subject: min(each, key=_price_order) for subject, each in prices.items()}
    found = {column.name: _why_no_series(column, mains) for column in columns}
    if not mains and (bars := bars_among(columns)):
        found |= {column.name: _another_price(bars[-1]) for column in bars[:-1]}
        after = (c for c in columns if c.index > bars[-1].index and not c.title)
        found |= {column.name: _no_price(bars[-1]) for column in after}
    found = {name: reason for name, reason in found.items() if reason}
    return found if len(found) < len(columns) else {}


def _price_order(column: Column) -> tuple[bool, Rank]:
    return not column.finite.any(), rank(column.name)


def _why_no_series(column: Column, mains: dict[tuple[str, ...], Column]) -> str:
    """Why a column is no series, or "". Its name counts only beside a price it belongs to."""
    own, main = rank(column.name), mains.get(subject_of(column.name))
    if own > Rank.VALUE and (reason := disguise_of(column)):
        return reason
    if own == Rank.NO_PRICE and (main := main or mains.get(())):
        return _no_price(main)
    is_of_a_bar = own == Rank.OTHER_PRICE or own <= Rank.ADJUSTED
    return _another_price(main) if main and is_of_a_bar and own != rank(main.name) else ""


def disguise_of(column: Column) -> str:
    """Why a column's numbers measure nothing, as dates, flags and ids do not; else ""."""
    is_whole, notation = not (column.finite % 1).any(), notation_of(column.finite, column.texts)
    is_a_date = notation and notation.evidence == "none" and len(set(column.finite)) > 9
    is_named = is_time_name(column.title) and rank(column.title) == Rank.NO_PRICE
    if is_named or moves_like_a_clock(column) or is_a_date:
        return "It restates the date, or counts the rows."
    if is_whole and len(set(column.finite)) <= 2 < len(column.finite) / 3:
        return "It has only one or two values, as a flag does."
    is_label = LABEL.are_all_of(column.name.replace("_", " ").split()[-1])
    return "It is an id or a code." if is_whole and is_label else ""


def restates_dates(series: pd.Series) -> bool:
    """Whether the values are their own dates, as years or in any numeric notation."""
    some = series.iloc[:: len(series) // 100 + 1]
    if not isinstance(some.index, pd.DatetimeIndex) or len(some) < 6 or some.nunique() < 3:
        return False
    values, days = some.to_numpy(), some.index.to_numpy().astype("M8[D]")
    if np.abs(values - 1970 - days.astype(float) / 365.25).max() < 1.1:
        return True
    notation = notation_of(values, [f"{values[-1]:.0f}"])
    dates = (convert(values) for convert in (notation.orders.values() if notation else ()))
    return any((abs(each - days) <= np.timedelta64(31, "D")).mean() > 0.9 for each in dates)


def _no_price(main: Column) -> str:
    return f"It is a volume, a change or the like, beside {quoted(main.name)}."


def _another_price(main: Column) -> str:
    return f"It is another price of the same thing as {quoted(main.name)}."
