"""Prices in 32nds (127-03, 99:05, 126'040, 99-16+), eighths (451-2) or written fractions (12 1/2).

A cell alone cannot tell: 99-16 may be a span of hours, 1400-2 a month and 126'040 a Swiss number.
So whole columns are judged, and rewritten as decimals before anything else looks at them.
"""

import re

import numpy as np

from gou_core.io.cells.grid import CELL_END, ROW_END, TYPED, Grid
from gou_core.io.cells.header_words import Rank, is_time_name, rank
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.tables.table import sample_rows
from gou_core.settings.reading import FRACTIONS

_QUOTE = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>\d{1,4})(?:(?P<mark>[-'’^:])(?P<ticks>\d{1,3}|\d\d\.\d{1,3})"
    r"(?P<part>[+¼½¾]?)|[ -](?P<above>\d\d?)/(?P<below>2|4|8|16|32|64))s?"
)
_HINT = re.compile(
    rb"(?<![-/:.\d])(?:\d{1,4}(?:(?:[-'^]|\xe2\x80\x99)\d{1,3}(?![-/:\d])|[ -]\d\d?/)"
    rb"|(?:[6-9]|1\d)\d:\d\d(?![:\d]))"
)
# Futures cut 1/8, 2/8, 3/8 … of a 32nd to one digit, so that they have no 4 and no 9.
_FUTURES_EIGHTHS = {str(10 * eighths // 8): eighths for eighths in range(8)}
_OF_A_32ND = {"": 0, "¼": 0.25, "½": 0.5, "+": 0.5, "¾": 0.75}
_FEWEST_DISTINCT = 8
_MOST_COLUMNS = 60


def with_decimals(grid: Grid, log: ReadLog) -> Grid:
    given = log.options.fractions
    middle = len(grid.data) // 2
    if given == "no" or not _HINT.search(grid.data, max(0, middle - 2000), middle + 2000):
        if given:
            log.decide("fractions", given, FRACTIONS, "")
        return grid
    sample = sample_rows(grid, np.flatnonzero(~grid.blank))
    columns = {}
    for column in range(min(_MOST_COLUMNS, int(grid.widths[sample].max()))):
        texts = grid.texts(column, sample)
        quotes = [found for text in texts if (found := _QUOTE.fullmatch(text))]
        with_digits = sum(any(map(str.isdigit, text)) for text in texts)
        # Written fractions such as 12 1/2 stand among whole numbers, so fewer of them suffice.
        written = quotes and all(quote["below"] for quote in quotes)
        if len(quotes) < max(2, (0.3 if written else 0.8) * with_digits) or not _are_valid(quotes):
            continue
        above = texts[: texts.index(quotes[0][0])][-1:] or [""]
        if given or _are_prices(quotes, above[0], log):
            columns[column] = quotes
    if not columns:
        return grid
    example = next(iter(columns.values()))
    meaning = f"{quoted(example[-1][0])} is {_value(example[-1], _has_plain_eighths(example)):.10g}"
    log.decide("fractions", "yes", FRACTIONS, f"{meaning}.")
    log.notes.append(f"Prices were read as fractions: {meaning}.")
    return _rewritten(grid, {at: _has_plain_eighths(quotes) for at, quotes in columns.items()})


def _are_valid(quotes: list[re.Match[str]]) -> bool:
    """Whether the ticks can all be eighths, or all 32nds."""
    ticks = [quote["ticks"] for quote in quotes if quote["ticks"]]
    if any(len(tick) == 1 for tick in ticks):
        return all(len(tick) == 1 and tick < "8" for tick in ticks)
    return all(tick[:2] < "32" and tick[2:] != "9" for tick in ticks)


def _are_prices(quotes: list[re.Match[str]], name: str, log: ReadLog) -> bool:
    if any(quote["below"] or quote["part"] for quote in quotes):
        return True
    wholes, ticks = ([quote[part] for quote in quotes] for part in ("whole", "ticks"))
    if quotes[0]["mark"] in "'’" and all(len(tick) == 3 for tick in ticks):
        # Swiss thousands would not all end below 320, unless they hardly move.
        if len(set(ticks)) >= _FEWEST_DISTINCT and len(set(wholes)) > 1:
            return True
        if len(set(ticks)) > 2 and rank(name) != Rank.NO_PRICE and not _has_plain_eighths(quotes):
            log.decide("fractions", "no", FRACTIONS, "The apostrophe may mark thousands.")
            log.warnings.append(
                f"The apostrophe in {quoted(quotes[-1][0])} was taken to mark thousands. If these "
                "are 32nds, set fractions to yes."
            )
        return False
    numbers = np.array(wholes, int)
    if quotes[0]["mark"] == ":":
        return bool(numbers.min() > 59 and rank(name) != Rank.NO_PRICE)  # or else it is a time
    if quotes[0]["mark"] != "-":
        return True
    if numbers.min() >= 1900 or numbers.max() <= 31:
        return False  # a month (2020-01, 20-01), a span of hours (00-01) or a day (01-31)
    if rank(name) < Rank.UNKNOWN or rank(name) == Rank.OTHER_PRICE:
        return True
    is_no_month = any(float(tick) > 12 or not float(tick) for tick in ticks)
    return is_no_month and len(set(ticks)) > 2 and not is_time_name(name)


def _has_plain_eighths(quotes: list[re.Match[str]]) -> bool:
    """Whether a third digit counts eighths of a 32nd, as for cash bonds, with + or 4 a half."""
    return any(quote["part"] or (quote["ticks"] or "")[2:] == "4" for quote in quotes)


def _value(quote: re.Match[str], plain_eighths: bool) -> float:
    ticks = quote["ticks"]
    if ticks is None:
        part = int(quote["above"]) / int(quote["below"])
    elif len(ticks) == 1:
        part = int(ticks) / 8
    elif len(ticks) == 3:
        eighths = int(ticks[2]) if plain_eighths else _FUTURES_EIGHTHS.get(ticks[2], 4)
        part = (int(ticks[:2]) + eighths / 8) / 32
    else:
        part = (float(ticks) + _OF_A_32ND[quote["part"]]) / 32
    return (int(quote["whole"]) + part) * (-1 if quote["sign"] == "-" else 1)


def _rewritten(grid: Grid, columns: dict[int, bool]) -> Grid:
    rows = [line.split(CELL_END) for line in grid.data.decode()[:-1].split(ROW_END)]
    for column, plain_eighths in columns.items():
        for row in rows:
            quote = column < len(row) and _QUOTE.fullmatch(row[column].strip())
            if quote and _are_valid([quote]):
                row[column] = f"{TYPED}{_value(quote, plain_eighths)!r}"
    rewritten = Grid.from_rows(rows, grid.unit, grid.lines)
    rewritten.value_labels = grid.value_labels
    return rewritten
