"""A user's series, checked and put on a time axis."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core.arrays import Floats, Integers, Points
from gou_core.data.calendar import Calendar
from gou_core.data.labels import ORIGIN, YEAR, dates_of, label_text, span_of_label
from gou_core.errors import InputError

UNDATED_STEP = 1 / 252

_HOUR = pd.Timedelta(hours=1) / YEAR
LONG_GAP, _LONGEST_HOLIDAY = 3.5, pd.Timedelta(days=14) / YEAR  # in usual steps; in years
_STRETCHED = 1.25
_MOSTLY = 2 / 3
ANOTHER_PACE = 5  # long steps in a row
_LARGEST, _SMALLEST_RANGE = 1e100, 1e-100  # squares and their sums must stay within a float


@dataclass(frozen=True, eq=False)
class Spread:
    """a − hedge × b. In logs, the series whose logs are taken is a / b^hedge."""

    legs: tuple[pd.Series, pd.Series]
    hedge: float
    log: bool
    fitted_leg: Floats | None  # b in the model's units, if the hedge was fitted to it

    @property
    def name(self) -> str:
        a, b = self.leg_names
        size = f"{abs(self.hedge):.4g}"
        if self.log:
            power = "" if abs(self.hedge) == 1 else f"^{size}"
            return f"{a} {'/' if self.hedge >= 0 else '×'} {b}{power}"
        factor = "" if abs(self.hedge) == 1 else f"{size} × "
        return f"{a} {'−' if self.hedge >= 0 else '+'} {factor}{b}"

    @property
    def leg_names(self) -> tuple[str, str]:
        a, b = (leg.name for leg in self.legs)
        return "A" if a is None else str(a), "B" if b is None else str(b)

    def between(self, first: pd.Series, second: pd.Series) -> pd.Series:
        a, b = first.to_numpy(), second.to_numpy()
        with np.errstate(all="ignore"):
            values = np.where(b > 0, a / b**self.hedge, np.nan) if self.log else a - self.hedge * b
        return pd.Series(values, first.index, name=self.name)


class Regressor(NamedTuple):
    name: str
    values: Floats  # one for each step
    held: float  # its value in a forecast that is told no other
    shared: bool = False


@dataclass(frozen=True, eq=False)
class Sample:
    """The observations x_0..x_n that are analysed, with their time axis."""

    series: pd.Series  # as given, within the chosen range
    x: Floats  # what the model describes: the values or their logs, bridged where left out
    dates: pd.DatetimeIndex | None
    dt: float
    log: bool
    knows_years: bool  # from its dates, or from a Δt that was given
    left_out: Integers  # the positions of bad values
    spread: Spread | None = None
    regressors: tuple[Regressor, ...] = ()

    @classmethod
    def prepare(
        cls, series: pd.Series, log: bool, dt: float | None, left_out: Integers
    ) -> "Sample":
        x = bridged(series.to_numpy(), left_out)
        check_values(pd.Series(x, series.index) if len(left_out) else series, log)
        _check_variation(x)
        dates = dates_of(series.index)
        if dates is not None:
            _check_dates(series.index, dates)
        knows_years = dates is not None or dt is not None
        if dt is None:
            dt = UNDATED_STEP if dates is None else _mean_step(dates)
        return cls(series, np.log(x) if log else x, dates, dt, log, knows_years, left_out)

    @property
    def n(self) -> int:
        return len(self.x) - 1

    @property
    def labels(self) -> pd.Index:
        return self.series.index

    @cached_property
    def step(self) -> float:
        """The mean step on the basis's clock. It is Δt unless the user set Δt on dated data."""
        return self.dt if self.dates is None else _mean_step(self.dates)

    @cached_property
    def step_without_gaps(self) -> float | None:
        """The usual step in years, if long gaps stretch the mean one by a quarter or more."""
        if not (is_long := self._long_steps(0.5)).any():
            return None
        usual = float(np.diff(self.times)[~is_long].mean())
        return usual if 0 < _STRETCHED * usual <= self.step and is_long.mean() < 0.1 else None

    @property
    def has_uneven_dates(self) -> bool:
        """Whether its steps differ widely, or it is observed at another pace for a while."""
        if self.calendar is None or self._changes_pace:
            return self._changes_pace
        steps = np.diff(self.times)
        # Trading days keep their one usual step, even where a shifting hour hides their timetable.
        is_usual = np.isclose(steps, np.median(steps), rtol=0.25, atol=0)
        return bool(is_usual.mean() < _MOSTLY) and self.calendar.is_irregular

    @property
    def gaps(self) -> np.ndarray:
        """Which steps cross a long gap in the dates, and so tell nothing of one step."""
        return self._long_steps(0.9) & (not self._changes_pace)

    @cached_property
    def _changes_pace(self) -> bool:
        places = np.flatnonzero(self._long_steps(0.5))
        return bool((places[ANOTHER_PACE - 1 :] - places[: 1 - ANOTHER_PACE] < ANOTHER_PACE).any())

    def _long_steps(self, share: float) -> np.ndarray:
        """Which are longer than any holiday, and far longer than this share of all steps."""
        steps = np.diff(self.times)
        if self.dates is None or steps.max() <= _LONGEST_HOLIDAY:
            return np.zeros(self.n, bool)
        return steps > max(LONG_GAP * float(np.quantile(steps, share)), _LONGEST_HOLIDAY)

    @cached_property
    def times(self) -> Floats:
        """t for each observation: years since 2000 if dated, so that seasons keep their phase."""
        if self.dates is None:
            return np.arange(self.n + 1) * self.dt
        return years_since_origin(self.dates)

    @cached_property
    def calendar(self) -> Calendar | None:
        if self.dates is None:
            return None
        return Calendar(self.labels if isinstance(self.labels, pd.DatetimeIndex) else self.dates)

    def labels_at(self, positions: Points) -> tuple[Any, ...]:
        return tuple(self.labels[list(positions)].tolist())

    def in_data_units(self, x: Any) -> Any:
        with np.errstate(over="ignore"):
            return np.exp(x) if self.log else x

    def relative_steps(self) -> Floats:
        """Each time step as a multiple of the mean step."""
        if self.dates is not None:
            steps = np.asarray((self.dates[1:] - self.dates[:-1]) / YEAR, dtype=float)
        elif self.labels.dtype.kind in "iuf" and self.labels.is_monotonic_increasing:
            steps = np.diff(self.labels.to_numpy(dtype=float))
        else:
            steps = np.zeros(self.n)
        if not (steps > 0).any():
            return np.ones(self.n)
        # The hour that daylight saving repeats is one ordinary step.
        steps = np.where(steps > 0, steps, np.median(steps[steps > 0]))
        return steps / steps.mean()


