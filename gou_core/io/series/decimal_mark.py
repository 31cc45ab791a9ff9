"""Point or comma: decided from the column, then from the rest of the file, or put to the user."""

from collections import Counter

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.io.cells.grid import Cells
from gou_core.io.cells.kinds import CellKind
from gou_core.io.cells.number_parsing import decimal_votes, parse_numbers
from gou_core.io.cells.number_patterns import number_pattern
from gou_core.io.read_log import ReadLog, quoted
from gou_core.io.reading import AmbiguityError
from gou_core.io.tables.table import Column, Table
from gou_core.phrases import counted
from gou_core.settings.reading import DECIMALS

_CONSULTED = 30  # columns


def read_values(table: Table, column: Column, rows: Integers, cells: Cells, log: ReadLog) -> Floats:
    """The numbers in `cells`, which stand in `rows` of `column`."""
    if mark := log.options.decimal:
        log.decide("decimal", mark, DECIMALS, "")
        return parse_numbers(cells, mark, strict=True)
    votes = decimal_votes(cells)
    if not votes:
        return parse_numbers(cells, "point")
    if votes["point"] or votes["comma"]:
        mark, other = ("comma", "point") if votes["comma"] > votes["point"] else ("point", "comma")
        reason = "Some of the numbers can be read no other way."
        if votes[other]:
            log.warnings.append(
                f"The column mixes decimal marks: {counted(votes[other], 'number')} with a {other} "
                f"among {votes[mark]:,} with a {mark}. Check that they are on one scale."
            )
    else:
        mark, reason = _mark_from_context(table, column, rows, cells, log)
    log.decide("decimal", mark, DECIMALS, reason)
    return parse_numbers(cells, mark)


def _mark_from_context(
    table: Table, column: Column, rows: Integers, cells: Cells, log: ReadLog
) -> tuple[str, str]:
    """The decimal mark and the reason, for a column whose numbers all allow either mark."""
    patterns = [number_pattern(shape) for shape in cells.shapes]
    ambiguous = cells.per_cell([bool(pattern and pattern.is_ambiguous) for pattern in patterns])
    readings = {mark: parse_numbers(cells, mark) for mark in DECIMALS}
    if mark := _by_continuity(readings, ambiguous):
        return mark, "Only so do the numbers with a mark join up with those without."

    others = (decimal_votes(c.cells(c.sample)) for c in table.of_kind(CellKind.NUMBER)[:_CONSULTED])
    votes = log.once("decimal votes", lambda _: sum(others, Counter[str]()))
    if bool(votes["point"]) != bool(votes["comma"]):
        return ("point" if votes["point"] else "comma"), "Other numbers in the file use it."

    position = int(ambiguous.argmax())
    shape = cells.shapes[cells.codes[position]]
    text = table.grid.cell(rows[position], column.index)
    if any(sign in shape for sign in "¥￥₩円원") and "," in shape:
        return "point", "This currency has no decimals."
    separator = log.decided("separator")
    continental = separator == "semicolon" or log.decided("date_order") == "dmy"
    if "," not in shape and (separator == "comma" or not continental):
        if separator != "comma":
            log.notes.append(
                f"The point in {quoted(text)} was read as a decimal point. If it marks thousands, "
                "set the decimal mark to comma."
            )
        return "point", "Nothing in the file suggests decimal commas."
    meanings = {mark: f"{values[position]:.15g}" for mark, values in readings.items()}
    raise AmbiguityError(
        f"On {table.grid.place(rows[position])}, {quoted(text)} may be {meanings['point']} or "
        f"{meanings['comma']}, and no other number settles it. Set the decimal mark to point "
        f"(for {meanings['point']}) or comma (for {meanings['comma']}).",
        "decimal",
        tuple((mark, f"Decimal {mark} ({meaning})") for mark, meaning in meanings.items()),
    )


def _by_continuity(readings: dict[str, Floats], ambiguous: np.ndarray) -> str | None:
    """The mark under which the ambiguous numbers join up with the rest, as 1,002 with 998."""
    sizes = np.abs(readings["point"])
    known = np.flatnonzero(sizes > 0)
    joints = np.flatnonzero(np.diff(ambiguous[known].astype(np.int8)))
    if not len(joints):
        return None
    for mark, values in readings.items():
        logs = np.log10(np.abs(values[known]))
        if np.median(np.abs(np.diff(logs)[joints])) < 0.7:
            return mark
    return None
