"""The data beside what the fitted model would produce."""

from gou_core.changes import prediction
from gou_core.changes.result import Result
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import Timeline, reduced
from gou_core.present.value_axis import ValueAxis

_PATHS = 3
_PATH_POINTS = 900


def paths_figure(result: Result, seed: int = 0) -> Figure:
    """Fits of one series share an axis and, given one seed, their random shocks."""
    series = result.series
    paths = prediction.simulated_paths(result, _PATHS, seed)
    axis = ValueAxis.around(series.to_numpy(), result.settings.log, margin=0.35)
    traces = [
        theme.line(*reduced(path, _PATH_POINTS), theme.regime_colour(k), 1, hoverinfo="skip")
        | {"name": f"Path {k + 1}"}
        for k, (_, path) in enumerate(paths.items())
    ]
    traces.append(theme.line(*reduced(series, _PATH_POINTS), name="Data", hoverinfo="x+y"))
    return theme.figure(
        traces,
        xaxis=Timeline(series.index).axis(),
        yaxis=axis.layout(result.name),
        showlegend=True,
    )