def bridged(x: Floats, left_out: Integers) -> Floats:
    """The values, with a straight line across those left out. At an end the line is flat."""
    if not len(left_out):
        return x
    kept, mended = np.delete(np.arange(len(x)), left_out), x.copy()
    mended[left_out] = np.interp(left_out, kept, x[kept])
    return mended


def years_since_origin(dates: pd.DatetimeIndex) -> Floats:
    return (dates.to_numpy() - ORIGIN) / np.timedelta64(YEAR.to_pytimedelta())


def within_range(series: pd.Series, start: str | None, end: str | None) -> pd.Series:
    if (start is None and end is None) or series.empty:
        return series
    keep = np.ones(len(series), dtype=bool)
    if start is not None:
        keys, first, _ = span_of_label(series.index, start, "start")
        keep &= keys >= first
    if end is not None:
        keys, _, last = span_of_label(series.index, end, "end")
        keep &= keys <= last
    if start is not None and end is not None and first > last:
        raise InputError(
            f"The range starts at {start}, after its end at {end}. Swap them.", "start"
        )
    if keep.sum() < 2:
        raise InputError(
            f"The chosen range holds {keep.sum()} of the observations, which run from "
            f"{label_text(series.index[0])} to {label_text(series.index[-1])}. Widen it.",
            "end" if start is None else "start",
        )
    return series[keep]


def _mean_step(dates: pd.DatetimeIndex) -> float:
    return float((dates[-1] - dates[0]) / YEAR) / (len(dates) - 1)


def check_values(series: pd.Series, log: bool) -> None:
    x = series.to_numpy()

    def first(mask: Any) -> str:
        position = int(np.argmax(mask))
        label = label_text(series.index[position])
        where = f"position {position}" + ("" if label == str(position) else f" ({label})")
        return where + (f", and at {mask.sum() - 1:,} more" if mask.sum() > 1 else "")

    if (missing := np.isnan(x)).any():
        raise InputError(
            f"The series has a missing value (NaN) at {first(missing)}. Drop missing values, as "
            "in series.dropna(), or fill them.",
            "data",
        )
    if (huge := np.abs(x) > _LARGEST).any():
        raise InputError(
            f"The series has an infinite or enormous value at {first(huge)}. Remove it, or "
            "rescale the series.",
            "data",
        )
    if log and (not_positive := x <= 0).any():
        raise InputError(
            f"Logs need values above 0, but the series is {x[not_positive][0]:g} at "
            f"{first(not_positive)}. Turn logs off, or choose a range without such values.",
            "log",
        )


def _check_variation(x: Floats) -> None:
    if len(x) < 2:
        raise InputError(
            f"The series has too few observations ({len(x)}). A search needs at least 7.", "data"
        )
    if np.ptp(x) < _SMALLEST_RANGE:
        raise InputError(
            f"The series is constant: every value is {x[0]:g}, so nothing can change. Choose a "
            "column or a range whose values vary.",
            "data",
        )


def _check_dates(labels: pd.Index, dates: pd.DatetimeIndex) -> None:
    if dates.hasnans:
        raise InputError(
            f"The date at position {np.argmax(dates.isna())} is missing. Drop that row.", "data"
        )
    if not dates.is_monotonic_increasing:
        # Daylight saving sets the clock back by less than an hour from the last reading.
        backward = np.asarray((dates[1:] - dates[:-1]) / YEAR) <= -_HOUR
        if backward.any() or dates[-1] < dates[0]:
            at = int(np.argmax(backward))
            raise InputError(
                f"The dates must ascend, but {label_text(labels[at + 1])} follows "
                f"{label_text(labels[at])}. Sort the series, as in series.sort_index().",
                "data",
            )
    if dates[-1] == dates[0]:
        raise InputError(
            "Every observation has the same date. Give each its own, or pass the values alone.",
            "data",
        )
