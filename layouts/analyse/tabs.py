"""The tabs that fold under "Details", and what all but the Data tab hold."""

from collections.abc import Callable
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import html

from gou_core import progress
from gou_core.changes.figures import model_check, uncertainty
from gou_core.changes.figures.diagnostics import TITLES, diagnostic_figures
from gou_core.changes.figures.replay import replay_figure
from gou_core.changes.replay import Replay
from gou_core.changes.words import tables, wording
from gou_core.changes.words.holding import ON_THE_REPLAY, Cells, map_table, stability_table
from gou_core.changes.words.tables import MOST_ROWS
from gou_core.changes.words.testing import OF_THE_MODEL, break_table
from gou_core.fit import Fit
from gou_core.formats.links.analysis import fields_for
from gou_core.inference.calibration import Significance
from gou_core.inference.criteria import CALIBRATED, SIC_DATES
from gou_core.present.formatting import number
from gou_core.settings.text import Fields
from layouts import ids, parts
from layouts.analyse import panels
from layouts.controls import Form
from layouts.fields import clamped
from layouts.parts import Component, figure_with_text, hint, pair, setter, stepper

_MOST_DATED = 12  # changes, since each takes some ten more fits


def tabs(form: Form) -> Component:
    tools: dict[str, list[Any]] = {
        "changes": [
            form.select(
                "profile", "Likelihood profile of", "", {}, size="xs", placeholder="No change point"
            )
        ],
        "parameters": [
            form.switch("bias", "Correct α for its bias", "Short regimes overstate the speed.")
        ],
        "model": [stepper("New paths", "shocks")],
    }
    pages = [
        dmc.TabsPanel(
            [
                html.Div(tools.get(name), className="tools tab-tools"),
                (panels.TAB if tab.view else panels.DATA).result(
                    html.Div(id=ids.tab_content(name)), kind=f"tab-{name}"
                ),
                *(_place_for_break_tests() if name == "noise" else ()),
            ],
            value=name,
        )
        for name, tab in TABS.items()
    ]
    strip = dmc.TabsList([dmc.TabsTab(tab.title, value=name) for name, tab in TABS.items()])
    body = dmc.Tabs([strip, panels.TAB.status(), panels.DATA.status(), *pages], **form.bind("tab"))
    is_open = str(bool(form.values["tab"])).lower()
    opener = parts.button("Details", ids.DETAILS, "opener", aria_expanded=is_open)
    return html.Section(
        [html.H2(opener), form.when("tab", "", body)], className="card tabs", tabIndex=-1
    )


def _place_for_break_tests() -> list[Component]:
    return [panels.BREAKS.status(), panels.BREAKS.result(html.Div(id=ids.BREAKS))]


def break_tests(result: Fit) -> list[Component]:
    table = parts.table("F tests", break_table(result, result.break_tests()), "narrow-table")
    return [html.H3("Bai and Perron's tests, of the drift alone"), table]


def _without_change(result: Fit) -> list[Component]:
    if not result.analysis.searcher.most_changes:
        return [html.P(f"With h = {result.min_length:,} there is no room for a change. Lower h.")]
    figure = uncertainty.gain_figure(result.at(1))
    return [
        html.P("There is no change point to date.", className="finding"),
        parts.chart("What one change point would gain at each date", figure),
        hint("How much one change of drift would gain at each date. Noise alone gives peaks too."),
    ]


def change_points(result: Fit, fields: Fields) -> list[Component]:
    if not result.n_changes:
        return _without_change(result)
    index = clamped(fields["profile"], 1, result.n_changes) - 1
    table = parts.table("Change points", tables.change_points(result, MOST_ROWS))
    if result.change_points[index] in result.model.known:
        return [hint(f"Change point {index + 1} is known to you, so it has no profile."), table]
    return [
        parts.chart(
            f"Likelihood profile of change point {index + 1}",
            uncertainty.profile_figure(result, index),
        ),
        hint(
            "How much a change at each date would gain. Dates above the dotted line form the 95% "
            "set."
        ),
        table,
    ]


def noise_test(result: Fit, _fields: Fields) -> list[Component]:
    test = result.significance()
    charts = [_against_noise(test)] if test.null_statistics else []
    scope = [] if result.settings.is_automatic else [hint(OF_THE_MODEL)]
    return [*scope, _finding(result, test), *charts]


def _against_noise(test: Significance) -> Component:
    return figure_with_text(
        "Your data against noise",
        uncertainty.null_figure(test),
        hint(
            f"The bars are {test.replicates} series simulated like yours, but with no change. "
            "Those to the right of a penalty are its false alarms; those to the right of your "
            "data set the p-value."
        ),
    )


