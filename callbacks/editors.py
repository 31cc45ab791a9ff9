"""The tables of regimes and of terms, each kept in step with the one field that holds it."""

import re
from typing import Any

from dash import ALL, Input, Output, callback, ctx, no_update

from callbacks.fields import field_inputs
from callbacks.runtime import limits
from callbacks.runtime.services import services
from gou_core.errors import InputError
from gou_core.settings.text import Fields, rows_text
from layouts import editors, ids

_SCENARIO = ("regimes", "true_basis")


def _register(editor: editors.Editor, *names: str) -> None:
    @callback(
        output=[
            Output(ids.field(editor.name), "value"),
            Output(ids.in_editor(editor.name, "table"), "children"),
        ],
        inputs=[
            field_inputs(names),
            Input(ids.in_editor(editor.name, "cell", ALL), "value"),
            Input(ids.in_editor(editor.name, "remove", ALL), "n_clicks"),
            Input(ids.in_editor(editor.name, "add"), "n_clicks"),
        ],
    )
    def edit(fields: Fields, cells: list[Any], removals: list[Any], _adds: Any) -> tuple[Any, Any]:
        try:
            rows = _within_limits(editor.rows(fields))
        except InputError:  # the result's panel reports it
            return no_update, no_update
        parts = {trigger.get("part") for trigger in ctx.triggered_prop_ids.values()}
        held, is_set = rows, None in parts or not cells  # the field changed, or the page is new
        if not is_set:  # the answer to a cell just typed may have been overtaken
            rows = _with_cells(rows, ctx.args_grouping[1])
        if any(removals):
            rows = [row for row, removed in zip(rows, removals, strict=False) if not removed]
        elif "add" in parts and not is_set:
            rows.append(editor.new_row(rows))
        elif is_set:
            return no_update, editor.table(rows, fields)
        else:
            return no_update if held == rows else rows_text(rows), no_update
        return rows_text(rows), editor.table(rows, fields)


def _within_limits(rows: editors.Rows) -> editors.Rows:
    config = services().config
    limits.check(config, "max_basis_terms", max(map(len, rows), default=0) - 3, "terms", None)
    return rows[: max(config.max_changes + 2, config.max_basis_terms)]


def _with_cells(rows: editors.Rows, cells: list[Any]) -> editors.Rows:
    typed = {cell["id"]["place"]: re.sub("[_;]", " ", cell.get("value") or "") for cell in cells}

    def cell(place: str, held: str) -> str:
        text = typed.get(place, held)
        return held if text == editors.shortened(held) else text

    return [[cell(f"{r}/{c}", x) for c, x in enumerate(row)] for r, row in enumerate(rows)]


_register(editors.REGIMES, *_SCENARIO)
_register(editors.TERMS, "terms")


@callback(
    output=[
        Output(ids.named("preset", ALL), "value"),
        Output(ids.named("preset", ALL), "description"),
    ],
    inputs=[field_inputs(_SCENARIO)],
    prevent_initial_call=True,
)
def show_preset(fields: Fields) -> list[list[str]]:
    return [[text] for text in editors.preset_of(fields)]
