"""The data beside what the fitted model would produce."""

import numpy as np
import pandas as pd

from gou_core.analyses.detect import prediction
from gou_core.analyses.detect.result import Result
from gou_core.present.figures import theme
from gou_core.present.figures.theme import Figure, Trace
from gou_core.present.figures.timeline import Timeline, extremes, numbers, reduced
from gou_core.present.figures.value_axis import ValueAxis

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


def forecast_figure(result: Result, steps: int) -> Figure:
    forecast, past = prediction.forecast(result, steps), result.series.iloc[-3 * steps - 1 :]
    forecast = forecast.iloc[extremes(forecast["median"].to_numpy(), _PATH_POINTS)]
    x = Timeline(forecast.index).at(np.arange(len(forecast)))
    # An explosive regime's fan must not flatten the data.
    limit = ValueAxis.around(result.series.to_numpy(), result.settings.log, margin=1.0)
    outer = forecast[["lower_95", "upper_95"]].clip(limit.low, limit.high).to_numpy().ravel()
    shown = np.concatenate([past.to_numpy(), outer[np.isfinite(outer)]])
    axis = ValueAxis.around(shown, result.settings.log)

    traces: list[Trace] = []
    for percent in (round(100 * share) for share in reversed(prediction.FORECAST_RANGES)):
        outline = pd.concat([forecast[f"upper_{percent}"], forecast[f"lower_{percent}"][::-1]])
        band = theme.area(x + x[::-1], axis.clipped(outline.to_numpy()), theme.ACCENT, 0.16)
        traces.append(band | {"name": "50%, 80%, 95%", "showlegend": not traces})
    traces += [
        theme.line(x, numbers(forecast["median"]), theme.ACCENT, 2, name="Median", hoverinfo="x+y"),
        theme.line(*reduced(past, _PATH_POINTS), name="Data", hoverinfo="x+y"),
    ]
    return theme.figure(traces, yaxis=axis.layout(result.name), showlegend=True)
