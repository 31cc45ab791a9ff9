"""A strip under a series' chart: the usual size of its steps, with the spells shaded."""

import math
from typing import Any

import numpy as np

from gou_core.changes.event import SPELL, Event
from gou_core.changes.result import Result
from gou_core.changes.survey import Survey, is_minor
from gou_core.present import theme
from gou_core.present.formatting import number
from gou_core.present.theme import Trace
from gou_core.present.timeline import Timeline, numbers

TOP = 0.12  # of the strip, as a share of the plot's height

_POINTS = 240
_FEWEST_STEPS, _WINDOWS = 9, 70  # in one average; and how many fit side by side in the view


def volatility_strip(
    result: Result, survey: Survey | None, timeline: Timeline, first: int, last: int
) -> tuple[list[Trace], dict[str, Any]]:
    """The traces for observations `first` to `last`, and their vertical axis, "y3"."""
    sample = result.model.sample
    # Spells are the survey's, so its choice of logs decides between percent and units.
    in_percent = (survey.log if survey else sample.log) and not sample.spread
    x = sample.x if sample.spread else sample.series.to_numpy()
    reach = max((last - first) // _WINDOWS, _FEWEST_STEPS) // 2
    start, end = max(first - reach, 0), min(last + reach, sample.n)
    values = 100 * np.log(x[start : end + 1]) if in_percent else x[start : end + 1]
    sums = np.append(0.0, np.abs(np.diff(values)).cumsum())
    at = np.unique(np.linspace(first, last, _POINTS).round().astype(int))
    lows, highs = (at - reach).clip(start) - start, (at + reach).clip(max=end) - start
    # For normal steps, this multiple of their mean size is their σ.
    sizes = (sums[highs] - sums[lows]) / (highs - lows) * math.sqrt(math.pi / 2)

    top, unit = 1.08 * float(sizes.max()) or 1.0, "%" if in_percent else ""
    in_view = [e for e in (survey.spells if survey else ()) if e.point < last and e.last > first]
    traces = _spells(in_view, timeline, top)
    minor = [e for e in (survey.events if survey else ()) if is_minor(e) and e.kind != SPELL]
    if misses := [each.point for each in minor if first <= each.point <= last]:
        ticks_at = timeline.at(misses), [0.85 * top] * len(misses)
        marks = theme.markers(*ticks_at, theme.MUTED, 7, "triangle-down")
        traces.append(marks | {"name": "Near miss", "hoverinfo": "skip"})
    hover = f"volatility %{{y:,.2~r}}{unit} a step<extra></extra>"
    line = theme.line(timeline.at(at), numbers(sizes), theme.MUTED, 1.2, hovertemplate=hover)
    filled = {"fill": "tozeroy", "fillcolor": theme.translucent(theme.MUTED, 0.15)}
    traces.append(line | filled | {"name": "Volatility", "showlegend": False})
    tick = float(f"{0.7 * top:.1g}")
    ticks = {"tickvals": [tick], "ticktext": [number(tick, 1) + unit], "tickfont": {"size": 10}}
    axis = theme.axis("Volatility", domain=[0, TOP], range=[0, top], fixedrange=True, **ticks)
    axis["title"]["font"] = {"size": 10}
    return [trace | {"yaxis": "y3"} for trace in traces], axis | {"automargin": False}


def _spells(spells: list[Event], timeline: Timeline, top: float) -> list[Trace]:
    traces = []
    for name, colour, is_wild in (
        ("Wild", theme.PALETTE[1], True),
        ("Calm", theme.PALETTE[4], False),
    ):
        ends = [timeline.at(each.span) for each in spells if (each.size > 0) == is_wild]
        x = [at for start, end in ends for at in (start, start, end, end, None)]
        if x:
            y = [0, top, top, 0, None] * len(ends)
            traces.append(theme.area(x, y, colour, 0.4, name=f"{name} spell"))
    return traces
