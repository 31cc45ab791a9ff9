"""The open tab. The others are not computed."""

from contextlib import suppress
from typing import Any

from dash import MATCH, ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx

from callbacks.analyse.selection import FitSelection
from callbacks.fields import field_input, field_inputs, set_fields
from callbacks.panel import panel_callback
from callbacks.runtime.jobs import job
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.changes.methods import method_for
from gou_core.changes.words.tables import MOST_ROWS
from gou_core.errors import InputError
from gou_core.formats.links.analysis import READING, SOURCE_DEFAULTS, given_in
from gou_core.io import RawGrid, Reading, ReadOptions
from gou_core.present.dates import date_writer
from gou_core.settings.text import Fields
from layouts import ids
from layouts.analyse import tabs
from layouts.analyse.data_tab import data_tab, first_rows, plain_data_tab, refused_data_tab
from layouts.analyse.panels import ANALYSIS, BREAKS, DATA, ROWS, TAB
from layouts.controls import options
from layouts.fields import as_fields, clamped
from layouts.parts import Component

_DRAWING_SECONDS = 5e-7  # for each observation, to simulate or diagnose
_OF_THE_FIT = [name for name, tab in tabs.TABS.items() if tab.view]


# In the browser, so that folded tabs cost no request.
clientside_callback(
    ClientsideFunction("gou", "followTab"),
    Output(ids.DETAILED, "data"),
    Output(ids.DETAILS, "aria-expanded"),
    Input(ids.SHOWN, "data"),
    field_input("tab"),
    State(ids.DETAILED, "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("gou", "toggleDetails"),
    Input(ids.DETAILS, "n_clicks"),
    State(ids.field("tab"), "value"),
    prevent_initial_call=True,
)


@panel_callback(
    TAB,
    *(Output(ids.tab_content(name), "children") for name in _OF_THE_FIT),
    *(Output(ids.field("profile"), name) for name in ("data", "placeholder", "disabled")),
    Input(ids.DETAILED, "data"),
    field_inputs(["profile", "bias", "shocks"]),
    prevent_initial_call=True,
)
@job
def show_tab(shown: Fields, views: dict[str, Any]) -> list[Any]:
    selection = FitSelection({**shown, **views})
    fields, effort = selection.fields, selection.effort
    name = checks.one_of(fields["tab"], tabs.TABS, "The tab", "tab")
    tab = tabs.TABS[name]
    seconds = effort.n * _DRAWING_SECONDS + tab.seconds
    if tab.lengths:
        searches = tab.lengths * method_for(selection.analysis.settings).searches_for_each_h
        seconds += selection.curve_seconds + searches * effort.one_search
    fit = selection.fit(seconds, tab.is_tested)

    dates = enumerate(map(date_writer(fit.series.index), fit.change_dates[:MOST_ROWS]), 1)
    profiles = {str(number): f"Change {number}: {date}" for number, date in dates}
    chosen = profiles.get(str(clamped(fields["profile"], 1, fit.n_changes)), "No change point")
    contents = [
        tab.view(fit, fields) if tab.view and each == name else None for each in _OF_THE_FIT
    ]
    return [*contents, options(profiles), chosen, not profiles]


@panel_callback(
    BREAKS,
    Output(ids.BREAKS, "children"),
    Input(ids.DETAILED, "data"),
    prevent_initial_call=True,
)
def show_break_tests(shown: Fields) -> list[Component]:
    """A panel of its own, since the noise test beside it takes a tenth of the time."""
    return [_break_tests(shown) if shown.get("tab") == "noise" else None]


@job
def _break_tests(shown: Fields) -> Component:
    selection = FitSelection(shown)
    return tabs.break_tests(selection.fit(selection.break_seconds))


@panel_callback(
    DATA,
    Output(ids.tab_content("data"), "children"),
    field_inputs(SOURCE_DEFAULTS),
    field_input("tab"),
)
def show_data_tab(controls: dict[str, Any], tab: str) -> list[Component]:
    """It follows the controls and needs no fit, so it is there when the fit is refused."""
    return [_data_tab(as_fields(controls, ANALYSIS)) if tab == "data" else None]


@job
def _data_tab(fields: Fields) -> Component:
    try:
        source = services().sources.source(fields)
    except InputError as error:
        if fields["example"] or not fields["upload"]:
            raise
        return refused_data_tab(error, _raw_grid(fields, None), fields)
    if source.reading is None:
        return plain_data_tab(source.dataset.series, source.about)
    return data_tab(source.reading, _raw_grid(fields, source.reading), fields)


@panel_callback(
    ROWS,
    Output(ids.FIRST_ROWS, "children"),
    field_inputs(SOURCE_DEFAULTS),
    field_input("tab"),
)
def show_first_rows(controls: dict[str, Any], tab: str) -> list[Component]:
    """Show the file's first rows if its reading is in doubt, unless the Data tab is open."""
    fields = as_fields(controls, ANALYSIS)
    return [_first_rows(fields) if fields["upload"] and tab != "data" else None]


@job
def _first_rows(fields: Fields) -> Component:
    with suppress(InputError):
        reading = services().sources.source(fields).reading
        if reading and reading.doubts:
            return first_rows(reading, _raw_grid(fields, reading))
    return None


def _raw_grid(fields: Fields, reading: Reading | None) -> RawGrid:
    decided = {each.option: each.value for each in (reading.decisions if reading else ())}
    return services().uploads.raw(fields["upload"], {**decided, **given_in(fields, ReadOptions)})


@callback(Input(ids.named("decision", MATCH), "value"), prevent_initial_call=True)
def override_decision(value: str | None) -> None:
    option = ctx.triggered_id["decision"]
    # Another sheet is another table, of which the other overrides say nothing.
    set_fields((READING if option == "sheet" else {}) | {option: value or ""})
