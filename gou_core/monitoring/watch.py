"""A monitor's state: its new values, in stages that each judge them by a history of their own.

What is said of a value depends on the values up to it alone, so it is never taken back.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.changes.event import JUMP
from gou_core.data.dataset import as_series
from gou_core.data.matching import matched
from gou_core.data.sample import check_values
from gou_core.errors import InputError
from gou_core.inference.jumps import WAKE
from gou_core.model.bad_values import LONGEST_RUN
from gou_core.monitoring.arrivals import Clock
from gou_core.monitoring.history import History
from gou_core.monitoring.stage import Alarm, Stage, longer

ALARM, OUTSIDE, QUIET = "alarm", "outside", "quiet"

LEARNS_FROM = 60  # values of a new regime
_SHORTEST_STAGE = 20  # since each costs a simulation
_OVERLAP = 0.2  # of a horizon, which the next judges again: a change may have begun in it


class Watch:
    """Takes new values after a history."""

    def __init__(self, history: History) -> None:
        self.history, self.count = history, 0
        self.alarms: tuple[Alarm, ...] = ()
        self.stages = [Stage(history, 0, 0)]
        self._clock = Clock(sample := history.result.model.sample)
        self.history_labels = self._clock.labels_of(history)
        # A row for the history's end, and then for each new value. They grow by doubling.
        self._keys = np.array([self._clock.last], np.int64 if sample.calendar else float)
        self._values = sample.series.to_numpy()[-1:].copy()
        self._due = max(history.horizon, _SHORTEST_STAGE)  # the position of the next renewal
        self._changed_at: int | None = None  # where the regime that is being learnt began

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy gets buffers of its own: `copy.copy` shares them, and joblib's are read-only."""
        vars(self).update(state, _keys=state["_keys"].copy(), _values=state["_values"].copy())
        self.stages = [each.copy() for each in self.stages]

    @property
    def alarm(self) -> Alarm | None:
        """The first of `alarms`, or None."""
        return self.alarms[0] if self.alarms else None

    @property
    def horizon(self) -> int:
        """For how many new values the test level holds. It then renews itself."""
        return self.history.horizon

    @property
    def level(self) -> float:
        """The chance of any false alarm within each horizon."""
        return self.history.level

    @property
    def state(self) -> str:
        """ "alarm"; "outside" if it has left its band, or a jump is unconfirmed; or "quiet"."""
        return self.state_from(0)

    def state_from(self, position: int) -> str:
        """The `state` by what came at this `position` among the new values, or later."""
        if self.alarms and self.alarms[-1].position >= position:
            return ALARM
        begun = [*self.departures, self.unconfirmed_at]
        return OUTSIDE if any(at is not None and at >= position for at in begun) else QUIET

    @property
    def values(self) -> pd.Series:
        """The new values so far."""
        rows = slice(1, self.count + 1)
        return pd.Series(self._values[rows], self._clock.labels(self._keys[rows]), name="value")

    @property
    def trace(self) -> pd.DataFrame:
        """A row a new value: value, drift, volatility, threshold and jump; and the band.

        Each kind's evidence is measured in thresholds, so that an alarm comes when any passes 1.
        It stands still while a value may yet prove bad. The band runs from `lower` to `upper`.
        """
        drift, volatility, jump = self._by_stage(Stage.evidence).T
        lower, upper = self._by_stage(Stage.band).T
        columns = {"drift": drift, "volatility": volatility, "threshold": 1.0, "jump": jump}
        return self.values.to_frame().assign(**columns, lower=lower, upper=upper)

    @property
    def departures(self) -> list[int]:
        """The positions at which it left its band."""
        (lower, upper), values = self._by_stage(Stage.band).T, self._values[1 : self.count + 1]
        is_out = (values < lower) | (values > upper)
        return list(np.flatnonzero(is_out & ~np.append(False, is_out[:-1])).tolist())

    @property
    def unconfirmed_at(self) -> int | None:
        """The position of a large move that will raise an alarm if it lasts; else None."""
        at = self.stages[-1].unconfirmed_at
        return None if at is None or self._is_told(at, JUMP) else at

    @property
    def is_learning(self) -> bool:
        """Whether it waits for more of a new regime, and so raises alarms for jumps alone."""
        return self._changed_at is not None

    @property
    def bad_values(self) -> pd.Series:
        """The new values that lay far out, and were left out since the series came back."""
        stages = zip(self.stages, self._ends, strict=True)
        return self.values.iloc[sorted({at for each, end in stages for at in each.bad(end)})]

    def update(self, new: Any, against: Any = None) -> Alarm | None:
        """Take `new` values, and a second leg's as `against`. Return the first alarm, or None.

        Values without dates continue the history's timetable. In one piece or in many, the outcome
        is the same. One that is missing, repeated or out of order is refused, and changes nothing.
        """
        series = self._checked(new, against)
        if series.empty:
            return self.alarm
        keys = self._clock.keys_for(series.index, self._keys[self.count])
        first, total = self.count, self.count + len(series)
        if total >= len(self._keys):
            self._keys, self._values = longer(self._keys, total), longer(self._values, total)
        self._keys[first + 1 : total + 1], self._values[first + 1 : total + 1] = keys, series
        while self.count < total:
            progress.report(done := (self.count - first) / len(series))
            with progress.stage(done, done):
                self._advance(total)
        return self.alarm

    def _advance(self, total: int) -> None:
        """Take values up to the next renewal, or up to one that the stage's logs cannot take."""
        ends_logs = self.stages[-1].is_in_logs and self._values[self.count + 1] <= 0
        if ends_logs or self.count == self._due:
            self._renew(ends_logs)
        stage, stop = self.stages[-1], min(self._due, total)
        if stage.is_in_logs:
            is_low = np.append(self._values[self.count + 1 : stop + 1] <= 0, True)
            stop = self.count + int(is_low.argmax())
        stage.take(self._values[stage.end + 1 : stop + 1], self._keys[stage.end + 1 : stop + 1])
        while (alarm := stage.next_alarm(min(stop, self._due), self.is_learning)) is not None:
            if not self._is_told(alarm.change_position, alarm.kind):
                self._raise(replace(alarm, position=max(alarm.position, stage.shown_from)))
        self.count = min(stop, self._due)

    def _is_told(self, began: int, kind: str) -> bool:
        """Whether a change is part of what the last alarm was for."""
        if not self.alarms or kind != JUMP:
            return False
        last = self.alarms[-1]
        return began <= max(last.position, last.change_position + WAKE * (last.kind == JUMP))

    def _raise(self, alarm: Alarm) -> None:
        rows = np.array([alarm.position, alarm.change_position]) + 1
        date, began = self._clock.labels(self._keys[rows]).tolist()
        self.alarms += (replace(alarm, date=date, change_date=began),)
        self._changed_at = alarm.change_position + 2 * (alarm.kind == JUMP)  # past its steps
        self._due = max(self._changed_at + LEARNS_FROM, alarm.position + WAKE)

    def _renew(self, ends_logs: bool) -> None:
        """Begin a stage whose history takes in the values seen."""
        old, is_due = self.stages[-1], self.count == self._due
        period = max(self.horizon, _SHORTEST_STAGE)
        overlap = int(_OVERLAP * period) if is_due and not self.is_learning else LONGEST_RUN + 1
        first = max(self.count - overlap, old.first)
        changed_at = self._changed_at if is_due else None
        try:
            history = old.history.renewed(
                self.values.iloc[old.first : first],
                self._clock.labels_of(old.history),
                None if changed_at is None else changed_at - old.first,
                period + overlap,
                ends_logs,
            )
        except InputError:  # as when the series has stood still since
            if ends_logs:
                raise
            self._due += LEARNS_FROM
            return
        self.stages.append(Stage(history, first, self.count))
        if is_due:
            self._due, self._changed_at = self.count + period, None

    @property
    def _ends(self) -> list[int]:
        return [*(each.shown_from for each in self.stages[1:]), self.count]

    def _by_stage(self, rows_of: Any) -> np.ndarray:
        return np.vstack(list(map(rows_of, self.stages, self._ends)))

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
            check_values(leg, sample.log and "log" in self.history.overrides)
        if sample.spread is None:
            return legs[0]
        first, second, labels, *_ = matched(legs[0], legs[1], "against", "two series")
        if len(first) < max(map(len, legs)):
            raise InputError(
                "The two legs have new values at different dates. Match them first.", "against"
            )
        return sample.spread.between(legs[0].iloc[first].set_axis(labels), legs[1].iloc[second])


def _as_values(given: Any) -> pd.Series:
    return as_series(
        [given] if given is None or isinstance(given, int | float | np.number) else given
    )
