"""A result as plain text, for a terminal or a notebook."""

from gou_core.analyses.detect.result import Result
from gou_core.phrases import printable
from gou_core.present import tables, wording
from gou_core.present.caveats import caveats
from gou_core.present.choices import choices
from gou_core.present.formatting import fixed, number
from gou_core.present.opinion import second_line
from gou_core.settings.analysis import asks_what_holds_up


def scores(result: Result) -> str:
    return (
        f"logℓ {fixed(result.log_likelihood)}, SSE {number(result.sse, 5)}, IC {fixed(result.ic)}"
    )


def summary(result: Result, checked: bool = False) -> str:
    """With `checked`, the second line says what holds up. An automatic fit always has it."""
    checked = checked or asks_what_holds_up(result.settings)
    opening = [wording.verdict(result), second_line(result)[1] if checked else None]
    opening += [wording.comparison(result), wording.now(result) if checked else None]
    opening += [f"Note: {caveat.text}" for caveat in caveats(result)]
    settings = [*wording.settings_rows(result), ("Fit", scores(result))]
    width = max(len(name) for name, _ in settings)
    parts = [
        "\n".join(printable(line) for line in opening if line),
        "\n".join(f"{name:<{width}}  {printable(value)}" for name, value in settings),
        tables.regimes(result, most=tables.MOST_ROWS).as_text(),
    ]
    if result.n_changes:
        parts.append(tables.change_points(result, most=tables.MOST_ROWS).as_text())
    if read := result.dataset.series.attrs.get("read"):
        parts.append(printable(str(read)))
    if chosen := choices(result):
        parts.append("\n".join(chosen.values()))
    return "\n\n".join(parts)
