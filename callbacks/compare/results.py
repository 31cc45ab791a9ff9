"""The screen as it fills, and the timeline with the common changes."""

from typing import Any

from dash import Input, Output, no_update

from callbacks.compare.selection import Selection
from callbacks.fields import chart_width, field_input, field_inputs
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.runner import Pending
from gou_core.errors import InputError
from gou_core.present.figures.theme import Figure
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
        selection = Selection(fields)  # from the cache that the job's parts are filling
        table, places = selection.screening.table_so_far(), selection.several.places
        pending.outputs = [*compare.screen_parts(table, places, None), no_update]
        raise


@job
def _screened(fields: Fields) -> list[Any]:
    selection = Selection(fields)
    screening = selection.screening
    if "all" not in screening.memo:
        expect(_USUAL_SHARE * selection.test_seconds, screening.parts)
    return compare.screen_parts(
        screening.table(), selection.several.places, screening.settings.level
    )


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
        if not pending.share_done:  # each series' own changes need not wait
            pending.outputs = _drawn(Selection(shown).timeline(None, chart_width(width)), None)
        raise


@job
def _timeline(fields: Fields, choice: str, width: int) -> list[Any]:
    selection = Selection(fields)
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
