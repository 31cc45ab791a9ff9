"""Charts of a study."""

import numpy as np

from gou_core.figures import theme
from gou_core.figures.theme import Figure
from gou_core.figures.timeline import numbers
from gou_core.results.tables import symbols
from gou_core.study.outcome import Outcome
from gou_core.study.runs import standardised_column

_FRACTION_EDGES = np.arange(-0.0025, 1.005, 0.005)
_Z_EDGES = np.linspace(-5, 5, 31)


def fractions_figure(outcome: Outcome, duration: float) -> Figure:
    """Histograms of the estimated change fractions around the truth."""
    truths = outcome._plan.scenario.fractions
    centres = numbers((_FRACTION_EDGES[1:] + _FRACTION_EDGES[:-1]) / 2)
    traces = []
    for index in range(len(truths)):
        counts, _ = np.histogram(outcome._column(duration, f"s_{index + 1}"), _FRACTION_EDGES)
        hover = "%{x:.3f}: %{y} runs<extra></extra>"
        traces.append(
            theme.bars(centres, counts.tolist(), theme.regime_colour(index), hovertemplate=hover)
            | {"name": f"Change {index + 1}"}
        )
    return theme.figure(
        traces,
        xaxis=theme.axis("Estimated share of the time (dotted: the truth)", range=[0, 1]),
        yaxis=theme.axis("Runs"),
        shapes=[theme.vertical_rule(truth, dash="dot") for truth in truths],
        barmode="overlay",
        bargap=0,
        showlegend=True,
    )


def error_figure(outcome: Outcome) -> Figure:
    """The error of each change fraction as T grows."""
    traces = []
    for index, (change, rows) in enumerate(outcome.fractions.reset_index().groupby("change")):
        for column, dash, symbol in (("mse", "solid", "circle"), ("paper_mse", "dot", "x")):
            known = rows.dropna(subset=column) if column in rows else rows[:0]
            if len(known):
                x, y = numbers(known["duration"]), numbers(known[column])
                name = f"Change {change}" if column == "mse" else "Paper"
                traces.append(
                    theme.line(x, y, theme.regime_colour(index), 2, dash, name=name)
                    | {"mode": "lines+markers", "marker": {"size": 7, "symbol": symbol}}
                    | {"showlegend": column == "mse" or index == 0}
                    | {"hovertemplate": f"{name}, T = %{{x}}: %{{y:.1e}}<extra></extra>"}
                )
    durations = list(outcome._plan.durations)
    return theme.figure(
        traces,
        xaxis=theme.axis("Duration T in years", tickvals=durations, tickformat=".3~g"),
        yaxis=theme.axis("Mean squared error", type="log", exponentformat="power", dtick=1),
        showlegend=True,
    )


def counts_figure(outcome: Outcome, duration: float) -> Figure:
    """How many changes each algorithm found."""
    traces = []
    for index, (name, column) in enumerate({"SNS": "m_sns", "PELT": "m_pelt"}.items()):
        found = outcome._column(duration, column).astype(int)
        counts = np.bincount(found, minlength=outcome._plan.changes + 2)
        hover = f"{name}, m = %{{x}}: %{{y}} runs<extra></extra>"
        traces.append(
            theme.bars(list(range(len(counts))), counts.tolist(), theme.regime_colour(index))
            | {"name": name, "hovertemplate": hover}
        )
    title = f"Change points found (the truth: {outcome._plan.changes})"
    return theme.figure(
        traces, xaxis=theme.axis(title, type="category"), yaxis=theme.axis("Runs"), showlegend=True
    )


def normal_limit_figure(outcome: Outcome, duration: float, regime: int) -> Figure:
    """One regime's standardised estimates against the standard normal density."""
    centres, width = (_Z_EDGES[1:] + _Z_EDGES[:-1]) / 2, _Z_EDGES[1] - _Z_EDGES[0]
    traces = []
    for index, (name, symbol) in enumerate(symbols(outcome._plan.scenario.basis.size).items()):
        z = outcome._column(duration, standardised_column(name, regime))
        counts, _ = np.histogram(z[np.isfinite(z)], _Z_EDGES)
        trace = theme.line(
            numbers(centres), numbers(counts / len(z) / width), theme.regime_colour(index), 2
        )
        trace["line"]["shape"] = "hvh"
        traces.append(trace | {"name": symbol, "hoverinfo": "name+y"})
    grid = np.linspace(-5, 5, 101)
    density = np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi)
    traces.append(
        theme.line(
            numbers(grid), numbers(density), dash="dot", name="Normal limit", hoverinfo="skip"
        )
    )
    return theme.figure(
        traces,
        xaxis=theme.axis("(Estimate − truth) / standard error"),
        yaxis=theme.axis("Density"),
        showlegend=True,
    )
