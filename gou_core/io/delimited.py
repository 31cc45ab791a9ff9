"""Separated text to a grid."""

import csv
import io
import re
from itertools import pairwise

from gou_core.errors import InputError
from gou_core.io.account import Account
from gou_core.io.grid import CELL_END, ROW_END, Grid, with_ascii_digits
from gou_core.io.kinds import Kind, kind_of
from gou_core.io.options import NONE, SEPARATORS

# In order of precedence: a comma or a space may well stand inside a number or a date.
_CHARACTERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ","}
_GAPS = (re.compile(r"[ \t]{2,}|\t"), re.compile(r"[ \t]+"))
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.I)
_SAMPLE_LINES = 40


def split_text(text: str, account: Account) -> Grid:
    separator, reason = account.options.separator, "It splits the lines into dates and numbers."
    character = None
    if declared := _SEP_LINE.match(text):
        text = "\n" + text[declared.end() :]
        if separator is None:
            names = {character: name for name, character in _CHARACTERS.items()} | {" ": "space"}
            if declared[1] not in names:
                text = text.replace(declared[1], "\t")
            separator, reason = names.get(declared[1], "tab"), "The first line says so."
    lines = _sample(text)
    if separator is None:
        separator = _detect(lines, text[: 1 << 16])
    if separator == NONE:
        reason = "Each line holds one value."
    account.decide("separator", separator, SEPARATORS, reason)
    if separator == "space":
        gap = max(_GAPS, key=lambda gap: _score([gap.split(line) for line in lines]))
        text = "\n".join(
            gap.sub(" " if '"' in line else "\t", line.strip()) for line in text.split("\n")
        )
        text = _tabs_outside_quotes(text)
        character = "\t"
    return _split(text, character or _CHARACTERS.get(separator, CELL_END))


def _tabs_outside_quotes(text: str) -> str:
    if '"' not in text:
        return text
    return "\n".join(
        re.sub(r'("[^"]*")| ', lambda found: found[1] or "\t", line) if '"' in line else line
        for line in text.split("\n")
    )


def _split(text: str, character: str) -> Grid:
    text = text.removesuffix("\n")
    if '"' not in text:
        return Grid(text.replace(character, CELL_END).replace("\n", ROW_END))
    cells = _split_quoted(text, character)
    swallowed = rf"\n(?:[^\n{CELL_END}{ROW_END}]*{re.escape(character)})?[-\d.]+(?:$|[\n,;\t|])"
    if cells is None or re.search(swallowed, cells):
        # A quote that is never closed takes in the rows after it.
        lines = (
            line.replace('"', "") if line.count('"') % 2 else line for line in text.split("\n")
        )
        cells = _split_quoted("\n".join(lines), character)
    if cells is None:
        raise InputError("The file has a cell too long for a table. Save the data as CSV or xlsx.")
    return Grid(cells)


def _split_quoted(text: str, character: str) -> str | None:
    rows = csv.reader(io.StringIO(text), delimiter=character, skipinitialspace=True)
    try:
        return ROW_END.join(map(CELL_END.join, rows))
    except csv.Error:
        return None


def _sample(text: str) -> list[str]:
    """Neighbouring lines with digits, from the middle, where titles and footers are not."""
    start = max(0, len(text) // 2 - 50_000)
    lines = text[start : start + 100_000].split("\n")
    if start and len(lines) > 2:
        lines = lines[1:-1]
    lines = [line.strip(" ")[:2000] for line in lines if re.search(r"\d", line)]
    first = max(0, (len(lines) - _SAMPLE_LINES) // 2)
    return [with_ascii_digits(line) for line in lines[first : first + _SAMPLE_LINES]]


def _detect(lines: list[str], head: str) -> str:
    def split(character: str) -> list[list[str]]:
        return [
            next(csv.reader([line], delimiter=character, skipinitialspace=True)) for line in lines
        ]

    scores = {
        name: _score(split(character))
        for name, character in _CHARACTERS.items()
        if 2 * sum(character in line for line in lines) > len(lines)
        or (character != "," and any(character in line for line in lines))
        or re.match(r"[^\n\d]+,[^\n\d]*\n", head)
        and character == ","
    }
    scores[NONE] = _score(split(CELL_END))
    best = max(scores, key=scores.__getitem__)
    if best == "comma" and scores[NONE] >= scores[best] and not _are_two_columns(lines, ",", head):
        best = NONE
    spaced = max(_score([gap.split(line) for line in lines]) for gap in _GAPS)
    if spaced > scores[best] + 0.6 or (spaced % 1 > 0.49 > scores[best] % 1 + 0.05):
        return "space"
    if best == NONE and all(" " in line for line in lines) and _counts_up(lines, " "):
        return "space"
    return best


def _score(rows: list[list[str]]) -> float:
    """How much of a typical line is understood: 2 for a date, 1 for a number, 0.5 for all digits."""
    scores = []
    for row in rows:
        kinds = [kind_of(cell) for cell in row]
        digits = [sum(map(str.isdigit, cell)) for cell in row]
        understood = sum(n for n, kind in zip(digits, kinds, strict=True) if kind != Kind.TEXT)
        share = understood / max(1, sum(digits))
        scores.append(2 * (Kind.DATE in kinds) + (Kind.NUMBER in kinds) + 0.5 * share)
    return sorted(scores)[len(scores) * 2 // 3] if scores else 0.0


def _are_two_columns(lines: list[str], character: str, head: str) -> bool:
    """Whether "12,5" is 12 and 5: under two names, or when the first part counts the rows."""
    above = re.split(r"^[^\w\n]*\d", head, maxsplit=1, flags=re.M)[0].strip().rpartition("\n")[2]
    if not all(character in line and '"' not in line for line in lines):
        return False
    if len(next(csv.reader([above[:2000]]), [])) > 1 and ", " not in above:
        return True
    return _counts_up(lines, character)


def _counts_up(lines: list[str], character: str) -> bool:
    try:
        firsts = [float(line.split(character)[0]) for line in lines]
    except ValueError:
        return False
    steps = [after - before for before, after in pairwise(firsts)]
    if len(steps) < 2 or not (min(steps) > 0 or max(steps) < 0):
        return False
    return max(steps) - min(steps) < 1e-9 or len(steps) >= 12 or min(firsts) > 1e7
