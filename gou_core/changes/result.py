"""A partition of a series, with the parts that every table, figure and export is made from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from gou_core import checks
from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.event import DRIFT
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.inference.hedge import ratio_error
from gou_core.changes.methods import method_for
from gou_core.changes.methods.base import Method
from gou_core.changes.model import Model
from gou_core.changes.regimes import Estimates, regime_table, standard_errors
from gou_core.data.dataset import Dataset
from gou_core.model.regression import Segment
from gou_core.settings.analysis import Settings

# By simulation: a search of a random walk is like the best of this × (n / length) × (n / h) tries.
_TRIES = 25
_TRIES_WITHOUT_CHANGE = 6  # makes the test of reversion about a 1% one if no change was found
_LONGEST_CURVE = 100  # how far the curve has every m; beyond that, just the fit's and one past it
_PAST_THE_OPTIMUM = 3  # changes


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A method's answer. Tables are made on first use, and given as copies."""

    analysis: Analysis
    change_points: Points  # positions in `series` of the observations that start a new regime

    @property
    def dataset(self) -> Dataset:
        """The series as it was given, with its source."""
        return self.analysis.dataset

    @property
    def settings(self) -> Settings:
        """The keywords of `detect` that repeat this fit.

        Whatever "auto" or the automatic model chose is filled in. A setting left to its default
        stays None: `min_length`, `dt` and `sigma` on the fit itself give the values used.
        """
        return self.analysis.settings

    @property
    def model(self) -> Model:
        """The sample, the basis and the likelihood."""
        return self.analysis.model

    @cached_property
    def segments(self) -> list[Segment]:
        """The regression of each regime."""
        return self.model.likelihood.segments(self.change_points)

    @cached_property
    def estimates(self) -> list[Estimates]:
        """What `regimes` holds, as an object for each regime."""
        own_sigmas = any(each.kind != DRIFT for each in self.analysis.story.changes)
        errors = standard_errors(
            self.model, self.segments, self.settings.published and not own_sigmas
        )
        return [
            Estimates.of(self.model, each, self._stretches_like(each), own_sigmas, its_errors)
            for each, its_errors in zip(self.segments, errors, strict=True)
        ]

    @cached_property
    def profiles(self) -> list[Profile]:
        """The likelihood profile of each change point."""
        return method_of(self).profiles(self.estimates)

    @cached_property
    def partitions(self) -> dict[int, Points]:
        """The best change points for each m of `criterion`."""
        past = _PAST_THE_OPTIMUM if self.settings.max_changes is None else 0
        counts = (each.n_changes for each in (self, self.optimum))
        reach = max([self.settings.reach, *(m + past for m in counts if m <= _LONGEST_CURVE)])
        return method_of(self).partitions(reach)

    @cached_property
    def optimum(self) -> Self:
        """The search's own answer: this result itself, unless m or the dates were given."""
        if self.settings.n_changes is None and self.settings.change_points is None:
            return self
        return self._searched(None)

    @property
    def change_dates(self) -> tuple[Any, ...]:
        """The change points' labels."""
        return self.model.sample.labels_at(self.change_points)

    @property
    def n_changes(self) -> int:
        """m, the number of change points."""
        return len(self.change_points)

    @property
    def series(self) -> pd.Series:
        """The observations analysed: within the chosen range, and before logs."""
        return self.model.sample.series.copy(deep=False)

    @property
    def full_series(self) -> pd.Series:
        """The series as it was given, whatever the range."""
        series, against = self.dataset.series, self.dataset.against
        spread = self.model.sample.spread
        if spread and against is not None:
            return spread.between(series, against)
        return series.copy(deep=False)

    @property
    def name(self) -> str:
        """The name of the series, or the formula of the spread."""
        spread = self.model.sample.spread
        return spread.name if spread else self.dataset.name

    @property
    def legs(self) -> tuple[pd.Series, pd.Series] | None:
        """The two series of a spread on their common dates, whatever the range."""
        series, against = self.dataset.series, self.dataset.against
        return None if against is None else (series.copy(deep=False), against.copy(deep=False))

    @property
    def hedge(self) -> float | None:
        """The ratio of a spread, as given or as fitted to the whole range."""
        spread = self.model.sample.spread
        return spread.hedge if spread else None

    @property
    def hedge_error(self) -> float | None:
        """The standard error of a fitted `hedge`, which allows for the spread's memory."""
        design = self.model.likelihood.design
        return None if design.fitted_leg is None else ratio_error(design, self.segments)

    @property
    def min_length(self) -> int:
        """h, as given or as chosen."""
        return self.analysis.searcher.min_length

    @property
    def penalty(self) -> float:
        """φ as a number. Any charge for a date is shared out among a regime's parameters."""
        return self.analysis.penalty

    @property
    def dt(self) -> float:
        """The time step, in years."""
        return self.model.sample.dt

    @property
    def sigma(self) -> float:
        """The volatility of the whole series. Each regime's is its `residual_sigma`."""
        return self.model.likelihood.sigma

    @property
    def log_likelihood(self) -> float:
        """logℓ, against a random walk with no drift."""
        return self.model.likelihood.log_likelihood(self.segments)

    @property
    def sse(self) -> float:
        """The sum of squared residuals, after any weights."""
        return _sse(self.segments)

    @property
    def ic(self) -> float:
        """−2 logℓ + the penalty for the parameters of all m + 1 regimes, and for any dates."""
        return self.model.likelihood.ic(self.segments, self.analysis.charges)

    @property
    def regimes(self) -> pd.DataFrame:
        """A row for each regime. `half_life` is in years; NaN stands where α ≤ 0 gives none."""
        return self._regimes.copy(deep=False)

    @property
    def criterion(self) -> pd.DataFrame:
        """log_likelihood, sse and ic of the best partition for each m."""
        return self._criterion.copy(deep=False)

    def at(self, n_changes: int) -> Self:
        """The fit that the same data and settings give with this `n_changes`."""
        n_changes = checks.whole_number(n_changes, 0, "The number of changes m", "n_changes")
        found = self._searched(n_changes)
        # Refitted weights can settle on other dates, and one fit has one answer for its own m.
        is_own = n_changes == self.n_changes and self.settings.change_points is None
        return self if is_own and found.change_points != self.change_points else found

    def _stretches_like(self, segment: Segment) -> float:
        """From about how many stretches the search picked this regime; see `reversion.bar_for`."""
        if self.settings.change_points is not None or self.settings.n_changes == len(
            self.model.known
        ):
            return self.n_changes + 1
        # Only a search for changes of drift picks stretches by how they revert.
        if not self.analysis.story.of_kind(DRIFT):
            return _TRIES_WITHOUT_CHANGE * (self.n_changes + 1)
        return _TRIES * (self.model.n / segment.length) * (self.model.n / self.min_length)

    def _searched(self, n_changes: int | None) -> Self:
        found = result_of(method_of(self).at(n_changes))
        return type(self)(found.analysis, found.change_points)

    @cached_property
    def _regimes(self) -> pd.DataFrame:
        return regime_table(self.model.sample, self.estimates)

    @cached_property
    def _criterion(self) -> pd.DataFrame:
        likelihood = self.model.likelihood
        rows = [
            (
                likelihood.log_likelihood(segments),
                _sse(segments),
                likelihood.ic(segments, self.analysis.charges),
            )
            for segments in map(likelihood.segments, self.partitions.values())
        ]
        index = pd.Index(list(self.partitions), name="m")
        return pd.DataFrame(rows, index=index, columns=["log_likelihood", "sse", "ic"])


