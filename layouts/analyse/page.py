"""The Analyse page, before any result has filled it."""

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.exports.sheets import TABLES
from gou_core.inference.criteria import CRITERIA, NAMES
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.analyse import panels
from layouts.analyse.happened import your_dates_fold
from layouts.analyse.sidebar import sidebar
from layouts.analyse.tabs import tabs
from layouts.analyse.what_next import what_next
from layouts.controls import Form
from layouts.exports import EXPORT, export_parts, export_tools
from layouts.parts import Component, attributes, button, card, chart, hint
from layouts.shell import with_sidebar
from layouts.source import FIRST_EXAMPLE, what_is_new, with_source

_STORES = (
    ids.SHOWN,
    ids.SHOWN_DETAILS,
    ids.SURVEY_FIELDS,
    ids.SURVEY,
    ids.DATES_FIELDS,
    ids.OUTLOOK_FIELDS,
    ids.CURVE_FIELDS,
    ids.DETAILED,
    ids.ZOOM,
    ids.CHOSEN_REGIME,
    ids.CHOSEN_SPAN,
)
EXPORTS = {
    "": {
        "report": "Report (HTML)",
        "workbook": "Workbook (Excel)",
        "saved": "Saved analysis (JSON)",
        "series.png": "Picture (PNG)",
        "python": "Show as Python",
    },
    "Charts for a slide": {
        "series.svg": "Series (SVG)",
        "criterion.png": "IC curve (PNG)",
        "criterion.svg": "IC curve (SVG)",
    },
    "Tables": {
        **{f"{name}.csv": f"{title} (CSV)" for name, (title, _) in TABLES.items()},
        "outlook.csv": "What next (CSV)",
        "latex": "Regimes (LaTeX)",
        "write-up": "Dates, IC curve and map (LaTeX)",
        "breaks": "Tests for changes (LaTeX)",
    },
}


def analyse_page(query: Fields, upload_mb: float) -> Component:
    form = Form(panels.DEFAULTS, with_source(query, FIRST_EXAMPLE))
    return with_sidebar(
        "Data and settings",
        sidebar(form, upload_mb),
        parts.floating(panels.FIT.status(), EXPORT.status()),
        _verdict(),
        _series(form),
        html.Div(panels.ROWS.status(), hidden=True),  # the fit's status says the same
        html.Section(id=ids.FIRST_ROWS, className="card if-filled"),
        _regimes(),
        what_next(form),
        _criterion(form),
        tabs(form),
        export_parts(),
        *map(dcc.Store, _STORES),
        form.closing("Analyse", panels.VIEWS, ids.SERIES_CHART),
    )


def _verdict() -> Component:
    return parts.verdict_card(
        panels.FIT.result(parts.verdict_lines("Finding the change points…", ids.VERDICT)),
        html.Div([panels.SURVEY.status(), html.Div(id=ids.SURVEY_WAITS)], className="survey"),
        html.Div(
            [
                panels.FIT.result(html.P(id=ids.NOW), kind="now"),
                panels.OUTLOOK.result(html.P(id=ids.NEXT), kind="next"),
                panels.FIT.result(html.Div(id=ids.NOTES), kind="notes"),
            ],
            className="third",
        ),
        what_is_new(),
    )


def _series(form: Form) -> Component:
    tools = html.Div(
        [
            html.Div(
                [button("Analyse this range", ids.USE_ZOOM), button("Show all", ids.RESET_ZOOM)],
                id=ids.ZOOM_TOOLS,
                className="tools",
                hidden=True,
            ),
            form.segments("scale", "Vertical scale", {"price": "Linear", "log": "Log scale"}),
            *export_tools(EXPORTS),
        ],
        className="tools",
    )
    graph = chart(
        "The series with its regimes and change points. Drag across it to zoom.",
        chart_id=ids.SERIES_CHART,
        displayModeBar=False,
        doubleClick="autosize",
    )
    return card(
        html.H2("Series", id=ids.SERIES_TITLE),
        panels.FIT.result(graph, kind="hero above-list"),
        panels.FIT.result(html.Div(id=ids.HAPPENED), kind="happened"),
        your_dates_fold(form),
        tools=tools,
    )


def _regimes() -> Component:
    table = dmc.Table(
        id=ids.REGIME_TABLE, highlightOnHover=True, tabularNums=True, stickyHeader=True
    )
    return card(
        "Regimes",
        panels.FIT.result(
            parts.scrolling("Regimes", table, "coloured regimes"),
            html.Div(id=ids.REGIME_NOTE),
            kind="table",
        ),
        tools=html.A("Study this fit", id=ids.STUDY_LINK, href="study", className="button"),
    )


def _criterion(form: Form) -> Component:
    chips = dmc.ChipGroup(
        [dmc.Chip(NAMES[name], value=name, size="xs", variant="outline") for name in CRITERIA],
        multiple=True,
        **form.bind("others"),
    )
    curve = panels.CURVE.result(
        parts.pair(
            chart("The criterion against the number of changes", chart_id=ids.IC_CHART),
            chart(
                "Where the change points sit for each number of changes",
                chart_id=ids.POSITIONS_CHART,
            ),
        ),
        hint(
            "IC weighs a fit's errors against its number of changes m. Click a point in either "
            "chart to show that m under the paper's model."
        ),
        kind="clickable",
    )
    others = html.Div(
        [html.Span("Also show", className="help"), chips],
        className="tools",
        role="group",
        **attributes(aria_label="Other criteria"),
    )
    is_open = bool(form.values["others"]) or form.values["changes"] == "count"
    title = html.Summary("How many changes?", id=ids.CURVE_FOLD, n_clicks=int(is_open))
    body = parts.fold(title, others, panels.CURVE.status(), curve, open=is_open)
    return html.Section(body, className="card folding")
