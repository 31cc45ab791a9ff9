"""The screen as it fills, and the timeline with the common changes."""

from functools import partial
from typing import Any

from dash import Input, Output, callback, no_update

from callbacks.compare.selection import ScreenSelection
from callbacks.fields import chart_width, field_input, field_inputs
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import expect, job, meanwhile
from callbacks.runtime.runner import Pending
from gou_core.errors import InputError
from gou_core.present.theme import Figure
from gou_core.settings.text import Fields
from layouts import compare, ids
from layouts.compare import ASKED, COMMON, SCREEN
from layouts.fields import as_fields
from layouts.parts import without_zoom

_USUAL_SHARE = 0.6  # of the replicates, that a series needs in a screen


@panel_callback(
    SCREEN,
    Output(ids.COMPARE_GRID, "rowData"),
    Output(ids.COMPARE_GRID, "style"),
    Output(ids.COMPARE_VERDICT, "children"),
    Output(ids.COMPARE_SHOWN, "data"),
    field_inputs(ASKED),
)
def show_screen(controls: dict[str, Any]) -> list[Any]:
    fields = as_fields(controls, ASKED)
    try:
        return [*_screened(fields), fields]
    except Pending as pending:
        pending.outputs = pending.so_far and [*pending.so_far, no_update]
        raise


@job
def _screened(fields: Fields) -> list[Any]:
    selection = ScreenSelection(fields)
    screening, several = selection.screening, selection.several
    shown = partial(compare.screen_parts, several.collection, several.places)
    if "all" not in screening.memo:
        meanwhile(lambda: shown(screening.table_so_far(), None))
        expect(_USUAL_SHARE * selection.test_seconds, screening.parts)
    return shown(screening.table(), screening.settings.level)


@callback(
    Output(ids.COMPARE_GRID, "columnDefs"), Input(ids.WIDTH, "data"), prevent_initial_call=True
)
def fit_columns(width: int) -> list[dict[str, Any]]:
    return compare.grid_columns(chart_width(width))


@panel_callback(
    COMMON,
    Output(ids.TIMELINE_CHART, "figure"),
    Output(ids.TIMELINE_CHART, "style"),
    Output(ids.COMMON_VERDICT, "children"),
    Input(ids.COMPARE_SHOWN, "data"),
    field_input("common"),
    Input(ids.WIDTH, "data"),
    prevent_initial_call=True,
)
def show_timeline(shown: Fields, choice: str, width: int) -> list[Any]:
    try:
        return list(_timeline(shown, choice, chart_width(width)))
    except Pending as pending:
        if not pending.share_done:  # it is drawn once
            pending.outputs = pending.so_far
        raise


@job
def _timeline(fields: Fields, choice: str, width: int) -> list[Any]:
    selection = ScreenSelection(fields)
    meanwhile(lambda: _drawn(selection.timeline(None, width), None))  # each series' own changes
    try:
        common = selection.common(choice)
    except InputError as error:
        return _drawn(selection.timeline(None, width), compare.no_common(error))
    return _drawn(
        selection.timeline(common, width),
        common and compare.common_parts(common, selection.several.collection),
    )


def _drawn(figure: Figure, words: Any) -> list[Any]:
    return [without_zoom(figure), {"height": figure["layout"]["height"]}, words]
