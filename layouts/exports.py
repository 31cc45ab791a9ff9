"""The Export menu and Copy link, with what they need on a page."""

from collections.abc import Mapping

import dash_mantine_components as dmc
from dash import dcc, html

from layouts import ids, parts
from layouts.panel import Panel
from layouts.parts import Component, button, hint, icon

# Under each heading, each export's label by its kind. All but those under "" are under More.
Menu = Mapping[str, Mapping[str, str]]

EXPORT = Panel("export", "Preparing the export")


def export_tools(groups: Menu) -> list[Component]:
    return [_menu(groups), copy_link()]


def copy_link() -> Component:
    return button([icon("link"), html.Span("Copy link")], data_copy="")


def export_parts() -> Component:
    stores = map(dcc.Store, (ids.EXPORT_REQUEST, ids.EXPORT_IMAGE))
    return html.Div([_code_dialog(), *stores], hidden=True)


def _menu(groups: Menu) -> Component:
    def entries(exports: Mapping[str, str]) -> list[Component]:
        return [
            dmc.MenuItem(label, id=ids.named("export", kind)) for kind, label in exports.items()
        ]

    rest = []
    for group, exports in groups.items():
        rest += [dmc.MenuLabel(group), *entries(exports)] if group else []
    # The rest join the menu on a click. Hidden items would trap the arrow keys, and Mantine's
    # submenu breaks ARIA's rules.
    more = [
        dmc.MenuItem("More", id=ids.EXPORT_MORE, closeMenuOnClick=False),
        html.Div(id=ids.EXPORT_REST, role="group"),
        dcc.Store(ids.EXPORT_OTHERS, data=[each.to_plotly_json() for each in rest]),
    ]
    # The target's own box gets the menu's ARIA attributes, so that box must be the button.
    opener = dmc.MenuTarget(
        html.Span([icon("download"), "Export"], className="tools"),
        boxWrapperProps={"component": "button", "type": "button", "data-strong": True},
    )
    return dmc.Menu(
        [opener, dmc.MenuDropdown([*entries(groups[""]), *more], className="export-menu")],
        position="bottom-end",
        shadow="md",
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
