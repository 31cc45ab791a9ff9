"""A partition of a series, and everything that can be computed from it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from gou_core import checks
from gou_core.arrays import Floats, Points
from gou_core.errors import InputError
from gou_core.inference.calibration import Significance
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.date_sets import Profile, profiles
from gou_core.inference.diagnostics import Diagnostics, diagnose
from gou_core.inference.regression import Segment
from gou_core.results import model_check, regimes, sensitivity
from gou_core.results.analysis import Analysis

_LONGEST_CURVE = 50  # how far the curve follows a fit that has more than `max_changes`


class Result:
    """Read-only. Tables are computed on first use, and each access returns a fresh copy.

    Underscored members are for the library's own figures and exports.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._problem = analysis.problem
        self._settings = analysis.settings
        self._likelihood = analysis.problem.likelihood
        self._points = analysis.solve()

    @property
    def change_points(self) -> Points:
        """Positions in `series` of the observations at which a new regime starts."""
        return self._points

    @property
    def change_dates(self) -> tuple[Any, ...]:
        """The change points' labels."""
        return self._labels_at(self._points)

    @property
    def n_changes(self) -> int:
        return len(self._points)

    @property
    def series(self) -> pd.Series:
        """The observations analysed: within the chosen range, and before logs."""
        return self._problem.sample.series.copy(deep=False)

    @property
    def full_series(self) -> pd.Series:
        """The series as it was given, whatever the range."""
        return self._problem.source.copy(deep=False)

    @property
    def min_length(self) -> int:
        return self._analysis.searcher.min_length

    @property
    def penalty(self) -> float:
        """φ as a number."""
        return self._analysis.penalty

    @property
    def dt(self) -> float:
        return self._problem.sample.dt

    @property
    def sigma(self) -> float:
        """The volatility of the whole series. `regimes` has each regime's."""
        return self._likelihood.sigma

    @property
    def log_likelihood(self) -> float:
        return self._likelihood.of(self._segments)

    @property
    def sse(self) -> float:
        return _sse(self._segments)

    @property
    def ic(self) -> float:
        """−2 logℓ + (m + 1) × parameters × φ."""
        return self._likelihood.ic(self._segments, self.penalty)

    @property
    def regimes(self) -> pd.DataFrame:
        """A row for each regime. `half_life` is in years; NaN stands where α ≤ 0 gives none."""
        return self._regimes.copy(deep=False)

    @property
    def criterion(self) -> pd.DataFrame:
        """log_likelihood, sse and ic of the best partition for each m."""
        return self._criterion.copy(deep=False)

    def at(self, n_changes: int) -> Self:
        """The best fit with this many change points. An m in `criterion` needs no new search."""
        n_changes = checks.whole_number(n_changes, 0, "The number of changes m", "n_changes")
        self._analysis.searcher.curve(self._settings.max_changes)
        return type(self)(self._analysis.changed(n_changes=n_changes, change_points=None))

    def significance(
        self, level: float | None = None, replicates: int | None = None, seed: int | None = None
    ) -> Significance:
        """Test "no change at all" by bootstrap. Arguments left out are those of `detect`."""
        given = {"level": level, "replicates": replicates, "seed": seed}
        overrides = {name: value for name, value in given.items() if value is not None}
        return self._analysis.changed(penalty=self.penalty, **overrides).significance()

    def date_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each change point's likelihood-ratio set, with its neighbours held fixed.

        `lower` and `upper` bound the set. It may be in `pieces`, whose ends `dates` labels.
        `gain` is the rise in logℓ that the change point brings.
        """
        level = checks.probability(level, "The level", "level", 0.95)
        labels = self._problem.sample.labels
        sets = [profile.pieces(level) for profile in self._profiles]
        lower = np.array([pieces[0][0] for pieces in sets], dtype=int)
        upper = np.array([pieces[-1][1] for pieces in sets], dtype=int)
        points = np.array(self._points, dtype=int)
        return pd.DataFrame(
            {
                "change_point": points,
                "date": labels[points],
                "lower": lower,
                "upper": upper,
                "lower_date": labels[lower],
                "upper_date": labels[upper],
                "gain": [profile.gain for profile in self._profiles],
                "pieces": [tuple(pieces) for pieces in sets],
                "dates": [tuple((labels[a], labels[b]) for a, b in pieces) for pieces in sets],
            }
        )

    def likelihood_profile(self, index: int) -> pd.Series:
        """The gain in logℓ at each date that `change_points[index]` could take."""
        if checks.whole_number(index, 0, "The index", "index") >= self.n_changes:
            raise InputError(
                f"There is no change point {index}: the fit has {self.n_changes}, counted from 0.",
                "index",
            )
        profile = self._profiles[int(index)]
        labels = self._problem.sample.labels[profile.first : profile.first + len(profile.gains)]
        return pd.Series(profile.gains, index=labels, name="gain")

    def parameter_intervals(
        self, level: float = 0.95, bias_corrected: bool = False
    ) -> pd.DataFrame:
        """estimate, lower and upper by (regime, parameter), taking the dates as known.

        `bias_corrected` lowers α by up to 4 / (the regime's years), and refits the rest to it.
        """
        level = checks.probability(level, "The level", "level", 0.95)
        return regimes.interval_table(self._problem, self._segments, level, bias_corrected)

    def penalty_path(self) -> pd.DataFrame:
        """Which m of `criterion` wins for which φ."""
        by_m = dict(zip(self._curve, self._criterion["log_likelihood"], strict=True))
        path = sensitivity.penalty_ranges(by_m, self._likelihood.parameters)
        return path.join(self._partition_table(self._curve, "m")[["change_points", "dates"]])

    def sensitivity(self, min_lengths: Iterable[int] | None = None) -> pd.DataFrame:
        """The change points found at each h; by default from a quarter of this h to four times."""
        if min_lengths is None:
            min_lengths = sensitivity.default_min_lengths(self._analysis)
        found = sensitivity.points_by_min_length(self._analysis, min_lengths)
        return self._partition_table(found, "min_length")

    def diagnostics(self) -> Diagnostics:
        """Standardised residuals, their autocorrelations and quantiles, each with a reading."""
        sample, settings = self._problem.sample, self._settings
        residuals = regimes.standardised_residuals(self._problem, self._segments)
        has_years = sample.dates is not None and sample.step < 0.3 and sample.n * sample.step > 2
        return diagnose(
            pd.Series(residuals, index=sample.labels[1:], name="standardised_residual"),
            sample.times[:-1] if has_years and settings.basis.size == 1 else None,
            settings.volatility,
            settings.penalty == CALIBRATED,
        )

    def to_frame(self) -> pd.DataFrame:
        """The series with its regime, long-run level (in the series' units) and residual."""
        return regimes.observation_table(self._problem, self._segments, self._settings.log)

    def simulate(self, paths: int = 1, seed: int = 0) -> pd.DataFrame:
        """Paths of the fitted model from the first observation, a column each."""
        paths = checks.whole_number(paths, 1, "The number of paths", "paths")
        random = np.random.default_rng(checks.whole_number(seed, 0, "The seed", "seed"))
        x = [model_check.fitted_path(self._problem, self._segments, random) for _ in range(paths)]
        return pd.DataFrame(self._in_data_units(np.array(x).T), index=self._problem.sample.labels)

    def forecast(self, steps: int | None = None) -> pd.DataFrame:
        """The median and the 50%, 80% and 95% ranges if the last regime goes on unchanged."""
        steps = max(self._problem.n // 10, 1) if steps is None else steps
        steps = checks.whole_number(steps, 1, "The number of steps", "steps")
        table = model_check.forecast_table(self._problem, self._segments[-1], steps)
        return pd.DataFrame(self._in_data_units(table.to_numpy()), table.index, table.columns)

    @cached_property
    def _segments(self) -> list[Segment]:
        return self._likelihood.segments(self._points)

    @cached_property
    def _regimes(self) -> pd.DataFrame:
        return regimes.regime_table(self._problem, self._segments, self._settings.log)

    @cached_property
    def _profiles(self) -> list[Profile]:
        return profiles(self._likelihood, self._points, self.min_length)

    @cached_property
    def _curve(self) -> dict[int, Points]:
        reach = self._settings.max_changes
        for fit in (self, self._optimum):
            if fit.n_changes <= _LONGEST_CURVE:
                reach = max(reach, fit.n_changes)
        curve = self._analysis.searcher.curve(reach)
        if self._settings.change_points is None:
            curve.setdefault(self.n_changes, self._points)
        return dict(sorted(curve.items()))

    @cached_property
    def _criterion(self) -> pd.DataFrame:
        likelihood = self._likelihood
        rows = [
            (likelihood.of(segments), _sse(segments), likelihood.ic(segments, self.penalty))
            for segments in map(likelihood.segments, self._curve.values())
        ]
        index = pd.Index(list(self._curve), name="m")
        return pd.DataFrame(rows, index=index, columns=["log_likelihood", "sse", "ic"])

    @cached_property
    def _optimum(self) -> Self:
        """The search's own answer, where the user gave m or the dates."""
        if self._settings.n_changes is None and self._settings.change_points is None:
            return self
        return type(self)(self._analysis.changed(n_changes=None, change_points=None))

    def _labels_at(self, points: Points) -> tuple[Any, ...]:
        return tuple(self._problem.sample.labels[list(points)].tolist())

    def _partition_table(self, partitions: dict[int, Points], key: str) -> pd.DataFrame:
        rows = [(len(points), points, self._labels_at(points)) for points in partitions.values()]
        index = pd.Index(list(partitions), name=key)
        return pd.DataFrame(rows, index=index, columns=["n_changes", "change_points", "dates"])

    def _in_data_units(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(x) if self._settings.log else x


def _sse(segments: list[Segment]) -> float:
    return sum(segment.sse for segment in segments)
