"""Which column holds the series."""

import re

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.header_words import Rank, Words, is_long_name, is_time_name, rank, subject_of
from gou_core.io.cells.kinds import CellKind
from gou_core.io.dates.time_axis import is_counter, moves_like_a_clock
from gou_core.io.read_log import ReadLog, quoted, quoted_list
from gou_core.io.reading import AmbiguityError
from gou_core.io.tables.table import Column, Table

_MANY_SERIES = 20
_COLUMNS_COMPARED = 30
_TOTAL = Words("total")


def value_columns(table: Table, time_columns: list[Column]) -> list[Column]:
    numeric = [column for column in table.of_kind(CellKind.NUMBER) if column not in time_columns]
    if not numeric:
        raise InputError(
            "The file has dates but no column of numbers beside them. Export it again."
        )
    counters = [column for column in numeric[:2] if is_counter(column)]
    return [column for column in numeric if column not in counters] or numeric


def named_column(table: Table, candidates: list[Column], name: str, setting: str) -> Column:
    column = table.find(name)
    if column and column.kind not in (CellKind.DATE, CellKind.CLOCK):
        return column
    names = quoted_list(candidate.name for candidate in candidates)
    if column is None:
        raise InputError(f"There is no column {quoted(name)}. Choose one of {names}.", setting)
    raise InputError(f"Column {quoted(name)} holds times. Choose one of {names}.", setting)


def likeliest_column(table: Table, candidates: list[Column], log: ReadLog) -> tuple[Column, str]:
    """The candidate that most likely holds the series, and the reason for the choice."""
    best, reason, rivals = candidates[0], "It is the only column of numbers.", []
    if len(candidates) > 1:
        ranked = sorted(_contenders(candidates), key=_rank)[:_COLUMNS_COMPARED]
        ranked = [column for column in ranked if not _restates_names(table, column)] or ranked
        fullest = max(column.filled for column in ranked)
        standings = {column: _standing(column, fullest) for column in ranked}
        best = min(ranked, key=standings.__getitem__)
        rivals = [c for c in ranked if c is not best and standings[c] == standings[best]]
        rivals += [c for c in ranked[: ranked.index(best)] if _may_be_stepped(c)]
        if is_long_name(best.name):  # its word for a price may be there by chance
            earlier = (c for c in ranked if c.index < best.index and c not in rivals)
            rivals += [c for c in earlier if _rank(c) == Rank.UNKNOWN and not moves_like_a_clock(c)]
        reason = "Its name marks it as the price or value."
        if _rank(best) >= Rank.UNKNOWN:
            reason = "It is the first column of varying numbers."
            if bars := bars_among(candidates):
                best, rivals = bars[-1], []
                reason = "It moves like the close beside an open, a high and a low."
    if _rank(best) > Rank.VALUE:
        _refuse_a_stand_in(table, best, candidates, log)
    if rivals:
        log.guess(best.name, [rival.name for rival in rivals])
    return best, reason


def _standing(column: Column, fullest: int) -> tuple[bool, bool, bool, Rank, bool]:
    """A sort key, lowest for the likeliest series. Among prices, a total precedes its parts."""
    own = _rank(column)
    is_time = own >= Rank.UNKNOWN and moves_like_a_clock(column)
    is_part = own < Rank.UNKNOWN and not _TOTAL.are_in(column.name)
    return is_time, own == Rank.NO_PRICE, _is_poor(column, fullest), own, is_part


def _restates_names(table: Table, column: Column) -> bool:
    """Whether it is a code, with one whole number for each name of another column."""
    codes = set(column.texts)
    if not 1 < len(codes) <= len(column.texts) / 4 or (column.finite % 1).any():
        return False
    names = (other.texts for other in table.columns[:_COLUMNS_COMPARED] if other.has_names)
    return _rank(column) == Rank.UNKNOWN and any(
        len(set(zip(each, column.texts, strict=True))) == len(set(each)) == len(codes)
        for each in names
    )


def _may_be_stepped(column: Column) -> bool:
    """Whether a column that moves like a year's number may be a coarse series instead."""
    directions = set(np.sign(np.diff(column.finite)).tolist())
    is_unnamed = _rank(column) == Rank.UNKNOWN
    return is_unnamed and directions in ({0, 1}, {0, -1}) and moves_like_a_clock(column)


