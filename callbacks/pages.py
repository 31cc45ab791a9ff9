"""The page for an address, and the frame around it."""

from typing import Any
from urllib.parse import parse_qsl

import dash
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback
from flask import redirect, request

from callbacks.runtime.services import services
from gou_core.formats.links.opening import opened
from layouts import ids
from layouts.analyse.page import analyse_page
from layouts.compare import compare_page
from layouts.learn import learn_page
from layouts.monitor import monitor_page
from layouts.parts import Component
from layouts.shell import not_found
from layouts.study import study_page

_PAGES = {
    "": lambda query: analyse_page(query, services().config.max_upload_mb),
    "monitor": lambda query: monitor_page(query, services().config.max_upload_mb),
    "compare": lambda query: compare_page(query, services().config.max_upload_mb),
    "study": study_page,
    "learn": learn_page,
}


@callback(
    Output(ids.PAGE, "children"), Input(ids.LOCATION, "pathname"), State(ids.LOCATION, "search")
)
def show_page(path: str, search: str | None) -> Component:
    name = dash.strip_relative_path(path) or ""
    query = dict(parse_qsl((search or "").removeprefix("?"), keep_blank_values=True))
    return _PAGES[name](opened(name, query)) if name in _PAGES else not_found()


clientside_callback(
    ClientsideFunction("gou", "opened"), Output(ids.WIDTH, "data"), Input(ids.PAGE_SETUP, "data")
)


@callback(
    Output(ids.SIDEBAR_TOGGLE, "aria-expanded"),
    Input(ids.SIDEBAR_TOGGLE, "n_clicks"),
    State(ids.SIDEBAR_TOGGLE, "aria-expanded"),
    prevent_initial_call=True,
)
def toggle_sidebar(_clicks: int, expanded: str) -> str:
    return "false" if expanded == "true" else "true"


def fold_sidebar() -> None:
    """On a narrow screen, so that the result comes into view."""
    dash.set_props(ids.SIDEBAR_TOGGLE, {"aria-expanded": "false"})


def without_slash() -> Any:
    """The pages' own addresses are relative, and would point one level too deep."""
    prefix = dash.get_app().config.routes_pathname_prefix
    if request.path not in [f"{prefix}{name}/" for name in _PAGES if name]:
        return None
    return redirect(f"../{request.path[len(prefix) : -1]}?{request.query_string.decode('latin-1')}")
