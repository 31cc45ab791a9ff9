"""Charts of a study."""

import numpy as np

from gou_core.changes.words.tables import symbols
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import numbers
from gou_core.studies.outcome import Outcome, column_at
from gou_core.studies.runs import standardised_column

_MOST_PANELS = 4
_Z_EDGES = np.linspace(-5, 5, 31)


def fractions_figure(outcome: Outcome, duration: float) -> Figure:
    """Histograms of the estimated change fractions, each in a panel around its truth if few."""
    truths = outcome.plan.scenario.fractions
    found = [column_at(outcome, duration, f"s_{k + 1}") for k in range(len(truths))]
    panels = len(truths) if len(truths) <= _MOST_PANELS else 1
    misses = np.abs(np.array(found).T - truths)
    reach = max(1.5 * float(np.quantile(misses, 0.99)), 0.01) if truths else 0.0
    # Whole steps to a bin, or the grid of observations would show as a comb.
    n = outcome.plan.scenario_at(duration).n
    width = max(round(n * (reach / 12 if panels > 1 else 0.008)), 1) / n

    traces, shapes, axes = [], [], {}
    for index, (truth, estimates) in enumerate(zip(truths, found, strict=True)):
        suffix = str(index + 1) if index and panels > 1 else ""
        bins, counts = np.unique(np.floor((estimates - truth) / width + 0.5), return_counts=True)
        traces.append(
            theme.bars(numbers(truth + bins * width), counts.tolist(), theme.regime_colour(index))
            | {"name": f"Change {index + 1}", "width": width, "xaxis": f"x{suffix}"}
            | {"hovertemplate": "%{x:.3f}: %{y} runs<extra></extra>"}
        )
        shapes.append(theme.vertical_rule(truth, dash="dot") | {"xref": f"x{suffix}"})
        axes[f"xaxis{suffix}"] = theme.axis("Share of the time", range=[0, 1])
        if panels > 1:
            axes[f"xaxis{suffix}"] = theme.axis(
                f"Change {index + 1}",
                range=[truth - reach, truth + reach],
                domain=[(index + 0.04) / panels, (index + 0.96) / panels],
                anchor="y",
                nticks=12 // panels,
            )
    return theme.figure(
        traces,
        yaxis=theme.axis("Runs"),
        shapes=shapes,
        barmode="overlay",
        showlegend=len(truths) > panels,
        **axes,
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
                    | {"showlegend": column == "mse" or index == 0, "legendrank": len(column)}
                    | {"hovertemplate": f"{name}, T = %{{x}}: %{{y:.1e}}<extra></extra>"}
                )
    durations = list(outcome.plan.durations)
    return theme.figure(
        traces,
        xaxis=theme.axis("Duration T in years", tickvals=durations, tickformat=".3~g"),
        yaxis=theme.axis("Mean squared error", type="log", tickformat=".0e", dtick="D2"),
        showlegend=True,
    )


def counts_figure(outcome: Outcome, duration: float) -> Figure:
    """How many changes each algorithm found."""
    traces = []
    searches = {"SNS": "m_sns", "PELT": "m_pelt"}
    if outcome.plan.automatic:
        searches["Automatic"] = "m_auto"
    for index, (name, column) in enumerate(searches.items()):
        found = column_at(outcome, duration, column).astype(int)
        counts = np.bincount(found, minlength=outcome.plan.changes + 2)
        hover = f"{name}, m = %{{x}}: %{{y}} runs<extra></extra>"
        traces.append(
            theme.bars(list(range(len(counts))), counts.tolist(), theme.regime_colour(index))
            | {"name": name, "hovertemplate": hover}
        )
    title = f"Change points found (the truth: {outcome.plan.changes})"
    return theme.figure(
        traces, xaxis=theme.axis(title, type="category"), yaxis=theme.axis("Runs"), showlegend=True
    )


def normal_limit_figure(outcome: Outcome, duration: float, regime: int) -> Figure:
    """One regime's standardised estimates against the standard normal density."""
    centres, width = (_Z_EDGES[1:] + _Z_EDGES[:-1]) / 2, _Z_EDGES[1] - _Z_EDGES[0]
    traces = []
    for index, (name, symbol) in enumerate(symbols(outcome.plan.scenario.basis.size).items()):
        z = column_at(outcome, duration, standardised_column(name, regime))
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
