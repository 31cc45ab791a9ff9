"""The monitor's verdict and chart."""

from typing import Any

from dash import Input, Output, callback

from callbacks.fields import chart_width, field_inputs, set_fields
from callbacks.monitor.selection import WatchSelection
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core.data.labels import label_text
from gou_core.errors import InputError
from gou_core.monitoring.figures import monitor_figure
from layouts import ids
from layouts.monitor import DEFAULTS, MONITOR, verdict
from layouts.parts import without_zoom


@panel_callback(
    MONITOR,
    Output(ids.MONITOR_CHART, "figure"),
    Output(ids.MONITOR_VERDICT, "children"),
    Output(ids.MONITOR_TITLE, "children"),
    Output(ids.field("replay"), "min"),
    Output(ids.MONITOR_SHOWN, "data"),
    field_inputs(DEFAULTS),
    Input(ids.WIDTH, "data"),
)
def show_monitor(controls: dict[str, Any], width: int) -> list[Any]:
    """A date that was left open goes into the address, or it would slide as rows are added."""
    since, *shown = _watched(controls, width)
    if not controls["since"]:
        set_fields({"since": since})
    return shown


@job
def _watched(controls: dict[str, Any], width: int) -> list[Any]:
    selection = WatchSelection(controls)
    watch, new, reading = selection.watch(), selection.split.new, selection.source.reading
    if not len(new):
        last = label_text(selection.split.history.series.index[-1])
        raise InputError(
            f"The series ends at {last}, so there is nothing to watch. Choose an earlier date.",
            "since",
        )
    return [
        label_text(new.index[0]),
        without_zoom(monitor_figure(watch, new.index, chart_width(width))),
        verdict(watch, reading, len(new)),
        selection.source.title(watch.history.result.name),
        -len(new),
        selection.fields,
    ]


@callback(Input(ids.MONITOR_CHART, "clickData"), prevent_initial_call=True)
def choose_date(click: Any) -> None:
    set_fields({"since": str(click["points"][0]["x"])})
