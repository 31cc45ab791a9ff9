"""Which column holds the series."""

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.header_words import Rank, rank
from gou_core.io.cells.kinds import Kind
from gou_core.io.dates.time_axis import is_counter
from gou_core.io.read_log import ReadLog, listed, quoted
from gou_core.io.tables.table import Column, Table

_MANY_SERIES = 20
_COLUMNS_COMPARED = 30


def value_columns(table: Table, time_columns: list[Column]) -> list[Column]:
    numeric = [column for column in table.of_kind(Kind.NUMBER) if column not in time_columns]
    if not numeric:
        raise InputError(
            "The file has dates but no column of numbers beside them. Export it again."
        )
    counters = [column for column in numeric[:2] if is_counter(column)]
    return [column for column in numeric if column not in counters] or numeric


def named_column(table: Table, candidates: list[Column], name: str, setting: str) -> Column:
    column = table.find(name)
    names = listed(candidate.name for candidate in candidates)
    if column is None:
        raise InputError(f"There is no column {quoted(name)}. Choose one of {names}.", setting)
    if column.kind in (Kind.DATE, Kind.CLOCK):
        raise InputError(f"Column {quoted(name)} holds times. Choose one of {names}.", setting)
    return column


def likeliest_column(table: Table, candidates: list[Column], log: ReadLog) -> tuple[Column, str]:
    """The column and the reason for it."""
    best, reason = candidates[0], "It is the only column of numbers."
    if len(candidates) > 1:
        ranked = sorted(_contenders(candidates), key=_rank)[:_COLUMNS_COMPARED]
        fullest = max(column.filled for column in ranked)
        best = min(ranked, key=lambda c: (_rank(c) == Rank.NO_PRICE, _is_poor(c, fullest)))
        reason = "Its name marks it as the price or value."
        if _rank(best) >= Rank.UNKNOWN:
            reason = "It is the first column of varying numbers."
            if close := _close_of_bars(candidates):
                best, reason = close, "It moves like the close beside an open, a high and a low."
            elif _rank(best) == Rank.UNKNOWN:
                log.notes.append(
                    f"The file has {len(candidates)} columns of numbers; {quoted(best.name)} was "
                    "read. Choose another as the column."
                )
    passed = [
        column
        for column in table.columns
        if column.kind in (Kind.TEXT, Kind.EMPTY) and rank(column.title) <= Rank.PRICE
    ]
    if passed and _rank(best) > Rank.VALUE:
        log.warnings.append(
            f"Column {quoted(passed[0].name)} holds no numbers that can be read (it begins with "
            f"{quoted(passed[0].texts[0])}), so {quoted(best.name)} was read instead."
        )
    return best, reason


def _contenders(candidates: list[Column]) -> list[Column]:
    """Among many series, a word such as "spot" in one long name does not make it the price."""
    if sum(_rank(column) == Rank.UNKNOWN for column in candidates) < _MANY_SERIES:
        return candidates
    return [
        column
        for column in candidates
        if not (Rank.PRICE <= _rank(column) < Rank.UNKNOWN and len(column.name.split()) > 2)
    ]


def _rank(column: Column) -> Rank:
    own = rank(column.name)
    return rank(column.title) if own == Rank.UNKNOWN else own


def _is_poor(column: Column, fullest: int) -> bool:
    """Named as a price but mostly empty or zero, or else constant or labels such as 3M."""
    if _rank(column) < Rank.UNKNOWN:
        return bool(np.count_nonzero(column.finite) < 0.3 * fullest)
    distinct = set(column.texts) - {""}
    return len(distinct) < 2 or (len(distinct) < 20 and all(t[-1] in "Mm" for t in distinct))


def _close_of_bars(candidates: list[Column]) -> Column | None:
    """Among four neighbours of which one is always the highest and one the lowest."""
    for start in range(min(3, len(candidates) - 3)):
        four = candidates[start : start + 4]
        bars = np.column_stack([column.numbers for column in four])
        bars = bars[np.isfinite(bars).all(axis=1)]
        if len(bars) < 2 or any(_rank(column) == Rank.NO_PRICE for column in four):
            continue
        top, bottom = bars.max(axis=1), bars.min(axis=1)
        high = (bars == top[:, None]).mean(axis=0)
        low = (bars == bottom[:, None]).mean(axis=0)
        inner = [index for index in range(4) if index not in (high.argmax(), low.argmax())]
        narrow = np.median(top - bottom) <= 0.25 * np.median(np.abs(top))
        # Only open, high, low, close and low, high, open, close are customary without names.
        if min(high.max(), low.max()) >= 0.95 and narrow and inner in ([0, 3], [2, 3]):
            return four[3]
    return None
