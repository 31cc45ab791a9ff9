"""The Study page, and a finished study on it."""

from dash import html

from gou_core.links import study as link
from gou_core.links.fields import Fields
from gou_core.links.scenario import PRESETS
from gou_core.study import figures, outcome, published
from gou_core.study.monte_carlo import Study
from layouts import editors, ids, parts
from layouts.controls import PENALTIES, Form
from layouts.parts import (
    Component,
    action,
    card,
    figure_with_text,
    fold,
    hint,
    pair,
    result_of,
    setter,
    status,
)
from layouts.shell import section, with_sidebar

VIEWS = {"shown_duration": "", "shown_regime": "1"}
DEFAULTS = link.DEFAULTS | VIEWS

_PAPERS_SIZE = {"durations": "5, 10, 15, 20", "runs": str(published.RUNS)}


def study_page(query: Fields) -> Component:
    form = Form(DEFAULTS | dict(query))
    search = {
        name: link.DEFAULTS[name]
        for name in ("min_share", "max_changes", "penalty", "sigma", "volatility")
    }
    setup = parts.page_setup(
        page="Study",
        defaults=DEFAULTS,
        values=form.values,
        views=dict.fromkeys(VIEWS, "study"),
        notices=editors.PRESET_NOTICES,
        presets={
            name: {key: text for key, text in fields.items() if key in DEFAULTS} | search
            for name, fields in PRESETS.items()
        },
    )
    tools = html.Div(
        [
            form.select("shown_duration", "Duration T shown", "", {}, size="xs"),
            form.select("shown_regime", "Regime shown", "", {}, size="xs"),
            action([parts.icon("download"), "Runs (CSV)"], "study-export", data_kind="runs"),
            action([parts.icon("download"), "Summary (CSV)"], "study-export", data_kind="summary"),
        ],
        className="tools tab-tools",
    )
    heading = html.H1(
        "Running a small study…", id=ids.STUDY_TITLE, **parts.attributes(aria_live="polite")
    )
    return with_sidebar(
        "Scenario and runs",
        _sidebar(form),
        html.Div([status("study"), status("study-export")], className="floating"),
        html.Section([result_of("study", heading), tools], className="card verdict"),
        result_of("study", html.Div(id=ids.STUDY_RESULTS, className="cards")),
        setup,
    )


def _sidebar(form: Form) -> list[Component]:
    penalties = {name: label for name, label in PENALTIES.items() if name != "calibrated"}
    return [
        section(
            "Runs",
            html.Div(
                [
                    form.count("runs", "Runs", "For each T.", least=2),
                    form.text("durations", "Durations T", "In years."),
                ],
                className="side-by-side",
            ),
            setter("Use the paper's: 500 runs, T = 5 to 20", _PAPERS_SIZE),
            action("Run the study", "run-study", "primary"),
        ),
        section("Scenario", editors.preset_picker(), *editors.regime_controls(form)),
        fold("Steps and first value", *editors.stepping_controls(form)),
        fold(
            "Search and seed",
            form.text(
                "min_share",
                "Shortest regime h",
                "As a share of the series.",
                "automatic: 0.2 if it fits",
            ),
            *form.penalty(penalties),
            form.count("max_changes", "Most changes m_max", "The cap for SNS.", "the truth plus 3"),
            form.volatility(),
            *form.sigma(),
            form.count("seed", "Seed", "The same seed gives the same study."),
        ),
    ]


def study_results(study: Study, duration: float, regime: int) -> list[Component]:
    plan, at = study._plan, f"at T = {duration:.4g}"
    cards = []
    if plan.changes:
        charts = [
            figure_with_text(
                f"Estimates {at}",
                figures.fractions_figure(study, duration),
                hint("Each as a share of the time. The dotted line is the truth."),
            )
        ]
        if len(plan.durations) > 1:
            charts.append(
                figure_with_text(
                    "The error as T grows",
                    figures.error_figure(study),
                    hint("One stray run can double an MSE, so more runs give a steadier fall."),
                )
            )
        cards.append(
            card(
                "Where are the changes found?",
                pair(*charts),
                parts.table("Change fractions", outcome.fraction_table(study)),
                hint(published.INFERRED) if plan.paper_case else None,
            )
        )
    return [
        *cards,
        card(
            "How often is their number right?",
            pair(
                figure_with_text(f"Changes found {at}", figures.counts_figure(study, duration)),
                parts.table("Runs with the right number of changes", outcome.right_m_table(study)),
            ),
        ),
        card(
            "Are the estimates normal?",
            pair(
                figure_with_text(
                    f"Regime {regime} {at}",
                    figures.normal_limit_figure(study, duration, regime),
                    hint(
                        "The limit needs regimes of many half-lives. In shorter ones α and μ come "
                        "out too high."
                    ),
                ),
                parts.table("Standardised estimates", outcome.parameter_table(study, duration)),
            ),
        ),
    ]
