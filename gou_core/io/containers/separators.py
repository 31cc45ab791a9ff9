"""Which separator a text uses: the one that turns its lines into dates and numbers."""

import csv
import re
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from gou_core.io.cells.grid import with_ascii_digits
from gou_core.io.cells.kinds import CellKind, kind_of
from gou_core.settings.reading import NONE

# In order of precedence: a comma may well stand inside a number or a date.
CHARACTERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ","}

# Cells set apart by wide gaps may hold single spaces; otherwise every space separates.
_NAMED_DATE = r"(?:[^\W\d]{3,9}\.? \d\d?,|\d\d?\.? [^\W\d]{3,9}\.?) (?:19|20)\d\d(?!\S)"
_SPACED_CELLS = (
    re.compile(r'"[^"]*"|\S+(?: \S+)*'),
    re.compile(rf'"[^"]*"|{_NAMED_DATE}|\S+'),
)
_DECIMAL = re.compile(r"[-+]?(?:0|[1-9][\d.]*),\d+")
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_LINES = 40


class _Quality(NamedTuple):
    found: float  # the mean points a line: 1 for a number, 3 for a number with a date
    digits: float  # the share of digits in cells that are understood
    cells: float  # the share of cells that are understood

    @property
    def score(self) -> float:
        return self.found + 0.5 * self.digits


def detect_separator(text: str) -> str:
    lines = _sample(text)
    if not lines:
        return NONE
    qualities = {
        name: _quality([_cells(line, character) for line in lines])
        for name, character in CHARACTERS.items()
        if any(character in line for line in lines)
    }
    qualities[NONE] = _quality([[line] for line in lines])
    best = max(qualities, key=lambda name: qualities[name].score)
    numbers = [line for line in lines if kind_of(line) == CellKind.NUMBER]
    if len(numbers) >= 0.7 * len(lines) and best in ("comma", NONE):
        # "12,5" and "1 234" are one number, unless the first part only counts the rows.
        if _counts_up(numbers, ",") or _has_two_names(text, numbers):
            return "comma"
        return "space" if _counts_up(numbers, " ") else NONE
    is_decimal = best == "comma" and fmean(map(_has_decimal_commas, lines)) > 0.8
    if is_decimal and not _has_two_names(text, lines):
        return "tab" if "\t" in lines[len(lines) // 2] else "space"
    if (
        qualities[best].cells > 0.7
        and fmean(line.count(CHARACTERS.get(best, "\n")) for line in lines) > 2
    ):
        return best
    # Spaces split any text into something, so they must do clearly better.
    spaced = max((_spaced_quality(lines, cell) for cell in _SPACED_CELLS), key=lambda q: q.score)
    gain = spaced.score - qualities[best].score
    is_better = gain > 0.6 or (gain > 0.05 and spaced.digits > 0.99)
    return "space" if is_better and (spaced.cells > 0.3 or spaced.found > 2) else best


def _has_decimal_commas(line: str) -> bool:
    """Whether white space splits a line into dates and numbers, with commas only in numbers.

    Cut at its comma, "2024-01-31 12,5" would give a date with an hour.
    """
    cells = line.split()
    return len(cells) > 1 and all(
        _DECIMAL.fullmatch(cell) if "," in cell else kind_of(cell) != CellKind.TEXT
        for cell in cells
    )


def _spaced_quality(lines: list[str], cell: re.Pattern[str]) -> _Quality:
    return _quality([cell.findall(line) for line in lines])


def spaced_cell(text: str) -> re.Pattern[str]:
    """The expression for one cell of a text whose columns are set apart by spaces."""
    lines = _sample(text) or [""]
    return max(_SPACED_CELLS, key=lambda cell: _spaced_quality(lines, cell).score)


def _sample(text: str) -> list[str]:
    """Neighbouring lines with digits, from the middle, where titles and footers are not."""
    start = max(0, (len(text) - _SAMPLE_CHARACTERS) // 2)
    lines = with_ascii_digits(text[start : start + _SAMPLE_CHARACTERS]).split("\n")
    if start and len(lines) > 2:
        lines = lines[1:-1]
    first = max(0, len(lines) // 2 - 10 * _SAMPLE_LINES)
    for near in (lines[first : first + 20 * _SAMPLE_LINES], lines):
        if found := [line.strip(" ")[:2000] for line in near if re.search("[0-9]", line)]:
            first = max(0, (len(found) - _SAMPLE_LINES) // 2)
            return found[first : first + _SAMPLE_LINES]
    return []


def _cells(line: str, character: str) -> list[str]:
    return next(csv.reader([line], delimiter=character, skipinitialspace=True), [])


def _quality(rows: list[list[str]]) -> _Quality:
    qualities = []
    for row in rows:
        kinds = [kind_of(cell) for cell in row]
        digits = [sum(map(str.isdigit, cell)) for cell in row]
        understood = [n for n, kind in zip(digits, kinds, strict=True) if kind != CellKind.TEXT]
        has_date, has_number = CellKind.DATE in kinds, CellKind.NUMBER in kinds
        qualities.append(
            (
                3 if has_date and has_number else has_number + 0.5 * has_date,
                sum(understood) / max(1, sum(digits)),
                len(understood) / max(1, len(row)),
            )
        )
    return _Quality(*map(fmean, zip(*qualities, strict=True)))


def _has_two_names(text: str, numbers: list[str]) -> bool:
    """Whether the header above the lines has several names, so that their commas separate."""
    if not all("," in line and '"' not in line for line in numbers):
        return False
    above = re.split(r"^[^\w\n]{0,9}\d", text[:_SAMPLE_CHARACTERS], maxsplit=1, flags=re.M)[0]
    header = above.strip().rpartition("\n")[2][:2000]
    return len(_cells(header, ",")) > 1 and not re.search(r", |\d,\d", header)


def _counts_up(lines: list[str], character: str) -> bool:
    if not all(character in line for line in lines):
        return False
    try:
        firsts = [float(line.split(character)[0]) for line in lines]
    except ValueError:
        return False
    steps = [after - before for before, after in pairwise(firsts)]
    if len(steps) < 2 or not (min(steps) > 0 or max(steps) < 0):
        return False
    return max(steps) - min(steps) < 1e-9 or len(steps) >= 20 or min(firsts) > 1e7
