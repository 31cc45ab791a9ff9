"""How the outlook, and three simpler forecasts, would have fared on this series."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from gou_core import progress
from gou_core.arrays import Floats
from gou_core.changes import running as detect
from gou_core.changes.prediction import FORECAST_RANGES, forecast
from gou_core.errors import InputError
from gou_core.forecasting.futures import FEWEST_VALUES, QUANTILES, Futures, Learnt, quantiles
from gou_core.settings.analysis import Settings

METHODS = OUTLOOK, WALK, ONE_PROCESS, LAST_REGIME = (
    "outlook",
    "random walk",
    "one OU process",
    "last regime",
)
IN_BRIEF = OUTLOOK, WALK  # all that a record's one line needs, in half the time
FEWEST_TO_TELL = 8

_MOST_FORECASTS = 20
_FIRST_AT = 0.3  # of the series
_PATHS = 1000
_SHARES = np.array(list(QUANTILES.values()))


@dataclass(frozen=True, eq=False)
class Record:
    """Past forecasts for the same number of steps. They do not overlap, so they are independent."""

    forecasts: pd.DataFrame  # method, made and due (labels), start, outcome, and the ranges
    in_logs: bool
    methods: tuple[str, ...] = METHODS

    @classmethod
    def of(cls, today: Learnt, steps: int, methods: tuple[str, ...] = METHODS) -> "Record":
        count = len(today.dataset.series)
        first, last = max(FEWEST_VALUES, int(_FIRST_AT * count)), count - 1 - steps
        many = min(max((last - first) // steps + 1, 0), _MOST_FORECASTS)
        rows = []
        for done, at in enumerate(np.linspace(last, first, many).astype(int)[::-1].tolist()):
            progress.report(done / many)
            with suppress(InputError):  # such as a history that stood still until then
                rows += _made_at(today, at, steps, methods)
        names = ["method", "made", "due", "start", "outcome", *QUANTILES]
        return cls(pd.DataFrame(rows, columns=names), today.sample.log, methods)

    def of_method(self, method: str) -> pd.DataFrame:
        return self.forecasts[self.forecasts["method"] == method].drop(columns="method")

    @cached_property
    def table(self) -> pd.DataFrame:
        rows, of_walk = {}, self._losses(WALK).sum()
        for method in self.methods:
            own = self.of_method(method)
            rows[method] = {"forecasts": len(own)} | {
                f"coverage_{p}": own["outcome"].between(own[f"lower_{p}"], own[f"upper_{p}"]).mean()
                for p in (round(100 * share) for share in FORECAST_RANGES)
            }
            rows[method]["loss"] = self._losses(method).sum() / (of_walk or math.nan)
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")

    @property
    def against_the_walk(self) -> int:
        """1 if the outlook did better and −1 if worse, by a paired t test at 5% each; else 0."""
        gains = self._losses(WALK) - self._losses(OUTLOOK)
        if len(gains) < FEWEST_TO_TELL:
            return 0
        margin = stdtrit(len(gains) - 1, 0.95) * gains.std(ddof=1) / math.sqrt(len(gains))
        return int(gains.mean() > margin) - int(gains.mean() < -margin)

    def _losses(self, method: str) -> Floats:
        """In logs they are relative, or the years of high prices would decide."""
        own = self.of_method(method)
        losses = pinball(own[list(QUANTILES)].to_numpy(float), own["outcome"].to_numpy(float))
        return losses / own["start"].to_numpy(float) if self.in_logs else losses


def pinball(ranges: Floats, outcomes: Floats) -> Floats:
    """The mean pinball loss of each row of quantiles."""
    misses = outcomes[:, None] - ranges
    return np.maximum(_SHARES * misses, (_SHARES - 1) * misses).mean(axis=1)


def walk_ranges(x: Floats, steps: int) -> Floats:
    """The quantiles of a normal random walk with the history's σ."""
    return x[-1] + np.diff(x).std() * math.sqrt(steps) * ndtri(_SHARES)


def _made_at(today: Learnt, at: int, steps: int, methods: tuple[str, ...]) -> list[list[object]]:
    """A row a method, from the values up to `at`. Logs, seasons and any ratio are chosen anew."""
    then = Learnt.of(today.dataset.taken(slice(at + 1)), today.overrides)
    sample, due = then.sample, today.dataset.taken([at + steps])
    outcome = due.series
    if sample.spread and due.against is not None:
        outcome = sample.spread.between(due.series, due.against)

    def of_a_fit(points: tuple[()] | None) -> Floats:
        given = {"log": sample.log, "hedge": then.settings.hedge, "change_points": points}
        fit = detect.run(then.latest, Settings.of(published=True, keep_bad_values=False, **given))
        return forecast(fit, steps).to_numpy()[-1]

    ranges: dict[str, Callable[[], Floats]] = {
        OUTLOOK: lambda: quantiles(Futures.of(then, steps, _PATHS).values[-1]),
        WALK: lambda: sample.in_data_units(walk_ranges(sample.x, steps)),
        ONE_PROCESS: lambda: of_a_fit(()),
        LAST_REGIME: lambda: of_a_fit(None),
    }
    ends = sample.labels[-1], outcome.index[0], sample.series.iloc[-1], outcome.iloc[0]
    return [[method, *ends, *ranges[method]()] for method in methods]
