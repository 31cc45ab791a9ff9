"""The range that the series chart shows. The fit redraws it, with the points that suit it."""

from typing import Any

import numpy as np
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx
from dash.exceptions import PreventUpdate

from callbacks.fields import field_inputs
from gou_core.present.figures.timeline import Window
from layouts import ids

_OF_THE_SERIES = ["example", "upload", "regimes", "duration", "step", "start", "end", "sheet"]


@callback(
    output=[
        Output(ids.ZOOM, "data"),
        Output(ids.RESET_ZOOM, "hidden"),
        Output(ids.SERIES_CHART, "relayoutData"),  # emptied, or the same drag would fire nothing
    ],
    inputs=[
        Input(ids.SERIES_CHART, "relayoutData"),
        Input(ids.CHOSEN_REGIME, "data"),
        Input(ids.RESET_ZOOM, "n_clicks"),
        field_inputs([*_OF_THE_SERIES, "date_column"]),
        State(ids.SHOWN_DETAILS, "data"),
    ],
    prevent_initial_call=True,
)
def zoom(drag: Any, row: int, _reset: Any, _series: Any, details: Any) -> tuple[Window, bool, None]:
    window = None
    if ctx.triggered_id == ids.CHOSEN_REGIME:
        window = _around(*details["bounds"][row : row + 2])
    elif list(ctx.triggered_prop_ids.values()) == [ids.SERIES_CHART]:
        drag = drag or {}
        window = drag.get("xaxis.range") or [drag.get(f"xaxis.range[{end}]") for end in (0, 1)]
        if drag.get("xaxis.autorange"):
            window = None
        elif None in window:
            raise PreventUpdate
    return window, window is None, None


def _around(start: Any, end: Any) -> Window:
    if isinstance(start, str):
        start, end = np.datetime64(start, "ms"), np.datetime64(end, "ms")
    room = (end - start) * 0.15
    return [str(start - room), str(end + room)]


clientside_callback(
    ClientsideFunction("gou", "letRowsTakeFocus"),
    Input(ids.REGIME_TABLE, "data"),
    prevent_initial_call=True,
)
