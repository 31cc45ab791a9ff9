"""One chart for each check of the residuals."""

from gou_core.changes.inference.diagnostics import Diagnostics
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import Timeline, numbers, reduced

TITLES = {
    "residuals": "Standardised residuals",
    "autocorrelation": "Autocorrelation of the residuals",
    "squares": "Autocorrelation of their squares",
    "normality": "Q-Q plot against normal noise",
}


def diagnostic_figures(diagnostics: Diagnostics) -> dict[str, Figure]:
    """By the keys of `Diagnostics.checks`."""
    return {
        "residuals": _residuals(diagnostics),
        "autocorrelation": _autocorrelation(diagnostics, "residuals"),
        "squares": _autocorrelation(diagnostics, "squares"),
        "normality": _quantiles(diagnostics),
    }


def _residuals(diagnostics: Diagnostics) -> Figure:
    x, y = reduced(diagnostics.residuals, 1200)
    return theme.figure(
        [theme.line(x, y, theme.ACCENT, 0.8, hovertemplate="%{x}: %{y:.2f}<extra></extra>")],
        xaxis=Timeline(diagnostics.residuals.index).axis(),
        yaxis=theme.axis("Standard deviations"),
        shapes=[theme.horizontal_rule(y) for y in (-2, 2)],
    )


def _autocorrelation(diagnostics: Diagnostics, column: str) -> Figure:
    values = diagnostics.autocorrelation[column]
    chance = 1.96 / len(diagnostics.residuals) ** 0.5
    hover = "Lag %{x}: %{y:.3f}<extra></extra>"
    return theme.figure(
        [theme.bars(values.index.tolist(), numbers(values), hovertemplate=hover)],
        xaxis=theme.axis("Lag in steps (dotted: the reach of chance)"),
        yaxis=theme.axis("Correlation"),
        shapes=[theme.horizontal_rule(y) for y in (-chance, chance)],
    )


def _quantiles(diagnostics: Diagnostics) -> Figure:
    normal, observed = (numbers(diagnostics.quantiles[name]) for name in ("normal", "observed"))
    ends = [normal[0], normal[-1]]
    hover = "Expected %{x:.2f}, observed %{y:.2f}<extra></extra>"
    return theme.figure(
        [
            theme.line(ends, ends, theme.MUTED, 1, "dot", hoverinfo="skip"),
            theme.markers(normal, observed, size=4, hovertemplate=hover),
        ],
        xaxis=theme.axis("Normal quantile"),
        yaxis=theme.axis("Observed quantile"),
    )
