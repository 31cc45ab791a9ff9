"""Tables with a row a year, month or day and its parts across, turned into a row for each part."""

import re
from dataclasses import dataclass

import numpy as np

from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid, shape_of
from gou_core.io.cells.header_words import fold
from gou_core.io.cells.kinds import CellKind, kind_of
from gou_core.io.cells.periods import (
    PERIODS_A_DAY,
    RUNS_INTO_NEW_YEAR,
    fills_a_day,
    is_period_of_day,
    period_of_year,
)
from gou_core.io.read_log import ReadLog
from gou_core.io.tables.table import MOST_RESHAPED, by_place, row_kinds
from gou_core.settings.reading import LAYOUTS, ReadOptions

YEAR_NUMBER = re.compile(r"(?:1[5-9]|2[01])\d\d")

_ROWS_SEARCHED = 40
_WIDEST = 330
_FEWEST_HOURS = 12


@dataclass(frozen=True)
class _Band:
    """The columns that hold the parts of each row's period."""

    part: str  # Month, Day or Hour
    labels: dict[int, str]  # by column
    header: int | None
    is_named: bool  # whether the header names the parts, and does not just number them

    @property
    def first(self) -> int:
        return min(self.labels)


def with_periods_down(grid: Grid, log: ReadLog) -> Grid | None:
    band = _headed_band(grid) or _bare_band(grid)
    if band is None:
        if log.options.layout == "periods":
            raise InputError("No hours, days or months were found across the rows.", "layout")
        return None
    has_month_names = band.part == "Month" and band.is_named
    names = [] if band.header is None else grid.row(band.header)
    if _is_declined(band, has_month_names, names, log.options):
        return None
    if len(grid) * len(band.labels) > MOST_RESHAPED:
        raise InputError("The table has too many cells. Keep a shorter period.", "layout")
    shaped = _by_month(grid, band) if band.part == "Month" else _by_part(grid, band, names)
    shaped.source_rows = np.flatnonzero(np.isin(grid.lines, shaped.lines))
    parts = f"{band.part.lower()}s"
    if band.is_named or log.options.layout:
        log.notes.append(f"The table has its {parts} across; they were put in one series.")
    else:
        log.has_guessed_layout = True
        log.warnings.append(
            f"The {len(band.labels)} columns of numbers were taken for the {parts} of each row, "
            "and put in one series. If they are different series, set the layout to down."
        )
    if has_month_names and _opening_month(band) > 1:
        log.warnings.append(RUNS_INTO_NEW_YEAR)
    if not has_month_names:
        log.decide("layout", "periods", LAYOUTS, f"Each row has a column for each of its {parts}.")
    return shaped


def _is_declined(
    band: _Band, has_month_names: bool, names: list[str], options: ReadOptions
) -> bool:
    """Whether the user wants the columns as they stand, such as one hour of every day."""
    wanted = fold(options.column or "")
    by_its_place = wanted in (fold(by_place(index)) for index in band.labels)
    by_its_name = wanted != "" and wanted in map(fold, names[band.first :])
    if has_month_names:
        return by_its_name or (options.layout == "down" and by_its_place)
    if options.layout:
        return options.layout != "periods"
    return by_its_place or by_its_name


def _headed_band(grid: Grid) -> _Band | None:
    for top in np.flatnonzero(grid.widths[: min(_ROWS_SEARCHED, len(grid) - 1)] >= 5).tolist():
        names = grid.row(top)[:_WIDEST]
        below = [row for row in range(top + 1, min(len(grid), top + 30)) if not grid.blank[row]]
        for band in (_months(names, top), _hours(names, top), _numbered(names, top)):
            if band and any(_fits(band, grid.row(row)) for row in below):
                return band
    return None


def _months(names: list[str], top: int) -> _Band | None:
    months = {index: month for index, name in enumerate(names) if (month := period_of_year(name))}
    found = list(months.values())
    if len(set(found[:12])) != 12 and found != [1, 4, 7, 10]:
        return None
    return _Band("Month", {index: str(months[index]) for index in list(months)[:12]}, top, True)


def _hours(names: list[str], top: int) -> _Band | None:
    hours = {
        index: name
        for index, name in enumerate(names)
        if kind_of(name) == CellKind.CLOCK or is_period_of_day(shape_of(name))
    }
    return _Band("Hour", hours, top, True) if len(set(hours.values())) >= _FEWEST_HOURS else None


def _numbered(names: list[str], top: int) -> _Band | None:
    found = (re.fullmatch(r"(?:[dvx]|day ?)?(\d{1,3})", name.lower()) for name in names)
    numbers = {index: int(match[1]) for index, match in enumerate(found) if match}
    counted = list(numbers.values())
    if not counted or counted[0] > 1 or counted != list(range(counted[0], counted[-1] + 1)):
        return None
    if any(kind_of(name) in (CellKind.NUMBER, CellKind.DATE) for name in names[: min(numbers)]):
        return None  # a row of data
    part = "Hour" if fills_a_day(len(counted)) else {12: "Month", 31: "Day"}.get(len(counted))
    start = 0 if part == "Hour" else counted[0] - 1
    labels = {index: str(number - start) for index, number in numbers.items()}
    return _Band(part, labels, top, False) if part else None


