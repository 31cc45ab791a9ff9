"""One stage of a watch: new values as one history judges them."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.changes.event import JUMP, VOLATILITY
from gou_core.data.sample import bridged
from gou_core.model.bad_values import NOISE_STEPS
from gou_core.monitoring import sequential
from gou_core.monitoring.arrivals import Clock
from gou_core.monitoring.arriving_jumps import CONFIRMED_AFTER, LOOK_BACK, with_look_back
from gou_core.monitoring.band import band_of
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


class Stage:
    """Positions that come in or go out are the watch's. Within, they count from `first`."""

    def __init__(self, history: History, first: int, shown_from: int) -> None:
        self.history, self.first = history, first
        self.shown_from = shown_from  # the values before it were the earlier stage's too
        self._count = self._looked = 0  # the values taken, and those searched for an alarm
        model, design = history.result.model, history.design
        self._baseline = sequential.fit_baseline(*levels_and_steps(design, history.start))
        self._state = sequential.initial_state(self._baseline)
        self._recent = with_look_back(design.x)[-max(len(design.lags), LOOK_BACK) - 1 :]
        # Values as they came: the last ones that are settled, and then any that may be bad.
        self._arrived = self._recent[-NOISE_STEPS - 1 :]
        self._bad: list[int] = []
        self._clock = Clock(model.sample)
        # A row for the history's end, and then for each new value. They grow by doubling.
        self._values, self._seasons = model.sample.series.to_numpy()[-1:].copy(), np.zeros(1)
        self._sums = np.zeros((1, sequential.SUMS))
        self._evidence, self._jumps = np.zeros((1, len(sequential.KINDS))), np.zeros(1)
        self._settled_at = np.zeros(1, np.int64)  # the position at which each value was let in
        self._band: Floats = np.empty((0, 2))

    def copy(self) -> "Stage":
        other = copy.copy(self)
        own = {k: v.copy() for k, v in vars(self).items() if isinstance(v, np.ndarray | list)}
        vars(other).update(own)
        return other

    @property
    def end(self) -> int:
        return self.first + self._count

    @property
    def is_in_logs(self) -> bool:
        return self.history.result.model.sample.log

    def evidence(self, end: int) -> Floats:
        """A row for each value shown, with each kind's evidence in thresholds."""
        shown, settled = np.full((self._count, len(KINDS)), np.nan), self._settled
        np.fmax.at(shown, self._settled_at[:settled], self._shares(0, settled))
        return pd.DataFrame(shown).ffill().fillna(0.0).to_numpy()[self._shown(end)]

    def band(self, end: int) -> Floats:
        """A row for each value shown, with the lower and the upper end."""
        if len(self._band) < (count := end - self.first):
            rows = slice(1, count + 1)
            self._band = band_of(self.history, self._values[rows], self._seasons[rows])
        return self._band[self._shown(end)]

    def bad(self, end: int) -> list[int]:
        return [self.first + at for at in self._bad if self.first + self._settled_at[at] < end]

    def _shown(self, end: int) -> slice:
        return slice(self.shown_from - self.first, end - self.first)

    @property
    def unconfirmed_at(self) -> int | None:
        recent = np.append(self._recent, self._arrived[NOISE_STEPS + 1 :])[-LOOK_BACK - 1 :]
        ages = CONFIRMED_AFTER + (self._settled < self._count)
        for age in reversed(range(min(ages, self._count))):
            if self.history.jump_bar.evidence(recent, age)[0] > 1:
                return self.first + self._largest_step(self._count - 1 - age).step
        return None

    def take(self, values: Floats, keys: np.ndarray) -> None:
        if not len(values):
            return
        done, rows = self._settled, slice(self._count + 1, self._count + len(values) + 1)
        if rows.stop > len(self._values):
            for name in ("_values", "_seasons", "_sums", "_evidence", "_jumps", "_settled_at"):
                setattr(self, name, longer(getattr(self, name), rows.stop))
        ahead = np.arange(float(rows.start), rows.stop)
        self._values[rows], self._seasons[rows] = values, self._seasons_at(keys, ahead)
        x = (np.log(values) if self.is_in_logs else values) - self._seasons[rows]
        arrived, self._count = (
            np.append(self._arrived, x - self.history.slope * ahead),
            rows.stop - 1,
        )

        (bad, settled_at), first = self.history.bad_bar.judged(arrived), NOISE_STEPS + 1
        self._arrived, end = arrived[len(settled_at) :], done + len(settled_at)
        self._bad += [at - first + done for at in bad]
        if end > done:
            self._settled_at[done:end] = settled_at - first + done
            self._weigh(bridged(arrived, np.array(bad))[first : first + end - done], done)

    @property
    def _settled(self) -> int:
        return self._count - (len(self._arrived) - NOISE_STEPS - 1)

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

    def _seasons_at(self, keys: np.ndarray, ahead: Floats) -> Floats:
        model, seasons = self.history.result.model, np.zeros(len(keys))
        if model.seasons.terms:
            positions = model.n + ahead
            waves = model.seasons.evaluate(self._clock.times(keys, positions), positions)[1:]
            for amplitude, wave in zip(model.amplitudes, waves, strict=True):
                seasons += amplitude * wave  # not as a product of matrices, whose rounding varies
        return seasons

    def _shares(self, start: int, stop: int) -> Floats:
        """Each kind's evidence as a share of its threshold, a row a new value."""
        gradual = self._evidence[start:stop] / self.history.thresholds
        return np.column_stack([gradual, self._jumps[start:stop]])

    def next_alarm(self, before: int, jumps_only: bool) -> Alarm | None:
        """The first that was not yet given, and came before this position. It has no dates."""
        done = self._looked
        end = done + int(np.sum(self._settled_at[done : self._settled] < before - self.first))
        shares = self._shares(done, end) * [not jumps_only or each == JUMP for each in KINDS]
        if not len(crossed := np.flatnonzero((shares > 1).any(axis=1))):
            self._looked = end
            return None
        position, kind = done + int(crossed[0]), KINDS[shares[crossed[0]].argmax()]
        self._looked = position + 1
        if kind == JUMP:
            onset = self._largest_step(position - CONFIRMED_AFTER)
        elif kind == VOLATILITY:
            onset = sequential.volatility_onset(self._sums, position + 1)
        else:
            onset = sequential.drift_onset(self._baseline, self._sums, position + 1)
        position, began = self.first + int(self._settled_at[position]), self.first + onset.step
        return Alarm(position, None, kind, began, None, onset.upward, onset.suspects)

    def _largest_step(self, last: int) -> sequential.Onset:
        """The larger of the two steps that end at the positions `last` − 1 and `last`."""
        first = max(last - 1, 0)
        steps = np.diff(self._values[first : last + 2])
        largest = int(np.abs(steps).argmax())
        return sequential.Onset(first + largest, bool(steps[largest] > 0))


def longer(array: np.ndarray, rows: int) -> Any:
    """With room for twice so many rows."""
    more = np.zeros((2 * rows + 1 - len(array), *array.shape[1:]), array.dtype)
    return np.concatenate([array, more])
