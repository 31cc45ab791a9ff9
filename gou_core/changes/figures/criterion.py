"""How many changes: the criterion against m, and where they sit for each m."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from gou_core.arrays import Points
from gou_core.changes.result import Result, beyond_the_cap, falls_further
from gou_core.inference.criteria import NAMES, Charges
from gou_core.present import theme
from gou_core.present.theme import Figure, Trace
from gou_core.present.timeline import Timeline, numbers

_MOST_MARKS = 400  # in a row of a map
_HEADROOM = 0.5  # of the curves' range


def criterion_figure(result: Result, others: Sequence[str] = ()) -> Figure:
    """`others` names criteria to draw beside the fit's own. Each point carries its m."""
    table, rule = result.criterion, result.settings.penalty
    changes = table.index.tolist()
    own, parameters = result.analysis.charges, result.model.likelihood.parameters
    drawn = {NAMES[rule] if isinstance(rule, str) else "IC": own}
    drawn |= {NAMES[name]: Charges.of(name, result.model.n) for name in others if name != rule}

    traces: list[Trace] = []
    for index, (name, charges) in enumerate(drawn.items()):
        ic = table["ic"] + (table.index + 1) * parameters * (charges.parameter - own.parameter)
        ic += table.index * (charges.date - own.date)
        colour = theme.regime_colour(index)
        shared = {"hovertemplate": f"m = %{{x}}: {name} %{{y:.2f}}<extra></extra>"}
        traces.append(
            theme.line(changes, numbers(ic), colour, 2, name=name, customdata=changes, **shared)
            | {"mode": "lines+markers", "marker": {"size": 8}}
        )
        if not falls_further(result, charges.as_penalty(parameters)):
            traces.append(
                theme.markers([changes[int(ic.argmin())]], [float(ic.min())], colour, 15, "star")
                | {"name": "Minimum", "showlegend": index == 0, "hoverinfo": "skip"}
            )
    shown = theme.markers([result.n_changes], [result.ic], theme.INK, 21, "circle-open")
    traces.append(shown | {"name": "Shown", "hoverinfo": "skip"})
    across = _whole_ticks(max(changes)) | {"range": [min(changes) - 0.5, max(changes) + 0.5]}
    notes = _why_not_the_minimum(result)
    return theme.figure(
        traces,
        xaxis=theme.axis("Number of change points m", **across),
        yaxis=theme.axis("IC (lower is better)", **(_with_headroom(traces) if notes else {})),
        annotations=notes,
        showlegend=True,
        legend={"itemclick": False, "itemdoubleclick": False},
        hovermode="x",
    )


def _why_not_the_minimum(result: Result) -> list[dict[str, Any]]:
    """A note in the chart itself, so that it goes with it onto a slide or into a report."""
    if optimum := beyond_the_cap(result):
        text = f"The cap on m ends the curve.<br>Its minimum is at m = {optimum:,}"
    elif result.criterion["ic"].idxmin() == result.n_changes:
        return []
    else:
        why = "where the refitted weights left it"
        if result.optimum is not result:
            why = "since it was given"
        elif result.settings.is_automatic:
            why = "as tests against noise decide, and not the IC"
        text = f"m = {result.n_changes} is shown,<br>{why}"
    place = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "top"}
    return [theme.note("", 0.5, 1, **place) | {"text": text}]


def _with_headroom(traces: list[Trace]) -> dict[str, Any]:
    """An axis that keeps every curve below the note."""
    values = [y for trace in traces for y in trace["y"] if y is not None]
    low, high = min(values), max(values)
    return {"autorangeoptions": {"include": high + _HEADROOM * (high - low)}}


def positions_figure(result: Result) -> Figure:
    """Where the change points sit for each m."""
    figure = _map(result, result.partitions, result.n_changes, "m")
    most = max(result.partitions)
    ticks = _whole_ticks(most) | {"range": [0.4, max(most, 1) + 0.6]}
    figure["layout"]["yaxis"] = theme.axis("Number of change points m", **ticks)
    return figure


def _map(result: Result, rows: Mapping[int, Points], current: int, symbol: str) -> Figure:
    timeline = Timeline(result.model.sample.labels)
    traces = []
    for is_current, colour, size in ((False, theme.ACCENT, 7), (True, theme.ALERT, 10)):
        marks = [
            (key, point)
            for key, points in rows.items()
            for point in points[:: max(math.ceil(len(points) / _MOST_MARKS), 1)]
            if (key == current) == is_current
        ]
        keys = [key for key, _ in marks]
        traces.append(
            theme.markers(timeline.at([point for _, point in marks]), keys, colour, size)
            | {"customdata": keys, "hovertemplate": f"{symbol} = %{{y}}: %{{x}}<extra></extra>"}
        )
    return theme.figure(traces, xaxis=timeline.axis())


def _whole_ticks(most: int) -> dict[str, Any]:
    return {"dtick": max(math.ceil(most / 12), 1), "tick0": 0}
