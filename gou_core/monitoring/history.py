"""A monitor's history: the automatic model fitted to it, and the thresholds that follow."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.arrays import Floats, Points
from gou_core.changes.analysis import Cache
from gou_core.changes.automatic import run_automatic
from gou_core.changes.prediction import future
from gou_core.changes.result import Result
from gou_core.data.dataset import Dataset
from gou_core.data.sample import Sample
from gou_core.data.spread import BY_REGIME
from gou_core.errors import InputError
from gou_core.model.bad_values import Bar
from gou_core.model.design import Design
from gou_core.monitoring import sequential
from gou_core.monitoring.arriving_jumps import JumpBar
from gou_core.monitoring.history_traits import clear_slope, without_trend
from gou_core.monitoring.thresholds import thresholds
from gou_core.settings.analysis import refuse_others
from gou_core.settings.declaration import Taker
from gou_core.settings.monitoring import Monitoring

FEWEST_STEPS = 20

_CHECK_REPLICATES = 39  # enough for advice, at a fifth of the cost of a full test


@dataclass(frozen=True, eq=False)
class History:
    """What a monitor has learnt from the last regime of `result`."""

    result: Result
    horizon: int
    level: float
    thresholds: tuple[float, ...]  # for each of `sequential.KINDS`
    changes: Points  # firm ones within it, as positions in `result`
    design: Design  # of the series without its seasons and its trend
    slope: float  # of the trend, for a step and in the model's units; 0 if there is none
    jump_bar: JumpBar
    bad_bar: Bar
    without_logs: "Callable[[], History] | None"  # if logs were taken, and not asked for
    left_logs_at: Any = None  # the label of the value of 0 or less that ended them

    @property
    def start(self) -> int:
        return self.result.segments[-1].start

    @classmethod
    def of(
        cls,
        dataset: Dataset,
        overrides: Mapping[str, Any],
        horizon: int,
        after: Points = (),
        cache: Cache | None = None,
        last_regime: bool = False,
        among: int = 1,
    ) -> "History":
        """Fit the automatic model with the change points `after`, and learn from its last regime.

        With `last_regime`, the changes that it finds are added to those. The test level is shared
        `among` this many series.
        """
        refuse_others(Taker.MONITOR, "A monitor", overrides)
        if dataset.regressors or overrides.get("hedge") == BY_REGIME:
            raise InputError(
                'A monitor takes no regressors, and no hedge="regime". Leave them out, or give '
                "the present hedge ratio as a number.",
                "regressors" if dataset.regressors else "hedge",
            )
        horizon = Monitoring(horizon=horizon, last_regime=last_regime).horizon
        _check_length(len(dataset.series) - 1)

        def fitted(points: Points, **more: Any) -> Result:
            fixed = {"change_points": points, "penalty": "sic", "uneven_steps": False}
            return run_automatic(dataset, {**overrides, **fixed, **more}, cache)

        with progress.stage(0.0, 0.5):
            result = fitted(after)
            _check_length(result.segments[-1].length)
            changes = _firm_changes(result)
            while last_regime and (usable := _with_room_after(changes, result.model.n)):
                result = fitted((*result.change_points, *usable))
                changes = _firm_changes(result)
        slope = 0.0
        # A shift of level looks like a trend, and so does a season that has not yet repeated.
        cycle = result.model.seasons.longest_period(result.model.sample.step)
        if not changes and result.segments[-1].length >= 2 * cycle:
            with suppress(InputError):  # an earlier regime may be too short for one
                trending = fitted(result.change_points, basis="trend")
                slope = clear_slope(trending.model.likelihood.design, result.segments[-1].start)
                result = trending if slope else result
        design = without_trend(result.model.likelihood.design, slope)
        level = result.settings.level / among
        with progress.stage(0.5, 1.0):
            found = _thresholds(result, design, horizon, level)
        keep = float(np.clip(1 - result.segments[-1].alpha * result.dt, 0, 1))
        x = design.x[result.segments[-1].start :]
        bar = JumpBar.of(x, keep, horizon, level)
        bad = Bar(math.inf, 1.0) if result.settings.keep_bad_values else Bar.of(x)
        without_logs = None
        if result.settings.log and "log" not in overrides:
            given = {**overrides, "log": False}
            without_logs = partial(
                cls.of, dataset, given, horizon, after, cache, last_regime, among
            )
        return cls(result, horizon, level, found, changes, design, slope, bar, bad, without_logs)


def _check_length(steps: int) -> None:
    if steps < FEWEST_STEPS:
        raise InputError(
            f"The history has only {steps + 1} observations, too few to learn what is usual. It "
            f"needs over {FEWEST_STEPS}, and 100 or more do better: start watching later.",
            "since",
        )


def _with_room_after(changes: Points, n: int) -> list[int]:
    return [point for point in changes if n - point >= FEWEST_STEPS]


def _firm_changes(result: Result) -> Points:
    """The changes that the automatic model finds within the result's last regime."""
    design, start = result.model.likelihood.design, result.segments[-1].start
    given = {"log": False, "seasons": None, "lags": min(len(design.lags), (design.n - start) // 4)}
    given["keep_bad_values"] = True  # any are out already
    test = {"replicates": _CHECK_REPLICATES, "seed": result.settings.seed}

    def found() -> list[int]:
        fit = run_automatic(Dataset(pd.Series(design.x[start:])), given | test)
        return [start + point for point in fit.change_points]

    key = f"history from {start} seed={result.settings.seed}"
    return tuple(result.analysis.searcher.remember(key, found))


def _thresholds(result: Result, design: Design, horizon: int, level: float) -> tuple[float, ...]:
    model, start = result.model, result.segments[-1].start
    replicates, seed = result.settings.replicates, result.settings.seed

    def simulated() -> list[float]:
        ahead = max(horizon, 2 * sequential.SHORTEST_WINDOW)
        waves: Floats = np.empty((0, model.n + ahead))
        if model.seasons.terms:
            times = np.append(model.sample.times[:-1], _times_ahead(model.sample, ahead))
            waves = model.seasons.evaluate(times)[1:]
        return thresholds(design, start, waves, level, replicates, seed)

    key = f"thresholds from {start} seed={seed} {horizon} {level} {replicates}"
    return tuple(result.analysis.searcher.remember(key, simulated))


def _times_ahead(sample: Sample, count: int) -> Floats:
    """`count` times from the last observation on: by its calendar, then by its mean step."""
    dated = min(count, sample.calendar.most_steps) if sample.calendar else count
    times = future(sample, dated)[1]
    return np.append(times, times[-1] + sample.step * np.arange(1, count - dated))[:count]
