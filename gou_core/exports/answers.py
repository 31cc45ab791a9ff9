"""The three answers that the summary, the report and the workbook give, as the page does."""

from typing import NamedTuple

from gou_core.changes.date_answers import date_answers
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.changes.surveying import LONGEST_TESTED, events_of
from gou_core.changes.words import happenings, verdict, wording
from gou_core.changes.words.now import now
from gou_core.changes.words.your_dates import dates_table
from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK
from gou_core.errors import InputError
from gou_core.forecasting import words as ahead
from gou_core.forecasting.futures import Futures
from gou_core.forecasting.running import run_beside
from gou_core.present.text_table import TextTable


class Answers(NamedTuple):
    verdict: tuple[str, str, str]
    survey: Survey
    happened: dict[str, TextTable]  # by heading
    footnote: str
    your_dates: TextTable | None
    futures: Futures | None
    what_next: list[str]  # the outlook in sentences, or why there is none

    @classmethod
    def of(cls, result: Result, however_long: bool = False) -> "Answers":
        survey = events_of(result, however_long)
        dates = date_answers(result) if however_long or result.model.n <= LONGEST_TESTED else []
        third = now(result, survey)
        try:
            futures = run_beside(result)
            third += f" {ahead.in_brief(futures)}"
            sentences = [
                ahead.verdict(futures),
                ahead.on_regime(futures),
                *ahead.notes(futures),
            ]
            if (level := result.dataset.reach) is not None:
                sentences[0] += f" {ahead.on_level(futures, level)}"
            sentences.append(ahead.basis(futures))
        except InputError as error:
            if error.setting in ASKED_OF_AN_OUTLOOK:  # the user's own, and so no lack of the series
                raise
            futures, sentences = None, [str(error)]
        return cls(
            (" ".join(wording.first_line(result)), verdict.second_line(result, survey), third),
            survey,
            happenings.as_tables(result, survey),
            verdict.footnote(result, survey),
            dates_table(result, dates) if dates else None,
            futures,
            sentences,
        )
