"""A table found in a grid: its rows, and what a sample shows of each column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.errors import InputError
from gou_core.io.cells.grid import Cells, Grid
from gou_core.io.cells.header_words import fold, rank
from gou_core.io.cells.kinds import CellKind, kind_of
from gou_core.io.cells.number_parsing import parse_numbers
from gou_core.io.read_log import quoted, quoted_list

MOST_COLUMNS = 20_000
MOST_RESHAPED = 5_000_000  # cells
_SAMPLE_ROWS = 400
_SAMPLE_CELLS = 100_000


def sample_rows(grid: Grid, rows: Integers) -> Integers:
    """All of a short table; of a long one a run from the top, then rows scattered to the end."""
    width = int(grid.widths[rows].max(initial=1))
    size = int(np.clip(_SAMPLE_CELLS // width, 20, _SAMPLE_ROWS))
    if len(rows) <= size:
        return rows
    # Golden-ratio steps never fall in with a cycle of hours or tickers.
    scattered = (np.arange(size * 3 // 4) * 0.6180339887 % 1 * len(rows)).astype(np.int64)
    return rows[np.unique(np.concatenate((np.arange(size // 4), scattered, [len(rows) - 1])))]


def by_place(index: int) -> str:
    """The name that any column answers to, such as "Column 3"."""
    return f"Column {index + 1}"


def only_one_with(part: str, names: list[str]) -> int | None:
    """The position of the only name that lists `part`, as Eurostat's "M,PC,DE" lists "DE"."""
    found = [at for at, name in enumerate(names) if fold(part) in re.split(" ?[,;] ?", fold(name))]
    return found[0] if len(found) == 1 else None


def row_kinds(grid: Grid, row: int) -> list[CellKind]:
    return [kind_of(cell) for cell in grid.raw_row(row)[:MOST_COLUMNS]]


def count_kinds(grid: Grid, rows: Integers) -> list[Counter[CellKind]]:
    """For each column, how many of these rows hold each kind."""
    width = min(int(grid.widths[rows].max(initial=0)), MOST_COLUMNS)
    counts: list[Counter[CellKind]] = [Counter() for _ in range(width)]
    for row in rows.tolist():
        for count, kind in zip(counts, row_kinds(grid, row), strict=False):
            count[kind] += 1
    return counts


def main_kind(count: Counter[CellKind]) -> CellKind:
    kind = max(
        (CellKind.DATE, CellKind.NUMBER, CellKind.CLOCK, CellKind.TEXT), key=count.__getitem__
    )
    if (
        count[CellKind.DATE] > 1
        and count[CellKind.DATE] >= 0.2 * count[kind]
        and kind != CellKind.NUMBER
    ):
        return CellKind.DATE
    return kind if count[kind] else CellKind.EMPTY


@dataclass(eq=False)
class Column:
    grid: Grid
    sample: Integers
    index: int
    name: str  # unique in its table
    title: str  # as written in the header row; may be empty
    aliases: tuple[str, ...]  # its cells in every row of the header
    stacked: str  # its header cells in adjoining rows, joined from the top
    kind: CellKind
    filled: int  # cells of its own kind in the sample

    def cells(self, rows: Integers) -> Cells:
        return self.grid.cells(self.index, rows)

    @cached_property
    def numbers(self) -> Floats:
        """The sample as numbers, with NaN: good for judging the column, not for the series."""
        return parse_numbers(self.cells(self.sample))

    @cached_property
    def finite(self) -> Floats:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def texts(self) -> list[str]:
        return self.grid.texts(self.index, self.sample)

    @cached_property
    def has_names(self) -> bool:
        """Whether the column holds text, or numbers that mostly have Stata value labels."""
        labels = self.grid.value_labels.get(self.index)
        if not labels:
            return self.kind == CellKind.TEXT
        return 2 * sum(text in labels for text in set(self.texts)) > len(set(self.texts) - {""})

    def is_within(self, low: int, high: int) -> bool:
        """Whether the sample has numbers, all whole and from `low` to `high`."""
        values = self.finite
        return bool(len(values) and ((values >= low) & (values <= high) & (values % 1 == 0)).all())


@dataclass(frozen=True)
class Table:
    grid: Grid
    rows: Integers
    columns: list[Column]
    header: int | None  # the row with the names
    is_reshaped: bool = False  # if so, its columns are not those of the file

    @cached_property
    def _by_kind(self) -> dict[CellKind, list[Column]]:
        return {
            kind: [column for column in self.columns if column.kind == kind] for kind in CellKind
        }

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def expected_width(self) -> int:
        if self.header is not None:
            return max((column.index for column in self.columns if column.title), default=0) + 1
        return int(np.bincount(self.grid.widths[self.rows]).argmax())

    def of_kind(self, kind: CellKind) -> list[Column]:
        return self._by_kind[kind]

    def find(self, name: str) -> Column | None:
        """The column with this name; else with this header, header's end or cell, or place."""
        if name in self.by_name:
            return self.by_name[name]
        wanted = fold(name)
        tests: list[Callable[[Column], bool]] = [
            lambda column: fold(column.name) == wanted,
            lambda column: fold(column.stacked) == wanted,
            lambda column: " " in wanted and fold(column.stacked).endswith(f" {wanted}"),
            lambda column: wanted in map(fold, column.aliases),
            lambda column: fold(by_place(column.index)) == wanted,
        ]
        for test in tests:
            if matches := list(filter(test, self.columns)):
                return min(matches, key=lambda c: (c.kind != CellKind.NUMBER, rank(c.name)))
        place = only_one_with(name, [column.name for column in self.columns])
        if place is None or self.columns[place].kind != CellKind.NUMBER:
            return None
        return self.columns[place]

    def require(self, name: str, setting: str) -> Column:
        if column := self.find(name):
            return column
        names = quoted_list(column.name for column in self.columns if column.kind != CellKind.EMPTY)
        raise InputError(f"There is no column {quoted(name)}. Choose one of {names}.", setting)
