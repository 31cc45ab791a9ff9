"""The kind of thing a cell holds, judged by its shape alone."""

from enum import IntEnum
from functools import lru_cache

from gou_core.arrays import Integers
from gou_core.io.cells.date_patterns import clock_pattern, date_pattern
from gou_core.io.cells.grid import Cells, shape_of
from gou_core.io.cells.number_patterns import is_missing, number_pattern


class CellKind(IntEnum):
    EMPTY = 0
    MISSING = 1
    NUMBER = 2
    DATE = 3
    CLOCK = 4
    TEXT = 5


@lru_cache(maxsize=8192)
def _kind_of_shape(shape: str) -> CellKind:
    if not shape.strip():
        return CellKind.EMPTY
    if is_missing(shape):
        return CellKind.MISSING
    if number_pattern(shape):
        return CellKind.NUMBER
    if date_pattern(shape):
        return CellKind.DATE
    return CellKind.CLOCK if clock_pattern(shape) else CellKind.TEXT


def kind_of(text: str) -> CellKind:
    return CellKind.TEXT if len(text) > 200 else _kind_of_shape(shape_of(text))


def kinds_of(cells: Cells) -> Integers:
    return cells.per_cell([_kind_of_shape(shape) for shape in cells.shapes])
