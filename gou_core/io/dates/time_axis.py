"""Which columns tell the time."""

from dataclasses import dataclass, field

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells import header_words as words
from gou_core.io.cells.grid import Floats
from gou_core.io.cells.header_words import Rank, is_time_name, rank
from gou_core.io.cells.kinds import Kind
from gou_core.io.dates.numeric_dates import YEARS, Notation, notation_of
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.tables.reshaping import period_of_year
from gou_core.io.tables.table import Column, Table
from gou_core.settings.reading import NONE

_LEADING_COLUMNS = 12
_NOT_THE_OBSERVATION = words.Words(
    "expiry expiration maturity delivery end update updated realtime vintage published release "
    "ex payment bis fin"
)


@dataclass(frozen=True)
class Axis:
    """`column` holds written dates, numbers in a `notation`, or else plain numeric times.

    `parts` are further columns, by what they add: month, quarter, day, time, hour or minute.
    """

    column: Column
    reason: str
    notation: Notation | None = None
    parts: dict[str, Column] = field(default_factory=dict)

    @property
    def is_dated(self) -> bool:
        return self.column.kind == Kind.DATE or self.notation is not None

    @property
    def columns(self) -> list[Column]:
        return [self.column, *self.parts.values()]


def find_axis(table: Table, log: ReadLog) -> Axis | None:
    given = log.options.date_column
    if given is not None and given.lower() == NONE and not table.find(given):
        return None
    if given is not None:
        return _given_axis(table, table.require(given, "date_column"))
    return detect_axis(table, log.options.column)


def detect_axis(table: Table, wanted: str | None = None) -> Axis | None:
    dated = table.of_kind(Kind.DATE)
    written = max(dated, key=_likeliness, default=None)
    if written and len(set(written.texts)) > 1:
        return _with_clock(table, Axis(written, "It holds dates."))
    numeric = table.of_kind(Kind.NUMBER)
    candidates = [
        column
        for position, column in enumerate(numeric if len(numeric) > 1 else [])
        if (position < _LEADING_COLUMNS or is_time_name(column.title)) and column.name != wanted
    ]
    candidates.sort(key=lambda column: not is_time_name(column.title))
    first = next((column for column in numeric if not is_counter(column)), None)
    for column in candidates:
        if axis := _numeric_date_axis(table, column, column is first):
            return axis
    if written and (len(table.rows) < 3 or _with_clock(table, Axis(written, "")).parts):
        return _with_clock(table, Axis(written, "It holds dates."))
    for column in candidates:
        if _is_numeric_time(column, column is first):
            return Axis(column, "Its numbers count the time.")
    return Axis(written, "It holds dates.") if written and is_time_name(written.title) else None


def _likeliness(column: Column) -> tuple[bool, bool, bool, int]:
    """The observation's date varies, is nearly always there, and is not named as another."""
    return (
        len(set(column.texts)) > 1,
        column.filled >= 0.5 * len(column.sample),
        not _NOT_THE_OBSERVATION.are_in(column.title),
        len(set(column.texts)).bit_length(),
    )


def _given_axis(table: Table, column: Column) -> Axis:
    if column.kind == Kind.DATE:
        return _with_clock(table, Axis(column, ""))
    if column.kind == Kind.NUMBER:
        return _dated_by_numbers(table, column) or Axis(column, "")
    raise InputError(
        f"Column {quoted(column.name)} holds no dates or times that can be read, such as "
        f"{quoted(column.texts[0])}. Choose another date column, or none.",
        "date_column",
    )


def own_axis(table: Table, axis: Axis, values: Column) -> Axis:
    """In tables set side by side, each series has its dates just left of it."""
    if axis.column.kind != Kind.DATE:
        return axis
    left = [column for column in table.of_kind(Kind.DATE) if column.index < values.index]
    if not left or left[-1] is axis.column:
        return axis
    nearest = left[-1]
    low, high = sorted((nearest.index, axis.column.index))
    between = [column.kind for column in table.columns[low:high]]
    twins = nearest.title.rstrip(".0123456789 ") == axis.column.title.rstrip(".0123456789 ")
    if Kind.NUMBER in between and (twins or between[-1] == Kind.EMPTY):
        return Axis(nearest, "It holds the dates beside the values.")
    return axis


def _numeric_date_axis(table: Table, column: Column, is_first: bool) -> Axis | None:
    named = is_time_name(column.title)
    if not named and rank(column.title) != Rank.UNKNOWN:
        return None
    axis = _dated_by_numbers(table, column)
    if axis is None or axis.notation is None:
        return None
    evidence = axis.notation.evidence
    steady = _is_steady(column.finite)
    if named:
        # "Data" is a date in Polish and Portuguese, but anything in English.
        return axis if steady or evidence == "none" or column.title.lower() != "data" else None
    if "month" in axis.parts or (evidence == "none" and (steady or len(set(column.finite)) > 3)):
        return axis
    if evidence != "order" or not steady:
        return None
    if axis.notation is YEARS:  # prices often lie among the years
        return axis if is_first and _is_regular(column) else None
    return axis if _is_regular(column) or (is_first and not column.title) else None


