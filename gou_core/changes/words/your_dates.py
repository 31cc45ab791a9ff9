"""The answer at each of a user's own dates, in the words of the list "What happened"."""

from collections.abc import Sequence

from gou_core.changes.event import HOLDS_UP, KNOWN, MOVE, NOT_PROVEN, VOLATILITY
from gou_core.changes.result import Result
from gou_core.changes.survey import DateAnswer
from gou_core.changes.words.clauses import what_changed
from gou_core.changes.words.happenings import grade_of, when_of
from gou_core.changes.words.testing import FAIR_ONLY
from gou_core.inference.calibration import p_text
from gou_core.present.dates import when
from gou_core.present.text_table import TextTable


def answer_text(result: Result, answer: DateAnswer) -> str:
    row, tested, span = answer.row, answer.tested, answer.date.span
    seen = answer.seen and f"{when_of(result, answer.seen)}, {what_changed(answer.seen)}"
    if row and row.status == HOLDS_UP:
        return f"Yes: {seen}. {grade_of(result, row)}."
    if not (tested and span):
        return answer.problem
    at = "" if span[0] == span[1] else f" at {when(result.model.sample, tested.point)}"
    is_pin = row and row.status == KNOWN  # whose words describe the fit, and not this test
    if tested.p_value > result.settings.level:
        if is_pin:
            return f"No change is proven{at}."
        return f"No change is proven{at}, but see {seen}." if seen else f"No change shows{at}."
    is_own = row and (row.kind != MOVE or row.span == tested.span)
    is_own = is_own and not (is_pin and tested.kind == VOLATILITY)
    text = f"Yes{at} ({p_text(tested.p_value, answer.replicates)}): "
    text += what_changed(row if row and is_own else tested)
    is_doubted = row and is_own and row.status == NOT_PROVEN
    return f"{text}.{' As a date found by a search, it is not proven.' if is_doubted else ''}"


def dates_table(result: Result, answers: Sequence[DateAnswer]) -> TextTable:
    rows = [[each.date.label, each.date.name, answer_text(result, each)] for each in answers]
    tested = len({each.tested.point for each in answers if each.tested})
    note = FAIR_ONLY
    if tested > 1:
        note += f" Each p allows for testing {tested} dates, and for a change at the others."
    return TextTable(["Date", "Name", "Did it change then?"], rows, note)
