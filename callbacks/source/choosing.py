"""Choosing the series: an example, an upload or a simulation, each with settings of its own."""

from typing import Any

from dash import ALL, Input, Output, State, callback, set_props

from callbacks.fields import field_inputs, set_fields
from gou_core.data.examples import EXAMPLES
from gou_core.formats.links.analysis import SOURCE_DEFAULTS, example_fields, preset_fields
from gou_core.formats.links.scenario import PRESETS
from gou_core.settings.text import Fields
from layouts import ids
from layouts.editors import preset_of
from layouts.fields import as_fields
from layouts.source import FIRST_EXAMPLE, source_of

# One argument of a callback, from which it makes the `OpenPage`.
CURRENT = {
    **{name: State(ids.field(ALL), name) for name in ("id", "value", "checked")},
    "setup": State(ids.PAGE_SETUP, "data"),
    "last_used": State(ids.LAST_USED, "data"),
}

_FIRST = {"example": FIRST_EXAMPLE, "simulate": preset_fields(next(iter(PRESETS)))}
_OUTLAST_A_SERIES = ("tab", "model", "common")


class OpenPage:
    """The fields of whichever page is open."""

    def __init__(self, current: dict[str, Any]) -> None:
        self.defaults: Fields = current["setup"]["defaults"]
        self.last_used: dict[str, Fields | None] = current["last_used"]
        controls = zip(current["id"], current["value"], current["checked"], strict=True)
        values = {each["field"]: value if on is None else on for each, value, on in controls}
        self.fields = as_fields(values, self.defaults)

    def start_series(self, given: Fields) -> None:
        """Every field that is not given returns to its default, except for the tab and the like."""
        kept = {name: text for name, text in self.fields.items() if name in _OUTLAST_A_SERIES}
        wanted = {**self.defaults, **kept, **given}
        set_fields(
            {name: wanted[name] for name, text in self.fields.items() if wanted[name] != text}
        )
        left = {name: text for name, text in self.fields.items() if name != "tab"}
        set_props(ids.LAST_USED, {"data": self.last_used | {source_of(left): left}})

    def start_example(self, fields: Fields) -> None:
        """An example's own settings are for the paper's model, which only Analyse has."""
        has_model = "model" in self.defaults
        self.start_series(
            {k: text for k, text in fields.items() if has_model or k in SOURCE_DEFAULTS}
        )


@callback(inputs=[Input(ids.field("source"), "value"), CURRENT], prevent_initial_call=True)
def choose_source(source: str, current: dict[str, Any]) -> None:
    page = OpenPage(current)
    if source == source_of(page.fields):
        return
    set_props(ids.UPLOADED, {"data": None})  # and with it, what was said of the last file
    set_props(ids.UPLOAD_NOTE, {"children": None})
    if fields := page.last_used.get(source):
        page.start_series(fields)
    elif source in _FIRST:
        page.start_example(_FIRST[source])


@callback(inputs=[Input(ids.EXAMPLE, "value"), CURRENT], prevent_initial_call=True)
def choose_example(name: str, current: dict[str, Any]) -> None:
    page = OpenPage(current)
    if name in EXAMPLES and name != page.fields["example"]:
        page.start_example(example_fields(name))


@callback(
    inputs=[Input(ids.named("preset", "analyse"), "value"), CURRENT], prevent_initial_call=True
)
def choose_preset(name: str, current: dict[str, Any]) -> None:
    page = OpenPage(current)
    if name in PRESETS and name != preset_of(page.fields)[0]:
        page.start_example(preset_fields(name))


@callback(
    output=[
        Output(ids.field("source"), "value"),
        Output(ids.EXAMPLE, "value"),
        Output(ids.NOTICE, "children"),
    ],
    inputs=[field_inputs(["example", "upload", "regimes"])],
)
def show_source(fields: Fields) -> tuple[str, str | None, str]:
    example = EXAMPLES.get(fields["example"])
    return source_of(fields), fields["example"] or None, example.notice if example else ""
