"""The two legs of a spread, above its own chart."""

from typing import Any

from gou_core.data.sample import Spread
from gou_core.present import theme
from gou_core.present.theme import Trace
from gou_core.present.timeline import Timeline, extremes

BOTTOM = 0.66  # of the figure's height

_POINTS = 1200


def legs_panel(
    spread: Spread, timeline: Timeline, first: int, last: int
) -> tuple[list[Trace], dict[str, Any]]:
    """Their lines, and their axis."""
    traces = []
    for leg, title, colour in zip(spread.legs, spread.leg_names, theme.PALETTE[2:4], strict=True):
        values = leg.to_numpy()[first : last + 1]
        kept, name = extremes(values, _POINTS), theme.plain(title, 24)
        drawn = theme.line(*timeline.line(first + kept, values[kept]), colour, 1.2, name=name)
        traces.append(drawn | {"yaxis": "y2", "hovertemplate": "%{y:,.6~g}"})
    return traces, theme.axis("Legs", domain=[BOTTOM, 1], fixedrange=True)
