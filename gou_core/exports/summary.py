"""A result as plain text, for a terminal or a notebook. The answer comes first."""

from gou_core.changes.result import Result
from gou_core.changes.words import tables, wording
from gou_core.changes.words.caveats import caveats
from gou_core.changes.words.choices import choices
from gou_core.exports.answers import Answers
from gou_core.phrases import printable_lines
from gou_core.present.formatting import fixed, number


def scores(result: Result) -> str:
    return (
        f"logℓ {fixed(result.log_likelihood)}, SSE {number(result.sse, 5)}, IC {fixed(result.ic)}"
    )


def summary(result: Result, however_long: bool = False) -> str:
    answers = Answers.of(result, however_long)
    parts = [printable_lines(*answers.verdict, wording.comparison(result))]
    parts += [f"{title}\n{table.as_text(words=True)}" for title, table in answers.happened.items()]
    parts.append(answers.footnote)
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