def _fits(band: _Band, row: list[str]) -> bool:
    """Whether a row's other cells name a period that has the band's parts."""
    before = row[: band.first]
    if band.part == "Hour" and CellKind.DATE in map(kind_of, row[max(band.labels) + 1 :]):
        return True
    kinds = [kind_of(cell) for cell in before]
    has_year = any(map(YEAR_NUMBER.fullmatch, before)) and CellKind.DATE not in kinds
    if band.part == "Month" and not band.is_named:
        return has_year and kinds.count(CellKind.NUMBER) == 1
    if band.part == "Hour":
        return any(before) and not (has_year and len(before) == 1)
    return has_year and (band.part == "Month" or len(before) > 1)


def _bare_band(grid: Grid) -> _Band | None:
    """The band of a table with no header: 12 numbers after a year, or a day's periods."""
    filled = np.flatnonzero(~grid.blank)
    middle = int(filled[len(filled) // 2])
    if len(filled) < 3 or not 13 <= grid.widths[middle] <= _WIDEST:
        return None
    cells = grid.row(middle)
    width = max(index for index, cell in enumerate(cells) if cell or not index) + 1
    for row in filled[:_ROWS_SEARCHED].tolist():
        if 2 * row_kinds(grid, row)[1:].count(CellKind.TEXT) >= width:
            return None
    if YEAR_NUMBER.fullmatch(cells[0]) and width in (13, 14):  # the last may be the year's mean
        steps = {grid.cell(row, 0) for row in (middle - 1, min(middle + 1, len(grid) - 1))}
        part, first, count = "Month", 1, 12
        if not steps & {str(int(cells[0]) - 1), str(int(cells[0]) + 1)}:
            return None
    else:
        part, first = "Hour", 3 if YEAR_NUMBER.fullmatch(cells[0]) else 1
        count = width - first
        is_day = (
            first == 3 or kind_of(cells[0]) == CellKind.DATE or re.fullmatch(r"\d{8}", cells[0])
        )
        if count not in PERIODS_A_DAY or not is_day or ":" in cells[0]:
            return None
    return _Band(part, {first + at: str(at + 1) for at in range(count)}, None, False)


def _opening_month(band: _Band) -> int:
    """The first month of a row: 10 if it runs from October to September, and normally 1."""
    first, second = map(int, list(band.labels.values())[:2])
    return first if second == first % 12 + 1 else 1


def _by_month(grid: Grid, band: _Band) -> Grid:
    top, before = band.header, range(band.first)
    years: dict[int, str] = {}
    for row in range(0 if top is None else top + 1, len(grid)):
        found = [cell for cell in grid.row(row)[: band.first] if YEAR_NUMBER.fullmatch(cell)]
        if found and (top is not None or grid.widths[row] > 2 or years):
            years[row] = found[0]
    rows = [["Date", "Value", *("" if top is None else grid.cell(top, at) for at in before)]]
    lines = [grid.lines[top or 0]]
    backwards = next(iter(years.values())) > next(reversed(years.values()))
    opening = _opening_month(band)
    months = sorted(
        band.labels.items(), key=lambda item: (int(item[1]) - opening) % 12, reverse=backwards
    )
    for row, year in years.items():
        cells = grid.raw_row(row) + [""] * (max(band.labels) + 1)
        others = [cells[index] if cells[index].strip() != year else "" for index in before]
        for index, month in months:
            rows.append(
                [f"{int(year) + (int(month) < opening)}-{month:0>2}", cells[index], *others]
            )
        lines += [grid.lines[row]] * len(months)
    return Grid.from_rows(rows, grid.unit, np.array(lines))


def _by_part(grid: Grid, band: _Band, names: list[str]) -> Grid:
    """A grid with a row for each day or hour of the band, beside the cells that date its row."""
    start = 0 if band.header is None else band.header + 1
    body = [row for row in range(start, len(grid)) if not grid.blank[row]]
    kinds = row_kinds(grid, body[len(body) // 2])
    kept = [
        at
        for at, kind in enumerate(kinds)
        if at < band.first or (at not in band.labels and kind in (CellKind.TEXT, CellKind.DATE))
    ]
    is_dated = any(kinds[at] in (CellKind.DATE, CellKind.NUMBER) for at in kept)
    day = [] if is_dated else _dates_above(grid, start)
    titles = [names[at] if at < len(names) else "" for at in kept]
    rows = [["Date"] * len(day) + [*titles, band.part, "Value"]]
    lines = [grid.lines[band.header or 0]]
    # The column of a 25th hour or a 31st day is often empty, and then no value is missing.
    some = np.array(body[:60])
    usual = {at for at in band.labels if np.mean(list(map(bool, grid.texts(at, some)))) > 0.9}
    for row in body:
        cells = grid.raw_row(row) + [""] * (len(kinds) + _WIDEST)
        period = day + [cells[at] for at in kept]
        own = [
            [*period, label, cells[at]]
            for at, label in band.labels.items()
            if at in usual or cells[at].strip()
        ]
        rows += own or [cells[: band.first]]
        lines += [grid.lines[row]] * (len(own) or 1)
    return Grid.from_rows(rows, grid.unit, np.array(lines))


def _dates_above(grid: Grid, start: int) -> list[str]:
    """The one date in the titles above row `start`, which a table of a single day needs."""
    dates = {
        cell for row in range(start) for cell in grid.row(row) if kind_of(cell) == CellKind.DATE
    }
    if len(dates) != 1:
        raise InputError(
            "The hours run across the rows, but no one date says of which day. Add a column of "
            "dates, or set the layout to across.",
            "layout",
        )
    return list(dates)
