"""Choosing the series: an example, an upload or a simulation, each with settings of its own."""

from typing import Any

from dash import Input, Output, State, callback, set_props

from callbacks.fields import field_inputs, field_states, set_fields
from gou_core.data.examples import EXAMPLES
from gou_core.formats.links.analysis import example_fields, simulation_fields
from gou_core.formats.links.scenario import PRESETS
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse.panels import DEFAULTS, FIRST_EXAMPLE, source_of
from layouts.editors import preset_of
from layouts.fields import as_fields

# The arguments that `start_series` needs after its first.
CURRENT = [field_states(DEFAULTS), State(ids.LAST_USED, "data")]

_FIRST = {"example": FIRST_EXAMPLE, "simulate": simulation_fields(next(iter(PRESETS.values())))}


def start_series(given: Fields, controls: dict[str, Any], last_used: dict[str, Fields]) -> None:
    """Every field that is not given returns to its default, except for the tab and the model."""
    current = as_fields(controls, DEFAULTS)
    wanted = {**DEFAULTS, "tab": current["tab"], "model": current["model"], **given}
    set_fields({name: text for name, text in wanted.items() if text != current[name]})
    set_props(ids.LAST_USED, {"data": last_used | {source_of(current): current}})


@callback(inputs=[Input(ids.field("source"), "value"), *CURRENT], prevent_initial_call=True)
def choose_source(source: str, controls: dict[str, Any], last_used: dict[str, Fields]) -> None:
    if source == source_of(controls):
        return
    set_props(ids.UPLOADED, {"data": None})  # and with it, what was said of the last file
    set_props(ids.UPLOAD_NOTE, {"children": None})
    if fields := last_used.get(source) or _FIRST.get(source):
        start_series({**fields, "tab": controls["tab"]}, controls, last_used)


@callback(inputs=[Input(ids.EXAMPLE, "value"), *CURRENT], prevent_initial_call=True)
def choose_example(name: str, controls: dict[str, Any], last_used: dict[str, Fields]) -> None:
    if name in EXAMPLES and name != controls["example"]:
        start_series(example_fields(name), controls, last_used)


@callback(
    inputs=[Input(ids.named("preset", "analyse"), "value"), *CURRENT], prevent_initial_call=True
)
def choose_preset(name: str, controls: dict[str, Any], last_used: dict[str, Fields]) -> None:
    if name in PRESETS and name != preset_of(controls)[0]:
        start_series(simulation_fields(PRESETS[name]), controls, last_used)


@callback(
    output=[
        Output(ids.field("source"), "value"),
        Output(ids.EXAMPLE, "value"),
        Output(ids.NOTICE, "children"),
    ],
    inputs=[field_inputs(["example", "upload", "regimes"])],
)
def show_source(fields: Fields) -> tuple[str, str | None, str]:
    example = EXAMPLES.get(fields["example"])
    return source_of(fields), fields["example"] or None, example.notice if example else ""
