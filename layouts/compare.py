"""The Compare page."""

from itertools import accumulate
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import dcc, html

from gou_core.comparing import words
from gou_core.comparing.common import CommonResult
from gou_core.data.collection import Collection
from gou_core.errors import InputError
from gou_core.formats.links import VERSION
from gou_core.formats.links import analysis as link
from gou_core.io.read_log import quoted_list
from gou_core.phrases import counted
from gou_core.present.formatting import digits_apart, number
from gou_core.present.plain import plain
from gou_core.settings.declaration import Taker, declared
from gou_core.settings.reading import ReadOptions
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.controls import Form
from layouts.exports import EXPORT, export_parts, export_tools
from layouts.panel import Panel
from layouts.parts import (
    Component,
    card,
    caveat,
    chart,
    fold,
    folded,
    hint,
    setter,
)
from layouts.shell import section, with_sidebar
from layouts.source import (
    data_section,
    range_section,
    simulation_section,
    spread_section,
    what_is_new,
    with_source,
)

SCREEN = Panel("screen", "Testing each series")
COMMON = Panel("common", "Looking for common changes", follows=True)

SETTINGS = link.fields_taken_by(Taker.COMPARE_PAGE)
ASKED = {"v": VERSION, **link.SOURCE_DEFAULTS, **SETTINGS, "all_columns": "no"}
DEFAULTS = (
    ASKED | {"common": "yes"} | link.fields_taken_by(Taker.NEXT_PAGE)
)  # which only pass through
CHOOSE = "Click a name to analyse it, or tick two series for their spread."

_ROW, _ROWS_IN_VIEW, _MOST_ERRORS = 34, 14, 20
_TICKS = 38  # pixels
_COMMON = {"no": "Off", "yes": "On", "coupled": "Coupled"}
# In the order of `comparing.screen_text`: what each column sorts by, its header, its help, and
# its least width.
_COLUMNS = {
    "name": ("Series", None, 126),
    "changes": ("Changes", "Those that hold up", 92),
    "last_change": ("Last change", None, 102),
    "q_value": ("q-value", "The p-value, adjusted for the number of series", 84),
    "half_life": ("Half-life", "Of the present regime", 96),
    "level_now": ("Level", "That the present regime reverts to in the long run", 94),
    "distance": ("Distance", "Of the last value from the level, in standard deviations", 86),
    "move_size": (
        "Largest move",
        "That lasted, sorted by its size in sd. It proves no change",
        182,
    ),
}
EXPORTS = {
    "": {
        "report": "Report (HTML)",
        "workbook": "Workbook (Excel)",
        "saved": "Saved analysis (JSON)",
        "timeline.png": "Picture (PNG)",
        "python": "Show as Python",
    },
    "Chart for a slide": {"timeline.svg": "Timeline (SVG)"},
    "Tables": {"screen.csv": "Series (CSV)", "common.csv": "Common changes (CSV)"},
}


def compare_page(query: Fields, upload_mb: float) -> Component:
    form = Form(DEFAULTS, with_source(query, {"example": "desk"}))
    waiting = parts.verdict_lines("Which series changed?", ids.COMPARE_VERDICT)
    timeline = chart(
        "A row a series, with its changes along the time",
        chart_id=ids.TIMELINE_CHART,
        displayModeBar=False,
    )
    return with_sidebar(
        "Data and settings",
        _sidebar(form, upload_mb),
        parts.floating(SCREEN.status(), EXPORT.status()),
        parts.verdict_card(waiting, what_is_new()),
        card(
            "Series",
            hint(CHOOSE, id=ids.COMPARE_CHOICE),
            _grid(),
            hint(words.SCREEN_NOTE),
            tools=html.Div(export_tools(EXPORTS), className="tools"),
        ),
        card(
            "When did they change?",
            COMMON.status(),
            COMMON.result(html.Div(id=ids.COMMON_VERDICT, className="stack")),
            SCREEN.result(timeline, kind="timeline"),
        ),
        export_parts(),
        dcc.Store(ids.COMPARE_SHOWN),
        dcc.Store(ids.GO_TO),
        form.closing("Compare", chart=ids.TIMELINE_CHART),
    )


def _sidebar(form: Form, upload_mb: float) -> list[Component]:
    return [
        data_section(form, upload_mb, picks_series=False),
        section(
            "Compare",
            form.text(
                "level", "False-discovery rate", "The share of false alarms that you accept."
            ),
            form.choice(
                "common",
                "Common changes",
                "Dates at which several change. Coupled also lets each depend on the others.",
                _COMMON,
            ),
        ),
        simulation_section(form),
        range_section(form),
        fold(
            "More settings",
            form.switch("all_columns", "All columns", "Test volumes, ids, opens and the like too."),
            *form.remaining_settings(SETTINGS),
        ),
        html.Div(spread_section(form), hidden=True),
    ]


def grid_columns(width: int) -> list[dict[str, Any]]:
    """From the left, as many as `width` pixels hold. A name opens the series, with all the rest."""
    columns: list[dict[str, Any]] = [
        {
            "field": name,
            "headerName": header,
            "headerTooltip": about,
            "minWidth": least,
            "type": "rightAligned",
            "valueFormatter": {"function": f"params.data.texts[{place}]"},
        }
        for place, (name, (header, about, least)) in enumerate(_COLUMNS.items())
    ]
    columns[0] |= {"type": None, "flex": 2, "cellClass": "opens", "tooltipField": "about"}
    columns[0]["minWidth"] = min(columns[0]["minWidth"], int(0.28 * width))  # on a phone
    columns[2] |= {"tooltipField": "alone"}
    columns[-1] |= {"tooltipField": "move"}
    ends = accumulate(column["minWidth"] for column in columns)
    return [c | {"hide": _TICKS + end > width} for c, end in zip(columns, ends, strict=True)]


