"""`monte_carlo`, and the study that it returns."""

from collections.abc import Iterable
from typing import Any

from gou_core import checks, progress
from gou_core.errors import InputError
from gou_core.export.plain import records
from gou_core.figures.theme import as_plotly
from gou_core.inference.criteria import penalty_name
from gou_core.model.scenarios import Scenario
from gou_core.results.formatting import counted, listed
from gou_core.results.result import Result
from gou_core.study import outcome, published
from gou_core.study.figures import fractions_figure
from gou_core.study.plan import Plan
from gou_core.study.runs import Record, simulate_runs


class Study(outcome.Outcome):
    """Many simulated paths of one scenario, and what the searches made of them."""

    def summary(self) -> str:
        plan = self._plan
        parts = [describe(plan), outcome.right_m_table(self).as_text()]
        if plan.changes:
            parts.append(outcome.fraction_table(self).as_text())
        parts.append(outcome.parameter_table(self, plan.durations[-1]).as_text())
        return "\n\n".join(parts + [published.INFERRED] * bool(plan.paper_case))

    def plot(self, duration: float | None = None) -> Any:
        """Histograms of the change fractions, by default at the longest T, as a plotly Figure."""
        durations = self._plan.durations
        if duration is not None and duration not in durations:
            known = listed([f"{t:g}" for t in durations])
            raise InputError(f"The study ran at T = {known}, not {duration!r}.", "duration")
        return as_plotly(fractions_figure(self, duration or durations[-1]))

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values, as `gou study --json` prints them."""
        tables = ("right_m", "fractions", "parameters")
        return {"plan": self._plan.as_dict()} | {t: records(getattr(self, t)) for t in tables}

    def __repr__(self) -> str:
        return f"<Study: {describe(self._plan)}>"


def monte_carlo(
    scenario: Scenario | Result | str = "case1",
    runs: int = 500,
    *,
    durations: Iterable[float] | None = None,
    min_share: float | None = None,
    penalty: str | float | None = None,
    max_changes: int | None = None,
    volatility: str | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Study:
    """Simulate a scenario many times, and search every path with all three algorithms.

    Parameters
    ----------
    scenario : a `Scenario`, the paper's "case1" or "case2", or a `Fit` to take as the truth,
        whose own settings are then the defaults
    durations : the values of T to study, each with `runs` paths; by default the scenario's
    min_share : h as a share of n; by default 0.2, or less if a regime is shorter than 0.25
    penalty, volatility : as in `detect`
    max_changes : the cap for SNS; by default the true number plus 3
    workers : threads; by default one a core. The result does not depend on it.
    """
    given = {
        "durations": durations,
        "min_share": min_share,
        "penalty": penalty,
        "max_changes": max_changes,
        "volatility": volatility,
        "seed": seed,
    }
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if isinstance(scenario, Result):
        return carry_out(Plan.like(scenario, runs, **options), workers)
    return carry_out(Plan.of(scenario, runs, **options), workers)


def carry_out(plan: Plan, workers: int | None = None) -> Study:
    if workers is not None:
        workers = checks.whole_number(workers, 1, "The number of workers", "workers")
    found: list[Record] = []
    total, done = sum(t**2 for t in plan.durations), 0.0
    for duration in plan.durations:
        with progress.stage(done / total, (done := done + duration**2) / total):
            found += simulate_runs(plan, duration, range(plan.runs), workers)
    return Study(plan, found)


def describe(plan: Plan) -> str:
    name = f"The paper's Case {plan.paper_case}" if plan.paper_case else "A scenario"
    return (
        f"{name} with {counted(plan.changes, 'change')}: {plan.runs:,} runs at "
        f"T = {listed([f'{t:.4g}' for t in plan.durations])}, h = {plan.min_share:.3g} n, "
        f"{penalty_name(plan.search.penalty)}, seed {plan.search.seed}."
    )
