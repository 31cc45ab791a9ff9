"""Text whose columns line up. There a word belongs to the column that it stands over."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from gou_core.arrays import Integers

_TOP, _SAMPLE = 200, 40  # lines
_LONGEST = 10_000  # characters in a line that was laid out for the eye
_WORD = re.compile(r'"[^"]*"|\S+')


def cells_by_position(lines: list[str], cell: re.Pattern[str]) -> Iterator[list[str]]:
    """Each line's cells, placed by position where counting words would shift them."""
    columns = _columns(lines[max(len(lines) - _SAMPLE, 0) // 2 :][:_SAMPLE], cell)
    for at, line in enumerate(lines):
        row = cell.findall(line)
        may_be_shifted = columns and (len(row) != len(columns[0]) or at < _TOP)
        if columns and may_be_shifted and "  " in line and "\t" not in line:
            row = _placed(line, *columns) or row
        yield row


def _columns(sample: list[str], cell: re.Pattern[str]) -> tuple[Integers, Integers] | None:
    """Where each column starts and ends, or None unless the lines of numbers line up."""
    rows = [
        [found.span() for found in cell.finditer(line)]
        for line in sample
        if len(line) < _LONGEST and 2 * sum(map(str.isdigit, line)) > len("".join(line.split()))
    ]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    spans = np.array([row for row in rows if len(row) == width])
    if width < 2 or len(spans) < 3:
        return None
    starts, ends = spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)
    return None if (starts[1:] <= ends[:-1]).any() else (starts, ends)


def _placed(line: str, starts: Integers, ends: Integers) -> list[str]:
    """A line's cells by column; [] unless each group of words has columns of its own."""
    cells = [""] * len(starts)
    for group in re.finditer(r"\S+(?: \S+)*", re.sub(r"^\s*#+ ", lambda m: " " * len(m[0]), line)):
        under = np.flatnonzero((starts < group.end()) & (ends > group.start()))
        if not len(under) or any(cells[place] for place in under):
            return []
        for word in _WORD.finditer(line, *group.span()):
            overlaps = np.minimum(ends[under], word.end()) - np.maximum(starts[under], word.start())
            place = under[overlaps.argmax()]
            cells[place] = f"{cells[place]} {word[0]}".strip()
    return cells
