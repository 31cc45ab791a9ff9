"""Cells of text in one buffer, whichever container they came from.

A million cells have only a few *shapes*, the text with every digit written 0: "00.00.0000",
"$0,000.00". Each shape is understood once, and its cells' digits are then read as arrays.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gou_core.arrays import Integers, Mask

CELL_END = "\x1f"
ROW_END = "\x1e"
TYPED = "\x1d"  # precedes a number that a workbook stored as a number; str.strip removes it

_LONGEST_SHAPE = 96  # bytes; anything longer is plain text
_CHUNK = 1 << 16
_ZERO_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_FOREIGN_DIGIT = re.compile("[０-９٠-٩۰-۹०-९๐-๙]")


def shape_of(text: str) -> str:
    return text.encode("utf-8", "replace").translate(_ZERO_DIGITS).decode()


def without_marks(text: str) -> str:
    """Text that cannot be mistaken for the grid's own punctuation."""
    for mark in (CELL_END, ROW_END, TYPED, "\0"):
        text = text.replace(mark, "")
    return text


def with_ascii_digits(text: str) -> str:
    if text.isascii():
        return text
    return _FOREIGN_DIGIT.sub(lambda digit: str(unicodedata.digit(digit[0])), text)


class Grid:
    """Ragged rows of cells. `lines` numbers them as the user sees them, in `unit`s."""

    def __init__(
        self,
        text: str,
        unit: str = "line",
        lines: Integers | None = None,
        value_labels: Sequence[dict[str, str]] = (),
    ) -> None:
        self.unit = unit
        self.value_labels = dict(enumerate(value_labels))  # what each column's numbers stand for
        self.data = (with_ascii_digits(text) + ROW_END).encode("utf-8", "replace")
        self.buffer = np.frombuffer(self.data + bytes(_LONGEST_SHAPE), np.uint8)
        ends = np.flatnonzero((self.buffer | 1) == ord(CELL_END))  # ROW_END is CELL_END - 1
        self._cell_starts = np.concatenate(([0], ends + 1))
        last_cells = np.flatnonzero(self.buffer[ends] == ord(ROW_END))
        self._first_cells = np.concatenate(([0], last_cells + 1))
        self._row_starts = self._cell_starts[self._first_cells]
        self.widths: Integers = np.diff(self._first_cells)
        self.blank: Mask = np.diff(self._row_starts) == self.widths
        self.lines: Integers = self._count_lines() if lines is None else lines
        self.source_rows: Integers = np.arange(0)  # if reshaped, the original rows it used
        self._columns: dict[int, Cells] = {}
        self._factorized: dict[int, tuple[Integers, list[str]]] = {}

    @classmethod
    def from_rows(
        cls, rows: Iterable[Sequence[str]], unit: str = "row", lines: Integers | None = None
    ) -> Grid:
        return cls(ROW_END.join(map(CELL_END.join, rows)), unit, lines)

    def __len__(self) -> int:
        return len(self.widths)

    def _count_lines(self) -> Integers:
        lines = np.arange(1, len(self) + 1)
        if self.unit == "line" and b"\n" in self.data:  # line breaks inside quoted cells
            lines += np.searchsorted(np.flatnonzero(self.buffer == 10), self._row_starts[:-1])
        return lines

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def raw_row(self, row: int) -> list[str]:
        start, stop = self._row_starts[row : row + 2]
        return self.data[start : stop - 1].decode().split(CELL_END)

    def row(self, row: int) -> list[str]:
        return [cell.strip() for cell in self.raw_row(row)]

    def cell(self, row: int, column: int) -> str:
        if column >= self.widths[row]:
            return ""
        cell = self._first_cells[row] + column
        return self.data[self._cell_starts[cell] : self._cell_starts[cell + 1] - 1].decode().strip()

    def _spans(self, column: int, rows: Integers) -> tuple[Integers, Integers]:
        present = column < self.widths[rows]
        cells = self._first_cells[rows] + column * present
        starts = self._cell_starts[cells]
        return starts, (self._cell_starts[cells + 1] - 1 - starts) * present

    def texts(self, column: int, rows: Integers) -> list[str]:
        starts, lengths = self._spans(column, rows)
        spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
        return [self.data[start:stop].decode().strip() for start, stop in spans]

    def cells(self, column: int, rows: Integers) -> Cells:
        if column in self._columns:
            return self._columns[column].take(rows)
        return Cells.group(self.buffer, *self._spans(column, rows))

    def whole_column(self, column: int) -> Cells:
        """All cells of a column. They are cached, which makes later calls of `cells` cheap."""
        if column not in self._columns:
            self._columns[column] = self.cells(column, np.arange(len(self)))
        return self._columns[column]

    def factorized(self, column: int) -> tuple[Integers, list[str]]:
        """A code for each row of a column, and the distinct texts that the codes stand for."""
        if column not in self._factorized:
            codes, texts = pd.factorize(np.array(self.texts(column, np.arange(len(self))), object))
            self._factorized[column] = codes, list(texts)
        return self._factorized[column]


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of one column, each known by its shape."""

    buffer: NDArray[np.uint8]
    starts: Integers
    codes: Integers
    shapes: list[str]

    @classmethod
    def group(cls, buffer: NDArray[np.uint8], starts: Integers, lengths: Integers) -> Cells:
        known: dict[bytes, int] = {b"long text": 0}
        codes = np.zeros(len(starts), np.int64)
        for begin in range(0, len(starts), _CHUNK):
            part = slice(begin, begin + _CHUNK)
            width = int(np.clip(lengths[part].max(), 1, _LONGEST_SHAPE))
            chars = sliding_window_view(buffer, width)[starts[part]]
            chars *= np.arange(width) < lengths[part, None]
            shapes = np.frombuffer(chars.tobytes().translate(_ZERO_DIGITS), f"S{width}")
            local, found = pd.factorize(shapes.astype(object))
            numbering = np.array([known.setdefault(shape, len(known)) for shape in found])
            codes[part] = np.where(lengths[part] > _LONGEST_SHAPE, 0, numbering[local])
        return cls(buffer, starts, codes, [shape.decode("utf-8", "ignore") for shape in known])

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, positions: Integers) -> Cells:
        return Cells(self.buffer, self.starts[positions], self.codes[positions], self.shapes)

    def per_cell(self, per_shape: Sequence[Any]) -> NDArray[Any]:
        """Expand one entry for each shape into one entry for each cell."""
        return np.asarray(per_shape)[self.codes]

    def groups(self) -> Iterator[Group]:
        counts = np.bincount(self.codes)
        narrow = self.codes.astype(np.min_scalar_type(len(self.shapes)))  # sorts by radix
        order = np.argsort(narrow, kind="stable")
        stops = np.cumsum(counts)
        for code in np.flatnonzero(counts):
            yield Group(self, self.shapes[code], order[stops[code] - counts[code] : stops[code]])


@dataclass(frozen=True)
class Group:
    """The cells of one shape."""

    cells: Cells
    shape: str
    positions: Integers

    def digits(self) -> NDArray[np.uint8]:
        """The digits of the cells, with a row for each cell."""
        raw = np.frombuffer(self.shape.encode(), np.uint8)
        chars = sliding_window_view(self.cells.buffer, len(raw))[self.cells.starts[self.positions]]
        return chars[:, raw == ord("0")] - np.uint8(ord("0"))


def whole_number(digits: NDArray[np.uint8], which: Iterable[int]) -> Integers:
    number = np.zeros(len(digits), np.int64)
    for column in which:
        number *= 10
        number += digits[:, column]
    return number
