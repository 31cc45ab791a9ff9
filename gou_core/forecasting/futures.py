"""What is learnt from a series, and the simulated futures from which every answer is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.changes.automatic import automatic_settings
from gou_core.changes.inference.choosing import logs_magnify
from gou_core.changes.model import Model
from gou_core.changes.prediction import FORECAST_RANGES, future
from gou_core.data.dataset import REGRESSORS, SHARED_REGRESSORS, Dataset
from gou_core.data.sample import Sample
from gou_core.errors import InputError
from gou_core.forecasting.bounds import Bounds
from gou_core.forecasting.clustering import Clustering, fit_clustering
from gou_core.forecasting.coming_paths import coming_paths
from gou_core.forecasting.jumps import Jumps, as_steps, without_jumps
from gou_core.forecasting.regime import PresentRegime, reverting_regime
from gou_core.forecasting.reverting_mix import Mix, fit_mix
from gou_core.model.scale import rounding
from gou_core.settings.analysis import Settings

PATHS = 4000
FEWEST_VALUES, MOST_VALUES = 30, 20_000  # of a longer series, the latest are used
SHORT_HISTORY = 100

# Of the model, only the seasons and the bad values are wanted.
_ONLY_SEASONS = {"lags": 0, "sigma": "realised", "volatility": "local", "uneven_steps": False}

# The columns of a table of ranges, each with its quantile.
QUANTILES = {"median": 0.5} | {
    f"{end}_{round(100 * share)}": (1 + sign * share) / 2
    for share in FORECAST_RANGES
    for end, sign in (("lower", -1), ("upper", 1))
}


class Motion(NamedTuple):
    """How a series moves between its jumps, on the model's scale and less its seasons."""

    start: int  # from where it was learnt
    last_two: Floats
    mix: Mix
    noise: Clustering

    @classmethod
    def of(cls, x: Floats, moved: np.ndarray, regime: PresentRegime | None) -> "Motion":
        needed = np.clip(len(x) / 2, FEWEST_VALUES, SHORT_HISTORY)
        start = regime.arrival if regime and len(x) - regime.arrival >= needed else 0
        mix = fit_mix(x[start:], moved[start:])
        return cls(start, x[-2:], mix, fit_clustering(mix.surprises, moved[start + 1 :]))


@dataclass(frozen=True, eq=False)
class Learnt:
    """A series, taken apart into its seasons, its jumps and the motion between them."""

    dataset: Dataset
    overrides: Mapping[str, Any]
    latest: Dataset  # the part that is learnt from
    settings: Settings
    model: Model
    jumps: Jumps
    motion: Motion | None = None  # None if it stands still between its jumps
    regime: PresentRegime | None = None

    @classmethod
    def of(cls, dataset: Dataset, overrides: Mapping[str, Any]) -> "Learnt":
        """From a dataset that is cut to its range. What `overrides` leave open is chosen."""
        if (count := len(dataset.series)) < FEWEST_VALUES:
            raise InputError(
                f"An outlook needs at least {FEWEST_VALUES} values, and this series has {count}. "
                "Use a longer series, or a wider range.",
                "data",
            )
        latest = dataset.without(REGRESSORS, SHARED_REGRESSORS).taken(slice(-MOST_VALUES, None))
        settings = automatic_settings(latest, {**overrides, **_ONLY_SEASONS})
        if settings.log and "log" not in overrides:
            values = latest.series.to_numpy()
            is_rate = logs_magnify(values) or as_steps(values, np.diff(values) != 0)
            settings = settings.changed(log=not is_rate)
        model = Model.prepare(latest, settings)
        sample = model.sample
        x = sample.x.copy()
        # A last value that stands out may be a fresh jump, whose chance is weighed below.
        if sample.n in sample.left_out and not (sample.log and sample.series.iloc[-1] <= 0):
            x[-1] = np.log(sample.series.iloc[-1]) if sample.log else sample.series.iloc[-1]
        moved = np.abs(np.diff(x)) > rounding(x)
        if not model.seasons.terms and (steps := as_steps(x, moved)):
            return cls(dataset, overrides, latest, settings, model, steps)
        seasons = model.season_at(sample.times, np.arange(sample.n + 1))
        x, jumps = without_jumps(x - seasons, moved)
        default = {**overrides, "log": settings.log}
        if not (model.seasons.terms or sample.has_uneven_dates):  # it would seek them in vain too
            default["seasons"] = None
        regime = reverting_regime(latest, Settings.of(**default))
        motion = Motion.of(x, moved, regime)
        return cls(dataset, overrides, latest, settings, model, jumps, motion, regime)

    @property
    def sample(self) -> Sample:
        return self.model.sample


@dataclass(frozen=True, eq=False)
class Futures:
    learnt: Learnt
    labels: pd.Index  # of the last observation and each further step
    values: Floats  # in the series' units: a row a label, and a column a future
    held_by: Mapping[str, float]  # the floor and the cap, if they hold any of the futures back

    @classmethod
    def of(cls, learnt: Learnt, steps: int, paths: int = PATHS) -> "Futures":
        sample, random = learnt.sample, np.random.default_rng(learnt.settings.seed)
        labels, times, _ = future(sample, steps)
        if motion := learnt.motion:
            x = coming_paths(motion.last_two, motion.mix, motion.noise, (steps, paths), random)
        else:
            x = np.zeros((steps + 1, paths))
        x += learnt.jumps.coming(steps, paths, random)
        x += learnt.model.season_at(times, sample.n + np.arange(steps + 1))[:, None]
        last, values = sample.series.iloc[-1], sample.in_data_units(x)
        if not motion:
            values = last * values if sample.log else last + values
        bounds = Bounds.of(np.delete(sample.series.to_numpy(), sample.left_out), learnt.dataset)
        bounds = bounds if motion else bounds._replace(margins=(0, 0))  # a step keeps its size
        passed = {"floor": values[-1] < bounds.floor, "cap": values[-1] > bounds.cap}
        held_by = {name: getattr(bounds, name) for name, each in passed.items() if each.any()}
        values = bounds.kept_to(values)
        values[0] = last
        return cls(learnt, labels, values, held_by)

    @property
    def name(self) -> str:
        spread = self.learnt.sample.spread
        return spread.name if spread else self.learnt.dataset.name

    @property
    def steps(self) -> int:
        return len(self.labels) - 1

    @property
    def last(self) -> float:
        return float(self.values[0, 0])

    @cached_property
    def ranges(self) -> pd.DataFrame:
        return pd.DataFrame(quantiles(self.values), self.labels, list(QUANTILES))


def quantiles(values: Floats) -> Floats:
    """Along the last axis. Sorting is several times faster than `np.quantile`."""
    places = np.multiply(list(QUANTILES.values()), values.shape[-1]).astype(int)
    return np.sort(values)[..., places]
