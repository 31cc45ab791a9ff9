"""A monitor on one time axis: the series in its predicted band, and the evidence below."""

import numpy as np
import pandas as pd

from gou_core.analyses.detect import prediction
from gou_core.analyses.monitor.watch import Watch
from gou_core.present.figures import theme
from gou_core.present.figures.theme import Figure
from gou_core.present.figures.timeline import Timeline, extremes, numbers
from gou_core.present.figures.value_axis import ValueAxis

_BAND_POINTS = 600
_HISTORY_SHOWN = 2  # times the new values
_HIGHEST_EVIDENCE = 2.0


def monitor_figure(watch: Watch, coming: pd.Index | None = None) -> Figure:
    """`coming` are the labels of all new values, so that a replay keeps its time axis."""
    result, trace = watch.history.result, watch.trace
    coming = trace.index if coming is None else coming
    past = result.series.iloc[watch.history.start :].iloc[-max(_HISTORY_SHOWN * len(coming), 100) :]
    labels = Timeline(past.index).keys, Timeline(coming).keys if len(coming) else None
    timeline = Timeline(pd.Index(np.concatenate([keys for keys in labels if keys is not None])))
    end, values = len(past) - 1, np.append(past, trace["value"])

    band = prediction.forecast(result, max(len(coming), 1)).iloc[: len(coming) + 1]
    kept = extremes(band["median"].to_numpy(), _BAND_POINTS)
    outline = np.append(band["upper_95"].to_numpy()[kept], band["lower_95"].to_numpy()[kept][::-1])
    limit = ValueAxis.around(values, False, margin=0.5)
    axis = ValueAxis.around(
        np.append(values, np.nan_to_num(outline).clip(limit.low, limit.high)), False
    )
    ahead = timeline.at(end + kept)

    def line(first: int, y: np.ndarray, colour: str, name: str, **more: object) -> theme.Trace:
        shown = extremes(y)
        drawn = theme.line(timeline.at(first + shown), numbers(y[shown]), colour, 1.3, name=name)
        return drawn | {"hovertemplate": "%{y:,.4~g}"} | more

    traces = [
        theme.area(
            ahead + ahead[::-1], axis.clipped(outline), theme.ACCENT, 0.22, name="Predicted (95%)"
        ),
        line(0, values[: end + 1], theme.MUTED, "History", showlegend=False),
        line(end, values[end:], theme.INK, "New values", showlegend=False),
    ]
    for kind, colour in (("drift", theme.ACCENT), ("volatility", theme.PALETTE[1])):
        evidence = np.append(0.0, trace[kind]).clip(max=_HIGHEST_EVIDENCE)
        traces.append(line(end, evidence, colour, kind.capitalize(), yaxis="y2"))
    traces.append(
        theme.line(
            timeline.at([0, -1]),
            [1, 1],
            theme.ALERT,
            1.3,
            "dash",
            name="Threshold",
            yaxis="y2",
            hoverinfo="skip",
        )
    )
    marks = [(end, "History ends", theme.MUTED, "dot")]
    if len(coming) > watch.horizon:
        marks.append((end + watch.horizon, "Horizon", theme.MUTED, "dot"))
    shapes = [theme.divider(0.31)]
    if alarm := watch.alarm:
        marks.append((end + 1 + alarm.position, "Alarm", theme.ALERT, "solid"))
        span = timeline.at([end + 1 + alarm.change_position, end + 1 + alarm.position])
        shapes.append(
            theme.shaded(span, theme.ALERT, 0.12) | {"name": "Likely changed", "showlegend": True}
        )
    shapes += [
        theme.vertical_rule(timeline.at([at])[0], colour, dash, 1.5)
        for at, _, colour, dash in marks
    ]
    notes = [
        theme.note(
            text,
            timeline.at([at])[0],
            1,
            yref="paper",
            xanchor="left" if text == "Alarm" else "right",
        )
        | {"yanchor": "bottom" if text != "Alarm" else "top"}
        for at, text, _, _ in marks
    ]
    evidence_axis = theme.axis("Evidence", domain=[0, 0.28], range=[0, 1.03 * _HIGHEST_EVIDENCE])
    return theme.figure(
        traces,
        xaxis=timeline.axis() | {"anchor": "y2"},
        yaxis=axis.layout(result.name)
        | {"title": {"text": theme.plain(result.name, 28)}}
        | {"domain": [0.34, 1]},
        yaxis2=evidence_axis | {"tickvals": [0, 1, 2], "fixedrange": True},
        shapes=shapes,
        annotations=notes,
        margin={"t": 22},
        hovermode="x",
        showlegend=True,
        legend={"y": -0.1, "yanchor": "top", "traceorder": "normal"},
    )
