"""Choosing the row of names, and naming every column once."""

import re
from collections import Counter

from gou_core.arrays import Integers
from gou_core.io.cells.grid import Grid
from gou_core.io.cells.header_words import Rank, Words, is_time_name, rank
from gou_core.io.cells.kinds import CellKind, kind_of
from gou_core.io.tables.table import by_place

_ROWS_SEARCHED = 200
_HEADER_ROWS = 12
_TITLE = Words("title titel titre título")
_UNIT = re.compile(r"[(\[].*[)\]]|.{0,4}[$€£%].{0,8}|.{1,8}/.{1,8}")


def choose_header(grid: Grid, above: Integers, kinds: list[CellKind]) -> int | None:
    """The row among those `above` the data that names the columns best, if any does."""
    scores = {row: _score(grid, row, kinds) for row in above[-_ROWS_SEARCHED:].tolist()}
    best = max(scores.values(), default=0)
    if best <= 0:
        return None
    tied = [row for row, score in scores.items() if score == best]
    # Names come before units and codes, but after titles and "Source, EIA" lines.
    stacked = grid.unit == "column" or (len(kinds) > 1 and not grid.cell(tied[0], 0))
    return int(tied[0] if stacked else tied[-1])


def _score(grid: Grid, row: int, kinds: list[CellKind]) -> float:
    cells = _padded(_with_time_unnamed(grid.row(row), kinds), len(kinds))
    numeric = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == CellKind.NUMBER]
    names = [cell for cell in numeric if kind_of(cell) > CellKind.MISSING]
    if not names or cells[0].startswith("```"):
        return 0
    if len(kinds) > 1 and len(numeric) > 1 and not any(cells[1:]):
        return 0  # a title
    worded = sum(kind_of(name) == CellKind.TEXT for name in names)
    if not worded and kind_of(cells[0]) in (CellKind.NUMBER, CellKind.DATE):
        return 0  # data
    score = (2 * len(names) + 2 * worded + 2 * len(set(names))) / len(numeric)
    if grid.unit == "column":
        return score + 1.5 * any(rank(name) <= Rank.PRICE for name in names)
    labels = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == CellKind.DATE]
    if labels and kind_of(labels[0]) == CellKind.NUMBER:
        return 0
    # "Release date, 17 January 2024" is a detail, not a header.
    is_detail = len({name for name in names if kind_of(name) == CellKind.DATE}) == 1
    if not is_detail:
        score += 3 * any(map(is_time_name, labels or cells))
        score += not labels and is_time_name(cells[0])  # where numeric dates usually stand
    score += _TITLE.are_all_of(cells[0])
    score += 2 * any(rank(name) != Rank.UNKNOWN and len(name) < 30 for name in names)
    score += 0.5 * (len(kinds) > 1 and not cells[0])
    score -= 1.5 * all(_UNIT.fullmatch(name) for name in names)
    return score - 1.5 * cells[0].endswith(":")


def _with_time_unnamed(names: list[str], kinds: list[CellKind]) -> list[str]:
    """The names, with an empty one added for a time that a space has parted from its date."""
    if kinds[:2] == [CellKind.DATE, CellKind.CLOCK] and len(names) == len(kinds) - 1 > 1:
        return names if is_time_name(names[1]) else [names[0], "", *names[1:]]
    return names


def _padded(cells: list[str], width: int) -> list[str]:
    return [" ".join(cell.split())[:200] for cell in cells[:width]] + [""] * (width - len(cells))


