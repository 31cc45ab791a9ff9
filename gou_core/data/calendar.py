"""When a series is observed: its usual step, and the dates that would come next."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gou_core.data.labels import YEAR
from gou_core.errors import InputError

_DAY, _WEEK = np.timedelta64(1, "D"), np.timedelta64(7, "D")
_MONDAY = np.datetime64("1970-01-05")
_RECENT_WEEKS = 12
# Both leave a margin, since the pace of a timetable is measured over only a few steps.
_LAST_YEAR, _LAST_YEAR_IN_NANOSECONDS, _STEPS_FOR_PACE = 9000, 2100, 10
_MONTHS_CLOCKS_GO_BACK = (2, 3, 4, 9, 10, 11)  # in either hemisphere


def clocks_may_go_back(times: np.ndarray) -> np.ndarray:
    """Which wall-clock times could be repeated: those around the small hours of autumn Sundays."""
    night = pd.DatetimeIndex(times) + pd.Timedelta(hours=1)
    return (night.day_of_week == 6) & (night.hour <= 4) & night.month.isin(_MONTHS_CLOCKS_GO_BACK)


@dataclass(frozen=True, eq=False)
class Calendar:
    dates: pd.DatetimeIndex  # with their zone, if they have one

    @cached_property
    def usual_step(self) -> pd.Timedelta:
        return pd.Timedelta(np.median(np.diff(self._instants)))

    @property
    def mean_step(self) -> pd.Timedelta:
        return (self.dates[-1] - self.dates[0]) / (len(self.dates) - 1)

    @property
    def has_trading_hours(self) -> bool:
        """Whether steps of under a day stop overnight or at weekends."""
        usual = self.usual_step
        pauses = usual < pd.Timedelta(hours=12) and self.mean_step > 1.1 * usual
        return pauses and self._weekly_slots is not None

    @property
    def is_irregular(self) -> bool:
        """Whether its steps differ widely, and no timetable explains it."""
        low, high = np.quantile(np.diff(self._instants).astype(float), [0.1, 0.9])
        return bool(high > 2 * low) and self._weekly_slots is None

    @property
    def most_steps(self) -> int:
        """How far the timetable can be continued. Python's dates end with the year 9999."""
        return max(int((_LAST_YEAR - self.dates[-1].year) / self._years_a_step), 0)

    def continued(self, steps: int) -> pd.DatetimeIndex:
        """The last date and `steps` more, on the series' own timetable."""
        if steps > self.most_steps:
            raise InputError(
                f"{steps:,} further steps would run past the year {_LAST_YEAR}. Ask for at most "
                f"{self.most_steps:,}.",
                "steps",
            )
        is_far = self.dates[-1].year + steps * self._years_a_step > _LAST_YEAR_IN_NANOSECONDS
        return (self._in_microseconds if is_far else self)._continued(steps)  # noqa: SLF001

    @cached_property
    def _in_microseconds(self) -> "Calendar":
        return Calendar(self.dates.as_unit("us"))

    @cached_property
    def _years_a_step(self) -> float:
        """The pace of the continued timetable, which is that of the latest dates."""
        ahead = self._in_microseconds._continued(_STEPS_FOR_PACE)  # noqa: SLF001
        return max((ahead[-1] - ahead[0]) / YEAR / _STEPS_FOR_PACE, 1e-15)

    def _continued(self, steps: int) -> pd.DatetimeIndex:
        months = self.mean_step / YEAR * 12
        recent = np.diff(self._instants[-1000:])
        if months > 0.9 and abs(months - round(months)) < 0.1 and not self.is_irregular:
            return self._from_wall_clock(self._later_months(round(months), steps))
        is_even = (recent == recent[-1]).all()
        by_the_clock = is_even and not _DAY <= recent[-1] <= _WEEK
        if self._weekly_slots is not None and not by_the_clock:
            return self._from_wall_clock(self._later_slots(self._weekly_slots, steps))
        step = pd.Timedelta(recent[-1]) if is_even else self.mean_step
        seconds = np.arange(steps + 1) * step.total_seconds()
        offsets = np.round(seconds * 1e6).astype("timedelta64[us]")
        dates = pd.DatetimeIndex(self._wall_clock[-1] + offsets)
        if step >= _DAY and self.dates.is_normalized:
            return self._from_wall_clock(dates[1:].round("D").to_numpy())
        return self.dates[-1] + pd.TimedeltaIndex(offsets)

    @cached_property
    def _instants(self) -> np.ndarray:
        return (self.dates.tz_convert(None) if self.dates.tz else self.dates).to_numpy()

    @cached_property
    def _wall_clock(self) -> np.ndarray:
        return self.dates.tz_localize(None).to_numpy()

    @cached_property
    def _weekly_slots(self) -> np.ndarray | None:
        """The times after Monday's midnight at which it is usually observed, if there are such."""
        wall = self._wall_clock
        wall = wall[wall > wall[-1] - _RECENT_WEEKS * _WEEK]
        in_week = (wall - _MONDAY) % _WEEK
        weeks = (wall[-1] - wall[0]) / _WEEK
        if weeks >= 3:
            slots, counts = np.unique(in_week, return_counts=True)
            slots = slots[counts >= 0.65 * weeks]
        else:  # too few weeks: the usual times of day, on the days that it may have
            times, counts = np.unique(in_week % _DAY, return_counts=True)
            days = np.union1d(range(5), in_week // _DAY)
            times = times[counts >= max(0.5 * len(np.unique(wall.astype("M8[D]"))), 2)]
            slots = (days[:, None] * _DAY + times).ravel()
        return slots if np.isin(in_week, slots).mean() > 0.9 else None

    def _later_slots(self, slots: np.ndarray, steps: int) -> np.ndarray:
        last = self._wall_clock[-1]
        into_week = (last - _MONDAY) % _WEEK
        weeks, at = np.divmod(
            np.searchsorted(slots, into_week, "right") + np.arange(steps), len(slots)
        )
        return last - into_week + weeks * _WEEK + slots[at]

    def _later_months(self, months: int, steps: int) -> np.ndarray:
        recent = pd.DatetimeIndex(self._wall_clock[-12:])
        anchors = (
            pd.offsets.MonthEnd(months),
            pd.offsets.BMonthEnd(months),
            pd.offsets.BMonthBegin(months),
        )
        kept = (anchor for anchor in anchors if all(map(anchor.is_on_offset, recent)))
        offset = next(kept, pd.DateOffset(months=months))
        return pd.DatetimeIndex([recent[-1] + offset * k for k in range(1, steps + 1)]).to_numpy()

    def _from_wall_clock(self, later: np.ndarray) -> pd.DatetimeIndex:
        summer = np.ones(len(later), dtype=bool)
        dates = pd.DatetimeIndex(later).tz_localize(self.dates.tz, summer, "shift_forward")
        return pd.DatetimeIndex(self.dates[-1:].append(dates)).rename(None)
