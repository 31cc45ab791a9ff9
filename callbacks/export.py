"""The Export menu of any page. Each page says with `@exporter` how its exports are made."""

from collections.abc import Callable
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
from gou_core import checks
from gou_core.errors import InputError
from gou_core.present.figures.theme import Figure
from layouts import ids
from layouts.exports import EXPORT, Menu

Made = dict[str, Any]

Request = dict[str, Any]  # its "kind", the "fields" of the result shown, and `_VIEW`
Exporter = Callable[[Request], Made]

_PAGES: dict[str, tuple[Menu, Exporter]] = {}

_SHOWN = [
    State(each, "data", allow_optional=True)
    for each in (ids.SHOWN, ids.MONITOR_SHOWN, ids.COMPARE_SHOWN)
]
_VIEW = {
    "window": State(ids.ZOOM, "data", allow_optional=True),
    "opinion": State(ids.OPINION, "data", allow_optional=True),
    "scale": State(ids.field("scale"), "value", allow_optional=True),
    "legs": State(ids.field("legs"), "checked", allow_optional=True),
    "common": State(ids.field("common"), "value", allow_optional=True),
}


def exporter(page: str, menu: Menu) -> Callable[[Exporter], Exporter]:
    """Marks the function that makes the exports in a page's menu."""

    def register(make: Exporter) -> Exporter:
        _PAGES[page] = menu, make
        return make

    return register


def as_file(content: bytes | str, name: str) -> Made:
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    return {"file": send_bytes(data, name, "application/octet-stream")}


def as_image(figure: Figure, stem: str, kind: str) -> Made:
    """`kind` is such as "series.svg". The browser draws it."""
    chart, form = kind.split(".")
    return {"image": {"figure": figure, "format": form, "filename": f"{stem}-{chart}"}}


def as_code(code: str) -> Made:
    return {"code": code, "opens_dialog": True}


@callback(
    inputs=[
        Input(ids.named("export", MATCH), "n_clicks"),
        State(ids.PAGE_SETUP, "data"),
        _SHOWN,
        _VIEW,
    ],
    prevent_initial_call=True,
)
def request_export(clicks: int, setup: Any, shown: list[Any], view: dict[str, Any]) -> None:
    """The request keeps what was on the page at the click, however long the export takes."""
    request = {"page": setup["page"], "kind": ctx.triggered_id["export"], "click": clicks}
    request |= view | {"fields": next(filter(None, shown), None)}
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
def export(request: Request) -> list[Any]:
    if not request["fields"]:
        raise InputError("There is no result to export yet.")
    menu, make = _PAGES[request["page"]]
    kinds = [kind for group in menu.values() for kind in group]
    made = make(request | {"kind": checks.one_of(request["kind"], kinds, "An export", "kind")})
    return [made.get(name, no_update) for name in ("file", "image", "code", "opens_dialog")]


clientside_callback(
    ClientsideFunction("gou", "saveImage"),
    Input(ids.EXPORT_IMAGE, "data"),
    prevent_initial_call=True,
)