def name_columns(
    grid: Grid, header: int | None, above: Integers, kinds: list[CellKind], spaced: bool
) -> list[tuple[str, str, tuple[str, ...], str]]:
    """For each column the name, title, aliases and stacked header that `Column` describes."""
    width = len(kinds)
    if header is None:
        return [(by_place(index), "", (), "") for index in range(width)]
    written = _with_time_unnamed(grid.row(header), kinds)
    written[0] = written[0].lstrip("# ")
    if _lacks_first_name(grid, written, int(above.max(initial=header)) + 1, kinds, spaced):
        written.insert(0, "")
    titles = _padded(written, width)
    near = sorted(above.tolist(), key=lambda row: abs(row - header))[:_HEADER_ROWS]
    others = [_padded(grid.row(row), width) for row in near if row != header]
    others = [row for row in others if any(row[1:]) or is_time_name(row[0])]
    for index, kind in enumerate(kinds):
        # A table's title starts in the first column too, so only a word for a time may name it.
        if (kind == CellKind.DATE and not is_time_name(titles[index])) or not (index or titles[0]):
            better = (row[index] for row in others if is_time_name(row[index]))
            titles[index] = next(better, titles[index])
        elif kind == CellKind.NUMBER and not titles[index]:
            worded = (row[index] for row in others if kind_of(row[index]) == CellKind.TEXT)
            titles[index] = next(worded, "")
    groups = [_carried_right(row, kinds) for row in others]
    names = _made_unique(titles, groups, kinds)
    aliases = [
        tuple(filter(None, (title, *(row[index] for row in groups))))
        for index, title in enumerate(titles)
    ]
    stacked = _stacked(grid, header, near, width)
    return list(zip(names, titles, aliases, stacked, strict=True))


def _stacked(grid: Grid, header: int, near: list[int], width: int) -> list[str]:
    """Each column's header cells joined from the top, for a name broken over several rows."""
    top = next(row for row in range(header, -1, -1) if row - 1 not in near)
    rows = [_padded(grid.row(row), width) for row in sorted({header, *near}) if row >= top]
    rows = [row for row in rows if any(row[1:])]
    return [" ".join(filter(None, cells)) for cells in zip(*rows, strict=True)] or [""] * width


def _lacks_first_name(
    grid: Grid, names: list[str], first_row: int, kinds: list[CellKind], spaced: bool
) -> bool:
    """Whether the header skips the column of row labels, as R and printed pandas tables do."""
    if len(names) != len(kinds) - 1 or kinds[-1] == CellKind.EMPTY:
        return False
    if kinds[0] == CellKind.DATE:
        return not is_time_name(names[0]) and (spaced or rank(names[0]) != Rank.UNKNOWN)
    labels = [grid.cell(row, 0) for row in range(first_row, min(first_row + 2, len(grid)))]
    return labels in (["0", "1"], ["1", "2"])


def _carried_right(cells: list[str], kinds: list[CellKind]) -> list[str]:
    """A header row with each group's name repeated over the empty cells to its right.

    The first cell is taken for a title, and not repeated, unless the tables stand side by side.
    """
    carried = cells[:1]
    over_dates = [
        bool(cell) for cell, kind in zip(cells, kinds, strict=True) if kind == CellKind.DATE
    ]
    heads_blocks = len(over_dates) > 1 and all(over_dates) and kinds[0] == CellKind.DATE
    for index, cell in enumerate(cells[1:]):
        carried.append(cell or (carried[-1] if index or heads_blocks else ""))
    return carried


def _made_unique(titles: list[str], groups: list[list[str]], kinds: list[CellKind]) -> list[str]:
    names = list(titles)
    for group in groups:
        counts = Counter(names)
        distinct = Counter(name for name, _ in set(zip(names, group, strict=True)))
        names = [
            f"{name} {part}".strip() if name and counts[name] > 1 and distinct[name] > 1 else name
            for name, part in zip(names, group, strict=True)
        ]
    # Columns with data choose first, so that an empty twin does not take the plain name.
    seen: set[str] = set()
    for index in sorted(range(len(names)), key=lambda index: kinds[index] == CellKind.EMPTY):
        name = names[index] or by_place(index)
        while name in seen:
            name = f"{name} ({index + 1})"
        names[index] = name
        seen.add(name)
    return names
