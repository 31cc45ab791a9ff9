"""A result's first screen: the verdict, the noise test, and the regime table."""

import re
from collections.abc import Sequence
from typing import Any

from dash import html

from gou_core.analyses.detect.result import Result
from gou_core.formats.links.analysis import fields_for
from gou_core.inference.calibration import Significance
from gou_core.inference.criteria import CALIBRATED
from gou_core.present import tables, wording
from gou_core.present.caveats import caveats
from gou_core.present.formatting import duration, fixed, number
from layouts import parts
from layouts.parts import Component, caveat, setter

MOST_ROWS = 200


def verdict(result: Result, reading_warnings: Sequence[str]) -> list[Component]:
    # A date must not break across lines.
    pieces = enumerate(re.split(r"(\d{4}-\d\d-\d\d)", wording.when(result)))
    when = [html.Time(piece) if index % 2 else piece for index, piece in pieces]
    lines: list[Component] = [html.H1([html.Strong(f"{wording.headline(result)}: "), *when])]
    if comparison := wording.comparison(result):
        lines.append(html.P([comparison, " ", setter("Show the optimum", {"changes": "auto"})]))
    for warning in reading_warnings:
        lines.append(
            caveat(warning, " ", setter("See the Data tab", {"tab": "data"}, data_focus=".tabs"))
        )
    for note in caveats(result):
        remedy = setter(note.action, fields_for(note.remedy)) if note.remedy else None
        lines.append(caveat(note.text, " ", remedy))
    return lines


def regimes(result: Result, value: str) -> tuple[dict[str, Any], list[Component]]:
    """The regime table's data, and what stands below it."""
    table = tables.regimes(result, "sse" if value == "lsse" else "log_likelihood", MOST_ROWS)
    total = (
        f"SSE {number(result.sse, 5)}"
        if value == "lsse"
        else f"logℓ {fixed(result.log_likelihood)}"
    )
    below = [
        parts.hint(
            f"In all, {total} and IC {fixed(result.ic)}, with σ {number(result.sigma)}. "
            f"{table.note} Click a row to zoom to it."
        )
    ]
    if result.optimum is not result:
        below += [
            html.H3("Beside the optimum"),
            parts.table("Your fit beside the optimum", tables.beside_optimum(result), "wrapping"),
        ]
    return parts.table_data(table), below


def noise(result: Result, test: Significance) -> Component:
    # The test is of "any change at all", whichever fit the user asked to see.
    scope = "" if result.optimum is result else "For the series as a whole: "
    line = [scope + test.summary(), " "]
    if result.settings.penalty != CALIBRATED:
        if not result.optimum.n_changes and not test.significant:  # calibrating would agree
            return html.P(line, className="finding")
        label = f"Use the calibrated penalty (φ = {number(test.calibrated_penalty)})"
        line.append(setter(label, {"penalty": CALIBRATED, "changes": "auto"}))
    elif not test.significant:
        line += [
            "That is no proof that nothing changed. ",
            setter("Back to SIC", {"penalty": "sic"}),
        ]
    return html.P(line, className="finding sure" if test.significant else "finding")


def untested(seconds: float) -> Component:
    wait = duration(seconds / (365.25 * 86_400))
    text = f"Would noise alone do this? On a series this long, finding out takes about {wait}. "
    return html.P([text, setter("Run the test", {"test": "yes"})], className="finding")
