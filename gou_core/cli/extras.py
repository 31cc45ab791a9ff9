"""The optional parts of `gou detect`'s answer, each as text, as JSON and as columns."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from gou_core.changes.surveying import events_of
from gou_core.changes.words import tables
from gou_core.changes.words.holding import stability_table
from gou_core.changes.words.testing import OF_THE_MODEL, break_table
from gou_core.changes.words.verdict import footnote, second_line
from gou_core.data.labels import label_text
from gou_core.exports import as_json
from gou_core.exports.summary import summary
from gou_core.fit import Fit
from gou_core.inference.criteria import CALIBRATED
from gou_core.present.formatting import number
from gou_core.present.plain import plain, records
from gou_core.present.text_table import TextTable


@dataclass(frozen=True)
class Extras:
    significance: bool
    intervals: bool
    bias_corrected: bool
    sensitivity: bool
    diagnostics: bool
    test_at: list[str]
    break_tests: bool
    replay: bool

    def tests(self, fit: Fit) -> bool:
        """Whether to report the noise test: if asked, or if a calibrated penalty has run it."""
        return self.significance or fit.settings.penalty == CALIBRATED

    def as_text(self, fit: Fit) -> str:
        parts = [summary(fit, self.significance)]
        if self.tests(fit) and not fit.settings.is_automatic:
            test = fit.significance()
            calibrated = f"The calibrated φ is {number(test.calibrated_penalty)}."
            parts.append(f"{OF_THE_MODEL} {test.summary()} {calibrated}")
        if self.intervals or self.bias_corrected:
            parts.append(tables.parameters(fit, self.bias_corrected).as_text())
        if self.sensitivity:
            parts += [_penalty_path(fit).as_text(), _dates_by(fit.sensitivity(), "h =")]
        if self.replay:
            parts += [
                _dates_by(fit.replay(), "Up to"),
                stability_table(fit, fit.stability()).as_text(),
            ]
        if self.diagnostics:
            parts.append(fit.diagnostics().summary())
        parts += [fit.test_at(date).summary() for date in self.test_at]
        if self.break_tests:
            parts.append(break_table(fit, fit.break_tests()).as_text())
        return "\n\n".join(parts)

    def as_dict(self, fit: Fit) -> dict[str, Any]:
        answer = fit.to_dict()
        if self.tests(fit):
            answer["significance"] = as_json.significance_as_dict(fit.significance())
            answer["events"] = records(fit.events())
            answer["evidence"] = records(fit.evidence())
            answer["moves"] = records(fit.moves())
            answer["spells"] = records(fit.spells())
            answer["detectable"] = plain(fit.detectable)
            answer["shocks"] = records(fit.shocks())
            answer["holds_up"] = _holds_up(fit)
        if self.intervals or self.bias_corrected:
            intervals = fit.parameter_intervals(bias_corrected=self.bias_corrected)
            answer["parameter_intervals"] = records(intervals)
        if self.sensitivity:
            answer["penalty_path"] = records(fit.penalty_path())
            answer["sensitivity"] = records(fit.sensitivity())
        if self.replay:
            answer |= {"replay": records(fit.replay()), "stability": records(fit.stability())}
        if self.diagnostics:
            answer["diagnostics"] = as_json.diagnostics_as_dict(fit.diagnostics())
        if self.test_at:
            answer["test_at"] = [plain(asdict(fit.test_at(date))) for date in self.test_at]
        if self.break_tests:
            answer["break_tests"] = records(fit.break_tests())
        return answer

    def as_columns(self, fit: Fit) -> dict[str, Any]:
        """For a row of a table. Semicolons part the changes or the regimes within a cell."""
        row: dict[str, Any] = {"p_value": fit.significance().p_value} if self.tests(fit) else {}
        if self.tests(fit):
            row["holds_up"] = _holds_up(fit)
        if self.intervals or self.bias_corrected:
            sets = fit.date_intervals()
            for end in ("lower", "upper"):
                row[f"dates_{end}"] = "; ".join(map(label_text, sets[f"{end}_date"]))
            intervals = fit.parameter_intervals(bias_corrected=self.bias_corrected)
            for name in ("alpha", "long_run_mean", "half_life"):
                for which, values in intervals.xs(name, level="parameter").items():
                    row[f"{name}_{which}"] = "; ".join(f"{value:.6g}" for value in values)
        if self.sensitivity:
            counts = fit.sensitivity()["n_changes"].items()
            row["m_by_min_length"] = "; ".join(f"{length}: {m}" for length, m in counts)
        if self.replay:
            row["first_seen"] = "; ".join(map(label_text, fit.stability()["first_seen"]))
        if self.diagnostics:
            checks = fit.diagnostics().checks
            row |= {f"p_{name}": check.p_value for name, check in checks.items()}
            row["diagnostics"] = " ".join(c.reading for c in checks.values() if not c.passed)
        row |= {f"p_at_{date}": fit.test_at(date).p_value for date in self.test_at}
        if self.break_tests:
            tests = fit.break_tests()
            row |= {name: tests[name].iloc[0] for name in ("ud_max", "p_value_ud_max")}
        return row


def _holds_up(fit: Fit) -> str:
    survey = events_of(fit)
    return f"{second_line(fit, survey)} {footnote(fit, survey)}".rstrip()


def _penalty_path(fit: Fit) -> TextTable:
    path = fit.penalty_path()[["lowest_penalty", "highest_penalty"]]
    rows = [[str(m), number(lowest), number(highest)] for m, lowest, highest in path.itertuples()]
    return TextTable(["m", "wins from φ", "to φ"], rows)


def _dates_by(table: pd.DataFrame, lead: str) -> str:
    keys = list(map(label_text, table.index))
    return "\n".join(
        f"{lead} {key:>{max(map(len, keys))}}: {', '.join(map(label_text, dates)) or 'no change'}"
        for key, dates in zip(keys, table["dates"], strict=True)
    )
