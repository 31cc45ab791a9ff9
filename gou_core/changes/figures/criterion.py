"""How many changes: the criterion against m, and what other m, penalties and h would find."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from gou_core.arrays import Points
from gou_core.changes import sensitivity
from gou_core.changes.result import Result, beyond_the_cap, falls_further
from gou_core.inference.criteria import CALIBRATED, CRITERIA, NAMES, Charges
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
            why = "as you asked"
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


def min_length_figure(result: Result) -> Figure:
    """Where the change points sit for each h."""
    table = sensitivity.by_min_length(result)
    found = dict(zip(table.index.tolist(), table["change_points"], strict=True))
    figure = _map(result, found, result.min_length, "h")
    ticks = {"type": "log", "tickvals": list(found), "tickformat": ",d"}
    figure["layout"]["yaxis"] = theme.axis("Shortest regime h", **ticks)
    # Rows with no change point must keep their place on the axis.
    start = figure["layout"]["xaxis"]["range"][0]
    figure["data"].append(
        theme.markers([start] * len(found), list(found), "rgba(0,0,0,0)", hoverinfo="skip")
    )
    return figure


def penalty_path_figure(result: Result, calibrated: float | None = None) -> Figure:
    """Which m wins for which φ, with the named penalties marked."""
    path = sensitivity.penalty_path(result)
    n, parameters = result.model.n, result.model.likelihood.parameters
    named = {NAMES[name]: Charges.of(name, n).as_penalty(parameters) for name in CRITERIA}
    if calibrated is not None:
        named[NAMES[CALIBRATED]] = calibrated
    right = 1.15 * max(float(path["lowest_penalty"].max()), result.penalty, *named.values())
    ends = path[["highest_penalty", "lowest_penalty"]].clip(upper=right).to_numpy().ravel()

    def label(name: str, penalty: float) -> dict[str, Any]:
        """At whichever end of its line the curve is not."""
        high = (path["lowest_penalty"] <= penalty).idxmax() > path.index.max() / 2
        y, anchor = (0.03, "bottom") if high else (1, "top")
        return theme.note(
            name, penalty, y, yref="paper", xanchor="left", yanchor=anchor, textangle=-90
        )

    steps = theme.line(numbers(ends), path.index.repeat(2).tolist(), theme.ACCENT, 2.5)
    return theme.figure(
        [
            steps | {"hovertemplate": "φ = %{x:.3~g}: m = %{y}<extra></extra>"},
            theme.markers([result.penalty], [result.n_changes], theme.INK, 15, "circle-open")
            | {"hovertemplate": "Shown: φ = %{x:.3~g}, m = %{y}<extra></extra>"},
        ],
        xaxis=theme.axis("Penalty φ", range=[0, right]),
        yaxis=theme.axis("Change points m", **_whole_ticks(int(path.index.max()))),
        shapes=[theme.vertical_rule(x, theme.MUTED, "dot") for x in named.values()],
        annotations=[label(name, x) for name, x in named.items()] + _why_not_the_minimum(result),
    )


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
