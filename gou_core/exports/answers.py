"""The three answers that the summary, the report and the workbook give, as the page does."""

from typing import NamedTuple

from gou_core.changes.result import Result
from gou_core.changes.words import happenings, wording
from gou_core.changes.words.account import Account, account_of
from gou_core.changes.words.opinion import Opinion, opinion_on
from gou_core.changes.words.your_dates import date_answers, dates_table
from gou_core.errors import InputError
from gou_core.forecasting import running as outlook
from gou_core.forecasting import words as ahead
from gou_core.forecasting.futures import Futures
from gou_core.present.text_table import TextTable

# Longer series take minutes to test, so their exports say how to do it instead.
LONGEST_TESTED = 50_000

_UNTESTED = (
    "Whether noise alone would give these change points was not tested. Near a random walk it "
    "often does; gou detect --significance runs the test."
)


class Answers(NamedTuple):
    verdict: tuple[str, str, str]
    account: Account
    opinion: Opinion | None
    your_dates: TextTable | None
    futures: Futures | None
    what_next: list[str]  # the outlook in sentences, or why there is none

    @classmethod
    def of(cls, result: Result, checked: bool, unchecked: str = _UNTESTED) -> "Answers":
        """With `checked` they say what holds up, and else `unchecked`."""
        found = opinion_on(result) if checked else unchecked
        account = account_of(result, found)
        dates = date_answers(result) if checked or result.model.n <= LONGEST_TESTED else []
        try:
            futures = outlook.run_beside(result.dataset, result.settings)
            third = f"{account.now} {ahead.in_brief(futures)}"
            sentences = [
                ahead.verdict(futures),
                ahead.on_parameters(futures),
                *ahead.notes(futures),
            ]
            if (level := result.dataset.reach) is not None:
                sentences.insert(1, ahead.on_level(futures, level))
            sentences.append(ahead.basis(futures))
        except InputError as error:
            futures, third, sentences = None, account.now, [str(error)]
        return cls(
            (wording.verdict(result), account.holds_up, third),
            account,
            found if isinstance(found, Opinion) else None,
            dates_table(dates) if dates else None,
            futures,
            sentences,
        )

    @property
    def happened(self) -> TextTable:
        return happenings.as_table(self.account.happenings, self.account.footnote)


def is_testable(result: Result) -> bool:
    return 2 * result.min_length <= result.model.n <= LONGEST_TESTED
