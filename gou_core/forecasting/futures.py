"""What is learnt from a series, and the simulated futures from which every answer is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.changes.automatic import automatic_settings
from gou_core.changes.model import Model
from gou_core.changes.prediction import FORECAST_RANGES, future
from gou_core.data.dataset import REGRESSORS, SHARED_REGRESSORS, Dataset
from gou_core.data.sample import Sample
from gou_core.errors import InputError
from gou_core.forecasting.clustering import Clustering, fit_clustering
from gou_core.forecasting.coming_paths import coming_paths
from gou_core.forecasting.outliers import FreshJump, without_jumps
from gou_core.forecasting.reverting_mix import Mix, fit_mix
from gou_core.model.scale import ECHO_FADES, rounding
from gou_core.settings.analysis import Settings

PATHS = 4000
FEWEST_VALUES, MOST_VALUES = 30, 20_000  # of a longer series, the latest are used

# Of the model, only the seasons and the bad values are wanted.
_ONLY_SEASONS = {"lags": 0, "sigma": "realised", "volatility": "local", "uneven_steps": False}

# The columns of a table of ranges, each with its quantile.
QUANTILES = {"median": 0.5} | {
    f"{end}_{round(100 * share)}": (1 + sign * share) / 2
    for share in FORECAST_RANGES
    for end, sign in (("lower", -1), ("upper", 1))
}


@dataclass(frozen=True, eq=False)
class Learnt:
    """A series, taken apart into its seasons, its pull, its noise and any fresh jumps."""

    dataset: Dataset
    overrides: Mapping[str, Any]
    latest: Dataset  # the part that is learnt from
    settings: Settings
    model: Model
    last_two: Floats  # on the model's scale, less the seasons
    mix: Mix
    noise: Clustering
    fresh: list[FreshJump]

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
        model = Model.prepare(latest, settings)
        sample = model.sample
        x = sample.x.copy()
        # A last value that stands out may be a fresh jump, whose chance is weighed below.
        if sample.n in sample.left_out and not (sample.log and sample.series.iloc[-1] <= 0):
            x[-1] = np.log(sample.series.iloc[-1]) if sample.log else sample.series.iloc[-1]
        moved = np.abs(np.diff(x)) > rounding(x)
        seasons = model.season_at(sample.times, np.arange(sample.n + 1))
        x, fresh = without_jumps(x - seasons, moved)
        mix = fit_mix(x, moved)
        noise = fit_clustering(mix.surprises, moved[1:])
        return cls(dataset, overrides, latest, settings, model, x[-2:], mix, noise, fresh)

    @property
    def sample(self) -> Sample:
        return self.model.sample


@dataclass(frozen=True, eq=False)
class Futures:
    learnt: Learnt
    labels: pd.Index  # of the last observation and each further step
    values: Floats  # in the series' units: a row a label, and a column a future

    @classmethod
    def of(cls, learnt: Learnt, steps: int, paths: int = PATHS) -> "Futures":
        sample, random = learnt.sample, np.random.default_rng(learnt.settings.seed)
        labels, times, _ = future(sample, steps)
        x = coming_paths(learnt.last_two, learnt.mix, learnt.noise, (steps, paths), random)
        for jump in learnt.fresh:
            fades = random.random(paths) > jump.chance
            x[:, fades] -= jump.size * (1 - ECHO_FADES ** np.arange(steps + 1))[:, None]
        x += learnt.model.season_at(times, sample.n + np.arange(steps + 1))[:, None]
        values = sample.in_data_units(x)
        values[0] = sample.series.iloc[-1]
        return cls(learnt, labels, values)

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
