"""The fan of an outlook, and its past ranges against what came."""

import numpy as np
import pandas as pd

from gou_core.forecasting.futures import Futures
from gou_core.forecasting.record import OUTLOOK, Record
from gou_core.present import theme
from gou_core.present.theme import Figure, Trace
from gou_core.present.timeline import Timeline, extremes, numbers, reduced
from gou_core.present.value_axis import ValueAxis

_FAN_POINTS, _PAST_POINTS = 200, 600
_PAST_SHOWN = 2  # horizons
_OPACITIES = {95: 0.24, 80: 0.24, 50: 0.3}
_VALUE = ",.4~g"
_TITLE = 28  # characters, beside a low chart


def fan_figure(futures: Futures, level: float | None = None) -> Figure:
    series = futures.learnt.sample.series
    past = series.iloc[-max(_PAST_SHOWN * futures.steps, 24) :]
    kept = extremes(futures.ranges["median"].to_numpy(), _FAN_POINTS)
    ranges, x = futures.ranges.iloc[kept], Timeline(futures.labels).at(kept)
    # A level far outside the fan must not flatten it.
    shown = np.concatenate([past, ranges["lower_95"], ranges["upper_95"]])
    limit = ValueAxis.around(shown[np.isfinite(shown)], False, margin=0.5)
    is_near = level is not None and limit.low < level < limit.high
    axis = ValueAxis.around(np.append(shown[np.isfinite(shown)], [level] * is_near), False)

    traces: list[Trace] = []
    for percent, opacity in _OPACITIES.items():
        outline = np.append(ranges[f"upper_{percent}"], ranges[f"lower_{percent}"][::-1])
        band = theme.area(x + x[::-1], _rounded(outline, axis), theme.ACCENT, opacity)
        traces.append(band | {"name": f"{percent}%"})
    ends = [f"{end}_{percent}" for percent in (80, 95) for end in ("lower", "upper")]
    hover: Trace = {
        "customdata": [_rounded(row, axis) for row in ranges[ends].to_numpy()],
        "hovertemplate": f"Median %{{y:{_VALUE}}}<br>80%: {_pair(0)}<br>95%: {_pair(2)}"
        "<extra></extra>",
    }
    traces += [
        theme.line(x, _rounded(ranges["median"], axis), theme.ACCENT, 2, name="Median", **hover),
        _data(past),
    ]
    timeline = Timeline(past.index).axis()
    rules, marks = [], []
    if level is not None:
        at = level if is_near else axis.high if level > axis.high else axis.low
        beyond = "" if is_near else " ↑" if level > axis.high else " ↓"
        rules = [theme.horizontal_rule(at, theme.ALERT, "dash" if is_near else "dot")]
        place = {"x": 0, "xref": "paper", "xanchor": "left", "y": at, "showarrow": False}
        side = "top" if at > (axis.low + axis.high) / 2 else "bottom"
        marks = [place | {"text": f"{level:,.15g}{beyond}", "yanchor": side}]
    return theme.figure(
        traces,
        xaxis=timeline | {"range": [timeline["range"][0], x[-1]]},
        yaxis=axis.layout(futures.name, _TITLE),
        shapes=rules,
        annotations=marks,
        hovermode="x",
        showlegend=True,
        legend={"traceorder": "reversed"},
    )


def record_figure(futures: Futures, record: Record) -> Figure:
    """Each past 80% range stands at the date for which it was made."""
    past, series = record.of_method(OUTLOOK), futures.learnt.sample.series
    ends = past[["lower_80", "upper_80"]].to_numpy(float)
    timeline = Timeline(series.index)
    x = timeline.at(series.index.searchsorted(past["due"]).clip(max=len(series) - 1))
    held = past["outcome"].between(past["lower_80"], past["upper_80"]).to_numpy()
    bars = theme.line(
        [each for date in x for each in (date, date, None)],
        numbers(np.c_[ends, np.full(len(ends), np.nan)].ravel()),
        theme.translucent(theme.ACCENT, 0.45),
        7,
        name="80% range",
        hoverinfo="skip",
    )
    traces = [_data(series) | {"line": {"color": theme.MUTED, "width": 1}}, bars]
    for name, which, colour, symbol in (
        ("Held", held, theme.ACCENT, "circle"),
        ("Missed", ~held, theme.ALERT, "x"),
    ):
        outcomes = numbers(past["outcome"][which])
        marks = theme.markers(np.array(x)[which].tolist(), outcomes, colour, 8, symbol, name=name)
        text = f"%{{x}}: %{{y:{_VALUE}}}<br>80%: {_pair(0)}<extra></extra>"
        traces.append(marks | {"customdata": ends[which].tolist(), "hovertemplate": text})
    axis = ValueAxis.around(np.append(series, ends), futures.learnt.sample.log)
    return theme.figure(
        traces, xaxis=timeline.axis(), yaxis=axis.layout(futures.name, _TITLE), showlegend=True
    )


def _data(series: pd.Series) -> Trace:
    hover = f"%{{y:{_VALUE}}}<extra></extra>"
    return theme.line(*reduced(series, _PAST_POINTS), hovertemplate=hover, showlegend=False)


def _pair(first: int) -> str:
    return f"%{{customdata[{first}]:{_VALUE}}} to %{{customdata[{first + 1}]:{_VALUE}}}"


def _rounded(values: object, axis: ValueAxis) -> list[float | None]:
    """To far less than a pixel: all seventeen digits would treble what is sent."""
    return numbers(np.round(np.asarray(values), 5 - int(np.log10(axis.high - axis.low))))
