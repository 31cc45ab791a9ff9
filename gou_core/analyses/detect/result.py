"""A partition of a series, with the parts that every table, figure and export is made from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import pandas as pd

from gou_core import checks
from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.dating import story_profiles
from gou_core.analyses.detect.model import Model
from gou_core.analyses.detect.regimes import Estimates, regime_table
from gou_core.analyses.detect.story import DRIFT
from gou_core.arrays import Points
from gou_core.data.dataset import Dataset
from gou_core.inference.date_sets import Profile, profiles
from gou_core.inference.hedge import ratio_error
from gou_core.model.regression import Segment
from gou_core.settings.analysis import Settings

# By simulation: a search of a random walk is like the best of this × (n / length) × (n / h) tries.
_TRIES = 25
_TRIES_WITHOUT_CHANGE = 6  # makes the test of reversion about a 1% one if no change was found
_LONGEST_CURVE = 50  # how far the curve follows a fit that has more than `max_changes`


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An analysis with its change points. Tables are made on first use, and given as copies."""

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
        return [Estimates.of(self.model, s, self._stretches_like(s)) for s in self.segments]

    @cached_property
    def profiles(self) -> list[Profile]:
        """The likelihood profile of each change point."""
        if story := self.analysis.current_story:
            return story_profiles(self.model, story, self.estimates, self.min_length)
        return profiles(self.model.likelihood, self.change_points, self.min_length)

    @cached_property
    def partitions(self) -> dict[int, Points]:
        """The best change points for each m of `criterion`."""
        reach = self.settings.max_changes
        for result in (self, self.optimum):
            if result.n_changes <= _LONGEST_CURVE:
                reach = max(reach, result.n_changes)
        curve = self.analysis.searcher.curve(reach)
        if self.settings.change_points is None:
            curve.setdefault(self.n_changes, self.change_points)
        return dict(sorted(curve.items()))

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
        """φ as a number."""
        return self.analysis.penalty

    @property
    def dt(self) -> float:
        """The time step, in years."""
        return self.model.sample.dt

    @property
    def sigma(self) -> float:
        """The volatility of the whole series. `regimes` has each regime's."""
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
        """−2 logℓ + φ × the number of parameters, counting those of all m + 1 regimes."""
        return self.model.likelihood.ic(self.segments, self.penalty)

    @property
    def regimes(self) -> pd.DataFrame:
        """A row for each regime. `half_life` is in years; NaN stands where α ≤ 0 gives none."""
        return self._regimes.copy(deep=False)

    @property
    def criterion(self) -> pd.DataFrame:
        """log_likelihood, sse and ic of the best partition for each m."""
        return self._criterion.copy(deep=False)

    def at(self, n_changes: int) -> Self:
        """The best fit with another number of change points.

        Parameters
        ----------
        n_changes : m. One that is in `criterion` needs no new search

        Returns
        -------
        A fit of the same data with the same settings.
        """
        n_changes = checks.whole_number(n_changes, 0, "The number of changes m", "n_changes")
        self.analysis.searcher.curve(self.settings.max_changes)
        return self._searched(n_changes)

    def _stretches_like(self, segment: Segment) -> float:
        """From about how many stretches the search picked this regime; see `reversion.bar_for`."""
        if self.settings.change_points is not None or self.settings.n_changes == len(
            self.model.known
        ):
            return self.n_changes + 1
        # Only a search for changes of drift picks stretches by how they revert.
        story = self.analysis.current_story
        if self.change_points == self.model.known or (story and not story.of_kind(DRIFT)):
            return _TRIES_WITHOUT_CHANGE * (self.n_changes + 1)
        return _TRIES * (self.model.n / segment.length) * (self.model.n / self.min_length)

    def _searched(self, n_changes: int | None) -> Self:
        analysis = self.analysis.changed(n_changes=n_changes, change_points=None)
        if n_changes is None and not self.analysis.searcher.most_changes:  # h leaves no room
            return type(self)(analysis.changed(max_changes=0), ())
        return type(self)(analysis, analysis.solve())

    @cached_property
    def _regimes(self) -> pd.DataFrame:
        table = regime_table(self.model.sample, self.estimates)
        return (
            table.assign(sigma=table["residual_sigma"]) if self.analysis.has_own_sigmas else table
        )

    @cached_property
    def _criterion(self) -> pd.DataFrame:
        likelihood = self.model.likelihood
        rows = [
            (
                likelihood.log_likelihood(segments),
                _sse(segments),
                likelihood.ic(segments, self.penalty),
            )
            for segments in map(likelihood.segments, self.partitions.values())
        ]
        index = pd.Index(list(self.partitions), name="m")
        return pd.DataFrame(rows, index=index, columns=["log_likelihood", "sse", "ic"])


def _sse(segments: list[Segment]) -> float:
    return sum(segment.sse for segment in segments)
