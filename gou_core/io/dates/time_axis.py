"""Which columns tell the time."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace

import numpy as np

from gou_core.arrays import Floats
from gou_core.errors import InputError
from gou_core.io.cells import header_words as words
from gou_core.io.cells.header_words import Rank, is_time_name, rank
from gou_core.io.cells.kinds import CellKind
from gou_core.io.cells.periods import period_of_year
from gou_core.io.dates.day_parts import day_parts, is_unnamed_hour
from gou_core.io.dates.numeric_dates import YEARS, Notation, notation_of
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.tables.table import Column, Table
from gou_core.settings.reading import NONE

OF_THE_YEAR = {"month", "quarter", "week", "day of the year"}

_OF_THE_DATE = OF_THE_YEAR | {"day"}
_LEADING_COLUMNS = 12
_NOT_THE_OBSERVATION = words.Words(
    "expiry expiration maturity delivery end update updated realtime vintage published release "
    "ex payment bis fin"
)


@dataclass(frozen=True)
class Axis:
    """The columns that tell the time.

    `column` holds written dates, dates in a numeric `notation`, or else plain numeric times.
    `parts` are further columns, by what they add, such as the month or the hour.
    """

    column: Column
    reason: str
    notation: Notation | None = None
    parts: dict[str, Column] = field(default_factory=dict)

    @property
    def is_dated(self) -> bool:
        return self.column.kind == CellKind.DATE or self.notation is not None

    @property
    def clock(self) -> Column | None:
        """The column that adds the time of day."""
        return self.parts.get("time") or self.parts.get("hour")

    @property
    def columns(self) -> list[Column]:
        return [self.column, *self.parts.values()]


def find_axis(table: Table, log: ReadLog) -> Axis | None:
    given, time = log.options.date_column, log.options.time_column
    if given is not None and given.lower() == NONE and not table.find(given):
        return None
    if given is not None:
        column = table.require(given, "date_column")
        axis: Axis | None = log.once(("given axis", column), lambda _: _given_axis(table, column))
    else:
        axis = log.once("axis", lambda _: detect_axis(table))
        if axis and axis.column.name == log.options.column:
            axis = detect_axis(table, log.options.column)
    if time is None and axis and (hour := axis.parts.get("hour")) and is_unnamed_hour(hour):
        if log.options.column in hour.texts or log.options.series_column:
            return _with_clock(table, axis, NONE)  # its numbers name series after all
        log.warnings.append(
            f"Column {quoted(hour.name)} counts through each day, and was taken for the time of "
            "day. If its numbers name different series, set the time column to none."
        )
    if time is None or (time.lower() == NONE and not (axis and axis.is_dated)):
        return axis
    if not (axis and axis.is_dated):
        raise InputError("A time of day needs a date. Choose the date column.", "date_column")
    return log.once(("clock", axis.column), lambda _: _with_clock(table, axis, time))


def detect_axis(table: Table, wanted: str | None = None) -> Axis | None:
    dated = table.of_kind(CellKind.DATE)
    written = max(dated, key=_likeliness, default=None)
    if written and len(set(written.texts)) > 1:
        return _with_clock(table, Axis(written, "It holds dates."))
    numeric = table.of_kind(CellKind.NUMBER)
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
    one_day = written and _with_clock(table, Axis(written, "It holds dates."))
    if one_day and (len(table.rows) < 3 or one_day.parts):
        return one_day
    for column in candidates:
        if _is_numeric_time(column, column is first):
            return Axis(column, "Its numbers count the time.")
    return Axis(written, "It holds dates.") if written and is_time_name(written.title) else None


def _likeliness(column: Column) -> tuple[bool, bool, bool, int]:
    """A sort key, highest for dates that vary, are mostly filled and are no expiry or such."""
    return (
        len(set(column.texts)) > 1,
        column.filled >= 0.5 * len(column.sample),
        not _NOT_THE_OBSERVATION.are_in(column.title),
        len(set(column.texts)).bit_length(),
    )


def _given_axis(table: Table, column: Column) -> Axis:
    if column.kind == CellKind.DATE:
        return _with_clock(table, Axis(column, ""))
    if column.kind == CellKind.NUMBER:
        return _dated_by_numbers(table, column) or Axis(column, "")
    raise InputError(
        f"Column {quoted(column.name)} holds no dates or times that can be read, such as "
        f"{quoted(column.texts[0])}. Choose another date column, or none.",
        "date_column",
    )


def own_axis(table: Table, axis: Axis, values: Column) -> Axis:
    """The dates just left of `values` if tables stand side by side; else `axis`."""
    if axis.column.kind != CellKind.DATE:
        return axis
    dated = table.of_kind(CellKind.DATE)
    left = bisect_left(dated, values.index, key=lambda column: column.index)
    if not left or (nearest := dated[left - 1]) is axis.column:
        return axis
    low, high = sorted((nearest.index, axis.column.index))
    between = (table.columns[index].kind for index in range(low, high))
    twins = nearest.title.rstrip(".0123456789 ") == axis.column.title.rstrip(".0123456789 ")
    if CellKind.NUMBER in between and (twins or table.columns[high - 1].kind == CellKind.EMPTY):
        return Axis(nearest, "It holds the dates beside the values.")
    return axis


def _numeric_date_axis(table: Table, column: Column, is_first: bool) -> Axis | None:
    named = is_time_name(column.title)
    # Words over the first column may be a piece of a title, such as "Monthly returns".
    under_title = column.index == 0 and rank(column.title) > Rank.VALUE and _is_regular(column)
    if not named and rank(column.title) != Rank.UNKNOWN and not under_title:
        return None
    axis = _dated_by_numbers(table, column)
    if axis is None or axis.notation is None:
        return None
    evidence = axis.notation.evidence
    steady = _is_steady(column.finite)
    if named:
        # "Data" is a date in Polish and Portuguese, but anything in English.
        return axis if steady or evidence == "none" or column.title.lower() != "data" else None
    if axis.parts.keys() & {"month", "day of the year"} or (
        evidence == "none" and (steady or len(set(column.finite)) > 3)
    ):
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
    has_days = notation is not YEARS or parts.keys() & {"day", "day of the year"}
    return _with_clock(table, axis) if has_days else axis


def _calendar_parts(table: Table, year: Column) -> dict[str, Column]:
    near = [c for c in table.columns[: year.index + _LEADING_COLUMNS] if c is not year]
    parts: dict[str, Column] = {}
    for column in near:
        if column.kind == CellKind.NUMBER:
            follows = not column.title and column.index == year.index + 1 + len(parts)
            repeats = len(set(year.finite[:60])) < 0.6 * len(year.finite[:60])
            if column.is_within(1, 4) and words.QUARTER.are_all_of(column.title):
                parts.setdefault("quarter", column)
            elif column.is_within(1, 13) and (
                words.MONTH.are_all_of(column.title)
                or (repeats and not parts and (follows or is_time_name(column.title)))
            ):
                quarterly = column.finite.max() == 4 and not words.MONTH.are_all_of(column.title)
                parts.setdefault("quarter" if quarterly else "month", column)
            elif column.is_within(1, 31) and (
                words.DAY.are_all_of(column.title)
                or words.DATE.are_all_of(column.title)
                or (follows and _months_repeat(year, parts))
            ):
                parts.setdefault("day", column)
        elif 2 * sum(period_of_year(text) is not None for text in column.texts) > len(column.texts):
            months = {period_of_year(text) for text in column.texts}
            if "month" not in parts or not months <= {1, 4, 7, 10}:
                parts["month"] = column
    if "month" in parts and "day" in parts:
        return parts
    for part, names, most in (
        ("day of the year", words.DAY_OF_YEAR, 366),
        ("week", words.WEEK, 53),
    ):
        for column in near:
            is_named = names.are_all_of(column.title) and not words.YEAR.are_all_of(column.title)
            if is_named and column.is_within(1, most) and column.finite.max() > 7:
                return {part: column}
    return parts if parts.keys() & OF_THE_YEAR else {}


def _months_repeat(year: Column, parts: dict[str, Column]) -> bool:
    if "month" not in parts:
        return False
    months = [*zip(year.texts, parts["month"].texts, strict=True)][:60]
    return len(set(months)) < 0.8 * len(months)


def _with_clock(table: Table, axis: Axis, given: str | None = None) -> Axis:
    dates = {part: column for part, column in axis.parts.items() if part in _OF_THE_DATE}
    added = day_parts(table, [axis.column, *dates.values()], given)
    return replace(axis, parts=dates | added)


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
    """Whether a column holds row numbers, which are neither a time nor a series."""
    if column.title and not words.COUNTER.are_all_of(column.title) and column.title not in "#№":
        return False
    if not column.is_within(0, 10**7) or not _is_steady(column.finite):
        return False
    from_start = column.finite.min() <= 1 or (
        column.index == 0 and not notation_of(column.finite, column.texts)
    )
    return bool(from_start and abs(np.median(_steps_a_row(column))) == 1)


def moves_like_a_clock(column: Column) -> bool:
    """Whether a column moves one way in even steps, as counts and numeric dates do."""
    next_row = np.diff(column.sample) == 1
    steps = np.diff(column.numbers)[next_row]
    steps = steps[np.isfinite(steps) & (steps != 0)]
    if len(steps) < 3:
        return False
    usual = np.median(steps)
    if abs(usual) == 1 and column.is_within(0, 10**9):  # a count may start again
        steps = steps[steps * usual > -max(float(np.ptp(column.finite)) / 2, 2)]
    is_even = (np.abs(steps - usual) <= 0.15 * abs(usual)).mean() >= 0.7
    return bool(is_even and (steps * usual > 0).all())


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
