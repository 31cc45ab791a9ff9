"""What one request may ask of the server, whatever the browser sends."""

from dataclasses import dataclass

from callbacks.runtime.config import Config, variable_for
from gou_core.changes.analysis import Analysis
from gou_core.changes.sampling import analysed
from gou_core.data.dataset import SHARED_REGRESSORS, Dataset
from gou_core.data.spread import BY_REGIME
from gou_core.errors import InputError
from gou_core.model.basis import Basis
from gou_core.model.noise import Noise
from gou_core.model.scenarios import Scenario
from gou_core.model.weights import WEIGHTS
from gou_core.present.formatting import number
from gou_core.search.elimination import LARGEST_UNROLLED
from gou_core.settings.analysis import Settings, noise_model
from gou_core.studies.plan import Plan
from gou_core.studies.runs import AUTOMATIC_REPLICATES

_NANOSECOND = 1e-9
_PASSES_FOR_A_SHARED = 10  # coefficient, whose value a search must try again and again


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
    if isinstance(settings.seasons, Basis):
        check(
            config, "max_basis_terms", settings.seasons.size // 2, "seasonal harmonics", "seasons"
        )
    check(config, "max_replicates", settings.replicates, "replicates", "replicates")
    asked = {
        "known_dates": len(settings.known_dates or ()),
        "max_changes": settings.max_changes or 0,
        "n_changes": settings.n_changes or 0,
        "change_points": len(settings.change_points or ()),
    }
    for setting, changes in asked.items():
        check(config, "max_changes", changes, "change points", setting)


def check_scenario(config: Config, scenario: Scenario, duration_field: str) -> None:
    check(config, "max_observations", scenario.n + 1, "observations", duration_field)
    check(config, "max_basis_terms", scenario.basis.size, "basis terms", "true_basis")
    check(config, "max_changes", len(scenario.fractions), "change points", "regimes")


def check_plan(config: Config, plan: Plan) -> None:
    check_settings(config, plan.settings)
    check_scenario(config, plan.scenario_at(plan.durations[-1]), "durations")
    check(config, "max_runs", plan.runs * len(plan.durations), "runs in all", "runs")


def check_work(config: Config, seconds: float) -> None:
    if seconds > config.max_job_seconds:
        raise InputError(
            f"This would take about {number(seconds)} seconds of one core, and this server allows "
            f"{config.max_job_seconds:,g} ({variable_for('max_job_seconds')}). Reduce the length "
            "of the series, the basis terms, or the replicates or runs."
        )


@dataclass(frozen=True)
class Effort:
    """Rough seconds of one core, to choose a job's queue and to refuse the hopeless."""

    n: int
    basis_size: int
    noise: Noise
    resolved_length: int = 16
    shared: int = 0  # coefficients

    @classmethod
    def of(cls, analysis: Analysis) -> "Effort":
        likelihood = analysis.model.likelihood
        design = likelihood.design
        return cls(
            design.n,
            len(design.terms),
            likelihood.noise,
            likelihood.table.resolved_length,
            design.columns.shared_count,
        )

    @classmethod
    def of_a_survey(cls, dataset: Dataset, settings: Settings) -> "Effort":
        """Before its model is prepared, which takes time itself."""
        roles = [each.role for each in dataset.regressors]
        terms = 1 + len(roles) + 2 * (settings.hedge == BY_REGIME)
        shared = roles.count(SHARED_REGRESSORS) + (settings.changing != "all")
        n = len(analysed(dataset.series, settings))
        return cls(n, terms, Noise(WEIGHTS["robust"]), shared=shared)

    @property
    def one_cost(self) -> float:
        columns = self.basis_size + 2
        looped = 4 if columns > LARGEST_UNROLLED else 1
        logarithm = 5 if self.noise.variance_floor else 0
        return (0.5 * (columns / 3) ** 2.2 * looped + logarithm) * _NANOSECOND

    @property
    def one_search(self) -> float:
        costs_per_point = min(200 + 2 * self.resolved_length, self.n / 2)
        one_pass = 2e-4 + self.n * (costs_per_point * self.one_cost + 50 * _NANOSECOND)
        return one_pass * (1 + _PASSES_FOR_A_SHARED * self.shared)

    def curve(self, max_changes: int) -> float:
        return max_changes * self.one_search

    def replicates(self, count: int) -> float:
        return count * 2 * self.one_search


def run_seconds(plan: Plan, duration: float) -> float:
    n = plan.scenario_at(duration).n
    effort = Effort(n, plan.scenario.basis.size, noise_model(plan.settings))
    layers = min(plan.settings.reach, int(1 / plan.min_share))
    automatic = 0.01 + effort.replicates(AUTOMATIC_REPLICATES) if plan.automatic else 0.0
    return 1e-3 + effort.curve(layers) + automatic
