"""The events of a series, and how a fit's change points join them. Nothing here searches."""

import json
import math
from collections.abc import Sequence
from typing import NamedTuple

from gou_core.changes.difference import described
from gou_core.changes.event import (
    DRIFT,
    HOLDS_UP,
    JUMP,
    KNOWN,
    MOVE,
    SPELL,
    Difference,
    Event,
    paired,
)
from gou_core.changes.moves import largest
from gou_core.changes.present_state import State, present_state
from gou_core.changes.result import Result
from gou_core.io.named_dates import NamedDate

_MOST_SPELLS = 2


class DateAnswer(NamedTuple):
    """What the survey and a test say of one of the user's own dates."""

    date: NamedDate
    problem: str = ""  # why there is no answer
    row: Event | None = None  # of the list "What happened", at that date
    seen: Event | None = None  # the row, or else any move or large step that the date falls in
    tested: Event | None = None  # with its p-value among all the dates; None if the row holds up
    pin: int | None = None  # the change point that it stands for, if it stands for one
    replicates: int = 0


class Survey(NamedTuple):
    """What the automatic model sees in a series, whatever its fit. A page can keep it."""

    events: Sequence[Event]  # what holds up comes first, by size
    reach: int  # within which another fit's change point is the same change
    log: bool
    unchecked: str = ""  # why there are only moves
    spells: Sequence[Event] = ()  # all of them, the wildest first
    regimes: Sequence[int] = ()  # the points between which a spell has its usual σ
    shocks: Sequence[int] = ()  # large steps and bad ticks, the largest first
    seasons: Sequence[str] = ()  # that were taken off
    lags: int = 0
    trend: float | None = None  # its present slope, as in `Difference.slopes`
    detectable: float | None = None  # if nothing holds up
    reverts: bool = True  # whether the present regime may be said to
    largest: tuple[int, int] | None = None  # the span of the largest lasting move, beside a fit
    present: State | None = None  # of the fit that it is beside

    def as_json(self) -> str:
        return json.dumps(self)

    @classmethod
    def from_json(cls, text: str) -> "Survey":
        def restored(rows: Sequence[Sequence]) -> list[Event]:
            events = (Event(*row) for row in rows)
            return [e._replace(difference=Difference._make(e.difference)) for e in events]

        plain = cls(*json.loads(text))
        return plain._replace(events=restored(plain.events), spells=restored(plain.spells))

    @property
    def holding(self) -> list[Event]:
        return [each for each in self.events if each.status == HOLDS_UP]

    @property
    def in_fit(self) -> list[Event]:
        """An event for each change point, in order."""
        return sorted(each for each in self.events if each.in_fit)

    def beside(self, result: Result, most: int | None = None) -> "Survey":
        """With a row for each change point, which has the fit's own date and values.

        Past the first `most`, those that do not hold up are not described.
        """
        changes, known = [e for e in self.events if e.kind != MOVE], result.model.known
        # The user's date is certain, so only a change close to it is the same.
        reaches = {at: self.reach // (4 if at in known else 1) for at in result.change_points}
        twins = paired(changes, reaches)
        others = [
            e for e in self.events if e.kind == MOVE or (e.kind, e.status) == (JUMP, HOLDS_UP)
        ]
        rows = {}
        for index, at in enumerate(result.change_points):
            row = twins.get(at, Event(at))._replace(point=at, in_fit=True)
            if at in known and row.status != HOLDS_UP:
                row = row._replace(status=KNOWN, p_value=math.nan, or_trend=False)
            is_told = most is None or index < most or at in twins
            rows[at] = described(result, row, others) if is_told else row
        places = {id(twin): at for at, twin in twins.items()}
        events = [rows.pop(places[id(e)]) if id(e) in places else e for e in changes]
        events, top = self._with_moves([*events, *rows.values()]), largest(self.events, self.log)
        wild = [each for each in self.spells if each.size > 0]
        events += (wild or self.spells[::-1])[:_MOST_SPELLS]
        # The last regime has no one level if the fit lacks a change within it.
        start = max(result.change_points, default=0)
        is_whole = all(each.in_fit or each.point < start for each in events[: len(self.holding)])
        state = present_state(result.model, result.estimates[-1])
        state = state._replace(reverts=state.reverts and self.reverts and is_whole)
        return self._replace(events=events, largest=top and top.span, present=state)

    def _with_moves(self, changes: list[Event]) -> list[Event]:
        """A move has a row of its own, unless a change tells it."""
        moves, kept = [each for each in self.events if each.kind == MOVE], list[Event]()
        for move in sorted(moves, key=lambda each: -abs(each.size)):
            near = [e for e in (*changes, *kept) if move.distance(*e.span) <= self.reach // 4]
            if any(each.status == HOLDS_UP for each in near):
                move = move._replace(is_fresh=False)
            host = next((each for each in near if _tells(each, move)), None)
            if host is None:
                kept.append(move)
            elif host.kind == DRIFT and host.span not in [each.span for each in moves]:
                changes[changes.index(host)] = _joined(host, move)
        return changes + kept


def _tells(event: Event, move: Event) -> bool:
    """Whether an event that is in view goes the same way as a move, and half as far or more."""
    is_shown = event.status == HOLDS_UP or (
        not move.is_fresh and (event.in_fit or event.kind == MOVE)
    )
    # One step within a longer move is an event of its own.
    is_within = move.last == move.first and event.kind != JUMP and event.size / move.size > 2
    return event.is_shift and is_shown and event.size / move.size >= 0.5 and not is_within


def _joined(change: Event, move: Event) -> Event:
    """A change of level spans its move too. One that is told by its course takes the larger."""
    if not change.difference.course:
        return change._replace(
            first=min(change.first, move.first), last=max(change.last, move.last)
        )
    whole = change._replace(first=move.first, last=move.last, values=move.values)
    return whole if abs(move.size) > abs(change.size) else change


def is_minor(event: Event) -> bool:
    """Whether it is a near miss or a spell."""
    is_seen = event.in_fit or event.status == HOLDS_UP or event.kind == MOVE or event.or_trend
    return event.kind == SPELL or not is_seen
