"""A monitor's state: the new values so far, their evidence, and the first alarm."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.changes.event import JUMP, VOLATILITY
from gou_core.data.dataset import as_series
from gou_core.data.matching import matched
from gou_core.data.sample import bridged, check_values
from gou_core.errors import InputError
from gou_core.model.bad_values import NOISE_STEPS
from gou_core.monitoring import sequential
from gou_core.monitoring.arrivals import Clock
from gou_core.monitoring.arriving_jumps import CONFIRMED_AFTER, LOOK_BACK, with_look_back
from gou_core.monitoring.band import Excursion, excursion
from gou_core.monitoring.history import History
from gou_core.monitoring.history_traits import levels_and_steps

KINDS = (*sequential.KINDS, JUMP)


@dataclass(frozen=True)
class Alarm:
    """A change that a monitor found. Positions count the new values from 0."""

    position: int
    date: Any
    kind: str  # "drift", "volatility" or "jump"
    change_position: int  # where the change probably began
    change_date: Any
    upward: bool  # whether the series, or its volatility, runs above what the history predicts
    # Of a drift: "level", "faster" or "slower". There are two if either would explain it.
    suspects: tuple[str, ...] = ()


class Watch:
    """Takes new values after a history. `alarm` is the first alarm or None, and then stays."""

    def __init__(self, history: History) -> None:
        self.alarm: Alarm | None = None
        self._begin(history)

    def _begin(self, history: History) -> None:
        self.history = history
        self.count = 0
        model, design = history.result.model, history.design
        self._baseline = sequential.fit_baseline(*levels_and_steps(design, history.start))
        self._state = sequential.initial_state(self._baseline)
        self._recent = with_look_back(design.x)[-max(len(design.lags), LOOK_BACK) - 1 :]
        # Values as they came: the last ones that are settled, and then any that may be bad.
        self._arrived = self._recent[-NOISE_STEPS - 1 :]
        self._bad: list[int] = []
        self._clock = Clock(model.sample)
        # A row for the history's end, and then for each new value. They grow by doubling.
        self._keys = np.array([self._clock.last], np.int64 if model.sample.calendar else float)
        self._values = model.sample.series.to_numpy()[-1:].copy()
        self._sums = np.zeros((1, sequential.SUMS))
        self._evidence, self._jumps = np.zeros((1, len(sequential.KINDS))), np.zeros(1)
        self._settled_at = np.zeros(1, np.int64)  # the position at which each value was let in

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy gets buffers of its own: `copy.copy` shares them, and joblib's are read-only."""
        for name, value in state.items():
            setattr(self, name, value.copy() if isinstance(value, np.ndarray | list) else value)

    @property
    def horizon(self) -> int:
        """For how many new values the test level holds."""
        return self.history.horizon

    @property
    def level(self) -> float:
        """The chance of any false alarm within the horizon."""
        return self.history.level

    @property
    def expired(self) -> bool:
        """Whether it has gone past the horizon. It still watches, but with no promise."""
        return self.count > self.horizon

    @property
    def state(self) -> str:
        """ "alarm"; "outside" if it has ever left its band by more than it should; or "quiet"."""
        return "alarm" if self.alarm else "outside" if excursion_of(self) else "quiet"

    @property
    def trace(self) -> pd.DataFrame:
        """A row a new value: value, drift, volatility, threshold and jump.

        Each kind's evidence is measured in thresholds, so that an alarm comes when any passes 1.
        It stands still while a value may yet prove bad.
        """
        shown, settled = np.full((self.count, len(KINDS)), np.nan), self._settled
        np.fmax.at(shown, self._settled_at[:settled], self._shares(0, settled))
        drift, volatility, jump = pd.DataFrame(shown).ffill().fillna(0.0).to_numpy().T
        columns = {"value": self._values[1 : self.count + 1], "drift": drift}
        columns |= {"volatility": volatility, "threshold": np.ones(self.count), "jump": jump}
        return pd.DataFrame(columns, self._labels(1, self.count + 1))

    @property
    def unconfirmed_at(self) -> int | None:
        """The position of a large move that will raise the first alarm if it lasts; else None."""
        recent = np.append(self._recent, self._arrived[NOISE_STEPS + 1 :])[-LOOK_BACK - 1 :]
        ages = CONFIRMED_AFTER + (self._settled < self.count)
        for age in reversed(range(0 if self.alarm else min(ages, self.count))):
            if self.history.jump_bar.evidence(recent, age)[0] > 1:
                return self._largest_step(self.count - 1 - age).step
        return None

    @property
    def bad_values(self) -> pd.Series:
        """The new values that lay far out, and were left out since the series came back."""
        rows = np.array(self._bad, np.int64) + 1
        return pd.Series(self._values[rows], self._clock.labels(self._keys[rows]), name="value")

    def update(self, new: Any, against: Any = None) -> Alarm | None:
        """Take further values. In one piece or in many, the outcome is the same.

        Parameters
        ----------
        new : a number, an array, or a Series whose labels follow those so far. Values without
            dates continue the history's timetable
        against : the second leg's new values, if the history is a spread

        Returns
        -------
        The first alarm so far, or None.

        Raises
        ------
        InputError : a value is missing, repeated or out of order. The monitor is then as it was
        """
        series = self._checked(new, against)
        if series.empty:
            return self.alarm
        keys = self._clock.keys_for(series.index, self._keys[self.count])
        if self.history.without_logs and (low := np.flatnonzero(series.to_numpy() <= 0)).size:
            plain = self.history.without_logs()
            # The values before it count as if they had come by themselves.
            self._take(series.iloc[: low[0]], keys[: low[0]])
            self._leave_logs(plain, keys[low[0]])
            series, keys = series.iloc[low[0] :], keys[low[0] :]
        self._take(series, keys)
        return self.alarm

    def _leave_logs(self, history: History, key: Any) -> None:
        """Learn the history anew without logs, and go through the values so far again."""
        values, keys = self.trace["value"], self._keys[1 : self.count + 1]
        date = self._clock.labels(np.array([key])).tolist()[0]
        self._begin(replace(history, left_logs_at=date))
        self._take(values, keys)

    def _take(self, series: pd.Series, keys: np.ndarray) -> None:
        if series.empty:
            return
        arrived = np.append(self._arrived, self._without_seasons_and_trend(series, keys))
        done, rows = self._settled, slice(self.count + 1, self.count + len(series) + 1)
        self._make_room(rows.stop)
        self._keys[rows], self._values[rows], self.count = keys, series.to_numpy(), rows.stop - 1

        (bad, settled_at), first = self.history.bad_bar.judged(arrived), NOISE_STEPS + 1
        self._arrived, end = arrived[len(settled_at) :], done + len(settled_at)
        self._bad += [at - first + done for at in bad]
        if end > done:
            self._settled_at[done:end] = settled_at - first + done
            self._weigh(bridged(arrived, np.array(bad))[first : first + end - done], done)
            self.alarm = self.alarm or self._first_alarm(done, end)

    @property
    def _settled(self) -> int:
        return self.count - (len(self._arrived) - NOISE_STEPS - 1)

    def _weigh(self, new: Floats, done: int) -> None:
        """Add the evidence of settled values, which follow the first `done`."""
        x, kept = np.append(self._recent, new), len(self._recent)
        moves = np.diff(x)
        steps = moves[kept - 1 :].copy()
        for back, lag in enumerate(self.history.design.lags, 1):
            steps -= lag * moves[kept - 1 - back : -back]
        sequential.advance(
            self._baseline, self._state, x[kept - 1 : -1], steps, done, self._sums, self._evidence
        )
        self._jumps[done : done + len(new)] = self.history.jump_bar.evidence(x[kept - LOOK_BACK :])
        self._jumps[:CONFIRMED_AFTER] = 0.0  # those moves ended within the history
        self._recent = x[-kept:]

    def _without_seasons_and_trend(self, series: pd.Series, keys: np.ndarray) -> Floats:
        model, ahead = self.history.result.model, self.count + np.arange(1.0, len(series) + 1)
        x = np.log(series.to_numpy()) if model.sample.log else series.to_numpy()
        if model.seasons.terms:
            positions = model.n + ahead
            waves = model.seasons.evaluate(self._clock.times(keys, positions), positions)[1:]
            for amplitude, wave in zip(model.amplitudes, waves, strict=True):
                x = x - amplitude * wave  # not as a product of matrices, whose rounding varies
        return x - self.history.slope * ahead

    def _checked(self, new: Any, against: Any) -> pd.Series:
        """The new values as a checked Series; for two legs, their spread."""
        sample = self.history.result.model.sample
        if (sample.spread is None) != (against is None):
            remedy = (
                "Give both legs, as in update(a, against=b)"
                if sample.spread
                else "Leave against out"
            )
            raise InputError(
                f"This monitor watches {self.history.result.name}. {remedy}.", "against"
            )
        legs = [_as_values(each) for each in ((new,) if against is None else (new, against))]
        for leg in legs:
            check_values(leg, sample.log and not self.history.without_logs)
        if sample.spread is None:
            return legs[0]
        first, second, labels, *_ = matched(legs[0], legs[1], "against", "two series")
        if len(first) < max(map(len, legs)):
            raise InputError(
                "The two legs have new values at different dates. Match them first.", "against"
            )
        return sample.spread.between(legs[0].iloc[first].set_axis(labels), legs[1].iloc[second])

    def _make_room(self, rows: int) -> None:
        if rows > len(self._keys):
            for name in ("_keys", "_values", "_sums", "_evidence", "_jumps", "_settled_at"):
                setattr(self, name, _longer(getattr(self, name), 2 * rows))

    def _shares(self, start: int, stop: int) -> Floats:
        """Each kind's evidence as a share of its threshold, a row a new value."""
        gradual = self._evidence[start:stop] / self.history.thresholds
        return np.column_stack([gradual, self._jumps[start:stop]])

    def _first_alarm(self, done: int, end: int) -> Alarm | None:
        shares = self._shares(done, end)
        if not len(crossed := np.flatnonzero((shares > 1).any(axis=1))):
            return None
        position, kind = done + int(crossed[0]), KINDS[shares[crossed[0]].argmax()]
        if kind == JUMP:
            onset = self._largest_step(position - CONFIRMED_AFTER)
        elif kind == VOLATILITY:
            onset = sequential.volatility_onset(self._sums, position + 1)
        else:
            onset = sequential.drift_onset(self._baseline, self._sums, position + 1)
        position = int(self._settled_at[position])
        date, began = (self._labels(at + 1, at + 2).tolist()[0] for at in (position, onset.step))
        return Alarm(position, date, kind, onset.step, began, onset.upward, onset.suspects)

    def _largest_step(self, last: int) -> sequential.Onset:
        """The larger of the two steps that end at the positions `last` − 1 and `last`."""
        first = max(last - 1, 0)
        steps = np.diff(self._values[first : last + 2])
        largest = int(np.abs(steps).argmax())
        return sequential.Onset(first + largest, bool(steps[largest] > 0))

    def _labels(self, start: int, stop: int) -> pd.Index:
        return self._clock.labels(self._keys[start:stop])


def excursion_of(watch: Watch) -> Excursion | None:
    return excursion(watch.history, watch.trace["value"])


def _as_values(given: Any) -> pd.Series:
    return as_series(
        [given] if given is None or isinstance(given, int | float | np.number) else given
    )


def _longer(array: Floats, rows: int) -> Any:
    return np.concatenate([array, np.zeros((rows - len(array), *array.shape[1:]), array.dtype)])
