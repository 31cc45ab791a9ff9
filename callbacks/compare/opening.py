"""From a row of the table to its series in Analyse, or from two rows to their spread."""

from typing import Any

from dash import Input, Output, State, callback, clientside_callback, html, no_update, set_props

from callbacks.fields import field_states
from gou_core.formats.links import as_query
from gou_core.formats.links.analysis import Leg, series_fields
from layouts import compare, ids
from layouts.analyse import panels
from layouts.compare import ASKED
from layouts.fields import as_fields


def _address(controls: dict[str, Any], first: str, second: str | None = None) -> str:
    fields = as_fields(controls, ASKED)
    series = series_fields(fields, Leg.of(first), Leg.of(second) if second else None)
    kept = {name: fields[name] for name in compare.SETTINGS} | {"model": "auto"}
    kept["adjusted"] = "min_length" if fields["min_length"] else ""
    return "./?" + as_query(series | kept, panels.DEFAULTS)


@callback(
    inputs=[Input(ids.COMPARE_GRID, "cellClicked"), field_states(ASKED)], prevent_initial_call=True
)
def open_series(cell: dict[str, Any], controls: dict[str, Any]) -> None:
    if cell["colId"] == "name":
        set_props(ids.GO_TO, {"data": _address(controls, cell["rowId"])})


@callback(
    output=Output(ids.COMPARE_CHOICE, "children"),
    inputs=[Input(ids.COMPARE_GRID, "selectedRows"), field_states(ASKED)],
    prevent_initial_call=True,
)
def open_spread(rows: list[dict[str, Any]] | None, controls: dict[str, Any]) -> Any:
    if not rows:
        return compare.CHOOSE
    address = _address(controls, *(row["place"] for row in rows[:2]))
    if len(rows) > 1:
        set_props(ids.GO_TO, {"data": address})
    return [
        html.A(f"Analyse {rows[0]['name']}", href=address),
        ", or tick a second series for their spread.",
    ]


@callback(
    Output(ids.COMPARE_GRID, "selectedRows"),
    Input(ids.COMPARE_SHOWN, "data"),
    State(ids.COMPARE_GRID, "selectedRows"),
    prevent_initial_call=True,
)
def forget_the_ticks(_shown: Any, ticked: list[Any] | None) -> Any:
    """They were of another table."""
    return [] if ticked else no_update


clientside_callback(
    "(address) => location.assign(address)", Input(ids.GO_TO, "data"), prevent_initial_call=True
)
