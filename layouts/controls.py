"""Controls for the fields of the address. Each has a label and one line of help."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.formats.links.analysis import PUBLISHED_FIELDS, SOURCE_DEFAULTS, fields_taken_by
from gou_core.settings import forms
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import Taker, declared
from gou_core.settings.text import Fields
from layouts import ids
from layouts.fields import control_value, property_of
from layouts.parts import Component, attributes, unique_key

# The fields on which `Form.when` may depend. A callback on every field would slow them all.
SELECTORS = {"source", "upload", "lesson", "model", "tab", forms.CHANGES} | {
    name
    for name, each in declared(Settings).items()
    if isinstance(each.kind, forms.ChoiceWithDetail)
}
TYPING_MS = 600  # for a box whose half-typed text would only be refused
SWITCH_LABELS = {"auto": "Automatic", "yes": "On", "no": "Off"}


def options(choices: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in choices.items()]


def labelled_group(name: str, label: str, help_line: Component, *control: Component) -> Component:
    """A label, help and a place for the error of a field whose control has none of its own."""
    error = html.Div(id=ids.field_error(name), className="control-error")
    heading = [html.Legend(label), html.Div(help_line, className="help")]
    return html.Fieldset([*heading, *control, error], className="group")


def slider(label: str, **properties: Any) -> Component:
    return dmc.Slider(thumbLabel=label, label=None, updatemode="drag", **properties)


def _is_shown(text: object, values: str) -> bool:
    """Whether a `Form.when` block shows as the page opens. After that, `gou.reveal` decides."""
    return text in values.split("|") if values else bool(text)


class Form:
    """Makes the controls of one page, which start from the fields of its address."""

    def __init__(self, defaults: Fields, given: Fields) -> None:
        self.defaults, self.values = defaults, {**defaults, **given}
        self._placed: set[str] = set()
        self._sliders: list[str] = []

    def bind(self, name: str) -> dict[str, Any]:
        """The properties that make a component the control of a field."""
        self._placed.add(name)
        return {"id": ids.field(name), property_of(name): control_value(name, self.values[name])}

    def closing(self, page: str, views: Collection[str] = (), chart: str = "") -> Component:
        """Last on a page: the fields that have no control, and what the scripts need to know.

        `views` only change what is shown, and are no step for Back. `chart` is the one to measure.
        """
        unplaced = [name for name in self.defaults if name not in self._placed]
        setup = {"page": page, "defaults": self.defaults, "views": list(views), "chart": chart}
        setup |= {"sliders": self._sliders, "published": PUBLISHED_FIELDS}
        setup["series"] = (
            [*SOURCE_DEFAULTS, *fields_taken_by(Taker.NEXT_PAGE)]
            if "upload" in self.defaults
            else []
        )
        stores = [
            dcc.Store(ids.PAGE_SETUP, data=setup),
            dcc.Store(ids.VISIT, data=unique_key()),
            dcc.Store(ids.REVISITED),
            dcc.Store(ids.WIDTH),
            dcc.Download(ids.DOWNLOAD),
        ]
        return html.Div(
            [*(html.Data(**self.bind(name)) for name in unplaced), *stores], hidden=True
        )

    def when(self, name: str, values: str, *children: Component) -> Component:
        """Shown only while a field has one of `values` ("a|b"); or, with "", any value."""
        assert name in SELECTORS
        return html.Div(
            list(children),
            id=ids.shown_if(name, values, unique_key()),
            className="stack",
            hidden=not _is_shown(self.values[name], values),
        )

    def setting(self, name: str, without: str = "") -> Component:
        """The control that a setting's declaration calls for. `without` is a choice to omit."""
        setting = declared(Settings)[name]
        kind, words = setting.kind, (name, setting.label, setting.help)
        if isinstance(kind, forms.Switch) and kind.automatic:
            return self.choice(*words, SWITCH_LABELS)
        if isinstance(kind, forms.Switch):
            return self.switch(*words)
        if isinstance(kind, forms.Count):
            return self.count(*words, setting.placeholder, kind.least)
        if not isinstance(kind, forms.Choice):
            return self.text(*words, setting.example or setting.placeholder)
        choices = {value: label for value, label in kind.labels.items() if value != without}
        control = (
            self.choice(*words, choices) if len(choices) == 2 else self.select(*words, choices)
        )
        if not isinstance(kind, forms.ChoiceOrNumber):
            return control
        detail = self.text(kind.detail.name, kind.detail.label, kind.detail.help)
        return html.Div([control, self.when(name, kind.detail.word, detail)], className="stack")

    def remaining_settings(self, fields: Collection[str]) -> list[Component]:
        """A control for each setting among these fields that has none so far."""
        names = [name for name in declared(Settings) if name in fields and name not in self._placed]
        return [self.setting(name) for name in names]

    def several(self, name: str, label: str, help_line: str) -> Component:
        """A control for a list of series. `callbacks.source.columns` gives it its choices."""
        chosen = {value: value for value in control_value(name, self.values[name])}
        return dmc.MultiSelect(
            label=label,
            description=help_line,
            data=options(chosen),
            searchable=True,
            **self.bind(name),
        )

    def select(
        self, name: str, label: str, help_line: str, choices: Mapping[str, str], **more: Any
    ) -> Component:
        return dmc.Select(
            label=label,
            description=help_line,
            data=options(choices),
            allowDeselect=False,
            **self.bind(name),
            **more,
        )

    def text(
        self, name: str, label: str, help_line: str, placeholder: str = "", **more: Any
    ) -> Component:
        return dmc.TextInput(
            label=label,
            description=help_line,
            placeholder=placeholder,
            autoComplete="off",
            spellCheck=False,
            **self.bind(name),
            **more,
        )

    def count(
        self, name: str, label: str, help_line: str, placeholder: str = "", least: int = 0
    ) -> Component:
        return dmc.NumberInput(
            label=label,
            description=help_line,
            placeholder=placeholder,
            min=least,
            clampBehavior="none",
            allowDecimal=False,
            allowNegative=False,
            **self.bind(name),
        )

    def segments(self, name: str, label: str, choices: Mapping[str, str], **more: Any) -> Component:
        properties = {"size": "xs"} | attributes(aria_label=label) | self.bind(name) | more
        return dmc.SegmentedControl(data=options(choices), **properties)

    def choice(
        self, name: str, label: str, help_line: Component, choices: Mapping[str, str]
    ) -> Component:
        control = self.segments(name, label, choices, fullWidth=True)
        return labelled_group(name, label, help_line, control)

    def slider(self, name: str, label: str, least: float, most: float, step: float) -> Component:
        self._sliders.append(name)
        value = float(self.defaults[name])
        with suppress(ValueError):
            value = min(max(least, float(self.values[name])), most)
        return slider(label, min=least, max=most, step=step, **self.bind(name) | {"value": value})

    def switch(self, name: str, label: str, help_line: str) -> Component:
        return dmc.Switch(label=label, description=help_line, **self.bind(name))
