"""A result as plain text, for a terminal or a notebook. The answer comes first."""

from gou_core.changes.result import Result
from gou_core.changes.words import tables, wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.choices import choices
from gou_core.exports.answers import Answers
from gou_core.phrases import printable_lines
from gou_core.present.formatting import fixed, number
from gou_core.settings.analysis import asks_what_holds_up


def scores(result: Result) -> str:
    return (
        f"logℓ {fixed(result.log_likelihood)}, SSE {number(result.sse, 5)}, IC {fixed(result.ic)}"
    )


def summary(result: Result, checked: bool = False, unchecked: str = "") -> str:
    """With `checked`, or for an automatic fit, it says what holds up; else it says `unchecked`."""
    answers = Answers.of(result, checked or asks_what_holds_up(result.settings), unchecked)
    parts = [printable_lines(*answers.verdict, wording.comparison(result))]
    if answers.happened.rows:
        parts.append(f"What happened\n{answers.happened.as_text(words=True)}")
    else:
        parts.append(answers.happened.note)
    if answers.your_dates:
        parts.append(f"Your dates\n{answers.your_dates.as_text(words=True)}")
    parts.append(printable_lines(*(f"Note: {caveat.text}" for caveat in caveats(result))))
    parts.append(tables.regimes(result, most=tables.MOST_ROWS).as_text())
    if result.n_changes:
        parts.append(tables.change_points(result, most=tables.MOST_ROWS).as_text())
    parts.append(printable_lines("What next", *answers.what_next))
    settings = [*wording.settings_rows(result), ("Fit", scores(result))]
    width = max(len(name) for name, _ in settings)
    parts.append(printable_lines(*(f"{name:<{width}}  {value}" for name, value in settings)))
    parts.append(printable_lines(str(result.dataset.series.attrs.get("read", ""))))
    parts.append(printable_lines(*choices(result).values()))
    return "\n\n".join(filter(None, parts))
