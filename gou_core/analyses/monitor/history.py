"""A monitor's history: the automatic model fitted to it, and the thresholds that follow."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.analyses.detect.analysis import Cache
from gou_core.analyses.detect.automatic import run_automatic
from gou_core.analyses.detect.prediction import future
from gou_core.analyses.detect.result import Result
from gou_core.arrays import Floats, Points
from gou_core.data.dataset import Dataset
from gou_core.data.sample import Sample
from gou_core.data.spread import BY_REGIME
from gou_core.errors import InputError
from gou_core.inference import sequential
from gou_core.inference.thresholds import thresholds
from gou_core.settings.analysis import refuse_others
from gou_core.settings.declaration import Taker
from gou_core.settings.monitoring import Monitoring

FEWEST_STEPS = 20

_CHECK_REPLICATES = 39  # enough for advice, at a fifth of the cost of a full test


@dataclass(frozen=True, eq=False)
class History:
    """It is the last regime of `result`. What regimes share was fitted to all of them."""

    result: Result
    horizon: int
    thresholds: tuple[float, ...]  # for each of `sequential.KINDS`
    changes: Points  # firm ones within it, as positions in `result`

    @property
    def start(self) -> int:
        return self.result.segments[-1].start

    @classmethod
    def of(
        cls,
        dataset: Dataset,
        model: Mapping[str, Any],
        horizon: int,
        after: Points = (),
        cache: Cache | None = None,
    ) -> "History":
        """With `after`, the history is what follows the last of these change points."""
        refuse_others(Taker.MONITOR, "A monitor", model)
        if dataset.regressors or model.get("hedge") == BY_REGIME:
            raise InputError(
                'A monitor takes no regressors, and no hedge="regime". Leave them out, or give '
                "the present hedge ratio as a number.",
                "regressors" if dataset.regressors else "hedge",
            )
        horizon = Monitoring(horizon=horizon).horizon
        _check_length(len(dataset.series) - 1)
        result = run_automatic(dataset, {**model, "change_points": after, "penalty": "sic"}, cache)
        settings, start = result.settings, result.segments[-1].start
        _check_length(result.model.n - start)
        remember = result.analysis.searcher.remember
        key = f"from {start} seed={settings.seed}"
        with progress.stage(0.0, 0.5):
            changes = remember(f"history {key}", lambda: _firm_changes(result, start))
        with progress.stage(0.5, 1.0):
            found = remember(
                f"thresholds {key} {horizon} {settings.level} {settings.replicates}",
                lambda: _thresholds(result, start, horizon),
            )
        return cls(result, horizon, tuple(found), tuple(changes))


def _check_length(steps: int) -> None:
    if steps < FEWEST_STEPS:
        raise InputError(
            f"The history has only {steps + 1} observations, too few to learn what is usual. It "
            f"needs over {FEWEST_STEPS}, and 100 or more do better: start watching later.",
            "since",
        )


def _firm_changes(result: Result, start: int) -> list[int]:
    design = result.model.likelihood.design
    given = {"log": False, "seasons": None, "lags": min(len(design.lags), (design.n - start) // 4)}
    test = {"replicates": _CHECK_REPLICATES, "seed": result.settings.seed}
    found = run_automatic(Dataset(pd.Series(design.x[start:])), given | test)
    return [start + point for point in found.change_points]


def _thresholds(result: Result, start: int, horizon: int) -> list[float]:
    model, settings = result.model, result.settings
    ahead = max(horizon, 2 * sequential.SHORTEST_WINDOW)
    waves: Floats = np.empty((0, model.n + ahead))
    if model.seasons.terms:
        times = np.append(model.sample.times[:-1], _times_ahead(model.sample, ahead))
        waves = model.seasons.evaluate(times)[1:]
    design = model.likelihood.design
    return thresholds(design, start, waves, settings.level, settings.replicates, settings.seed)


def _times_ahead(sample: Sample, count: int) -> Floats:
    """From the last observation on: by its calendar while dates last, and then by its mean step."""
    dated = min(count, sample.calendar.most_steps) if sample.calendar else count
    times = future(sample, dated)[1]
    return np.append(times, times[-1] + sample.step * np.arange(1, count - dated))[:count]
