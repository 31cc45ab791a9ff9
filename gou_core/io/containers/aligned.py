"""Text whose columns line up. There a word belongs to the column that it stands over."""

import re
from collections import Counter

import numpy as np

from gou_core.arrays import Integers

_TOP, _SAMPLE = 200, 40  # lines
_WORD = re.compile(r'"[^"]*"|\S+')


def cells_by_position(lines: list[str], cell: re.Pattern[str]) -> list[list[str]]:
    """Each line's cells. Counting words would shift names, and the cells after an empty one."""
    rows = [cell.findall(line) for line in lines]
    middle = range(len(lines))[max(len(lines) - _SAMPLE, 0) // 2 :][:_SAMPLE]
    data = [at for at in middle if 2 * sum(map(str.isdigit, lines[at])) > len("".join(rows[at]))]
    width = Counter(len(rows[at]) for at in data).most_common(1)[0][0] if data else 0
    spans = np.array(
        [
            [found.span() for found in cell.finditer(lines[at])]
            for at in data
            if len(rows[at]) == width
        ]
    )
    if width < 2 or len(spans) < 3:
        return rows
    starts, ends = spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)
    if (starts[1:] <= ends[:-1]).any():
        return rows
    for at, row in enumerate(rows):
        if "  " in lines[at] and (len(row) != width or at < _TOP) and "\t" not in lines[at]:
            rows[at] = _placed(lines[at], starts, ends) or row
    return rows


def _placed(line: str, starts: Integers, ends: Integers) -> list[str]:
    """Nothing, unless each group of words stands over columns that no other group does."""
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
