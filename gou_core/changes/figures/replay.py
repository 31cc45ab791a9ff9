"""Each change's date against the date up to which the data ran."""

from collections.abc import Mapping

from gou_core.arrays import Points
from gou_core.changes.result import Result
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import Timeline

_MOST_MARKS = 200  # in a row


def replay_figure(result: Result, found: Mapping[int, Points]) -> Figure:
    """`found` has the change points by the position at which the data ended."""
    timeline, n = Timeline(result.model.sample.labels), result.model.n
    edge = theme.line(timeline.at([0, n]), timeline.at([0, n]), theme.MUTED, 1, "dot")
    traces = [edge | {"name": "End of the data", "hoverinfo": "skip"}]
    for name, colour, size in (("Found then", theme.ACCENT, 7), ("Found now", theme.ALERT, 10)):
        ends = [end for end in found if (end == n) == (name == "Found now")]
        marks = [(at, end) for end in ends for at in found[end][:_MOST_MARKS]]
        if marks:
            x, y = (timeline.at(list(each)) for each in zip(*marks, strict=True))
            dots = theme.markers(x, y, colour, size)
            text = "With data up to %{y}: a change at %{x}<extra></extra>"
            traces.append(dots | {"name": name, "hovertemplate": text, "cliponaxis": False})
    return theme.figure(
        traces,
        xaxis=timeline.axis() | {"title": {"text": "Date of the change"}},
        yaxis=timeline.axis() | {"title": {"text": "Data up to"}},
        showlegend=True,
    )
