"""The test at a user's date and the table of F tests, in words."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from gou_core.arrays import Points
from gou_core.changes.event import Event
from gou_core.changes.result import Result
from gou_core.changes.words.clauses import what_changed
from gou_core.data.labels import label_text
from gou_core.inference.calibration import p_parts, p_text
from gou_core.phrases import listed
from gou_core.present.formatting import fixed
from gou_core.present.text_table import TextTable

FAIR_ONLY = "The test is fair only for a date chosen before looking at the series."
OF_THE_MODEL = (
    "This tests the paper's criterion, against series with all of this one's steps and jumps under "
    'random signs. It grades no change: "What happened" does.'
)
HOW_TO_READ = (
    "A significant UDmax means one change at least, and from the second row on, each significant "
    "supF(m | m − 1) adds another, until one is not."
)


@dataclass(frozen=True)
class DateTest:
    """Whether the series changed at one date that was chosen beforehand."""

    date: Any
    change_point: int
    p_value: float
    significant: bool
    what_changed: str  # "nothing clearly", unless it is significant
    statistic: float  # Chow's F, times the number of coefficients that change
    other_dates: tuple[Any, ...]  # of the changes that the test allowed for
    replicates: int = field(repr=False)

    def summary(self) -> str:
        """The test in words."""
        at, p = label_text(self.date), p_text(self.p_value, self.replicates)
        lines = [f"No change shows at {at} ({p})."]
        if self.significant:
            lines = [f"The series changed at {at} ({p}): {self.what_changed}."]
        if self.other_dates:
            lines.append(
                f"That allows for changes at {listed([*map(label_text, self.other_dates)], 4)}."
            )
        return " ".join([*lines, FAIR_ONLY])


def date_test(
    result: Result, event: Event, point: int, statistic: float, allowed: Points
) -> DateTest:
    date, *others = result.model.sample.labels_at((point, *allowed))
    significant = event.p_value <= result.settings.level
    return DateTest(
        date,
        point,
        event.p_value,
        significant,
        what_changed(event) if significant else "nothing clearly",
        statistic,
        tuple(others),
        result.settings.replicates,
    )


def break_table(result: Result, tests: pd.DataFrame) -> TextTable:
    replicates = result.settings.replicates

    def cells(row: pd.Series, statistic: str, p_value: str) -> list[str]:
        sign, digits = p_parts(row[p_value], replicates)
        return [fixed(row[statistic]), digits if sign == "=" else f"{sign} {digits}"]

    rows = [
        [str(m), *cells(row, "sup_f", "p_value"), *cells(row, "sup_f_next", "p_value_next")]
        for m, row in tests.iterrows()
    ]
    rows.append(["UDmax", *cells(tests.iloc[0], "ud_max", "p_value_ud_max"), "", ""])
    against = "the known changes" if result.model.known else "no change"
    note = (
        f"{HOW_TO_READ} supF(m) tests m changes against {against}. Each p-value is from "
        f"{replicates} simulated series."
    )
    return TextTable(["m", "supF(m)", "p-value", "supF(m | m − 1)", "p-value"], rows, note)
