"""What a reader is told of a fit, as plain text in parts."""

from typing import NamedTuple

from gou_core.changes.date_answers import date_answers
from gou_core.changes.surveying import events_of
from gou_core.changes.words import happenings, verdict
from gou_core.changes.words.now import now
from gou_core.changes.words.your_dates import answer_text


class Row(NamedTuple):
    when: str
    kind: str
    what: str
    how_sure: str
    at: int

    @property
    def holds_up(self):
        return self.how_sure.startswith("Holds up")


class Told(NamedTuple):
    holds_up: str
    now: str
    happenings: list[Row]  # those that hold up come first
    footnote: str


class Answer(NamedTuple):
    answer: str
    pin: int | None


def told(fit, survey=None):
    survey = survey or events_of(fit)
    rows = [Row(*happenings.cells(fit, survey, each), each.point) for each in survey.events]
    return Told(
        verdict.second_line(fit, survey), now(fit, survey), rows, verdict.footnote(fit, survey)
    )


def answers_of(fit):
    return [Answer(answer_text(fit, each), each.pin) for each in date_answers(fit)]