def _finding(result: Fit, test: Significance) -> Component:
    # The test is of "any change at all", whichever fit the user asked to see.
    scope = "" if result.optimum is result else "For the series as a whole: "
    scope += "Beside a steady trend: " if result.analysis.story.trend else ""
    line = [scope + test.summary(), " "]
    if result.settings.penalty != CALIBRATED:
        if not result.optimum.n_changes and not test.significant:  # calibrating would agree
            return html.P(line, className="finding")
        label = f"Use the calibrated penalty (φ = {number(test.calibrated_penalty)})"
        line.append(setter(label, {"penalty": CALIBRATED, "changes": "auto"}))
    elif not test.significant and not result.settings.is_automatic:
        line += [
            "That is no proof that nothing changed. ",
            setter("Back to SIC", {"penalty": "sic" if result.settings.published else SIC_DATES}),
        ]
    return html.P(line, className="finding sure" if test.significant else "finding")


def parameters(result: Fit, fields: Fields) -> Component:
    table = tables.parameters(result, fields["bias"] == "yes", MOST_ROWS)
    return parts.table("Parameters", table, "coloured")


def would_it_hold(result: Fit, fields: Fields) -> list[Component]:
    replay = Replay(result)
    with progress.stage(0.0, 0.5):
        figure = replay_figure(result, replay.partitions())
    dated = result.n_changes and result.n_changes <= _MOST_DATED
    with progress.stage(0.5, 1.0):
        lasted = stability_table(result, replay.stability()) if dated else None
        settings = _settings_map(result, replay.by_settings, fields)
    return [
        pair(
            html.Div([html.H3("With other settings"), *settings]),
            figure_with_text("At past dates", figure, hint(ON_THE_REPLAY)),
        ),
        lasted and parts.table("How each change has lasted", lasted, "narrow-table"),
    ]


def _settings_map(result: Fit, cells: Cells, fields: Fields) -> list[Component]:
    table, settings = map_table(result, cells), result.settings
    name = "level" if settings.is_automatic else "penalty"
    more = {"changes": "auto"}
    if settings.is_automatic:
        more["adjusted"] = ",".join(sorted({*fields["adjusted"].split(","), "min_length"} - {""}))
    rules, rows = list(dict.fromkeys(rule for _, rule in cells)), []
    for h, (length, *counts) in zip(dict.fromkeys(h for h, _ in cells), table.rows, strict=True):
        row: list[Component] = [html.Th(length, scope="row")]
        for rule, title, count in zip(rules, table.header[1:], counts, strict=True):
            is_own = (h, rule) == (result.min_length, getattr(settings, name))
            choice = setter(
                count,
                fields_for({"min_length": h, name: rule}) | more,
                "same" if len(cells[h, rule]) == result.n_changes else "",
                aria_label=f"h {length}, {title}: {count}",
                aria_current=str(is_own).lower(),
            )
            row.append(html.Td(choice))
        rows.append(html.Tr(row))
    head = html.Thead(html.Tr([html.Th(each, scope="col") for each in table.header]))
    grid = html.Table([head, html.Tbody(rows)], className="settings-map")
    note = f"{table.note} Shaded cells have as many as the fit shown. Click one to apply it."
    return [parts.scrolling("Changes by h and penalty", grid), hint(note)]


def diagnostics(result: Fit, _fields: Fields) -> Component:
    found = result.diagnostics()
    cards = []
    for name, figure in diagnostic_figures(found).items():
        check = found.checks[name]
        remedy = [setter("Try it", fields_for(check.settings))] if check.settings else []
        reading = html.P(
            [f"{check.reading} {check.advice} ", *remedy],
            className="finding sure" if check.passed else "caveat",
        )
        cards.append(figure_with_text(TITLES[name], figure, reading))
    return pair(*cards)


def model(result: Fit, fields: Fields) -> list[Component]:
    seed = clamped(fields["shocks"], 0, 10**9)
    fits = {f"Paths with {wording.count_of(result)}": result}
    known = len(result.model.known)
    fits[f"Paths with {'the known changes alone' if known else 'no change point'}"] = result.at(
        known
    )
    return [
        pair(
            *(
                figure_with_text(title, model_check.paths_figure(fit, seed))
                for title, fit in fits.items()
            )
        ),
        hint(
            "Paths simulated from the fit, with the same random shocks on both sides. Fitted "
            "change points pull the paths toward the data even when they are not real."
            if result.n_changes
            else "Paths simulated from the fit. If the model suits, the data look like one of them."
        ),
    ]


class Tab(NamedTuple):
    title: str
    view: Callable[[Fit, Fields], Any] | None  # None for the Data tab, which needs no fit
    is_tested: bool = False  # whether it runs the noise test
    lengths: int = 0  # about how many more fits it makes
    seconds: float = 0.0  # that it takes beside those


TABS = {
    "changes": Tab("Change points", change_points),
    "noise": Tab("Noise test", noise_test, is_tested=True),
    "parameters": Tab("Parameters", parameters, seconds=0.1),
    "sensitivity": Tab("Would it hold?", would_it_hold, lengths=60),
    "diagnostics": Tab("Diagnostics", diagnostics),
    "model": Tab("Model check", model),
    "data": Tab("Data", None),
}
