"""The two fields that hold a small table: a scenario's regimes, and a basis's own terms."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gou_core.links.scenario import PRESETS
from gou_core.model.basis import Basis
from gou_core.results.tables import symbols
from layouts import ids
from layouts.controls import BASES, Form, error_place, labelled_group, options
from layouts.parts import Component, action, attributes, scrolling

OWN_SCENARIO = "Your own"
# What to notice, by how a preset's name starts.
PRESET_NOTICES = {
    "Case 1": "The level and the speed change. The series takes years to follow.",
    "Case 2": "Case 1 with a wave of four steps, which makes the dates sharper.",
    OWN_SCENARIO: "Or start from one of the paper's cases.",
}


def editor(name: str, label: str, help_line: str, noun: str) -> Component:
    parts = [
        dcc.Store(ids.editor_rows(name)),
        scrolling(f"Edit the {noun}s", html.Div(id=ids.editor(name)), "editor"),
        error_place(name),
        action(f"Add a {noun}", "add-row", "link", data_field=name),
    ]
    return labelled_group(label, help_line, html.Div(parts))


def preset_picker() -> Component:
    return dmc.Select(
        id=ids.PRESET,
        label="Scenario",
        description=PRESET_NOTICES[OWN_SCENARIO],
        data=[
            *({"value": name, "label": name} for name in PRESETS),
            {"value": OWN_SCENARIO, "label": OWN_SCENARIO, "disabled": True},
        ],
        allowDeselect=False,
    )


def regime_controls(form: Form) -> list[Component]:
    basis = form.values["true_basis"]
    return [
        editor(
            "regimes",
            "Regimes",
            "Each is pulled toward μ / α at speed α. Shares of the time count relative to their "
            "sum.",
            "regime",
        ),
        form.select("true_basis", "True basis", "Each term has its own μ.", {basis: basis} | BASES),
    ]


def stepping_controls(form: Form) -> list[Component]:
    return [
        html.Div(
            [
                form.text("step", "Time step Δt", "In years."),
                form.text("x0", "First value x₀", "At time 0."),
            ],
            className="side-by-side",
        ),
        form.choice(
            "scheme", "Steps", "The paper uses Euler steps.", {"euler": "Euler", "exact": "Exact"}
        ),
    ]


def regime_rows(rows: list[list[str]], basis: Basis) -> Component:
    waves = ["", *(f" {term.kind}" for term in basis.terms)]
    mus = (mu + wave for mu, wave in zip(symbols(basis.size).values(), waves, strict=False))
    titles = ["Share", "α", "σ", *mus]
    order = [0, *range(3, len(titles)), 1, 2]  # shown as share, μ, α, σ
    cells = [
        [_text_cell(f"regimes/{r}/{c}", f"{titles[c]} of regime {r + 1}", row[c]) for c in order]
        for r, row in enumerate(rows)
    ]
    return _grid("regimes", "regime", [titles[c] for c in order], cells)


def term_rows(rows: list[list[str]]) -> Component:
    cells = [
        [
            _select_cell(
                f"terms/{r}/0", f"Wave of term {r + 1}", kind, {"cos": "cos", "sin": "sin"}
            ),
            _text_cell(f"terms/{r}/1", f"Period of term {r + 1}", period),
            _select_cell(
                f"terms/{r}/2", f"Unit of term {r + 1}", unit, {"years": "years", "steps": "steps"}
            ),
        ]
        for r, (kind, period, unit) in enumerate(rows)
    ]
    return _grid("terms", "term", ["Wave", "Period", "In"], cells)


def _grid(name: str, noun: str, titles: list[str], rows: list[list[Component]]) -> Component:
    def remover(index: int) -> Component:
        label = f"Remove {noun} {index + 1}"
        more: dict[str, Any] = {"aria_label": label, "title": label, "disabled": len(rows) == 1}
        return action("×", "remove-row", "quiet", data_field=name, data_row=index, **more)

    body = [html.Tr(list(map(html.Td, [*row, remover(r)]))) for r, row in enumerate(rows)]
    return html.Table([html.Thead(html.Tr([*map(html.Th, titles), html.Td()])), html.Tbody(body)])


def _text_cell(place: str, label: str, value: str) -> Component:
    return dmc.TextInput(id=ids.cell(place), value=value, size="xs", **attributes(aria_label=label))


def _select_cell(place: str, label: str, value: str, choices: dict[str, str]) -> Component:
    return dmc.Select(
        id=ids.cell(place),
        value=value,
        data=options(choices),
        size="xs",
        allowDeselect=False,
        withCheckIcon=False,
        rightSectionWidth=20,
        **attributes(aria_label=label),
    )
