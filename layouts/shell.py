"""The frame around every page: the theme, the header and the navigation."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, get_relative_path, html

from gou_core.present.theme import FONT
from layouts import ids
from layouts.parts import Component, attributes, button, icon

TITLE = "GOU Change Points"
PAGES = {
    "Analyse": "./",
    "Monitor": "monitor",
    "Compare": "compare",
    "Study": "study",
    "Learn": "learn",
}
_WITH_A_SERIES = ("Analyse", "Monitor", "Compare")

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}</head>
<body>
<noscript>This page needs JavaScript.</noscript>
{%app_entry%}
<footer>{%config%}{%scripts%}{%renderer%}</footer>
</body>
</html>"""

_BLUES = [
    "#e8f4fb",
    "#cfe7f5",
    "#a3d1ec",
    "#74bae2",
    "#4aa4d8",
    "#1f8cc8",
    "#0072b2",
    "#00649d",
    "#005687",
    "#00466e",
]
_THEME: Any = {
    "fontFamily": FONT,
    "colors": {"ocean": _BLUES},
    "primaryColor": "ocean",
    "primaryShade": 6,
    "defaultRadius": "md",
    "respectReducedMotion": True,
    "cursorType": "pointer",
    "components": {
        "Select": {
            "defaultProps": {"comboboxProps": {"keepMounted": False}},
            "classNames": {"root": "select"},
        },
        "Menu": {"defaultProps": {"withInitialFocusPlaceholder": False}},  # it breaks ARIA's rules
        # Our own class names, since Mantine's may change.
        "InputWrapper": {
            "classNames": {part: f"control-{part}" for part in ("label", "description", "error")}
        },
        "Input": {"classNames": {"input": "control-input"}},
        "NumberInput": {"classNames": {"controls": "control-steps"}},
        "SegmentedControl": {"classNames": {"label": "segment"}},
    },
}


def shell() -> Component:
    links = [
        html.A(
            name,
            href=path,
            **attributes(data_page=name, data_series="yes" if name in _WITH_A_SERIES else ""),
        )
        for name, path in PAGES.items()
    ]
    header = html.Header(
        [
            html.A(
                "Skip to the results",
                href="#results",
                className="skip",
                **attributes(data_focus="#results"),
            ),
            html.Div(
                [html.Img(src="assets/logo.svg", alt=""), html.Span(TITLE)], className="brand"
            ),
            html.Nav(links, **attributes(aria_label="Pages")),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="default",
                size="lg",
                **attributes(aria_label="Switch between light and dark"),
            ),
        ],
        className="header",
    )
    offline = html.Div(
        "The server is not answering. The page keeps trying.", className="offline", role="alert"
    )
    return dmc.MantineProvider(
        [dcc.Location(ids.LOCATION), header, offline, html.Div(id=ids.PAGE)],
        theme=_THEME,
        defaultColorScheme="auto",
    )


def with_sidebar(label: str, sidebar: list[Component], *main: Component) -> Component:
    """On a narrow screen the sidebar folds away above the results."""
    opener = button(label, ids.SIDEBAR_TOGGLE, "sidebar-toggle", aria_expanded="false")
    return html.Div(
        [
            html.Aside(
                [opener, html.Div(sidebar, className="sidebar-body")],
                **attributes(aria_label=label),
            ),
            html.Main(list(main), id="results", tabIndex=-1),
        ],
        className="with-sidebar",
    )


def section(title: str, *controls: Component) -> Component:
    return html.Div([html.H2(title), *controls], className="stack section")


def not_found() -> Component:
    text: list[Component] = [
        "There is no page at this address. ",
        html.A("Go to Analyse", href=get_relative_path("/")),
        ".",
    ]
    return html.Main([html.H1("Page not found"), html.P(text)], className="narrow", id="results")
