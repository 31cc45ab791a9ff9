"""A file's way in: kept under a token, then read before the page turns to it."""

import base64
import binascii
from contextlib import suppress
from typing import Any

from dash import Input, Output, State, callback, ctx, no_update, set_props

from callbacks.analyse.source import CURRENT, start_series
from callbacks.fields import field_inputs
from callbacks.pages import fold_sidebar
from callbacks.panel import panel_callback
from callbacks.runtime.errors import UnavailableError
from callbacks.runtime.jobs import job
from callbacks.runtime.services import services
from gou_core import AmbiguityError, InputError
from gou_core.formats.links import analysis as link
from gou_core.formats.saved import Saved
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse.panels import ANALYSIS, COLUMNS, FIRST_EXAMPLE, OPENING
from layouts.controls import options
from layouts.fields import as_fields


@callback(
    Output(ids.UPLOADED, "data"),
    Output(ids.UPLOAD, "contents"),  # emptied, or the same file twice would fire nothing
    Input(ids.UPLOAD, "contents"),
    Input(ids.PASTE, "value"),
    State(ids.UPLOAD, "filename"),
    running=[(Output(ids.SENDING, "hidden"), False, True)],
    prevent_initial_call=True,
)
def receive(contents: Any, pasted: Any, name: Any) -> tuple[Any, Any]:
    try:
        if contents:
            content = base64.b64decode(str(contents).partition(";base64,")[2], validate=True)
        elif ctx.triggered_id == ids.PASTE and pasted:
            content, name = str(pasted).encode("utf-8", "replace"), "pasted.txt"
        else:
            return no_update, no_update
        return {"token": services().uploads.keep(str(name), content)}, None
    except InputError as error:
        return {"error": str(error)}, None
    except (binascii.Error, ValueError):
        return {"error": "The file was damaged on its way here. Drop it again."}, None
    except UnavailableError as error:
        return {"error": f"{error} Drop the file again in a moment."}, None


@callback(Input(ids.DELETE_UPLOAD, "n_clicks"), prevent_initial_call=True)
def request_deletion(clicks: int) -> None:
    set_props(ids.UPLOADED, {"data": {"delete": clicks}})


@panel_callback(
    OPENING,
    Output(ids.UPLOAD_NOTE, "children"),
    Input(ids.UPLOADED, "data"),
    *CURRENT,
    prevent_initial_call=True,
)
def open_upload(news: Any, controls: dict[str, Any], last_used: dict[str, Fields]) -> list[str]:
    uploads, previous = services().uploads, as_fields(controls, ANALYSIS)
    if "error" in news:
        raise InputError(news["error"])
    if "delete" in news:
        uploads.delete(previous["upload"])
        services().sources.sweep(previous["upload"])
        start_series(last_used.get("example") or FIRST_EXAMPLE, controls, last_used)
        set_props(ids.LAST_USED, {"data": last_used | {"upload": None}})
        return ["The file is deleted from the server."]

    resumes = previous["upload"] and not uploads.has(previous["upload"])
    kept = {name: previous[name] for name in (link.DEFAULTS if resumes else link.KEPT_BY_UPLOAD)}
    fields = kept | _fields_of(str(news["token"]))
    start_series(fields | {"upload": news["token"]}, controls, last_used)
    set_props(ids.PASTE, {"value": ""})
    fold_sidebar()
    return [""]


@job
def _fields_of(token: str) -> Fields:
    """Read a new upload, and refuse it if it cannot be read. A saved analysis has its settings."""
    uploads = services().uploads
    name = uploads.name(token)
    try:
        content = uploads.read(token, {})
    except InputError as error:
        if isinstance(error, AmbiguityError) and error.choices:
            return {}  # the question is put beside the result instead
        with suppress(InputError):
            if uploads.raw(token, {}).may_hold_data:
                return {"tab": "data"}  # where the user can point at its columns
        uploads.delete(token)
        raise InputError(f"{name} was not read. {error}") from error
    return (
        link.settings_fields(content.settings) | {"model": "paper"}
        if isinstance(content, Saved)
        else {}
    )


@panel_callback(
    COLUMNS,
    Output(ids.FILE_NAME, "children"),
    *(Output(ids.field("column"), name) for name in ("data", "placeholder", "disabled")),
    field_inputs(["upload", *link.READING]),
)
def show_columns(controls: dict[str, Any]) -> list[Any] | None:
    """Apart from the fit, since another column may be the remedy when that is refused."""
    return _columns(as_fields(controls, ANALYSIS)) if controls["upload"] else None


@job
def _columns(fields: Fields) -> list[Any]:
    try:
        source = services().sources.source(fields)
        name, columns, chosen = source.dataset.source, source.columns, source.dataset.name
    except InputError:
        name, columns, chosen = services().uploads.name(fields["upload"]), {}, ""
    if fields["column"]:  # a select forgets a value that is not among its choices
        columns.setdefault(fields["column"], chosen or fields["column"])
    return [name, options(columns), chosen, not columns]
