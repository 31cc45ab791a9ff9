"""Simulating and searching the runs of a study. A run's record is plain JSON."""

from typing import Any

import numpy as np

from gou_core.inference.criteria import CRITERIA
from gou_core.inference.likelihood import Likelihood
from gou_core.inference.parameters import coefficient_names
from gou_core.model.design import Design
from gou_core.model.simulation import Stepper
from gou_core.parallel import map_over_cores
from gou_core.search.searcher import Searcher
from gou_core.study.plan import Plan

Record = dict[str, Any]


def simulate_runs(
    plan: Plan, duration: float, numbers: range, workers: int | None = None
) -> list[Record]:
    """Each run has a random stream of its own, so any split of the work gives the same records."""
    scenario, search = plan.scenario_at(duration), plan.search
    n, stepper = scenario.n, Stepper.of(scenario)
    basis_values = scenario.basis.evaluate(np.arange(n) * scenario.dt)
    scenario.basis.check(basis_values, scenario.dt)
    names = coefficient_names(scenario.basis.size)
    penalty = CRITERIA[search.penalty](n) if isinstance(search.penalty, str) else search.penalty

    def run(number: int) -> Record:
        x = stepper.path(np.random.default_rng([search.seed, n, number]))
        likelihood = Likelihood.under(
            search.volatility, Design(x, basis_values, scenario.dt), search.sigma
        )
        searcher = Searcher(likelihood.table, plan.min_length(n), {})
        cost = likelihood.cost_of_change(penalty)
        record: Record = {
            "duration": duration,
            "run": number + 1,
            "m_sns": len(searcher.best_up_to(search.max_changes, cost)),
            "m_pelt": len(searcher.penalised(cost)),
        }
        points = searcher.with_changes(plan.changes)
        record |= {f"s_{j}": point / n for j, point in enumerate(points, 1)}
        regimes = zip(scenario.regimes, likelihood.segments(points), strict=True)
        for j, (truth, segment) in enumerate(regimes, 1):
            misses = (segment.theta - (*truth.mu, truth.alpha)).tolist()
            errors = segment.standard_errors(likelihood.sigma_of(segment)).tolist()
            for name, miss, error in zip(names, misses, errors, strict=True):
                record[standardised_column(name, j)] = miss / error if error else None
        return record

    return map_over_cores(run, numbers, workers)


def standardised_column(parameter: str, regime: int) -> str:
    return f"z_{parameter}_regime_{regime}"