def _refuse_a_stand_in(table: Table, best: Column, candidates: list[Column], log: ReadLog) -> None:
    """Ask before taking `best`, if the prices seem to be in a column that cannot be read."""
    is_no_price = _rank(best) == Rank.NO_PRICE or moves_like_a_clock(best)
    for column in table.columns:
        is_named = rank(column.title) <= Rank.VALUE
        if column.kind == CellKind.EMPTY and is_named and is_no_price:
            problem = "is empty"
        elif column.kind == CellKind.TEXT and (
            (is_named and is_no_price) or ((is_named or is_no_price) and _has_figures(column))
        ):
            example = next(filter(None, column.texts))
            problem = f"holds no numbers that can be read (it begins with {quoted(example)})"
        else:
            if column.kind == CellKind.EMPTY and rank(column.title) <= Rank.PRICE:
                log.warnings.append(
                    f"Column {quoted(column.name)} is empty, so {quoted(best.name)} was read."
                )
            continue
        names = [candidate.name for candidate in candidates]
        raise AmbiguityError(
            f"Column {quoted(column.name)} {problem}. Export it with plain numbers, or choose "
            f"another column: {quoted_list(names)}.",
            "column",
            tuple((name, name) for name in names[:_COLUMNS_COMPARED]),
        )


def _has_figures(column: Column) -> bool:
    """Whether a column of text varies as values do, and is largely digits."""
    texts = set(column.texts) - {""}
    figures = sum(
        2 * sum(map(str.isdigit, text)) >= sum(map(str.isalpha, text)) + 2 for text in texts
    )
    varies = len(texts) > min(10, len(column.texts) / 2)
    return varies and figures > len(texts) / 2 and not is_time_name(column.title)


def _contenders(candidates: list[Column]) -> list[Column]:
    """The candidates, less those that a chance word such as "spot" would rank as prices."""
    unranked = sum(_rank(column) == Rank.UNKNOWN for column in candidates)
    forms = {_form_of(c.name) for c in candidates if _rank(c) == Rank.UNKNOWN} - {"w"}

    def is_chance(column: Column) -> bool:
        before_brackets = re.sub(r"[(\[].*", "", column.name)
        is_one_of_a_list = _form_of(column.name) in forms and subject_of(before_brackets)
        if is_one_of_a_list and Rank.LAST <= _rank(column) < Rank.UNKNOWN:
            return True
        is_weak = Rank.PRICE <= _rank(column) < Rank.UNKNOWN and is_long_name(column.name)
        return is_weak and (unranked >= _MANY_SERIES or rank(before_brackets) == Rank.UNKNOWN)

    return [column for column in candidates if not (unranked and is_chance(column))]


def _form_of(name: str) -> str:
    """Such as "w, A" for "Little Rock, AR": its words, its short codes and its marks."""
    words = re.sub(r"\w+", lambda word: "A" if re.fullmatch("[A-Z]{2,3}", word[0]) else "w", name)
    return re.sub("w( w)+", "w", re.sub(r" ?[(\[].*", "", words))


def _rank(column: Column) -> Rank:
    own = rank(column.name)
    return rank(column.title) if own == Rank.UNKNOWN else own


def _is_poor(column: Column, fullest: int) -> bool:
    """Whether a column is a mostly empty or zero price, a constant, or labels such as 3M."""
    if column.has_names:
        return True
    if _rank(column) < Rank.UNKNOWN:
        return bool(np.count_nonzero(column.finite) < 0.3 * fullest)
    distinct = set(column.texts) - {""}
    return len(distinct) < 2 or (len(distinct) < 20 and all(t[-1] in "Mm" for t in distinct))


def bars_among(candidates: list[Column]) -> list[Column]:
    """Four columns that are an open, a high and a low in some order and then a close; or [].

    They are known by their initials or, if unnamed, as neighbours with a steady highest and lowest.
    """
    initials = {column.title.lower(): column for column in candidates}
    if initials.keys() >= set("ohlc"):
        return [initials[letter] for letter in "ohlc"]
    for start in range(min(3, len(candidates) - 3)):
        four = candidates[start : start + 4]
        bars = np.column_stack([column.numbers for column in four])
        bars = bars[np.isfinite(bars).all(axis=1)]
        if len(bars) < 2 or any(re.search(r"[^\W\d_]{2}", column.title) for column in four):
            continue
        top, bottom = bars.max(axis=1), bars.min(axis=1)
        high = (bars == top[:, None]).mean(axis=0)
        low = (bars == bottom[:, None]).mean(axis=0)
        inner = [index for index in range(4) if index not in (high.argmax(), low.argmax())]
        narrow = np.median(top - bottom) <= 0.25 * np.median(np.abs(top))
        # Only open, high, low, close and low, high, open, close are customary without names.
        if min(high.max(), low.max()) >= 0.95 and narrow and inner in ([0, 3], [2, 3]):
            return four
    return []
