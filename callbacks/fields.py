"""What the fields of every page share: the address, buttons that set them, and their errors."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    set_props,
)

from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse.panels import FIT
from layouts.compare import SCREEN
from layouts.controls import SELECTORS
from layouts.fields import clamped, control_value, property_of
from layouts.monitor import MONITOR
from layouts.study import STUDY


def field_input(name: str) -> Input:
    return Input(ids.field(name), property_of(name))


def field_inputs(names: Iterable[str]) -> dict[str, Input]:
    """Inputs for these fields, which reach a callback as one dictionary."""
    return {name: field_input(name) for name in names}


def field_states(names: Iterable[str]) -> dict[str, State]:
    return {name: State(ids.field(name), property_of(name)) for name in names}


def set_fields(changes: Mapping[str, Any]) -> None:
    """Set fields from any callback. The address and the results follow, as after a user's edit."""
    for name, text in changes.items():
        set_props(ids.field(name), {property_of(name): control_value(name, text)})


def chart_width(width: Any) -> int:
    return min(max(240, width), 4000) if isinstance(width, int) else 900


clientside_callback(
    ClientsideFunction("gou", "writeAddress"),
    Output(ids.PAGE_SETUP, "clear_data"),  # never set: Dash runs it on a new page only with one
    Input(ids.field(ALL), "value"),
    Input(ids.field(ALL), "checked"),
    Input(ids.ADDRESSED, "data", allow_optional=True),
    State(ids.PAGE_SETUP, "data"),
)


@callback(Input(ids.REVISITED, "data"), State(ids.PAGE_SETUP, "data"), prevent_initial_call=True)
def follow_history(changes: Fields, setup: dict[str, Any]) -> None:
    set_fields({k: float(text) if k in setup["sliders"] else text for k, text in changes.items()})


@callback(Input(ids.setter(MATCH, MATCH), "n_clicks"), prevent_initial_call=True)
def apply_setter(_clicks: int) -> None:
    set_fields(json.loads(ctx.triggered_id["sets"]))


@callback(Input(ids.named("answer", MATCH), "value"), prevent_initial_call=True)
def apply_answer(value: str | None) -> None:
    if value:
        set_fields({ctx.triggered_id["answer"]: value})


def step(_clicks: int, value: object) -> None:
    set_fields({ctx.triggered_id["steps"]: str(clamped(str(value), 0, 10**9) + 1)})


for _name in ("path", "shocks"):
    _clicks, _value = Input(ids.named("steps", _name), "n_clicks"), State(ids.field(_name), "value")
    callback(_clicks, _value, prevent_initial_call=True)(step)


# These have ALL outputs, so they run in the browser, where no answer can come late.
for _name in SELECTORS:
    clientside_callback(
        ClientsideFunction("gou", "reveal"),
        Output(ids.shown_if(_name, ALL, ALL), "hidden"),
        field_input(_name),
        prevent_initial_call=True,
    )

clientside_callback(
    ClientsideFunction("gou", "showErrorBesideItsCause"),
    Output(ids.field(ALL), "error"),
    Output(ids.field_error(ALL), "children"),
    *(
        Input(panel.id("error"), "data", allow_optional=True)
        for panel in (FIT, STUDY, MONITOR, SCREEN)
    ),
    State(ids.field(ALL), "error"),
    prevent_initial_call=True,
)
