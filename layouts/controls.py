"""Controls for the fields of the address. Each has a label and one line of help."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from gou_core.links.fields import Fields
from layouts import ids
from layouts.parts import Component, attributes, when

PENALTIES = {
    "sic": "SIC, as in the paper",
    "aic": "AIC (lenient)",
    "hq": "Hannan-Quinn (mild)",
    "lwz": "LWZ (strict)",
    "calibrated": "Calibrated against noise",
    "number": "A number",
}
VOLATILITIES = {
    "constant": "Constant",
    "regime": "One σ for each regime",
    "local": "Local (only drift changes count)",
}
BASES = {
    "constant": "Constant",
    "yearly:1": "Yearly season",
    "yearly:2": "Yearly season, 2 harmonics",
    "yearly:3": "Yearly season, 3 harmonics",
    "case2": "The paper's Case 2",
}
SIGMAS = {"realised": "From the increments", "residual": "From the residuals", "known": "Known"}


def options(choices: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in choices.items()]


def labelled_group(label: str, help_line: Component, control: Component) -> Component:
    """A label and help for a control that has none of its own."""
    return html.Fieldset(
        [html.Legend(label), html.Div(help_line, className="help"), control], className="group"
    )


def error_place(name: str) -> Component:
    """Where the scripts show the error of a field whose control cannot."""
    return html.Div(className="field-error", **attributes(data_error=name))


def slider(control_id: Any, label: str, **range_: Any) -> Component:
    return dmc.Slider(id=control_id, thumbLabel=label, label=None, updatemode="drag", **range_)


@dataclass(frozen=True)
class Form:
    """Makes controls that start from these values."""

    values: Fields

    def select(
        self, name: str, label: str, help_line: str, choices: Mapping[str, str], **more: Any
    ) -> Component:
        return dmc.Select(
            id=ids.field(name),
            label=label,
            description=help_line,
            data=options(choices),
            value=self.values[name] or None,
            **{"allowDeselect": False} | more,
        )

    def text(self, name: str, label: str, help_line: str, placeholder: str = "") -> Component:
        return dmc.TextInput(
            id=ids.field(name),
            label=label,
            description=help_line,
            placeholder=placeholder,
            value=self.values[name],
            autoComplete="off",
            spellCheck=False,
        )

    def count(
        self, name: str, label: str, help_line: str, placeholder: str = "", least: int = 0
    ) -> Component:
        return dmc.NumberInput(
            id=ids.field(name),
            label=label,
            description=help_line,
            placeholder=placeholder,
            value=int(text) if (text := self.values[name]).isdecimal() else text,
            min=least,
            clampBehavior="none",
            allowDecimal=False,
            allowNegative=False,
        )

    def segments(self, name: str, label: str, choices: Mapping[str, str], **more: Any) -> Component:
        return dmc.SegmentedControl(
            id=ids.field(name),
            data=options(choices),
            value=self.values[name],
            size="xs",
            **attributes(aria_label=label),
            **more,
        )

    def choice(
        self, name: str, label: str, help_line: Component, choices: Mapping[str, str]
    ) -> Component:
        control = self.segments(name, label, choices, fullWidth=True)
        return labelled_group(label, help_line, html.Div([control, error_place(name)]))

    def switch(self, name: str, label: str, help_line: str) -> Component:
        return dmc.Switch(
            id=ids.switch(name),
            label=label,
            description=help_line,
            checked=self.values[name] == "yes",
        )

    def penalty(self, choices: Mapping[str, str] = PENALTIES) -> list[Component]:
        return [
            self.select(
                "penalty", "Penalty", "What a change must gain in order to count.", choices
            ),
            when(
                "penalty=number", self.text("phi", "Penalty φ", "For each parameter of a regime.")
            ),
        ]

    def volatility(self) -> Component:
        return self.select(
            "volatility", "Volatility", "How the size of the noise may vary.", VOLATILITIES
        )

    def sigma(self) -> list[Component]:
        return [
            self.select(
                "sigma", "Noise σ", "Use the residuals on coarse or seasonal data.", SIGMAS
            ),
            when(
                "sigma=known",
                self.text("known_sigma", "Known σ", "For one year, in the model's units."),
            ),
        ]
