"""A result as plain text, for a terminal or a notebook. The answer comes first."""

from gou_core.analyses.detect.result import Result
from gou_core.phrases import printable
from gou_core.present import happenings, tables, wording
from gou_core.present.account import account_of
from gou_core.present.caveats import caveats
from gou_core.present.choices import choices
from gou_core.present.formatting import fixed, number
from gou_core.present.opinion import opinion_on
from gou_core.present.your_dates import date_answers, dates_table
from gou_core.settings.analysis import asks_what_holds_up


def scores(result: Result) -> str:
    return (
        f"logℓ {fixed(result.log_likelihood)}, SSE {number(result.sse, 5)}, IC {fixed(result.ic)}"
    )


def summary(result: Result, checked: bool = False, unchecked: str = "") -> str:
    """With `checked`, or for an automatic fit, it says what holds up; else it says `unchecked`."""
    checked = checked or asks_what_holds_up(result.settings)
    account = account_of(result, opinion_on(result) if checked else unchecked)
    opening = [wording.verdict(result), account.holds_up, account.now, wording.comparison(result)]
    parts = [_lines(*opening)]
    if account.happenings:
        table = happenings.as_table(account.happenings, account.footnote)
        parts.append(f"What happened\n{table.as_text(words=True)}")
    else:
        parts.append(account.footnote)
    if answers := date_answers(result):
        parts.append(f"Your dates\n{dates_table(answers).as_text(words=True)}")
    parts.append(_lines(*(f"Note: {caveat.text}" for caveat in caveats(result))))
    parts.append(tables.regimes(result, most=tables.MOST_ROWS).as_text())
    if result.n_changes:
        parts.append(tables.change_points(result, most=tables.MOST_ROWS).as_text())
    settings = [*wording.settings_rows(result), ("Fit", scores(result))]
    width = max(len(name) for name, _ in settings)
    parts.append(_lines(*(f"{name:<{width}}  {value}" for name, value in settings)))
    parts.append(_lines(str(result.dataset.series.attrs.get("read", ""))))
    parts.append(_lines(*choices(result).values()))
    return "\n\n".join(filter(None, parts))


def _lines(*lines: str | None) -> str:
    return "\n".join(printable(line) for line in lines if line)
