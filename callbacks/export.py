"""The Export menu of any page. Each page has a table of the functions that make its exports."""

from collections.abc import Callable, Mapping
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
from dash.dcc.express import send_bytes

from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from gou_core import checks
from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK
from gou_core.errors import InputError
from gou_core.exports.spreadsheets import as_csv_file, as_workbook
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse.panels import FIT
from layouts.compare import SCREEN
from layouts.exports import EXPORT, Menu
from layouts.monitor import MONITOR
from layouts.source import OPENING

View = dict[str, Any]  # the values of `_VIEW`
Export = tuple[str, Any]  # a file's name, whose suffix says what its content is; see `_made`
Exporter = Callable[[Fields, View], Export]

_PAGES: dict[str, Mapping[str, Exporter]] = {}
_SHOWN = [
    State(each, "data", allow_optional=True)
    for each in (ids.SHOWN, ids.MONITOR_SHOWN, ids.COMPARE_SHOWN)
]
_VIEW = {
    "window": State(ids.ZOOM, "data", allow_optional=True),
    "survey": State(ids.SURVEY, "data", allow_optional=True),
    "scale": State(ids.field("scale"), "value", allow_optional=True),
    "legs": State(ids.field("legs"), "checked", allow_optional=True),
    **{k: State(ids.field(k), "value", allow_optional=True) for k in ASKED_OF_AN_OUTLOOK},
    "common": State(ids.field("common"), "value", allow_optional=True),
}


def offer(page: str, menu: Menu, exporters: Mapping[str, Exporter]) -> None:
    """Give each export in a page's menu the function that makes it. None may lack one."""
    _PAGES[page] = {kind: exporters[kind] for group in menu.values() for kind in group}


@callback(
    inputs=[
        Input(ids.named("export", MATCH), "n_clicks"),
        State(ids.PAGE_SETUP, "data"),
        _SHOWN,
        _VIEW,
        [
            State(panel.status_id, "data-state", allow_optional=True)
            for panel in (FIT, MONITOR, SCREEN, OPENING)
        ],
    ],
    prevent_initial_call=True,
)
def request_export(
    clicks: int, setup: Any, shown: list[Any], view: dict[str, Any], states: list[str | None]
) -> None:
    """The request keeps what was on the page at the click, however long the export takes."""
    request = {"page": setup["page"], "kind": ctx.triggered_id["export"], "click": clicks}
    request |= view | {"fields": next(filter(None, shown), None)}
    *results, opening = states
    request["is_old"] = opening == "refused" or any(each not in (None, "ready") for each in results)
    set_props(ids.EXPORT_REQUEST, {"data": request})


@panel_callback(
    EXPORT,
    Output(ids.DOWNLOAD, "data"),
    Output(ids.EXPORT_IMAGE, "data"),
    Output(ids.CODE, "children"),
    Output(ids.CODE_DIALOG, "opened"),
    Input(ids.EXPORT_REQUEST, "data"),
    prevent_initial_call=True,
)
def export(request: dict[str, Any]) -> list[Any]:
    if not request["fields"]:
        raise InputError("There is no result to export yet.")
    if request.get("is_old"):
        raise InputError(
            "The result shown is old, so it was not exported. Wait for the new one, or mend what "
            "was refused."
        )
    kind = checks.one_of(request["kind"], _PAGES[request["page"]], "An export", "kind")
    view = {name: request.get(name) for name in _VIEW}
    made = _made(request["page"], request["fields"], kind, view)
    return [made.get(name, no_update) for name in ("file", "image", "code", "opens_dialog")]


@job
def _made(page: str, fields: Fields, kind: str, view: View) -> dict[str, Any]:
    """A page's export, as code to show, a figure for the browser to draw, or a file to send."""
    name, content = _PAGES[page][kind](fields, view)
    stem, _, suffix = name.rpartition(".")
    if suffix == "py":
        return {"code": content, "opens_dialog": True}
    if suffix in ("png", "svg"):
        return {"image": {"figure": content, "format": suffix, "filename": stem}}
    if suffix == "csv":
        content = as_csv_file(content)
    elif suffix == "xlsx":
        content = as_workbook(content)
    elif isinstance(content, str):
        content = content.encode("utf-8", "replace")
    return {"file": send_bytes(content, name, "application/octet-stream")}


clientside_callback(
    "(clicks, others) => (clicks % 2 ? others : [])",
    Output(ids.EXPORT_REST, "children"),
    Input(ids.EXPORT_MORE, "n_clicks"),
    State(ids.EXPORT_OTHERS, "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("gou", "saveImage"),
    Input(ids.EXPORT_IMAGE, "data"),
    prevent_initial_call=True,
)
