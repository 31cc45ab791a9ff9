"""The dates that a chart marks: change points, what else holds up, the user's, true ones."""

from typing import NamedTuple

from gou_core.changes.result import Result
from gou_core.changes.survey import Survey
from gou_core.changes.words.truth import true_points
from gou_core.io.named_dates import named_dates
from gou_core.present import theme
from gou_core.present.dates import date_writer

_LONGEST_NAME = 22


class Style(NamedTuple):
    name: str  # in the legend
    colour: str
    dash: str
    width: float
    sign: str = ""  # before the date


TRUE = Style("True change", theme.ALERT, "dash", 2, "true ")
YOURS = Style("Your date", theme.PALETTE[3], "dash", 2)
HOLDS_UP = Style("✓ Holds up", theme.INK, "solid", 2, "✓ ")
MISSED = Style("✓ Not in this fit", theme.INK, "dash", 2, "✓ ")
KNOWN = Style("Known to you", theme.PALETTE[3], "solid", 2)
FOUND = Style("Change point", theme.MUTED, "solid", 1.2)


class Mark(NamedTuple):
    point: int
    text: str
    style: Style


def marks_of(result: Result, survey: Survey | None, changes: list[int]) -> list[Mark]:
    """The marks to draw, the most important first. `changes` indexes the change points in view."""
    labels, points = result.model.sample.labels, result.change_points
    written = date_writer(labels)

    def mark(point: int, style: Style) -> Mark:
        return Mark(point, style.sign + written(labels[point]), style)

    marks = [mark(point, TRUE) for point in true_points(result)]
    for each in named_dates(result.dataset.your_dates, labels):
        if each.span:
            marks.append(Mark(sum(each.span) // 2, _shortened(each.name or each.label), YOURS))
    holding = survey.holding if survey else []
    marks += [mark(each.point, HOLDS_UP if each.in_fit else MISSED) for each in holding]
    held = {each.point for each in holding if each.in_fit}
    marks += [mark(point, KNOWN) for point in result.model.known if point not in held]
    marked = {*held, *result.model.known}
    left = [k for k in changes if points[k] not in marked]
    marks += [mark(points[k], FOUND) for k in sorted(left, key=lambda k: -result.profiles[k].gain)]
    return marks


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
