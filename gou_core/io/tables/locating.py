"""Finding the table among titles, other tables and footers."""

from collections import Counter

import numpy as np

from gou_core.arrays import Integers, Mask
from gou_core.errors import InputError
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.header_words import TOTAL, is_known
from gou_core.io.cells.kinds import CellKind, kinds_of
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.tables.headers import choose_header, name_columns
from gou_core.io.tables.table import Column, Table, count_kinds, main_kind, row_kinds, sample_rows
from gou_core.phrases import counted
from gou_core.settings.reading import NONE

_MOST_BREAKS = 2000
_NEAR = 30  # rows


class NoTableError(InputError):
    """The grid has no column of numbers."""


def locate_table(grid: Grid, log: ReadLog) -> Table:
    given = _given_header(grid, log.options.header_row)
    filled = np.flatnonzero(~grid.blank)
    below = filled if given is None else filled[filled > given]
    key, key_kind = _key_column(grid, sample_rows(grid, below), given is not None)
    keyed = kinds_of(grid.whole_column(key)) == key_kind
    keyed[: below[0]] = False
    blocks = _blocks(grid, keyed, key)
    chosen = 0 if given is not None else int(np.argmax([len(block) for block in blocks]))
    block = blocks[chosen]
    floor = int(blocks[chosen - 1][-1]) + 1 if chosen else 0
    ceiling = int(blocks[chosen + 1][0]) if chosen + 1 < len(blocks) else len(grid)
    if key_kind == CellKind.NUMBER:
        block = _without_summaries(grid, block, given is None)

    sample = sample_rows(grid, block)
    counts = count_kinds(grid, sample)
    kinds = [main_kind(count) for count in counts]
    kinds[key] = key_kind
    numeric = [index for index, kind in enumerate(kinds) if kind == CellKind.NUMBER]
    if not numeric:
        raise _no_numbers(grid)
    above = filled[(filled >= floor) & (filled < block[0])]
    header = given
    if log.options.header_row is None:
        header = choose_header(grid, above, kinds)
    span = filled[
        (filled >= floor) & (filled < ceiling) & (filled > (-1 if header is None else header))
    ]
    rows = _table_rows(grid, span, block, key, numeric, header)
    above = above[above < rows[0]]
    names = name_columns(grid, header, above, kinds, log.decided("separator") == "space")
    columns = [
        Column(grid, sample, index, *names[index], kind, counts[index][kind])
        for index, kind in enumerate(kinds)
    ]
    _account_for_rows(grid, filled, rows, header, blocks, chosen, log)
    return Table(grid, rows, columns, header)


