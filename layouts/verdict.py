"""A result's first screen: the verdict, the noise test, and the regime table."""

import math
import re

from dash import html

from gou_core.inference.calibration import Significance
from gou_core.inference.criteria import CALIBRATED
from gou_core.links.analysis import changed_fields
from gou_core.results import tables, wording
from gou_core.results.formatting import duration, fixed, number
from gou_core.results.result import Result
from layouts import ids, parts
from layouts.parts import Component, Updates, caveat, key_of, setter

MOST_ROWS = 200

_REMEDIES = {"method": "Use PELT", "sigma": "Use it"}


def verdict(result: Result, reading_warnings: list[str]) -> list[Component]:
    # A date must not break across lines.
    pieces = enumerate(re.split(r"(\d{4}-\d\d-\d\d)", wording.when(result)))
    when = [html.Time(piece) if index % 2 else piece for index, piece in pieces]
    lines: list[Component] = [html.H1([html.Strong(f"{wording.headline(result)}: "), *when])]
    if comparison := wording.comparison(result):
        lines.append(html.P([comparison, " ", setter("Show the optimum", {"changes": "auto"})]))
    for warning in reading_warnings:
        lines.append(caveat(warning, " ", setter("See the Data tab", {"tab": "data"})))
    for note in wording.caveats(result):
        remedies = [setter(_REMEDIES[name], changed_fields(note.remedy)) for name in note.remedy]
        lines.append(caveat(note.text, " ", *remedies))
    return lines


def regime_updates(result: Result, value: str) -> Updates:
    table = tables.regimes(result, "sse" if value == "lsse" else "log_likelihood", MOST_ROWS)
    total = (
        f"SSE {number(result.sse, 5)}"
        if value == "lsse"
        else f"logℓ {fixed(result.log_likelihood)}"
    )
    note = (
        f"In all, {total} and IC {fixed(result.ic)}, with σ {number(result.sigma)}. "
        f"{table.note} Click a row to zoom to it."
    )
    beside = None
    if result._optimum is not result:
        beside = [
            html.H3("Beside the optimum"),
            parts.table("Your fit beside the optimum", tables.beside_optimum(result), "wrapping"),
        ]
    return {
        ids.REGIME_TABLE: {"data": parts.table_data(table)},
        ids.REGIME_NOTE: {"children": note},
        ids.BESIDE_OPTIMUM: {"children": beside},
    }


def control_updates(result: Result, log_is_automatic: bool) -> Updates:
    """What the sidebar says of the values that the result settled."""
    problem, length = result._problem, result.min_length
    logs = "Changes then count in percent."
    if log_is_automatic:
        logs = (
            "On, as every value is positive."
            if result._settings.log
            else "Off, as a value is 0 or less."
        )
    span = f"{length:,} observations span {duration(length * problem.sample.step)}."
    return {
        key_of(ids.field("start")): {
            "description": "A label or step." if problem.sample.dates is None else "Year-month-day."
        },
        key_of(ids.field("min_length")): {
            "description": span,
            "placeholder": f"{length} (automatic)",
        },
        key_of(ids.field("dt")): {"placeholder": f"{result.dt:.4g} (automatic)"},
        ids.LOG_HELP: {"children": logs},
        ids.H_SLIDER: {
            "min": math.log(problem.shortest_regime),
            "max": math.log(problem.n // 2 + 0.4),
        },
    }


def noise(result: Result, test: Significance) -> Component:
    # The test is of "any change at all", whichever fit the user asked to see.
    line = ["For the series as a whole: " * (result._optimum is not result) + test.summary(), " "]
    if result._settings.penalty != CALIBRATED:
        if not result._optimum.n_changes and not test.significant:  # calibrating would agree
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
