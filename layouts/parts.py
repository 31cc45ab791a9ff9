"""The pieces that every page is made of."""

import json
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.figures import theme
from gou_core.figures.theme import Figure
from gou_core.results.tables import TextTable
from layouts import ids

Component = Any
Updates = dict[str, dict[str, Any]]  # by component id: the properties to set

_SMALL_CHART = theme.CONFIG | {
    "modeBarButtons": [["toImage"]],
    "toImageButtonOptions": {"width": 800, "height": 450, "scale": 2, "filename": "chart"},
    "showTips": False,
    "showAxisDragHandles": False,
    "doubleClick": False,
}
_BLANK = theme.figure([], xaxis={"visible": False}, yaxis={"visible": False})


def attributes(**values: Any) -> dict[str, Any]:
    """data_when="..." as the attribute data-when."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def key_of(component_id: Mapping[str, Any]) -> str:
    """A dictionary id as a key of `Updates`."""
    return json.dumps(component_id)


def page_setup(**setup: Any) -> Component:
    """What the scripts need to know of a page. Its arrival starts them."""
    return dcc.Store(ids.PAGE_SETUP, data=setup)


def status(panel: str) -> Component:
    """Where the scripts show a panel's progress, or its error."""
    return html.Div(className="status", **attributes(data_status=panel, aria_live="polite"))


def result_of(panel: str, *children: Component, kind: str = "") -> Component:
    """Content that dims while its panel works on a newer result."""
    return html.Div(list(children), className=f"result {kind}", **attributes(data_panel=panel))


def card(title: Component, *children: Component, tools: Component = None) -> Component:
    heading = html.H2(title) if isinstance(title, str) else title
    return html.Section(
        [html.Div([heading, tools], className="card-head"), *children], className="card"
    )


def hint(text: Any, **more: Any) -> Component:
    return html.P(text, className="hint", **more)


def when(condition: str, *children: Component) -> Component:
    """Shown only while a field has a value: "penalty=number", or "upload" for any value."""
    return html.Div(
        list(children), className="stack", hidden=True, **attributes(data_when=condition)
    )


def fold(title: str, *children: Component) -> Component:
    return html.Details([html.Summary(title), html.Div(list(children), className="stack")])


def icon(name: str) -> Component:
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def action(label: Any, name: str, kind: str = "", **more: Any) -> Component:
    """A button for one of the scripts' actions."""
    return html.Button(
        label, type="button", className=f"button {kind}", **attributes(data_action=name, **more)
    )


def setter(label: str, fields: Mapping[str, str], kind: str = "link") -> Component:
    """A button that sets fields."""
    return action(label, "set", kind, data_fields=json.dumps(fields))


def still(figure: Figure) -> Figure:
    """Without drag-to-zoom, which would also trap a finger that only wants to scroll."""
    return figure | {"layout": figure["layout"] | {"dragmode": False}}


def chart(
    label: str, figure: Figure | None = None, chart_id: str | None = None, **config: Any
) -> Component:
    graph = dcc.Graph(
        figure=still(figure or _BLANK),
        config=_SMALL_CHART | config,  # type: ignore[arg-type]
        responsive=True,
        **({"id": chart_id} if chart_id else {}),  # type: ignore[arg-type]
    )
    return html.Div(graph, className="chart", role="figure", **attributes(aria_label=label))


def figure_with_text(title: str, figure: Figure, *text: Component) -> Component:
    return html.Div([html.H3(title), chart(title, figure), *text])


def pair(*children: Component) -> Component:
    return html.Div(list(children), className="pair")


def table_data(content: TextTable) -> dict[str, Any]:
    return {"head": content.header, "body": content.rows}


def scrolling(label: str, child: Component, kind: str = "") -> Component:
    """A wide table scrolls by itself, also by keyboard, and the page does not."""
    return html.Div(
        child,
        className=f"scrolling {kind}",
        tabIndex=0,
        role="group",
        **attributes(aria_label=label),
    )


def table(label: str, content: TextTable, kind: str = "") -> Component:
    rows = dmc.Table(data=table_data(content), tabularNums=True)
    return html.Div([scrolling(label, rows, kind), hint(content.note) if content.note else None])


def caveat(*children: Component) -> Component:
    return html.P(list(children), className="caveat")
