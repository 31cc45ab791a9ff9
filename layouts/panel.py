"""A part of a page that shows the outcome of work: its result, its progress, or its error."""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.parts import Component, attributes, button


@dataclass(frozen=True)
class Panel:
    """`callbacks.panel` sets its state: ready, busy, unavailable, refused, crashed or cancelled."""

    name: str
    working: str = "Working"  # said beside the progress bar
    follows: bool = False  # whether it adds to a first result, and so can wait on a busy server

    def id(self, part: str) -> str:
        return f"{self.name}-{part}"

    @property
    def status_id(self) -> dict[str, Any]:
        return ids.panel_status(self.name)

    def status(self) -> Component:
        """Once on the page. The stylesheet shows the pieces that suit the state."""
        pieces = [
            html.Div(id=self.id("message"), className="message", **attributes(aria_live="polite")),
            html.Progress(id=self.id("progress"), max=1, **attributes(aria_label="Progress")),
            button("Try again", self.id("retry"), "retry"),
            button("Cancel", self.id("cancel"), "cancel"),
            dcc.Interval(self.id("timer"), max_intervals=0),
            dcc.Store(self.id("error")),
        ]
        marks = attributes(data_state="ready", data_status=self.name)
        return html.Div(pieces, id=self.status_id, className="status", **marks)

    def result(self, *children: Component, kind: str = "") -> Component:
        """Content that dims while newer content is on its way. Each needs a `kind` of its own."""
        marks = attributes(data_state="ready")
        return html.Div(
            list(children),
            id=ids.panel_result(self.name, kind),
            className=f"result {kind}",
            **marks,
        )
