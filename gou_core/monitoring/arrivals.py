"""The labels of a monitor's new values: checked if they are given, and made up if not."""

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.changes.prediction import future
from gou_core.data.calendar import clocks_may_go_back
from gou_core.data.labels import dates_of, label_text
from gou_core.data.sample import Sample, years_since_origin
from gou_core.errors import InputError
from gou_core.monitoring.history import History

_MICROSECONDS = "datetime64[us]"


class Clock:
    """Places new values in time. It holds labels as keys: UTC microseconds, or plain numbers."""

    def __init__(self, history: Sample) -> None:
        self._history, self._zone = history, getattr(history.labels, "tz", None)
        self._is_dated = history.dates is not None
        self._has_labels = self._is_dated or history.labels.dtype.kind in "iuf"
        self.last = self._keys_of(history.labels[-1:])[0] if self._has_labels else history.n
        self._timetable = np.array([self.last])

    def keys_for(self, index: pd.Index, after: float) -> np.ndarray:
        """The keys of new values, which must follow `after`. Unlabelled values get the next."""
        is_plain = isinstance(index, pd.RangeIndex) and (index.start == 0 or self._is_dated)
        if is_plain or not self._has_labels:
            return self._next_keys(after, len(index))
        keys = self._keys_of(index)
        before = np.append(after, keys[:-1])
        faulty = ~(keys > before)
        if faulty.any():
            faulty &= ~((keys == before) & self._may_repeat(keys))
        if faulty.any():
            at = int(faulty.argmax())
            new, old = map(label_text, self.labels(np.array([keys[at], before[at]])))
            problem = f"{new} has a value already" if new == old else f"{new} does not follow {old}"
            raise InputError(f"{problem}. Give only new values, oldest first.", "new")
        return keys

    def labels(self, keys: np.ndarray) -> pd.Index:
        if not self._is_dated:
            return pd.Index(keys if (keys % 1).any() else keys.astype(int))
        dates = pd.DatetimeIndex(keys.astype(np.int64).view(_MICROSECONDS))
        return dates.tz_localize("UTC").tz_convert(self._zone) if self._zone else dates

    def labels_of(self, history: History) -> pd.Index:
        """A history's labels, in the form that those of new values have."""
        labels = history.result.model.sample.labels
        is_numbered = not self._has_labels and history.result.model.sample is self._history
        return pd.RangeIndex(len(labels)) if is_numbered else self.labels(self._keys_of(labels))

    def times(self, keys: np.ndarray, positions: Floats) -> Floats:
        """The keys as the t of the basis, in years."""
        if not self._is_dated:
            return positions * self._history.dt
        return years_since_origin(pd.DatetimeIndex(keys.astype(np.int64).view(_MICROSECONDS)))

    def _may_repeat(self, keys: np.ndarray) -> np.ndarray:
        """Which keys may rightly come twice: times without a zone, when the clocks go back."""
        calendar = self._history.calendar
        if calendar is None or self._zone or calendar.usual_step > pd.Timedelta(hours=1):
            return np.zeros(len(keys), bool)
        return clocks_may_go_back(self.labels(keys).to_numpy())

    def _keys_of(self, index: pd.Index) -> np.ndarray:
        dates = dates_of(index)
        if dates is None and not self._is_dated and index.dtype.kind in "iuf":
            return index.to_numpy(float)
        has_zone = getattr(index, "tz", None) is not None
        if dates is None or not self._is_dated or dates.hasnans or has_zone != bool(self._zone):
            kind = "numbers" if not self._is_dated else "dates in a zone" if self._zone else "dates"
            raise InputError(
                f"The history is labelled with {kind}, and the new values are not. Label them "
                "alike, or pass the values alone.",
                "new",
            )
        return dates.to_numpy().astype(_MICROSECONDS).view(np.int64)

    def _next_keys(self, after: float, count: int) -> np.ndarray:
        """The `count` keys that follow `after` on the history's timetable."""
        while True:
            first = np.searchsorted(self._timetable, after, "right")
            if first + count <= len(self._timetable):
                return self._timetable[first : first + count]
            ahead, calendar = 2 * len(self._timetable) + count + 64, self._history.calendar
            if calendar and len(self._timetable) <= calendar.most_steps:
                ahead = min(ahead, calendar.most_steps)
            self._timetable = self._keys_of(future(self._history, ahead)[0])
