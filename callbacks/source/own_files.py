"""All that one browser has put on the server, so that its user can see it and delete it."""

from contextlib import suppress
from typing import Any

from dash import (
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    no_update,
    set_props,
)

from callbacks.fields import field_inputs
from callbacks.runtime.errors import UnavailableError
from callbacks.runtime.services import services
from callbacks.runtime.uploads import GoneError
from gou_core.formats.links.analysis import tokens_in
from layouts import ids
from layouts.source import other_files

# The server keeps no list of who uploaded what. The browser does.
clientside_callback(
    ClientsideFunction("gou", "rememberUpload"),
    Input(ids.UPLOADED, "data"),
    State(ids.OWN_FILES, "data"),
    prevent_initial_call=True,
)


@callback(
    output=Output(ids.OTHER_FILES, "children"),
    inputs=[Input(ids.OWN_FILES, "data"), field_inputs(["upload", "more"])],
)
def show_other_files(own: list[str] | None, fields: dict[str, str]) -> Any:
    names, about = {}, {}
    try:
        for token in map(str, own or ()):
            with suppress(GoneError):
                about[token] = services().uploads.about(token)
                names[token] = services().uploads.name(token)
    except UnavailableError:
        return no_update
    if len(names) < len(own or ()):
        set_props(ids.OWN_FILES, {"data": list(names)})
    return other_files({k: name for k, name in names.items() if k not in tokens_in(fields)}, about)


@callback(Input(ids.named("delete_files", MATCH), "n_clicks"), prevent_initial_call=True)
def request_other_deletion(clicks: int | None) -> None:
    if clicks:
        set_props(ids.UPLOADED, {"data": {"others": ctx.triggered_id["delete_files"].split(",")}})
