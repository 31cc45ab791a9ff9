"""What one request may ask of the server, whatever the browser sends."""

from dataclasses import dataclass

from callbacks.runtime.config import Config, variable_for
from gou_core.errors import InputError
from gou_core.results.analysis import Analysis
from gou_core.search.elimination import LARGEST_UNROLLED
from gou_core.settings import Settings
from gou_core.study.plan import Plan

_NANOSECOND = 1e-9


def check(config: Config, limit: str, amount: float, what: str, setting: str | None) -> None:
    allowed = getattr(config, limit)
    if amount > allowed:
        raise InputError(
            f"This server allows at most {allowed:,} {what}, and this asks for {amount:,}. Use "
            f"fewer, or ask its owner to raise {variable_for(limit)}.",
            setting,
        )


def check_settings(config: Config, settings: Settings) -> None:
    check(config, "max_basis_terms", settings.basis.size, "basis terms", "basis")
    check(config, "max_replicates", settings.replicates, "replicates", "replicates")
    asked = {
        "max_changes": settings.max_changes,
        "n_changes": settings.n_changes or 0,
        "change_points": len(settings.change_points or ()),
    }
    for setting, changes in asked.items():
        check(config, "max_changes", changes, "change points", setting)


def check_plan(config: Config, plan: Plan) -> None:
    check_settings(config, plan.search)
    check(config, "max_basis_terms", plan.scenario.basis.size, "basis terms", "true_basis")
    check(config, "max_changes", plan.changes, "change points", "regimes")
    check(config, "max_runs", plan.runs * len(plan.durations), "runs in all", "runs")
    longest = plan.scenario_at(plan.durations[-1]).n + 1
    check(config, "max_observations", longest, "observations", "durations")


def check_work(config: Config, seconds: float) -> None:
    if seconds > config.max_job_seconds:
        raise InputError(
            f"This would take about {seconds:,.3g} seconds of one core, and this server allows "
            f"{config.max_job_seconds:,g} ({variable_for('max_job_seconds')}). Reduce the length "
            "of the series, the basis terms, or the replicates or runs."
        )


@dataclass(frozen=True)
class Effort:
    """Rough seconds of one core, to choose a job's queue and to refuse the hopeless."""

    n: int
    basis_size: int
    own_variance: bool
    resolved_length: int = 16

    @classmethod
    def of(cls, analysis: Analysis) -> "Effort":
        likelihood = analysis.problem.likelihood
        design = likelihood.design
        return cls(design.n, design.p, likelihood.own_variance, likelihood.table.resolved_length)

    @property
    def one_cost(self) -> float:
        columns = self.basis_size + 2
        looped = 4 if columns > LARGEST_UNROLLED else 1
        return (0.5 * (columns / 3) ** 2.2 * looped + 5 * self.own_variance) * _NANOSECOND

    @property
    def one_search(self) -> float:
        costs_per_point = min(200 + 2 * self.resolved_length, self.n / 2)
        return 2e-4 + self.n * (costs_per_point * self.one_cost + 50 * _NANOSECOND)

    def curve(self, max_changes: int) -> float:
        return max_changes * self.one_search

    def replicates(self, count: int) -> float:
        return count * 2 * self.one_search


def run_seconds(plan: Plan, duration: float) -> float:
    n = plan.scenario_at(duration).n
    effort = Effort(n, plan.scenario.basis.size, plan.search.volatility == "regime")
    layers = min(plan.search.max_changes, int(1 / plan.min_share))
    return 1e-3 + effort.curve(layers)
