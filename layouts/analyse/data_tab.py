"""The Data tab: how a file was read, with a control to override each decision."""

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gou_core.data.labels import label_text
from gou_core.io import Decision, Dropped, Preview, Reading
from gou_core.present.tables import TextTable
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.controls import options
from layouts.parts import Component, caveat, hint

_PREVIEW_ROWS = 4
_PREVIEW_COLUMNS = 40


def data_tab(
    series: pd.Series, about: str, reading: Reading | None, fields: Fields
) -> list[Component]:
    first, last = (label_text(label) for label in series.index[[0, -1]])
    extent = html.P(
        [
            html.Strong(str(series.name)),
            f": {len(series):,} observations from {first} to {last}. {about}",
        ]
    )
    if reading is None:
        ends = pd.concat(
            [series.head(_PREVIEW_ROWS), series.iloc[_PREVIEW_ROWS:].tail(_PREVIEW_ROWS)]
        )
        rows = [[label_text(label), f"{value:.8g}"] for label, value in ends.items()]
        preview = TextTable(
            [str(series.index.name or "At"), str(series.name)], rows, "The first and last rows."
        )
        return [extent, parts.table("Preview", preview, "narrow-table")]
    return [
        extent,
        *map(caveat, reading.warnings),
        *map(hint, reading.notes),
        html.H3("What was decided, and can be overridden"),
        html.Div([_decision(each, fields) for each in reading.decisions], className="decisions"),
        html.H3("What was dropped"),
        _dropped(reading.dropped),
        html.H3("The file as written"),
        _preview(reading.preview),
    ]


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


def _preview(preview: Preview) -> Component:
    written = zip(preview.lines, preview.head + preview.tail, strict=True)
    rows = [[str(line), *row[:_PREVIEW_COLUMNS]] for line, row in written]
    header = ["Line", *preview.header[:_PREVIEW_COLUMNS]]
    is_cut = len(preview.header) > _PREVIEW_COLUMNS
    cut = f" of the first {_PREVIEW_COLUMNS} columns" if is_cut else ""
    return parts.table("Preview", TextTable(header, rows, f"The first and last rows{cut}."))
