"""The Data tab: how a file was read, with a control to override each decision."""

from dataclasses import replace

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gou_core.data.labels import label_text
from gou_core.errors import InputError
from gou_core.io import Decision, Dropped, RawGrid, Reading
from gou_core.io.tables.table import by_place
from gou_core.present.text_table import TextTable
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.analyse.raw_grid import pointable_grid
from layouts.controls import options
from layouts.parts import Component, caveat, hint

_PREVIEW_ROWS = 4


def plain_data_tab(series: pd.Series, about: str) -> list[Component]:
    """The Data tab for a series that comes from no price file."""
    ends = pd.concat([series.head(_PREVIEW_ROWS), series.iloc[_PREVIEW_ROWS:].tail(_PREVIEW_ROWS)])
    rows = [[label_text(label), f"{value:.8g}"] for label, value in ends.items()]
    header = [str(series.index.name or "At"), str(series.name)]
    preview = TextTable(header, rows, "The first and last rows.")
    return [_extent(series, about), parts.table("Preview", preview, "narrow-table")]


def _marked_grid(reading: Reading, grid: RawGrid, which: str) -> list[Component]:
    decided = {decision.option: decision.value for decision in reading.decisions}
    chosen = {option: by_place(index) for option, index in reading.places.items()}
    if chosen:
        chosen["header_row"] = decided["header_row"]
    return pointable_grid(grid, chosen, not chosen, which)


def first_rows(reading: Reading, grid: RawGrid) -> list[Component]:
    """Beside a doubtful reading: the file from its header on, with the chosen columns marked."""
    start = reading.preview.lines[0] - 1 if reading.places else 0
    lines = [line for line in grid.rows if line >= min(start, max(grid.rows))]
    top = replace(grid, rows={line: grid.rows[line] for line in lines[: _PREVIEW_ROWS + 1]})
    heading = html.H2("Was the file read right?")
    return [heading, caveat(reading.doubts[0]), *_marked_grid(reading, top, "first")[1:]]


def data_tab(reading: Reading, grid: RawGrid, fields: Fields) -> list[Component]:
    return [
        _extent(reading.series, reading.summary),
        *map(caveat, reading.warnings),
        *map(hint, reading.notes),
        *_decisions(reading.decisions, fields),
        html.H3("What was dropped"),
        _dropped(reading.dropped),
        *_marked_grid(reading, grid, "first and last"),
    ]


def refused_data_tab(error: InputError, grid: RawGrid, fields: Fields) -> list[Component]:
    return [
        caveat(str(error)),
        *pointable_grid(grid, fields, is_reshaped=False),
        *_decisions(grid.decisions, fields),
    ]


def _extent(series: pd.Series, about: str) -> Component:
    first, last = (label_text(label) for label in series.index[[0, -1]])
    span = f": {len(series):,} observations from {first} to {last}. {about}"
    return html.P([html.Strong(str(series.name)), span])


def _decisions(decisions: tuple[Decision, ...], fields: Fields) -> list[Component]:
    controls = html.Div([_decision(each, fields) for each in decisions], className="decisions")
    return [html.H3("What was decided, and can be overridden"), controls] if decisions else []


def _decision(decision: Decision, fields: Fields) -> Component:
    choices = dict(decision.choices)
    return dmc.Select(
        id=ids.named("decision", decision.option),
        label=decision.label,
        description=decision.reason,
        data=options(choices),
        value=decision.value if fields[decision.option] else None,
        placeholder=choices[decision.value],
        clearable=True,
        clearButtonProps={"aria-label": f"Decide {decision.label.lower()} automatically"},
        searchable=len(choices) > 10,
        inputWrapperOrder=["label", "input", "description"],
    )


def _dropped(dropped: tuple[Dropped, ...]) -> Component:
    if not dropped:
        return html.P("Nothing.")
    rows = []
    for entry in dropped:
        more = ", …" if entry.count > len(entry.lines) else ""
        rows.append([entry.reason, f"{entry.count:,}", ", ".join(map(str, entry.lines)) + more])
    return parts.table("Dropped rows", TextTable(["Why", "Rows", "Lines"], rows), "wrapping left")
