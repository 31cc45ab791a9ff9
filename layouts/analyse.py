"""The Analyse page, before any result has filled it."""

import dash_mantine_components as dmc
from dash import html

from gou_core.examples import EXAMPLES
from gou_core.export.tables import TABLES
from gou_core.inference.criteria import CRITERIA, NAMES
from gou_core.links import analysis as link
from gou_core.links.fields import Fields
from gou_core.links.scenario import PRESETS
from layouts import ids, parts
from layouts.controls import Form
from layouts.editors import PRESET_NOTICES
from layouts.parts import Component, action, attributes, card, chart, hint, icon, result_of, status
from layouts.shell import with_sidebar
from layouts.sidebar import sidebar
from layouts.tabs import tabs

# Fields that change only how a result is shown: each with its default, and the panel it affects.
VIEWS = {
    "scale": ("price", "fit"),
    "value": ("mll", "fit"),
    "others": ("", "curve"),
    "test": ("auto", "noise"),
    "tab": ("changes", "tab"),
    "profile": ("1", "tab"),
    "bias": ("no", "tab"),
    "shocks": ("0", "tab"),
    "horizon": ("10", "tab"),
}
DEFAULTS = link.DEFAULTS | {name: default for name, (default, _) in VIEWS.items()}
OPENING = link.example_fields("wti")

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
    form = Form(DEFAULTS | ({} if has_source else OPENING) | dict(query))
    setup = parts.page_setup(
        page="Analyse",
        defaults=DEFAULTS,
        values=form.values,
        views={name: panel for name, (_, panel) in VIEWS.items()},
        examples={name: link.example_fields(name) for name in EXAMPLES},
        presets={name: link.simulation_fields(fields) for name, fields in PRESETS.items()},
        reading=link.READING,
        notices=PRESET_NOTICES,
        uploadMegabytes=upload_mb,
    )
    return with_sidebar(
        "Data and settings",
        sidebar(form, upload_mb),
        html.Div([status("fit"), status("export")], className="floating"),
        _verdict(),
        _series(form),
        _regimes(),
        _criterion(form),
        tabs(form),
        _code_dialog(),
        setup,
    )


def _verdict() -> Component:
    waiting = html.H1("Finding the change points…")
    return html.Section(
        [
            result_of("fit", html.Div(waiting, id=ids.VERDICT, **attributes(aria_live="polite"))),
            html.Div(
                [result_of("noise", html.Div(id=ids.NOISE)), status("noise")], className="noise"
            ),
        ],
        className="card verdict",
    )


def _series(form: Form) -> Component:
    tools = html.Div(
        [
            action("Show all", "reset-zoom", hidden=True),
            form.segments("scale", "Vertical scale", {"price": "Linear", "log": "Log scale"}),
            _export_menu(),
            action([icon("link"), html.Span("Copy link")], "copy-link"),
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
        html.H2("Series", id=ids.SERIES_TITLE), result_of("fit", graph, kind="hero"), tools=tools
    )


def _export_menu() -> Component:
    items = []
    for group, exports in _EXPORTS.items():
        items.append(dmc.MenuLabel(group))
        items += [
            dmc.MenuItem(label, **attributes(data_action="export", data_kind=kind))
            for kind, label in exports.items()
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
        result_of(
            "fit",
            parts.scrolling("Regimes", table, "coloured regimes"),
            hint("", id=ids.REGIME_NOTE),
            html.Div(id=ids.BESIDE_OPTIMUM),
        ),
        tools=html.A("Study this fit", id=ids.STUDY_LINK, href="study", className="button"),
    )


def _criterion(form: Form) -> Component:
    chips = dmc.ChipGroup(
        [dmc.Chip(NAMES[name], value=name, size="xs", variant="outline") for name in CRITERIA],
        id=ids.field("others"),
        value=[name for name in form.values["others"].split(",") if name],
        multiple=True,
    )
    return card(
        "How many changes?",
        status("curve"),
        result_of(
            "curve",
            parts.pair(
                chart("The criterion against the number of changes", chart_id=ids.IC_CHART),
                chart(
                    "Where the change points sit for each number of changes",
                    chart_id=ids.POSITIONS_CHART,
                ),
            ),
            hint(
                "IC weighs a fit's errors against its number of changes m. Click a point in either "
                "chart to show that m."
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
            action(html.Span("Copy"), "copy-code"),
        ],
        id=ids.CODE_DIALOG,
        title="This analysis in Python",
        size="lg",
        closeButtonProps={"aria-label": "Close"},
    )