def _dated_by_numbers(table: Table, column: Column) -> Axis | None:
    notation = notation_of(column.finite, column.texts)
    if notation is None:
        return None
    parts = _calendar_parts(table, column) if notation is YEARS else {}
    axis = Axis(column, f"It holds {notation.label}.", notation, parts)
    return axis if notation is YEARS and "day" not in parts else _with_clock(table, axis)


def _calendar_parts(table: Table, year: Column) -> dict[str, Column]:
    near = [c for c in table.columns[: year.index + _LEADING_COLUMNS] if c is not year]
    parts: dict[str, Column] = {}
    for column in near:
        if column.kind == Kind.NUMBER:
            follows = not column.title and column.index == year.index + 1 + len(parts)
            repeats = len(set(year.finite)) < 0.6 * len(year.finite)
            if _within(column, 1, 4) and words.QUARTER.are_all_of(column.title):
                parts.setdefault("quarter", column)
            elif _within(column, 1, 13) and (
                words.MONTH.are_all_of(column.title)
                or (repeats and not parts and (follows or is_time_name(column.title)))
            ):
                quarterly = column.finite.max() == 4 and not words.MONTH.are_all_of(column.title)
                parts.setdefault("quarter" if quarterly else "month", column)
            elif _within(column, 1, 31) and (
                words.DAY.are_all_of(column.title) or (follows and _repeats(year, parts))
            ):
                parts.setdefault("day", column)
        elif 2 * sum(period_of_year(text) is not None for text in column.texts) > len(column.texts):
            months = {period_of_year(text) for text in column.texts}
            if "month" not in parts or not months <= {1, 4, 7, 10}:
                parts["month"] = column
    return parts if parts.keys() & {"month", "quarter"} else {}


def _repeats(year: Column, parts: dict[str, Column]) -> bool:
    if "month" not in parts:
        return False
    return len(set(zip(year.texts, parts["month"].texts, strict=True))) < 0.8 * len(year.texts)


def _within(column: Column, low: int, high: int) -> bool:
    values = column.finite
    return bool(len(values) and ((values >= low) & (values <= high) & (values % 1 == 0)).all())


def _with_clock(table: Table, axis: Axis) -> Axis:
    parts = dict(axis.parts)
    free = [column for column in table.columns if column not in axis.columns]
    clocks = [c for c in free if c.kind == Kind.CLOCK and 2 * c.filled > len(c.sample)]
    if clocks:
        parts["time"] = min(clocks, key=lambda column: abs(column.index - axis.column.index))
    else:
        days = list(zip(*(column.texts for column in axis.columns), strict=True))
        for column in free if len(set(days)) < len(days) else []:
            if column.kind != Kind.NUMBER:
                continue
            if words.HOUR.are_in(column.title) and rank(column.title) >= Rank.UNKNOWN:
                if (
                    len(column.finite)
                    and 0 <= column.finite.min() <= column.finite.max() <= 240_000
                ):
                    parts.setdefault("hour", column)
            elif (
                "hour" in parts and words.MINUTE.are_all_of(column.title) and _within(column, 0, 59)
            ):
                parts.setdefault("minute", column)
    return Axis(axis.column, axis.reason, axis.notation, parts)


def _is_steady(values: Floats) -> bool:
    steps = np.diff(values)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(rises + falls > 0 and min(rises, falls) <= 0.05 * len(steps))


def _steps_a_row(column: Column) -> Floats:
    known = np.isfinite(column.numbers)
    return np.diff(column.numbers[known]) / np.diff(column.sample[known])


def _is_regular(column: Column) -> bool:
    steps = _steps_a_row(column)[:60]
    if len(steps) < 2:
        return False
    usual = np.median(steps)
    return bool(usual != 0 and (np.abs(steps - usual) <= 1e-3 * abs(usual)).mean() >= 0.6)


def is_counter(column: Column) -> bool:
    """Row numbers, which are neither a time nor a series."""
    if column.title and not words.COUNTER.are_all_of(column.title) and column.title not in "#№":
        return False
    if not _within(column, 0, 10**7) or not _is_steady(column.finite):
        return False
    from_start = column.finite.min() <= 1 or (
        column.index == 0 and not notation_of(column.finite, column.texts)
    )
    return bool(from_start and abs(np.median(_steps_a_row(column))) == 1)


def _is_numeric_time(column: Column, is_first: bool) -> bool:
    if is_counter(column):
        return False
    if is_time_name(column.title):
        # A long file starts its times again for each series.
        return _is_steady(column.finite) or _is_regular(column)
    if not is_first or rank(column.title) != Rank.UNKNOWN:
        return False
    steps = _steps_a_row(column)
    return len(steps) >= 3 and steps.min() > 0 and steps.max() <= 1.25 * steps.min()