def _grid() -> Component:
    choosing = {"mode": "multiRow", "headerCheckbox": False}
    return dag.AgGrid(
        id=ids.COMPARE_GRID,
        columnDefs=grid_columns(900),
        rowData=[],
        getRowId="params.data.place",
        defaultColDef={
            "flex": 1,
            "cellDataType": False,
            "suppressMovable": True,
        },
        dashGridOptions={
            "rowSelection": choosing,
            "rowHeight": _ROW,
            "headerHeight": 32,
            "animateRows": False,
            "selectionColumnDef": {"width": _TICKS, "minWidth": _TICKS},
            "enableBrowserTooltips": True,
            "suppressNoRowsOverlay": True,
        },
        persistence=True,  # so that Back finds the table sorted as it was
        persisted_props=["columnState"],
        persistence_type="session",
        className="grid",
        style={"height": 200},
    )


def _short_move(row: dict[str, Any]) -> str:
    """Its size and the month or label at which it began. The cell's tooltip has it in full."""
    before, after, start = row["move_before"], row["move_after"], row["move_start"]
    digits = digits_apart((before, after))
    when = start[:7] if isinstance(start, str) else start
    return f"{number(before, digits)} → {number(after, digits)}, {when}"


def _grid_rows(
    table: pd.DataFrame, collection: Collection, places: list[link.Leg]
) -> list[dict[str, Any]]:
    rows, shown = [], words.screen_text(table, collection).rows
    for row, texts, place in zip(words.screen_records(table), shown, places, strict=True):
        texts = [*texts[:3], *texts[4:]]  # without p
        row["move"] = texts[-1]
        row["alone"] = words.ONLY_ALONE.capitalize() if texts[2] == words.ALONE else None
        if row["move_before"] is not None:
            texts[-1] = _short_move(row)
            size = abs(row["move_after"] - row["move_before"])
            row["move_size"] = size / collection.series[row["series"]].std()
        if row["changes"] is None:
            state = "left out" if row["left_out"] else "not tested" if row["error"] else "…"
            texts[1:] = [state, *[""] * (len(texts) - 2)]
        row |= {"name": row["series"], "error": row["error"] or row["left_out"]}
        row["about"] = ": ".join(filter(None, [row["name"], row["error"]]))
        rows.append(row | {"place": str(place), "texts": texts})
    return list(plain(rows))


def screen_parts(
    collection: Collection, places: list[link.Leg], tested: pd.DataFrame, level: float | None
) -> list[Any]:
    """The grid's rows and height, and the verdict. A screen that is under way has no `level`."""
    table = words.with_left_out(tested, collection)
    lines: list[Component] = [html.H1(f"Testing {len(tested):,} series…")]
    if level is not None:
        headline, sentence = words.screen_verdict(table, level)
        errors = list(table["error"].dropna().items())[:_MOST_ERRORS]
        lines = [html.H1([html.Strong(f"{headline}. "), sentence])]
        if alone := table.index[words.holds_up_alone(table)].tolist():
            lines.append(
                html.P(f"“{words.ALONE}” beside {quoted_list(alone, 4)}: {words.ONLY_ALONE}")
            )
        lines += folded([caveat(f"{name}: {error}") for name, error in errors])
    for option, choices in collection.questions.items():
        answers = [setter(label, {option: value}, "") for value, label in choices]
        asked = html.P(f"{declared(ReadOptions)[option].label}:")
        lines.append(html.Div([asked, *answers[:_MOST_ERRORS]], className="tools"))
    lines += folded([caveat(text) for text in collection.warnings[:_MOST_ERRORS]])
    if collection.about:
        ways = [
            setter(f"Read {name}", link.READING | {"sheet": name}, "")
            for name in collection.other_sheets
        ]
        lines.append(
            html.Div(
                [html.P(collection.about, className="read"), *ways[:_MOST_ERRORS]],
                className="tools",
            )
        )
    if reasons := words.left_out_lines(table)[:_MOST_ERRORS]:
        title = (
            f"Why {counted(len(table) - len(tested), 'column')} of numbers did not count as series"
        )
        anyway = setter("Test them too", {"all_columns": "yes"})
        lines.append(fold(title, *map(html.P, reasons), anyway))
    if len(tested) == 1:
        example = setter("try seven made-up ones", link.SOURCE_DEFAULTS | {"example": "desk"})
        lines.append(
            html.P(["This source has one series. Upload a file with several, or ", example, "."])
        )
    return [
        _grid_rows(table, collection, places),
        {"height": 38 + _ROW * min(len(table), _ROWS_IN_VIEW)},
        lines,
    ]


def common_parts(common: CommonResult, offered: Collection) -> list[Component]:
    notes = words.common_notes(common)
    notes.append("Tested together, series can show a change that is too faint in any one of them.")
    if left := [name for name in offered.names if name not in common.results]:
        notes.append(f"Left out, as too short or constant: {quoted_list(left, 4)}.")
    moved = (
        parts.table("Common changes", words.who_moved(common), "wrapping")
        if common.n_changes
        else None
    )
    return [html.P(html.Strong(words.common_verdict(common))), moved, hint(" ".join(notes))]


def no_common(error: InputError) -> Component:
    return caveat(f"Common changes cannot be looked for. {error}")
