"""The IC curve, and where the change points sit for each m."""

from typing import Any

from dash import Input, Output, State, callback, clientside_callback

from callbacks.analyse.selection import FitSelection
from callbacks.fields import field_input, set_fields
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core.changes.figures.criterion import criterion_figure, positions_figure
from gou_core.formats.links.analysis import fields_for
from gou_core.inference.criteria import CRITERIA
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse.panels import CURVE
from layouts.parts import without_zoom

_CHARTS = (ids.IC_CHART, ids.POSITIONS_CHART)

# In the browser, so that the curve costs nothing until its fold has been opened.
clientside_callback(
    "(shown, clicks) => (clicks ? shown : dash_clientside.no_update)",
    Output(ids.CURVE_FIELDS, "data"),
    Input(ids.SHOWN, "data"),
    Input(ids.CURVE_FOLD, "n_clicks"),
    prevent_initial_call=True,
)


@panel_callback(
    CURVE,
    *(Output(chart, "figure") for chart in _CHARTS),
    Input(ids.CURVE_FIELDS, "data"),
    field_input("others"),
    prevent_initial_call=True,
)
@job
def draw_curve(shown: Fields, others: list[str]) -> list[Any]:
    selection = FitSelection(shown)
    fit = selection.fit(selection.curve_seconds)
    curve = criterion_figure(fit, [name for name in others if name in CRITERIA])
    return [without_zoom(curve), without_zoom(positions_figure(fit))]


@callback(
    *(Output(chart, "clickData") for chart in _CHARTS),
    *(Input(chart, "clickData") for chart in _CHARTS),
    State(ids.field("model"), "value"),
    prevent_initial_call=True,
)
def show_clicked_m(on_curve: Any, on_positions: Any, model: str) -> tuple[None, None]:
    """Each click is emptied, or the same one twice would fire nothing."""
    points = [point for click in (on_curve, on_positions) if click for point in click["points"]]
    counts = [point["customdata"] for point in points if "customdata" in point]
    if counts and model == "paper":
        set_fields(fields_for({"n_changes": counts[0]}))
    return None, None
