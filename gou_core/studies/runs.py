"""Simulating and searching the runs of a study."""

import numpy as np
import pandas as pd

from gou_core import checks, progress
from gou_core.changes import running as detect
from gou_core.changes.automatic import run_automatic
from gou_core.data.dataset import Dataset
from gou_core.model.columns import coefficient_names
from gou_core.model.simulation import Stepper
from gou_core.parallel import map_over_cores
from gou_core.studies.plan import Plan

AUTOMATIC_REPLICATES = 39  # the test level is as exact with few as with many

RunRow = dict[str, float | None]  # a row of `Study.runs`


def simulate_all(plan: Plan, workers: int | None = None) -> list[RunRow]:
    if workers is not None:
        workers = checks.whole_number(workers, 1, "The number of workers", "workers")
    records: list[RunRow] = []
    total, done = sum(t**2 for t in plan.durations), 0.0
    for duration in plan.durations:
        with progress.stage(done / total, (done + duration**2) / total):
            records += simulate_runs(plan, duration, range(plan.runs), workers)
        done += duration**2
    return records


def simulate_runs(
    plan: Plan, duration: float, numbers: range, workers: int | None = None
) -> list[RunRow]:
    """A record for each of the numbered runs at this duration.

    Each run has a random stream of its own, so any split of the work gives the same records.
    """
    scenario = plan.scenario_at(duration)
    n, stepper, steps = scenario.n, Stepper.of(scenario), pd.RangeIndex(scenario.n + 1)
    settings = plan.settings.changed(
        basis=scenario.basis, dt=scenario.dt, min_length=plan.min_length(n)
    )
    overrides = {name: getattr(settings, name) for name in ("log", "basis", "dt", "min_length")}
    overrides["replicates"] = AUTOMATIC_REPLICATES
    names = coefficient_names(scenario.basis.size)
    truths = [dict(zip(names, [*r.mu, r.alpha], strict=True)) for r in scenario.regimes]

    def one_run(number: int) -> RunRow:
        x = stepper.path(np.random.default_rng([settings.seed, n, number]))
        dataset = Dataset(pd.Series(x, steps, copy=False))
        best = detect.run(dataset, settings)
        known_m = best.at(plan.changes)
        record: RunRow = {
            "duration": duration,
            "run": number + 1,
            "m_sns": best.n_changes,
            "m_pelt": len(best.analysis.changed(method="pelt").solve()),
        }
        if plan.automatic:
            record["m_auto"] = run_automatic(dataset, overrides | {"seed": number}).n_changes
        record |= {f"s_{j}": point / n for j, point in enumerate(known_m.change_points, 1)}
        for j, (truth, segment) in enumerate(zip(truths, known_m.segments, strict=True), 1):
            by_name = segment.columns.by_name
            errors = by_name(segment.standard_errors(best.model.likelihood.sigma_of(segment)))
            for name, estimate in by_name(segment.estimates).items():
                z = (estimate - truth[name]) / errors[name] if errors[name] else None
                record[standardised_column(name, j)] = z
        return record

    return map_over_cores(one_run, numbers, workers)


def standardised_column(parameter: str, regime: int) -> str:
    return f"z_{parameter}_regime_{regime}"
