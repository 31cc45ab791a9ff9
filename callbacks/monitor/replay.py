"""Stepping or playing through the new values. The field `replay` counts back from the last one."""

from typing import Any

from dash import Input, Output, State, callback, no_update

from callbacks.fields import field_inputs, set_fields
from gou_core.settings.text import Fields
from layouts import ids

_REPLAY_FRAMES = 60


@callback(
    output=Output(ids.field("replay"), "value"),
    inputs=[field_inputs(["since", "start", "end"]), State(ids.MONITOR_SHOWN, "data")],
    prevent_initial_call=True,
)
def end_replay(dates: Fields, shown: Fields | None) -> Any:
    """Other dates give other new values, among which the replay's place means nothing."""
    if not shown or shown["replay"] == "0":
        return no_update
    return 0 if any(text != shown[name] for name, text in dates.items()) else no_update


@callback(
    Output(ids.REPLAY_STATE, "data"),
    Output(ids.REPLAY_BUTTON, "children"),
    Input(ids.REPLAY_BUTTON, "n_clicks"),
    Input(ids.REPLAY_STEP, "n_clicks"),
    Input(ids.MONITOR_SHOWN, "data"),
    State(ids.REPLAY_STATE, "data"),
    State(ids.field("replay"), "value"),
    State(ids.field("replay"), "min"),
    prevent_initial_call=True,
)
def replay(
    plays: int, steps: int, _shown: Any, last: dict[str, Any], at: float, first: int
) -> tuple[dict[str, Any], str]:
    """Each frame that is drawn asks for the next.

    Clicks are told by their count, since a frame can come with a click, or overtake it.
    """
    paused = last["paused"]
    if steps > last["steps"]:
        paused = True
        set_fields({"replay": at + 1 if at else first})
    elif plays > last["plays"]:
        paused = not paused
    elif not at:
        paused = True
    if not paused:
        set_fields({"replay": min(at - first // _REPLAY_FRAMES, 0) if at else first})
    state = {"paused": paused, "plays": plays, "steps": steps}
    return state, "Replay" if paused else "Pause"
