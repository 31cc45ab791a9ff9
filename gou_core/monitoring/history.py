"""A monitor's history: the automatic model fitted to it, and the thresholds that follow."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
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

_LONGEST_RENEWED = 2000  # values, unless the first history was longer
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
    overrides: Mapping[str, Any]  # of the automatic model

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

        With `last_regime`, they are the changes that it finds. The test level is shared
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
        with progress.stage(0.0, 0.5):
            changes: Points = ()
            if last_regime:
                found = run_automatic(dataset, overrides, cache)
                after = tuple(
                    at for at in found.change_points if found.model.n - at >= FEWEST_STEPS
                )
                changes = found.change_points[len(after) :]
            result = _fitted(dataset, overrides, after, cache)
            changes = changes if last_regime else _firm_changes(result)
        level = result.settings.level / among
        return cls._learnt(result, overrides, horizon, level, changes, may_trend=not changes)

    def renewed(
        self, seen: pd.Series, labels: pd.Index, changed_at: int | None, horizon: int, plain: bool
    ) -> "History":
        """With the values `seen` since, and from a change among them on, if there was one.

        Its choices stay, but for `plain`, which ends logs. A spread keeps its hedge.
        """
        own, settings = self.result.series.set_axis(labels), self.result.settings
        whole = pd.concat([own, seen]).rename(self.result.name)
        start = self.start if changed_at is None else len(own) + changed_at
        # The regimes before it still show the seasons.
        is_seasonal = bool(self.result.model.seasons.terms)
        first = max(len(whole) - max(len(own), _LONGEST_RENEWED), 0 if is_seasonal else start)
        after = (start - first,) if start - first >= FEWEST_STEPS else ()
        first = first if after else max(first, start)
        lags = min(int(settings.lags), (len(whole) - max(first, start)) // 10)
        kept = {"log": settings.log and not plain, "seasons": settings.seasons, "lags": lags}
        given = {k: v for k, v in self.overrides.items() if k != "hedge"} | kept
        result = _fitted(Dataset(whole.iloc[first:]), given, after, self.result.analysis.cache)
        return self._learnt(result, given, horizon, self.level, (), may_trend=bool(self.slope))

    @classmethod
    def _learnt(
        cls,
        result: Result,
        overrides: Mapping[str, Any],
        horizon: int,
        level: float,
        changes: Points,
        may_trend: bool,
    ) -> "History":
        slope, cache = 0.0, result.analysis.cache
        # A shift of level looks like a trend, and so does a season that has not yet repeated.
        cycle = result.model.seasons.longest_period(result.model.sample.step)
        if may_trend and result.segments[-1].length >= 2 * cycle:
            with suppress(InputError):  # an earlier regime may be too short for one
                given = {**overrides, "basis": "trend"}
                trending = _fitted(result.dataset, given, result.change_points, cache)
                slope = clear_slope(trending.model.likelihood.design, result.segments[-1].start)
                result = trending if slope else result
        design = without_trend(result.model.likelihood.design, slope)
        with progress.stage(0.5, 1.0):
            found = _thresholds(result, design, horizon, level)
        keep = float(np.clip(1 - result.segments[-1].alpha * result.dt, 0, 1))
        x = design.x[result.segments[-1].start :]
        bar = JumpBar.of(x, keep, horizon, level)
        bad = Bar(math.inf, 1.0) if result.settings.keep_bad_values else Bar.of(x)
        return cls(result, horizon, level, found, changes, design, slope, bar, bad, overrides)


def _fitted(
    dataset: Dataset, overrides: Mapping[str, Any], points: Points, cache: Cache | None
) -> Result:
    fixed = {"change_points": points, "penalty": "sic", "uneven_steps": False}
    result = run_automatic(dataset, {**overrides, **fixed}, cache)
    _check_length(result.segments[-1].length)
    return result


def _check_length(steps: int) -> None:
    if steps < FEWEST_STEPS:
        raise InputError(
            f"The history has only {steps + 1} observations, too few to learn what is usual. It "
            f"needs over {FEWEST_STEPS}, and 100 or more do better: start watching later.",
            "since",
        )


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
