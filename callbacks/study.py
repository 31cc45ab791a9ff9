"""A Monte Carlo study. It can be long, so only a button starts one, and it runs in cached parts."""

from functools import partial
from typing import Any

from dash import ALL, MATCH, Input, Output, State, callback, clientside_callback, ctx, set_props
from dash.dcc.express import send_bytes

from callbacks.fields import field_inputs, field_states, set_fields
from callbacks.pages import fold_sidebar
from callbacks.panel import panel_callback
from callbacks.runtime import limits
from callbacks.runtime.jobs import expect, job
from callbacks.runtime.services import services
from gou_core import checks
from gou_core.exports.spreadsheets import as_csv_file
from gou_core.formats.links import check_version
from gou_core.formats.links.scenario import PRESETS
from gou_core.settings.text import Fields, number_text
from gou_core.studies import words
from gou_core.studies.links import plan_from
from gou_core.studies.outcome import Outcome
from gou_core.studies.runs import RunRow, simulate_runs
from layouts import ids
from layouts.controls import options
from layouts.editors import preset_of
from layouts.fields import as_fields, clamped
from layouts.study import DEFAULTS, EXPORT, PLAN, STUDY, TABLES, VIEWS, study_results

_PART_SECONDS = 0.25
_MOST_RUNS_IN_A_PART = 100
_RESET_BY_PRESET = ("min_share", "max_changes", "penalty", "sigma", "volatility")


@callback(
    output=Output(ids.STUDY_STARTED, "data"),
    inputs=[
        Input(ids.named("run", ALL), "n_clicks"),
        Input(ids.REVISITED, "data"),
        field_inputs(VIEWS),
        field_states(PLAN),
        State(ids.STUDY_STARTED, "data"),
        State(ids.STUDY_FINISHED, "data"),
        State(STUDY.status_id, "data-state"),
    ],
    prevent_initial_call=True,
)
def start_study(
    _clicks: Any, revisited: Any, views: Any, plan: Any, started: Any, finished: Any, state: str
) -> dict[str, str]:
    if ctx.triggered_id == ids.REVISITED:
        return as_fields(plan | views | revisited, DEFAULTS)
    if "run" in ctx.triggered_id:
        fold_sidebar()
    else:  # another view of the study at hand, whatever the controls say by now
        plan = started if state == "busy" else finished or started
    return as_fields(plan | views, DEFAULTS)


# The address names the study at hand: never one that was only typed, or was given up.
clientside_callback(
    """(started, finished, state) =>
        ["cancelled", "refused", "crashed"].includes(state)
            ? { ...finished, givenUp: true } : started""",
    Output(ids.ADDRESSED, "data"),
    Input(ids.STUDY_STARTED, "data"),
    Input(ids.STUDY_FINISHED, "data"),
    Input(STUDY.status_id, "data-state"),
    prevent_initial_call=True,
)


clientside_callback(
    """(state, finished) => finished
        ? [dash_clientside.no_update, false]
        : [/busy|ready/.test(state) ? "Running a small study…" : "No study yet.", true]""",
    Output(ids.STUDY_TITLE, "children", allow_duplicate=True),
    Output(ids.STUDY_TOOLS, "hidden"),
    Input(STUDY.status_id, "data-state"),
    Input(ids.STUDY_FINISHED, "data"),
    prevent_initial_call=True,
)


@callback(
    output=Output(ids.STUDY_OUTDATED, "hidden"),
    inputs=[field_inputs(PLAN), Input(ids.STUDY_STARTED, "data")],
    prevent_initial_call=True,
)
def note_outdated_study(controls: dict[str, Any], started: Fields) -> bool:
    return as_fields(controls, PLAN) == as_fields(started, PLAN)


@callback(
    inputs=[Input(ids.named("preset", "study"), "value"), field_states(["regimes", "true_basis"])],
    prevent_initial_call=True,
)
def use_preset(name: str, scenario: Fields) -> None:
    if name in PRESETS and name != preset_of(scenario)[0]:
        preset = {key: text for key, text in PRESETS[name].items() if key in PLAN}
        set_fields(preset | {key: PLAN[key] for key in _RESET_BY_PRESET})


@panel_callback(
    STUDY,
    Output(ids.STUDY_TITLE, "children"),
    Output(ids.STUDY_RESULTS, "children"),
    *(Output(ids.field(name), part) for name in VIEWS for part in ("data", "placeholder")),
    Output(ids.STUDY_FINISHED, "data"),
    Input(ids.STUDY_STARTED, "data"),
)
@job
def show_study(started: Fields) -> list[Any]:
    fields = as_fields(started, DEFAULTS)
    study = _study(fields)
    plan = study.plan
    durations = {number_text(t): t for t in plan.durations}
    duration = durations.get(fields["shown_duration"], plan.durations[-1])
    regime = clamped(fields["shown_regime"], 1, plan.changes + 1)
    return [
        words.describe(plan),
        study_results(study, duration, regime),
        options({text: f"{t:.4g}" for text, t in durations.items()}),
        f"{duration:.4g}",
        [str(k) for k in range(1, plan.changes + 2)],
        str(regime),
        fields,
    ]


@callback(
    Input(ids.named("study_table", MATCH), "n_clicks"),
    State(ids.STUDY_FINISHED, "data"),
    prevent_initial_call=True,
)
def request_table(clicks: int, finished: Fields | None) -> None:
    if finished:
        request = {**finished, "table": ctx.triggered_id["study_table"], "click": clicks}
        set_props(ids.STUDY_EXPORT_REQUEST, {"data": request})


@panel_callback(
    EXPORT,
    Output(ids.DOWNLOAD, "data", allow_duplicate=True),
    Input(ids.STUDY_EXPORT_REQUEST, "data"),
    prevent_initial_call=True,
)
@job
def export_table(request: Fields) -> list[Any]:
    study = _study(as_fields(request, DEFAULTS))
    name = checks.one_of(request.get("table"), TABLES, "The table", "table")
    return [send_bytes(as_csv_file(words.export_table(study, name)), f"study-{name}.csv")]


def _study(fields: Fields) -> Outcome:
    check_version(fields)
    plan, config = plan_from(fields), services().config
    limits.check_plan(config, plan)
    each = {duration: limits.run_seconds(plan, duration) for duration in plan.durations}
    seconds = plan.runs * sum(each.values())
    limits.check_work(config, seconds)
    memo = services().sources.memo("study", plan.as_dict())

    def part(duration: float, numbers: range) -> list[RunRow]:
        name = f"{duration} {numbers}"
        if name not in memo:
            memo[name] = simulate_runs(plan, duration, numbers)
        return list(memo[name])

    parts, runs = [], range(plan.runs)
    for duration in plan.durations:
        size = min(max(int(_PART_SECONDS / each[duration]), 1), _MOST_RUNS_IN_A_PART)
        parts += [partial(part, duration, runs[first : first + size]) for first in runs[::size]]
    expect(0.0 if "complete" in memo else seconds, parts)
    study = Outcome(plan, [record for run in parts for record in run()])
    memo["complete"] = True
    return study
