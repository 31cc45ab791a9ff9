"""The pieces that every page is made of."""

import json
import re
import secrets
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.formats.links.analysis import fields_for
from gou_core.phrases import counted
from gou_core.present import theme
from gou_core.present.caveat import Caveat
from gou_core.present.text_table import TextTable
from gou_core.present.theme import Figure
from layouts import ids

Component = Any

_SMALL_CHART = theme.CONFIG | {
    "modeBarButtons": [["toImage"]],
    "toImageButtonOptions": {"format": "svg", "width": 800, "height": 450, "filename": "chart"},
    "showTips": False,
    "showAxisDragHandles": False,
    "doubleClick": False,
}
_BLANK = theme.figure([], xaxis={"visible": False}, yaxis={"visible": False})


def attributes(**values: Any) -> dict[str, Any]:
    """aria_label="..." as the attribute aria-label, and likewise for data."""
    return {re.sub("^(aria|data)_", r"\1-", name): value for name, value in values.items()}


def unique_key() -> str:
    return secrets.token_hex(16)


def card(title: Component, *children: Component, tools: Component = None) -> Component:
    heading = html.H2(title) if isinstance(title, str) else title
    return html.Section(
        [html.Div([heading, tools], className="card-head"), *children], className="card"
    )


def floating(*statuses: Component) -> Component:
    """First among a page's results. Progress floats over them."""
    return html.Div(list(statuses), className="floating")


def verdict_card(*children: Component) -> Component:
    """The stylesheet shows its first line while the result no longer matches the controls."""
    old = html.P("This result is old: it does not match the controls.", className="old")
    return html.Section([old, *children], className="card verdict")


def no_verdict(text: str) -> Component:
    return html.H1(text, className="waiting")


def verdict_lines(waiting: str, lines_id: str) -> Component:
    """Where a verdict goes, which a screen reader then reads out."""
    return html.Div(
        no_verdict(waiting), id=lines_id, className="lines", **attributes(aria_live="polite")
    )


def hint(text: Any, **more: Any) -> Component:
    return html.P(text, className="hint", **more)


def with_whole_dates(text: str) -> list[Component]:
    """The text, with its dates marked so that none breaks across lines."""
    pieces = enumerate(re.split(r"(\d{4}-\d\d-\d\d|\b(?:Q\d|[A-Z][a-z]{2}) \d{4}\b)", text))
    return [html.Time(piece) if index % 2 else piece for index, piece in pieces if piece]


def fold(title: str | html.Summary, *children: Component, **more: Any) -> Component:
    summary = html.Summary(title) if isinstance(title, str) else title
    return html.Details([summary, html.Div(list(children), className="stack")], **more)


def icon(name: str) -> Component:
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(label: Any, button_id: Any = None, kind: str = "", **more: Any) -> Component:
    identity = {"id": button_id} if button_id else {}
    return html.Button(
        label, type="button", className=f"button {kind}", **identity, **attributes(**more)
    )


def setter(label: str, fields: Mapping[str, str], kind: str = "link", **more: Any) -> Component:
    """A button that sets fields."""
    return button(label, ids.setter(json.dumps(fields), unique_key()), kind, **more)


def stepper(label: str, name: str) -> Component:
    """A button that adds 1 to a field."""
    return button(label, ids.named("steps", name))


def side_by_side(*children: Component) -> Component:
    return html.Div(list(children), className="side-by-side")


def without_zoom(figure: Figure) -> Figure:
    """Drag-to-zoom would also trap a finger that only wants to scroll."""
    return figure | {"layout": figure["layout"] | {"dragmode": False}}


def chart(
    label: str, figure: Figure | None = None, chart_id: str | None = None, **config: Any
) -> Component:
    graph = dcc.Graph(
        figure=without_zoom(figure or _BLANK),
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
    pieces = (with_whole_dates(each) if isinstance(each, str) else [each] for each in children)
    return html.P([piece for some in pieces for piece in some], className="caveat")


def with_remedy(note: Caveat) -> Component:
    """The note, and a button that applies its remedy if it has one."""
    return caveat(
        note.text, " ", setter(note.action, fields_for(note.remedy)) if note.remedy else None
    )


def folded(notes: list[Component]) -> list[Component]:
    """The first, and a count that opens to the others."""
    if len(notes) < 2:
        return notes
    return [notes[0], fold(counted(len(notes) - 1, "more note"), *notes[1:])]
