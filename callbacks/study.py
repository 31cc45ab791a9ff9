"""A Monte Carlo study, run in cached pieces that any worker can take."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from callbacks.export import download
from callbacks.question import Question
from callbacks.runtime import limits
from callbacks.runtime.services import Services
from callbacks.runtime.store import CachedAnswers
from callbacks.runtime.work import Answer, Work
from gou_core.export.spreadsheets import as_csv_file
from gou_core.links.fields import number_text
from gou_core.links.study import plan_from
from gou_core.study.monte_carlo import Study, describe
from gou_core.study.runs import Record, simulate_runs
from layouts import ids
from layouts.controls import options
from layouts.parts import key_of
from layouts.study import study_results

_PIECE_SECONDS = 0.25
_MOST_RUNS_IN_A_PIECE = 100


def study(services: Services, question: Question) -> Work:
    def answer(found: Study) -> Answer:
        plan = found._plan
        durations = {number_text(t): t for t in plan.durations}
        duration = durations.get(question.fields["shown_duration"], plan.durations[-1])
        regime = question.count("shown_regime", 1, plan.changes + 1)
        regimes = {str(k): str(k) for k in range(1, plan.changes + 2)}
        return {
            "updates": {
                ids.STUDY_TITLE: {"children": describe(plan)},
                ids.STUDY_RESULTS: {"children": study_results(found, duration, regime)},
                key_of(ids.field("shown_duration")): {
                    "data": options({text: f"{t:.4g}" for text, t in durations.items()}),
                    "placeholder": f"{duration:.4g}",
                },
                key_of(ids.field("shown_regime")): {
                    "data": options(regimes),
                    "placeholder": str(regime),
                },
            }
        }

    return _study_work(services, question, answer)


def study_export(services: Services, question: Question) -> Work:
    def answer(found: Study) -> Answer:
        if question.view.get("kind") == "runs":
            return download("study-runs.csv", as_csv_file(found.runs))
        counts = found.right_m.add_prefix("right_m_").reset_index()
        summary = pd.merge(found.fractions.reset_index(), counts) if found._plan.changes else counts
        return download("study-summary.csv", as_csv_file(summary))

    return _study_work(services, question, answer)


def _study_work(services: Services, question: Question, answer: Callable[[Study], Answer]) -> Work:
    plan = plan_from(question.fields)
    limits.check_plan(services.config, plan)
    limits.check_work(
        services.config, plan.runs * sum(limits.run_seconds(plan, t) for t in plan.durations)
    )
    memo = CachedAnswers(services.store, services.config.cache_seconds, "study", plan.as_dict())

    def piece(duration: float, numbers: range) -> list[Record]:
        name = f"{duration} {numbers}"
        if name not in memo:
            memo[name] = simulate_runs(plan, duration, numbers)
        return list(memo[name])

    pieces, seconds = [], 0.0
    for duration in plan.durations:
        each = limits.run_seconds(plan, duration)
        size = min(max(int(_PIECE_SECONDS / each), 1), _MOST_RUNS_IN_A_PIECE)
        runs = range(plan.runs)
        pieces += [partial(piece, duration, runs[first : first + size]) for first in runs[::size]]
        seconds += each * plan.runs

    def finish() -> Answer:
        found = Study(plan, [record for run in pieces for record in run()])
        memo["complete"] = True
        return answer(found)

    return Work(finish, 0.0 if "complete" in memo else seconds, pieces)
