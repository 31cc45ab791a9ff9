"""A column of written dates to instants."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gou_core.arrays import Integers, Mask
from gou_core.errors import InputError
from gou_core.io.cells.date_patterns import (
    FIXED,
    YEAR_FIRST,
    DatePattern,
    Field,
    Precision,
    TimeOfDay,
    date_pattern,
)
from gou_core.io.cells.grid import whole_number
from gou_core.io.dates.calendar_math import (
    HOUR,
    NOT_A_TIME,
    SECOND,
    Stamps,
    assemble,
    shifted,
    steps_between,
    week_start,
    with_century,
)
from gou_core.io.dates.date_order import (
    Describe,
    choose_order,
    consecutive_order,
    has_day_before_month,
    hinted_order,
    turns,
)
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.reading import AmbiguityError
from gou_core.io.tables.table import Column
from gou_core.phrases import counted
from gou_core.settings.reading import DATE_ORDERS

_MONTHS_IN = {Precision.QUARTER: 3, Precision.HALF_YEAR: 6}
_BUDDHIST_ERA = 543


@dataclass(frozen=True)
class DateGroup:
    """The cells of a date column that have one shape, and so one pattern."""

    pattern: DatePattern
    positions: Integers
    digits: NDArray[np.uint8]

    def number(self, field: Field) -> Integers:
        if isinstance(field, int):
            return np.full(len(self.positions), field)
        return whole_number(self.digits, field)


def describer(column: Column, rows: Integers) -> Describe:
    grid = column.grid
    return lambda position: (grid.place(rows[position]), grid.cell(rows[position], column.index))


def parse_dates(
    column: Column, rows: Integers, log: ReadLog, intraday: bool = False
) -> tuple[Stamps, Integers | None]:
    """Wall-clock times with NaT, and offsets from UTC if all the cells state one.

    `intraday` says that another column holds times of day.
    """
    groups = [
        DateGroup(pattern, group.positions, group.digits())
        for group in column.cells(rows).groups()
        if (pattern := date_pattern(group.shape))
    ]
    days = _ordered_days(groups, column, rows, intraday, log)
    days = _without_coarser(days, groups)
    _refuse_missing_years(days, groups, describer(column, rows))
    days = _unswapped(days, log)
    clock, offsets = np.zeros(len(rows), np.int64), np.zeros(len(rows), np.int64)
    zoned = 0
    for group in groups:
        if (written := group.pattern.clock) is None:
            continue
        clock[group.positions], valid = time_of_day(group.digits, written)
        days[group.positions[~valid]] = NOT_A_TIME
        if written.zone:
            sign, hours, minutes = written.zone
            offsets[group.positions] = sign * (60 * group.number(hours) + group.number(minutes))
            zoned += len(group.positions)
    all_zoned = zoned and zoned == sum(len(group.positions) for group in groups)
    return shifted(days, clock), offsets * 60 * SECOND if all_zoned else None


def time_of_day(digits: NDArray[np.uint8], clock: TimeOfDay) -> tuple[Integers, Mask]:
    hour, minute, second, fraction = (
        whole_number(digits, field)
        for field in (clock.hour, clock.minute, clock.second, clock.fraction)
    )
    valid = (hour <= 24) & (minute < 60) & (second <= 60)
    if clock.afternoon is not None:
        hour = np.where(hour > 12, hour, hour % 12 + 12 * clock.afternoon)
    fraction *= 10 ** (6 - len(clock.fraction))
    return hour * HOUR + (60 * minute + second) * SECOND + fraction, valid


def _ordered_days(
    groups: list[DateGroup], column: Column, rows: Integers, intraday: bool, log: ReadLog
) -> Stamps:
    open_groups = [group for group in groups if FIXED not in group.pattern.readings]
    if not open_groups:
        return _fixed_days(groups, len(rows), log)
    styles = {group.pattern.style for group in open_groups}
    offered = {order for group in open_groups for order in group.pattern.readings}
    choices = {order: label for order, label in DATE_ORDERS.items() if order in offered}
    if given := log.options.date_order:
        log.decide("date_order", given, choices, "")
        return days_in_order(groups, len(rows), given)

    intraday = intraday or any(
        np.ptp(group.number(group.pattern.clock.hour)) for group in groups if group.pattern.clock
    )

    def choose(some: list[DateGroup], styles: set[str]) -> tuple[Stamps, str, str]:
        readings = {order: days_in_order(some, len(rows), order) for order in choices}
        tie_break = hinted_order(column.aliases)
        if not tie_break and styles <= {".", "name"}:
            tie_break = "dmy", "Dates written this way have the day first."
        elif not tie_break and intraday and (found := consecutive_order(readings)):
            tie_break = found, "In this order the days follow one another."
        order, reason = choose_order(readings, tie_break, describer(column, rows))
        return readings[order], order, reason

    try:
        days, order, reason = choose(groups, styles)
    except AmbiguityError:
        if len(styles) == 1:
            raise
        # Two sources joined, as in 1/31/2020 and 03.02.2020: each may have its own order.
        fixed = [group for group in groups if FIXED in group.pattern.readings]
        days = days_in_order(fixed, len(rows), FIXED)
        for style in sorted(styles):
            some, order, _ = choose([g for g in open_groups if g.pattern.style == style], {style})
            days = np.where(np.isnat(some), days, some)
        reason = "The column has several formats, each read in its own order."
    log.decide("date_order", order, choices, reason)
    return days


def _fixed_days(groups: list[DateGroup], count: int, log: ReadLog) -> Stamps:
    days, given = days_in_order(groups, count, FIXED), log.options.date_order
    if not any(group.pattern.style == YEAR_FIRST for group in groups):
        return days
    swapped = partial(days_in_order, groups, count, "ydm")
    if given == "ydm" or (given is None and has_day_before_month(days, swapped)):
        choices = {order: DATE_ORDERS[order] for order in ("ymd", "ydm")}
        log.decide("date_order", "ydm", choices, "Only so do the rows make a run of dates.")
        return swapped()
    return days


def days_in_order(groups: list[DateGroup], count: int, order: str) -> Stamps:
    year, month, day = (np.zeros(count, np.int64) for _ in range(3))
    short, weekly = np.zeros(count, bool), np.zeros(count, bool)
    for group in groups:
        pattern, at = group.pattern, group.positions
        fields = pattern.readings.get(FIXED) or pattern.readings.get(order)
        if fields is None and pattern.style == "name":
            fields = pattern.readings["dmy"]
        if fields is None and order == "dmy" and pattern.precision == Precision.MONTH:
            fields = pattern.readings["mdy"]
        if fields is None:
            continue
        if order == "ydm" and pattern.style == YEAR_FIRST:
            fields = fields[0], fields[2], fields[1]
        years, periods, day[at] = map(group.number, fields)
        if pattern.precision == Precision.MONTH and _are_fiscal_years(years, periods):
            periods[:] = 1
        if pattern.in_weeks:  # a fifth week of February begins on its last day
            day[at] = np.where(day[at] <= 5, np.minimum(7 * day[at] - 6, 29 - (periods == 2)), 0)
        year[at] = years + pattern.era
        month[at] = (periods - 1) * _MONTHS_IN.get(pattern.precision, 1) + 1
        short[at] = len(fields[0]) == 2 and not pattern.era
        weekly[at] = pattern.precision == Precision.WEEK
    if short.any():
        year[short] = with_century(year[short])
    if _are_quarters(groups, year, month):
        month = 3 * month - 2
    if 2 * (year > 2400).sum() > count:
        year -= _BUDDHIST_ERA
    days = assemble(year, month, day)
    days[weekly] = week_start(year[weekly], month[weekly])
    return days


def _are_quarters(groups: list[DateGroup], years: Integers, months: Integers) -> bool:
    """Whether the months are really quarters, as in 1995:1 to 1995:4 and then 1996:1."""
    if len(groups) != 1 or groups[0].pattern.precision != Precision.MONTH:
        return False
    at = groups[0].positions
    is_short = groups[0].digits.shape[1] == len("19951")
    return is_short and set(months[at].tolist()) == {1, 2, 3, 4} and len(set(years[at])) > 1


def _are_fiscal_years(years: Integers, periods: Integers) -> bool:
    """Whether the months are really the following years, as in 2018-19 and 2019-20."""
    return years.min() < years.max() and bool(((years + 1) % 100 == periods).all())


def _without_coarser(days: Stamps, groups: list[DateGroup]) -> Stamps:
    """Blank the dates coarser than the usual: a quarter among months, "Jan 22" among days."""
    counts = np.zeros(len(Precision), np.int64)
    for group in groups:
        counts[group.pattern.precision] += len(group.positions)
    usual = int(counts.argmax())
    coarser = [group for group in groups if group.pattern.precision > usual]
    if coarser and usual == Precision.DAY:
        known = days[~np.isnat(days)]
        if (known == known.astype("datetime64[M]")).all():
            coarser = [group for group in coarser if group.pattern.precision > Precision.MONTH]
    for group in coarser:
        days[group.positions] = NOT_A_TIME
    return days


def _refuse_missing_years(days: Stamps, groups: list[DateGroup], describe: Describe) -> None:
    """Refuse dates such as "Jan 22", "Jan 23", whose supposed years are days of the month."""
    known = np.flatnonzero(~np.isnat(days))
    if len(known) < 3 or not all(
        group.pattern.precision == Precision.MONTH
        and all(len(year) == 2 for year, _, _ in group.pattern.readings.values())
        for group in groups
    ):
        return
    steps = steps_between(days[known].astype("datetime64[M]"))
    if (steps % 12 == 0).sum() > len(steps) / 2 > (steps == 0).sum():
        place, text = describe(int(known[0]))
        raise InputError(
            f"The dates have no year: {quoted(text)} on {place}. Export them with the year, "
            "or set the date column to none.",
            "date_column",
        )


def _unswapped(days: Stamps, log: ReadLog) -> Stamps:
    """Swap back the days and months that a spreadsheet confused, if that orders every row."""
    known = np.flatnonzero(~np.isnat(days))
    if log.options.date_order or turns(days[known]) < 2:
        return days
    months = days[known].astype("datetime64[M]")
    day = (days[known].astype("datetime64[D]") - months).view(np.int64) + 1
    year, month = np.divmod(months.view(np.int64), 12)
    mended = np.where(day <= 12, assemble(year + 1970, day, month + 1), days[known])
    if turns(mended) or len(known) < 10:
        return days
    swapped = counted((mended != days[known]).sum(), "date")
    log.warnings.append(
        f"Day and month were the wrong way round in {swapped}, as happens in a spreadsheet set to "
        "another country. They were swapped back, which puts every row in order. To read them as "
        "written, set the date order."
    )
    days[known] = mended
    return days
