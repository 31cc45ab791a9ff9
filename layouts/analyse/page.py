"""The Analyse page, before any result has filled it."""

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.inference.criteria import CRITERIA, NAMES
from gou_core.present.export.sheets import TABLES
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.analyse import panels
from layouts.analyse.sidebar import sidebar
from layouts.analyse.tabs import tabs
from layouts.controls import Form
from layouts.parts import Component, attributes, button, card, chart, hint, icon
from layouts.shell import with_sidebar

_STORES = (
    ids.SHOWN,
    ids.SHOWN_DETAILS,
    ids.OPINION_FIELDS,
    ids.OPINION,
    ids.ZOOM,
    ids.CHOSEN_REGIME,
    ids.EXPORT_REQUEST,
    ids.EXPORT_IMAGE,
)
_EXPORTS = {
    "Everything": {
        "report": "Report (HTML)",
        "workbook": "All tables (Excel)",
        "saved": "Saved analysis (JSON)",
        "python": "Show as Python",
    },
    "Charts for a slide": {
        "series.png": "Series (PNG)",
        "series.svg": "Series (SVG)",
        "criterion.png": "IC curve (PNG)",
        "criterion.svg": "IC curve (SVG)",
    },
    "Tables": {
        **{f"{name}.csv": f"{title} (CSV)" for name, (title, _) in TABLES.items()},
        "latex": "Regimes (LaTeX)",
    },
}


def analyse_page(query: Fields, upload_mb: float) -> Component:
    has_source = any(query.get(name) for name in ("example", "upload", "regimes"))
    given = {**({} if has_source else panels.FIRST_EXAMPLE), **query}
    form = Form(panels.DEFAULTS, given)
    return with_sidebar(
        "Data and settings",
        sidebar(form, upload_mb),
        html.Div([panels.FIT.status(), panels.EXPORT.status()], className="floating"),
        _verdict(),
        _series(form),
        _regimes(),
        _criterion(form),
        tabs(form),
        _code_dialog(),
        *map(dcc.Store, _STORES),
        form.closing("Analyse", panels.VIEWS, ids.SERIES_CHART),
    )


def _verdict() -> Component:
    waiting = html.H1("Finding the change points…")
    return html.Section(
        [
            panels.FIT.result(html.Div(waiting, id=ids.VERDICT, **attributes(aria_live="polite"))),
            html.Div(
                [panels.OPINION.status(), html.Div(id=ids.OPINION_WAITS)], className="opinion"
            ),
            panels.FIT.result(html.Div(id=ids.NOW), kind="now"),
        ],
        className="card verdict",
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
            _export_menu(),
            button([icon("link"), html.Span("Copy link")], data_copy=""),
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
        html.H2("Series", id=ids.SERIES_TITLE), panels.FIT.result(graph, kind="hero"), tools=tools
    )


def _export_menu() -> Component:
    items = []
    for group, exports in _EXPORTS.items():
        items.append(dmc.MenuLabel(group))
        items += [
            dmc.MenuItem(label, id=ids.named("export", kind)) for kind, label in exports.items()
        ]
    # The target's own box gets the menu's ARIA attributes, so that box must be the button.
    opener = dmc.MenuTarget(
        html.Span([icon("download"), "Export"], className="tools"),
        boxWrapperProps={"component": "button", "type": "button", "data-strong": True},
    )
    return dmc.Menu(
        [opener, dmc.MenuDropdown(items, className="export-menu")],
        position="bottom-end",
        shadow="md",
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
    return card(
        "How many changes?",
        panels.CURVE.status(),
        panels.CURVE.result(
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
        ),
        tools=html.Div(
            [html.Span("Also show", className="help"), chips],
            className="tools",
            role="group",
            **attributes(aria_label="Other criteria"),
        ),
    )


def _code_dialog() -> Component:
    return dmc.Modal(
        [
            parts.scrolling("Python code", html.Pre(id=ids.CODE), "code"),
            hint(
                "For an upload, run it beside your file. Pasted data must first be saved as "
                "pasted.txt."
            ),
            button(html.Span("Copy"), data_copy=f"#{ids.CODE}"),
        ],
        id=ids.CODE_DIALOG,
        title="This analysis in Python",
        size="lg",
        closeButtonProps={"aria-label": "Close"},
    )