def _no_numbers(grid: Grid) -> NoTableError:
    filled = np.flatnonzero(~grid.blank)
    if not len(filled):
        return NoTableError("The file is empty. Download or export it again.")
    row = filled[len(filled) // 2]
    example = quoted(", ".join(grid.row(row)[:20]))
    if CellKind.DATE in row_kinds(grid, row):
        return NoTableError(
            f"The file has dates but no column of numbers beside them: {grid.place(row)} is "
            f"{example}. Export it with its values."
        )
    if len(filled) == 1:
        return NoTableError(
            f"The file has one {grid.unit} of text, {example}, and no rows of data. "
            "Export it again, for a period that has data."
        )
    return NoTableError(
        "The file has text but no column of numbers. A series needs one number a row, "
        "with or without a date beside it."
    )


def _given_header(grid: Grid, header_row: str | None) -> int | None:
    if header_row is None or header_row == NONE:
        return None
    row = int(np.searchsorted(grid.lines, int(header_row)))
    if grid.blank[row + 1 :].all():
        raise InputError(
            f"There is no data after {grid.unit} {header_row}. Choose an earlier header row.",
            "header_row",
        )
    return row


def _key_column(grid: Grid, sample: Integers, top_only: bool) -> tuple[int, CellKind]:
    """The column that marks the rows of data: the dates, or else the fullest one of numbers."""
    dates: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    with_numbers = 0
    for row in sample.tolist():
        kinds = row_kinds(grid, row)
        if CellKind.NUMBER in kinds:
            with_numbers += 1
            dates.update(index for index, kind in enumerate(kinds) if kind == CellKind.DATE)
            numbers.update(index for index, kind in enumerate(kinds) if kind == CellKind.NUMBER)
        if top_only and with_numbers == _NEAR:
            break
    if not numbers:
        raise _no_numbers(grid)
    key = max(sorted(dates), key=dates.__getitem__, default=0)
    if dates[key] >= min(2, with_numbers) and (
        dates[key] >= 0.3 * with_numbers or _dates_span_table(grid, sample, key)
    ):
        return key, CellKind.DATE
    key = max(sorted(numbers), key=numbers.__getitem__)
    if not top_only and _is_prose(kinds_of(grid.cells(key, sample))):
        raise _no_numbers(grid)
    return key, CellKind.NUMBER


def _is_prose(kinds: Integers) -> bool:
    """Whether a column's numbers are only strays among text."""
    numbers = np.flatnonzero(kinds == CellKind.NUMBER)
    among = kinds[numbers[0] : numbers[-1]] if len(numbers) > 2 else kinds
    return bool((among == CellKind.TEXT).sum() > 3 * len(numbers) + 10)


def _dates_span_table(grid: Grid, sample: Integers, key: int) -> bool:
    """Whether sparse dates run through the whole table, as when a day is named only once."""
    dated = np.flatnonzero(kinds_of(grid.cells(key, sample)) == CellKind.DATE)
    return bool(dated[-1] - dated[0] >= 0.45 * len(sample))


def _blocks(grid: Grid, keyed: Mask, key: int) -> list[Integers]:
    """The keyed rows, split wherever a new table begins."""
    rows = np.flatnonzero(keyed)
    if not len(rows):
        raise _no_numbers(grid)
    breaks = np.unique(np.searchsorted(rows, np.flatnonzero(~keyed & ~grid.blank)))
    cuts = [0]
    for position in breaks[(breaks > 0) & (breaks < len(rows))][:_MOST_BREAKS].tolist():
        if _begins_table(
            grid, int(rows[cuts[-1]]), int(rows[position - 1]), int(rows[position]), key
        ):
            cuts.append(position)
    return np.split(rows, cuts[1:])


def _begins_table(grid: Grid, first: int, before: int, after: int, key: int) -> bool:
    """Whether the text between the rows `before` and `after` heads a new table."""
    between = range(max(before + 1, after - _NEAR), after)
    old, new = row_kinds(grid, before), row_kinds(grid, after)
    numeric = [index for index, kind in enumerate(new) if kind == CellKind.NUMBER]
    headers = [grid.row(row) for row in between if _names_all(row_kinds(grid, row), numeric)]
    if not headers:
        return False
    if any(grid.row(row) in headers for row in range(max(0, first - _NEAR), first)):
        # A repeated header, unless the times start again or turn from 202312 to 2023.
        start, last, then = (grid.cell(row, key) for row in (first, before, after))
        return start == then or ((last + then).isdecimal() and abs(len(last) - len(then)) > 1)
    other_kinds = len(old) != len(new) or any(
        a != b and min(a, b) >= CellKind.NUMBER for a, b in zip(old, new, strict=True)
    )
    return (
        other_kinds
        or bool(grid.blank[before + 1 : after].any())
        or any(is_known(cell) for header in headers for cell in header)
    )


def _names_all(kinds: list[CellKind], numeric: list[int]) -> bool:
    over = [kinds[index] for index in numeric if index < len(kinds)]
    return 2 * over.count(CellKind.TEXT) >= len(numeric) + over.count(CellKind.NUMBER)


def _without_summaries(grid: Grid, block: Integers, may_have_header: bool) -> Integers:
    """An undated block, less totals at its end and header rows that happen to hold numbers."""
    typical = [main_kind(count) for count in count_kinds(grid, sample_rows(grid, block))]

    def is_foreign(row: int) -> bool:
        cells = zip(grid.row(row), row_kinds(grid, row), typical, strict=False)
        return any(
            kind == CellKind.TEXT
            and (TOTAL.are_all_of(cell) or (index == 0 and usual == CellKind.NUMBER))
            for index, (cell, kind, usual) in enumerate(cells)
        )

    start, stop = 0, len(block)
    while stop > max(2, len(block) - _NEAR) and is_foreign(block[stop - 1]):
        stop -= 1
    while may_have_header and start < min(_NEAR, stop - 2) and is_foreign(block[start]):
        start += 1
    top = grid.row(block[start])
    if may_have_header and stop - start > 2 and top == ["", *map(str, range(len(top) - 1))]:
        start += 1  # pandas numbers the columns that have no name
    return block[start:stop]


def _table_rows(
    grid: Grid, span: Integers, block: Integers, key: int, numeric: list[int], header: int | None
) -> Integers:
    """The block's rows, and nearby data with a faulty key cell, so that the fault is reported."""
    outside = span[(span < block[0]) | (span > block[-1])]
    cells = grid.cells(key, outside)
    if key in numeric:
        belongs = kinds_of(cells) == CellKind.MISSING
        belongs &= (outside > block[-1]) | (header is not None)
        belongs &= cells.per_cell(
            ["--" not in shape and "#" not in shape[:1] for shape in cells.shapes]
        )
    else:
        belongs = cells.per_cell([shape.count("0") >= 3 for shape in cells.shapes])
        undated = kinds_of(cells) == CellKind.EMPTY
        has_number = kinds_of(grid.cells(numeric[-1], outside)) == CellKind.NUMBER
        has_number |= kinds_of(grid.cells(numeric[0], outside)) == CellKind.NUMBER
        after = undated & has_number & (outside > block[-1])
        belongs = (belongs & has_number) | (after & (after.sum() > 1))
    ends = np.concatenate((block[[0, -1]], outside[belongs]))
    rows = span[(span >= ends.min()) & (span <= ends.max())]
    if header is None:
        return rows
    is_data = np.zeros(len(grid), bool)
    is_data[block] = True
    names = grid.row(header)
    strangers = rows[~is_data[rows]][: 10 * _MOST_BREAKS].tolist()
    repeats = [row for row in strangers if grid.row(row) == names]
    return np.setdiff1d(rows, repeats, assume_unique=True) if repeats else rows


def _warn_of_lost_data(grid: Grid, outside: Integers, rows: Integers, log: ReadLog) -> None:
    """Warn of rows `outside` the table with about the digits and letters of a row of data."""

    def digits_and_letters(row: int) -> tuple[int, int]:
        text = "".join(grid.row(row))
        return sum(map(str.isdigit, text)), sum(map(str.isalpha, text))

    digits, letters = digits_and_letters(int(rows[len(rows) // 2]))
    counts = {row: digits_and_letters(row) for row in outside[-_MOST_BREAKS:].tolist()}
    lost = [row for row, (d, a) in counts.items() if d >= 0.75 * digits and a <= letters + 2]
    if lost:
        log.warnings.append(
            f"Left out {counted(len(lost), 'row')} that may be data but did not fit the table, "
            f"first {quoted(' '.join(grid.row(lost[0])))} on {grid.place(lost[0])}."
        )


def _account_for_rows(
    grid: Grid,
    filled: Integers,
    rows: Integers,
    header: int | None,
    blocks: list[Integers],
    chosen: int,
    log: ReadLog,
) -> None:
    unused = np.ones(len(grid), bool)
    unused[rows] = False
    if header is not None:
        unused[header] = False
    left = filled[unused[filled]]
    log.drop("above the table", grid.lines[left[left < rows[0]]])
    log.drop("repeated header", grid.lines[left[(left > rows[0]) & (left < rows[-1])]])
    log.drop("below the table", grid.lines[left[left > rows[-1]]])

    for block in blocks[:chosen] + blocks[chosen + 1 :]:
        unused[block] = False
    outside = filled[unused[filled] & ((filled < rows[0]) | (filled > rows[-1]))]
    _warn_of_lost_data(grid, outside if header is None else outside[outside > header], rows, log)

    others = [block for index, block in enumerate(blocks) if index != chosen and len(block) > 1]
    if others:
        largest = max(others, key=len)
        weighty = len(largest) >= 0.25 * len(rows) and log.options.header_row is None
        (log.warnings if weighty else log.notes).append(
            f"Another table, of {counted(len(largest), 'row')}, begins at {grid.place(largest[0])} "
            "and was not read. To read it, choose its header row."
        )
    offered = filled[filled < rows[0]][-12:].tolist() + ([] if header is None else [header])
    offered += [filled[filled < block[0]][-1] for block in others[:12] if block[0] > filled[0]]
    choices = {
        str(grid.lines[row]): f"{grid.place(row).capitalize()}: "
        + ", ".join(filter(None, grid.row(row)))[:50]
        for row in sorted({*offered, *([rows[0]] if header is None else [])})
    }
    if header is None:
        value, reason = NONE, "No row above the data names its columns."
    else:
        value, reason = str(grid.lines[header]), "It names the columns of data."
    log.decide("header_row", value, choices | {NONE: "No header"}, reason)
