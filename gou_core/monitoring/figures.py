"""A monitor on one time axis: the series in its predicted band, and the evidence below."""

from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.monitoring.watch import Watch
from gou_core.present import theme
from gou_core.present.date_labels import Label, Labels, labels_above
from gou_core.present.theme import Figure
from gou_core.present.timeline import Timeline, extremes, numbers
from gou_core.present.value_axis import ValueAxis

_BAND_POINTS = 600
_HISTORY_SHOWN = 2  # times the new values
_HIGHEST_EVIDENCE = 2.0
_MOST_LABELLED = 3
_MARGINS = 80  # pixels, on both sides together


def monitor_figure(watch: Watch, coming: pd.Index | None = None, width: float = 700) -> Figure:
    """The monitor's chart. `coming` labels all new values, so that a replay keeps its time axis."""
    result, trace = watch.history.result, watch.trace
    coming = trace.index if coming is None else coming
    past = result.series.iloc[watch.history.start :].iloc[-max(_HISTORY_SHOWN * len(coming), 100) :]
    keys = [Timeline(labels).keys for labels in (past.index, coming) if len(labels)]
    timeline = Timeline(pd.Index(np.concatenate(keys)))
    end, values = len(past) - 1, np.append(past, trace["value"])

    ends = np.vstack([[past.iloc[-1]] * 2, trace[["lower", "upper"]]])
    kept = np.union1d(*(extremes(each, _BAND_POINTS) for each in ends.T))
    outline = np.append(ends[kept, 1], ends[kept, 0][::-1])
    axis, ahead = _axis_for(values, outline), timeline.at(end + kept)

    def line(first: int, y: Floats, colour: str, name: str, **more: object) -> theme.Trace:
        shown = extremes(y)
        drawn = theme.line(timeline.at(first + shown), numbers(y[shown]), colour, 1.3, name=name)
        return drawn | {"hovertemplate": "%{y:,.4~g}"} | more

    predicted = theme.area(ahead + ahead[::-1], axis.clipped(outline), theme.ACCENT, 0.22)
    traces = [
        predicted | {"name": "Predicted band"},
        line(0, values[: end + 1], theme.MUTED, "History", showlegend=False),
        line(end, values[end:], theme.INK, "New values", showlegend=False),
    ]
    colours = {"drift": theme.ACCENT, "volatility": theme.PALETTE[1]}
    if trace["jump"].max() > 1:  # else this line would only repeat each step's noise
        colours["jump"] = theme.PALETTE[2]
    for kind, colour in colours.items():
        evidence = np.append(0.0, trace[kind]).clip(max=_HIGHEST_EVIDENCE)
        traces.append(line(end, evidence, colour, kind.capitalize(), yaxis="y2"))
    threshold = theme.line(timeline.at([0, -1]), [1, 1], theme.ALERT, 1.3, "dash", name="Threshold")
    traces.append(threshold | {"yaxis": "y2", "hoverinfo": "skip"})

    shapes, labels = _marks(watch, timeline, end, width)
    evidence_axis = theme.axis("Evidence", domain=[0, 0.28], range=[0, 1.03 * _HIGHEST_EVIDENCE])
    return theme.figure(
        traces,
        xaxis=timeline.axis() | {"anchor": "y2"},
        yaxis=axis.layout(result.name, 28) | {"domain": [0.34, 1]},
        yaxis2=evidence_axis | {"tickvals": [0, 1, 2], "fixedrange": True},
        shapes=[theme.divider(0.31), *shapes, *labels.leaders],
        annotations=labels.annotations,
        margin={"t": labels.height},
        hovermode="x",
        showlegend=True,
        legend={"y": -0.1, "yanchor": "top", "traceorder": "normal"},
    )


def _axis_for(values: Floats, band: Floats) -> ValueAxis:
    """A wide band must not flatten the data."""
    limit = ValueAxis.around(values, False, margin=0.5)
    return ValueAxis.around(
        np.append(values, np.nan_to_num(band).clip(limit.low, limit.high)), False
    )


def _marks(watch: Watch, timeline: Timeline, end: int, width: float) -> tuple[list[Any], Labels]:
    """Shapes and their labels: for the alarms, the history's `end` and each renewal."""
    shapes, places = [], [(end, "History ends")]
    for number, alarm in enumerate(reversed(watch.alarms)):
        began, x = timeline.at([end + 1 + alarm.change_position, end + 1 + alarm.position])
        likely = theme.shaded([began, x], theme.ALERT, 0.12)
        shapes.append(likely | {"name": "Likely changed", "showlegend": not number})
        shapes.append(theme.vertical_rule(x, theme.ALERT, "solid", 1.5))
        places += [(end + 1 + alarm.position, "Alarm")] * (number < _MOST_LABELLED)
    starts = timeline.at([end + each.shown_from for each in watch.stages])
    shapes += [theme.vertical_rule(x, theme.MUTED, "dot", 1.5) for x in starts]
    if len(starts) > 1:
        shapes[-1] |= {"name": "Renewed", "showlegend": True}
    points, texts = map(list, zip(*sorted(places), strict=True))
    labels = map(Label, texts, timeline.at(points), timeline.shares(points, 0, -1))
    return shapes, labels_above(list(labels), width - _MARGINS)
