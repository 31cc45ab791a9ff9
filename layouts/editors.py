"""The two fields that hold a small table: a scenario's regimes, and a basis's own terms."""

import dash_mantine_components as dmc
from dash import html

from gou_core.changes.words.tables import symbols
from gou_core.formats.links.scenario import PRESETS, regime_rows
from gou_core.model.basis import SMOOTH_KINDS, as_basis
from gou_core.model.disturbances import DISTURBANCES
from gou_core.settings.analysis import BASES
from gou_core.settings.forms import term_rows
from gou_core.settings.text import Fields
from layouts import ids
from layouts.controls import Form, labelled_group, options
from layouts.parts import Component, attributes, button, scrolling, side_by_side

Rows = list[list[str]]

_LONGEST_CELL = 7  # characters
OWN_SCENARIO = "Your own"
# What to notice, by how a preset's name starts.
_PRESET_NOTICES = {
    "Case 1": "The level and the speed change. The series takes years to follow.",
    "Case 2": "Case 1 with a wave of four steps, which makes the dates sharper.",
    OWN_SCENARIO: "Or start from one of the paper's cases.",
}


class RegimeEditor:
    name, noun = "regimes", "regime"

    def rows(self, fields: Fields) -> Rows:
        return regime_rows(fields["regimes"], as_basis(fields["true_basis"]).size)

    def new_row(self, rows: Rows) -> list[str]:
        """It must differ from the one before it."""
        return rows[max(len(rows) - 2, 0)]

    def table(self, rows: Rows, fields: Fields) -> Component:
        basis = as_basis(fields["true_basis"])
        waves = ["", *(f" {term.kind}" for term in basis.terms)]
        mus = (mu + wave for mu, wave in zip(symbols(basis.size).values(), waves, strict=False))
        titles = ["Share", "α", "σ", *mus]
        order = [0, *range(3, len(titles)), 1, 2]  # shown as share, μ, α, σ
        cells = [
            [_cell(self, r, c, titles[c], row[c]) for c in order] for r, row in enumerate(rows)
        ]
        return _grid(self, [titles[c] for c in order], cells)


class TermEditor:
    name, noun = "terms", "term"

    def rows(self, fields: Fields) -> Rows:
        return term_rows(fields["terms"])

    def new_row(self, rows: Rows) -> list[str]:
        """It must differ from the others."""
        return ["cos", f"1/{len(rows)}", "years"]

    def table(self, rows: Rows, fields: Fields) -> Component:
        cells = [
            [
                _cell(self, r, 0, "Wave", wave, *SMOOTH_KINDS),
                _cell(self, r, 1, "Period", period),
                _cell(self, r, 2, "Unit", unit, "years", "steps"),
            ]
            for r, (wave, period, unit) in enumerate(rows)
        ]
        return _grid(self, ["Wave", "Period", "In"], cells)


Editor = RegimeEditor | TermEditor
REGIMES, TERMS = RegimeEditor(), TermEditor()


def editor_control(editor: Editor, label: str, help_line: str) -> Component:
    """`callbacks.editors` draws its table."""
    table = html.Div(id=ids.in_editor(editor.name, "table"))
    return labelled_group(
        editor.name,
        label,
        help_line,
        scrolling(f"Edit the {editor.noun}s", table, "editor"),
        button(
            f"Add a {editor.noun}", ids.in_editor(editor.name, "add"), f"link add-{editor.noun}"
        ),
    )


def preset_of(fields: Fields) -> tuple[str, str]:
    """The name of the preset that has these regimes, and what to notice in it."""
    same = (
        name
        for name, preset in PRESETS.items()
        if all(preset[key] == fields[key] for key in ("regimes", "true_basis"))
    )
    name = next(same, OWN_SCENARIO)
    return name, _PRESET_NOTICES[name.split(",")[0]]


def preset_picker(form: Form, page: str) -> Component:
    name, notice = preset_of(form.values)
    own = {"value": OWN_SCENARIO, "label": OWN_SCENARIO, "disabled": True}
    return dmc.Select(
        id=ids.named("preset", page),
        label="Scenario",
        description=notice,
        data=[*options({preset: preset for preset in PRESETS}), own],
        value=name,
        allowDeselect=False,
    )


def scenario_controls(form: Form) -> list[Component]:
    basis = form.values["true_basis"]
    return [
        editor_control(
            REGIMES,
            "Regimes",
            "Each is pulled toward μ / α at speed α. Shares of the time count relative to their "
            "sum.",
        ),
        form.select("true_basis", "True basis", "Each term has its own μ.", {basis: basis} | BASES),
        form.select("noise", "Noise", "Real series are seldom normal.", DISTURBANCES),
    ]


def stepping_controls(form: Form) -> list[Component]:
    return [
        side_by_side(
            form.text("step", "Time step Δt", "In years."),
            form.text("x0", "First value x₀", "At time 0."),
        ),
        form.choice(
            "scheme", "Steps", "The paper uses Euler steps.", {"euler": "Euler", "exact": "Exact"}
        ),
    ]


def _grid(editor: Editor, titles: list[str], rows: list[list[Component]]) -> Component:
    def remover(index: int) -> Component:
        label = f"Remove {editor.noun} {index + 1}"
        return button(
            "×",
            ids.in_editor(editor.name, "remove", index),
            "quiet",
            aria_label=label,
            title=label,
            disabled=len(rows) == 1,
            data_focus=f".add-{editor.noun}",
        )

    body = [html.Tr(list(map(html.Td, [*row, remover(r)]))) for r, row in enumerate(rows)]
    return html.Table([html.Thead(html.Tr([*map(html.Th, titles), html.Td()])), html.Tbody(body)])


def shortened(text: str) -> str:
    """A number too long for a cell is rounded. The field keeps it whole until it is edited."""
    try:
        return f"{float(text):.4g}" if len(text) > _LONGEST_CELL else text
    except ValueError:
        return text


def _cell(
    editor: Editor, row: int, column: int, title: str, value: str, *choices: str
) -> Component:
    shared = {
        "id": ids.in_editor(editor.name, "cell", f"{row}/{column}"),
        "value": shortened(value),
    }
    shared |= attributes(aria_label=f"{title} of {editor.noun} {row + 1}", size="xs")
    if not choices:
        return dmc.TextInput(**shared)
    return dmc.Select(
        data=list(choices), allowDeselect=False, withCheckIcon=False, rightSectionWidth=20, **shared
    )