def result_of(method: Method) -> Result:
    return Result(replace(method.analysis, story=method.story), method.story.points)


def method_of(result: Result) -> Method:
    """The method whose answer this is."""
    return method_for(result.settings)(result.analysis, result.analysis.story)


def beyond_the_cap(result: Result) -> int | None:
    """The m of the optimum, if a cap on m kept the search from it."""
    if result.settings.cap is None or result.optimum is not result:
        return None
    count = _uncapped(result, result.penalty)
    return count if count > result.n_changes else None


def falls_further(result: Result, penalty: float) -> bool:
    """Whether the criterion with this φ has its minimum at an m that `criterion` lacks."""
    return _uncapped(result, penalty) not in result.partitions


def _uncapped(result: Result, penalty: float) -> int:
    if result.settings.is_automatic:  # which does not choose by a criterion
        return result.n_changes
    cost = result.model.likelihood.cost_of_change(penalty)
    return len(result.analysis.searcher.penalised(cost))


def scores_at(result: Result, points: Points) -> tuple[float, float]:
    """The logℓ and IC of other points under a result's weights, to compare with its own."""
    likelihood = result.model.likelihood
    segments = likelihood.segments(points)
    return likelihood.log_likelihood(segments), likelihood.ic(segments, result.analysis.charges)


def _sse(segments: list[Segment]) -> float:
    return sum(segment.sse for segment in segments)
