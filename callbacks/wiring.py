"""Dash's callbacks. Those that run in the browser are in `assets/`, under the names given here."""

import json
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from flask import Response, redirect, request

from callbacks import upload
from callbacks.panels import ROUTE, answer_panel
from callbacks.runtime import limits
from callbacks.runtime.services import Services
from gou_core.errors import InputError
from gou_core.links.analysis import term_rows
from gou_core.links.scenario import regime_rows
from gou_core.model.basis import as_basis
from layouts import editors, ids
from layouts.analyse import analyse_page
from layouts.learn import learn_page
from layouts.parts import Component
from layouts.shell import not_found
from layouts.study import study_page


def register_callbacks(app: Dash, services: Services) -> None:
    config = services.config

    @app.callback(
        Output(ids.PAGE, "children"), Input(ids.LOCATION, "pathname"), State(ids.LOCATION, "search")
    )
    def show_page(path: str, search: str | None) -> Component:
        query = dict(parse_qsl((search or "").removeprefix("?"), keep_blank_values=True))
        pages = {
            "": lambda: analyse_page(query, config.max_upload_mb),
            "study": lambda: study_page(query),
            "learn": lambda: learn_page(query),
        }
        return pages.get(app.strip_relative_path(path) or "", not_found)()

    @app.server.before_request
    def without_slash() -> Any:
        """The pages' own addresses are relative, and would point one level too deep."""
        if request.path not in ("/study/", "/learn/"):
            return None
        return redirect(f"..{request.path[:-1]}?{request.query_string.decode('latin-1')}")

    @app.server.post(f"{app.config.routes_pathname_prefix}{ROUTE}")
    def ask() -> Response:
        answer = answer_panel(services, request.get_json(silent=True))
        return Response(json.dumps(answer), mimetype="application/json")

    @app.callback(
        Output(ids.UPLOADED, "data"),
        Output(ids.UPLOAD, "contents"),  # emptied, or the same file twice would fire nothing
        Input(ids.UPLOAD, "contents"),
        Input(ids.PASTE, "value"),
        State(ids.UPLOAD, "filename"),
        prevent_initial_call=True,
    )
    def receive(contents: Any, text: Any, name: Any) -> tuple[Any, Any]:
        if contents:
            return upload.receive_file(services, contents, name), None
        if ctx.triggered_id == ids.PASTE and text:
            return upload.receive_text(services, text), no_update
        return no_update, no_update

    @app.callback(
        Output(ids.editor(MATCH), "children"),
        Input(ids.editor_rows(MATCH), "data"),
        prevent_initial_call=True,
    )
    def show_editor(wanted: Any) -> Component:
        if wanted["name"] == "terms":
            return editors.term_rows(term_rows(wanted["text"])[: config.max_basis_terms])
        try:
            basis = as_basis(wanted["basis"])
            limits.check(config, "max_basis_terms", basis.size, "basis terms", None)
        except InputError:  # the result's panel reports it
            return no_update
        rows = regime_rows(wanted["text"], basis.size)
        return editors.regime_rows(rows[: config.max_changes + 2], basis)

    _register_scripts(app)


def _register_scripts(app: Dash) -> None:
    listeners = {
        "edited": [Input(ids.field(ALL), "value"), Input(ids.switch(ALL), "checked")],
        "editedCell": [Input(ids.cell(ALL), "value")],
        "chosePreset": [Input(ids.PRESET, "value")],
        "choseSource": [Input(ids.SOURCE, "value")],
        "draggedLength": [Input(ids.H_SLIDER, "value")],
        "uploaded": [Input(ids.UPLOADED, "data")],
        "zoomed": [Input(ids.SERIES_CHART, "relayoutData")],
        "clickedCount": [Input(ids.IC_CHART, "clickData"), Input(ids.POSITIONS_CHART, "clickData")],
    }
    for name, inputs in listeners.items():
        app.clientside_callback(ClientsideFunction("gou", name), *inputs, prevent_initial_call=True)
    app.clientside_callback(
        ClientsideFunction("gou", "opened"),
        Output(ids.PAGE_SETUP, "clear_data"),
        Input(ids.PAGE_SETUP, "data"),
    )
