"""Pointing at the series chart: zooming, taking the range, and picking dates of one's own."""

from typing import Any

import numpy as np
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx
from dash.exceptions import PreventUpdate

from callbacks.fields import field_inputs, set_fields
from gou_core.present.timeline import Window
from gou_core.settings.forms import CHANGES
from layouts import ids

_OF_THE_SERIES = ["example", "upload", "regimes", "duration", "step", "start", "end", "sheet"]


@callback(
    output=[
        Output(ids.ZOOM, "data"),
        Output(ids.ZOOM_TOOLS, "hidden"),
        Output(ids.SERIES_CHART, "relayoutData"),  # emptied, or the same drag would fire nothing
    ],
    inputs=[
        Input(ids.SERIES_CHART, "relayoutData"),
        Input(ids.CHOSEN_REGIME, "data"),
        Input(ids.CHOSEN_SPAN, "data"),
        Input(ids.RESET_ZOOM, "n_clicks"),
        field_inputs([*_OF_THE_SERIES, "date_column"]),
        State(ids.SHOWN_DETAILS, "data"),
    ],
    prevent_initial_call=True,
)
def zoom(
    drag: Any, row: int, span: list[Any], _reset: Any, _series: Any, details: Any
) -> tuple[Window, bool, None]:
    window = None
    if ctx.triggered_id == ids.CHOSEN_REGIME:
        window = _around(*details["bounds"][row : row + 2])
    elif ctx.triggered_id == ids.CHOSEN_SPAN:
        window = _around(*span)
    elif list(ctx.triggered_prop_ids.values()) == [ids.SERIES_CHART]:
        drag = drag or {}
        window = drag.get("xaxis.range") or [drag.get(f"xaxis.range[{end}]") for end in (0, 1)]
        if drag.get("xaxis.autorange"):
            window = None
        elif None in window:
            raise PreventUpdate
    return window, window is None, None


def _around(start: Any, end: Any) -> Window:
    start, end = _place(start), _place(end)
    room = (end - start) * 0.15
    return [str(start - room), str(end + room)]


@callback(Input(ids.USE_ZOOM, "n_clicks"), State(ids.ZOOM, "data"), prevent_initial_call=True)
def analyse_the_range(_clicks: int, window: Window) -> None:
    start, end = (_place(at) for at in window or ())
    if isinstance(start, float):
        texts = [f"{start:.10g}", f"{end:.10g}"]
    else:
        unit = "D" if end - start > np.timedelta64(60, "D") else "m"
        texts = [str(at.astype(f"M8[{unit}]")) for at in (start, end)]
    set_fields({"start": texts[0], "end": texts[1]})


@callback(
    Output(ids.SERIES_CHART, "clickData"),
    Input(ids.SERIES_CHART, "clickData"),
    State(ids.field(CHANGES), "value"),
    State(ids.SHOWN_DETAILS, "data"),
    prevent_initial_call=True,
)
def toggle_date(click: Any, changes: str, details: Any) -> None:
    """Among the dates shown, a click removes one that is near, or else adds its own."""
    if click and changes == "dates":
        clicked, (first, *dates, last) = click["points"][0]["x"], details["bounds"]
        reach = (_place(last) - _place(first)) / 80
        kept = [date for date in dates if abs(_place(date) - _place(clicked)) > reach]
        wanted = kept if kept != dates else sorted([*dates, clicked], key=_place)
        set_fields({"change_points": ", ".join(map(str, wanted)) or "none"})


def _place(at: Any) -> Any:
    """A point on the chart's axis, as a date or a number."""
    try:
        return float(at)
    except ValueError:
        return np.datetime64(at, "ms")


clientside_callback(
    ClientsideFunction("gou", "letRowsTakeFocus"),
    Input(ids.REGIME_TABLE, "data"),
    prevent_initial_call=True,
)
