"""The Study page, and a finished study on it."""

from dash import dcc, html

from gou_core.formats.links import VERSION
from gou_core.inference.criteria import CALIBRATED
from gou_core.settings.text import Fields
from gou_core.studies import figures, links, published, words
from gou_core.studies.outcome import Outcome
from layouts import editors, ids, parts
from layouts.controls import Form
from layouts.exports import copy_link
from layouts.panel import Panel
from layouts.parts import Component, button, card, figure_with_text, fold, hint, pair, setter
from layouts.shell import section, with_sidebar

STUDY = Panel("study", "Simulating and searching")
EXPORT = Panel("study-export", "Preparing the export")

PLAN = {"v": VERSION} | links.DEFAULTS
VIEWS = {"shown_duration": "", "shown_regime": "1"}
DEFAULTS = PLAN | VIEWS
TABLES = {"runs": "Runs", "summary": "Summary", "estimates": "Estimates"}

_PAPERS_SIZE = {"durations": "5, 10, 15, 20", "runs": str(published.RUNS)}


def study_page(query: Fields) -> Component:
    form = Form(DEFAULTS, query)
    opening = {name: form.values[name] for name in DEFAULTS}
    tools = html.Div(
        [
            form.select("shown_duration", "Duration T shown", "", {}, size="xs"),
            form.select("shown_regime", "Regime shown", "", {}, size="xs"),
            *(
                button([parts.icon("download"), f"{label} (CSV)"], ids.named("study_table", name))
                for name, label in TABLES.items()
            ),
            copy_link(),
        ],
        id=ids.STUDY_TOOLS,
        className="tools tab-tools",
        hidden=True,
    )
    heading = html.H1(
        "Running a small study…", id=ids.STUDY_TITLE, **parts.attributes(aria_live="polite")
    )
    outdated = html.Div(
        ["The settings have changed.", button("Run with them", ids.named("run", "note"))],
        id=ids.STUDY_OUTDATED,
        className="tools notice",
        hidden=True,
    )
    return with_sidebar(
        "Scenario and runs",
        _sidebar(form),
        parts.floating(STUDY.status(), EXPORT.status(), outdated),
        html.Section([STUDY.result(heading), tools], className="card verdict"),
        STUDY.result(html.Div(id=ids.STUDY_RESULTS, className="cards"), kind="study"),
        *(dcc.Store(store, data=opening) for store in (ids.STUDY_STARTED, ids.ADDRESSED)),
        dcc.Store(ids.STUDY_FINISHED),
        dcc.Store(ids.STUDY_EXPORT_REQUEST),
        form.closing("Study", VIEWS),
    )


def _sidebar(form: Form) -> list[Component]:
    return [
        section(
            "Runs",
            parts.side_by_side(
                form.count("runs", "Runs", "For each T.", least=2),
                form.text("durations", "Durations T", "In years."),
            ),
            setter("Use the paper's: 500 runs, T = 5 to 20", _PAPERS_SIZE),
            form.switch("automatic", "Automatic model too", "It takes far longer."),
            button("Run the study", ids.named("run", "sidebar"), "primary"),
        ),
        section("Scenario", editors.preset_picker(form, "study"), *editors.scenario_controls(form)),
        fold("Steps and first value", *editors.stepping_controls(form)),
        fold(
            "Search and seed",
            form.text(
                "min_share",
                "Shortest regime h",
                "As a share of the series.",
                "automatic: 0.2 if it fits",
            ),
            form.setting("penalty", without=CALIBRATED),
            form.count("max_changes", "Most changes m_max", "The cap for SNS.", "the truth plus 3"),
            form.setting("volatility"),
            form.setting("sigma"),
            form.count("seed", "Seed", "The same seed gives the same study."),
        ),
    ]


def study_results(study: Outcome, duration: float, regime: int) -> list[Component]:
    plan, at = study.plan, f"at T = {duration:.4g}"
    cards = [parts.caveat(text) for text in words.obstacles(plan)]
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
                parts.table("Change fractions", words.fraction_table(study)),
                hint(published.INFERRED) if plan.paper_case else None,
            )
        )
    return [
        *cards,
        card(
            "How often is their number right?",
            pair(
                figure_with_text(f"Changes found {at}", figures.counts_figure(study, duration)),
                parts.table("Runs with the right number of changes", words.right_m_table(study)),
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
                parts.table("Standardised estimates", words.parameter_table(study, duration)),
            ),
        ),
    ]
