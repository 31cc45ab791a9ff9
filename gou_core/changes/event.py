"""One thing that happened in a series, and the rule by which two dates are the same event."""

import math
from collections.abc import Sequence
from typing import NamedTuple

DRIFT, VOLATILITY, JUMP = "drift", "volatility", "jump"  # the kinds of change
MOVE, SPELL = "move", "spell"  # which anyone would see, and no test calls a change
HOLDS_UP, NOT_PROVEN, KNOWN = "holds up", "not proven", "known to you"

_SHARP = 3  # steps, by which a jump's date may be off

Pair = tuple[float, float]  # before and after


class Difference(NamedTuple):
    """What clearly differs between the regimes beside a change; else None, 0 or empty."""

    levels: Pair | None = None
    course: bool = False  # whether, for want of levels, the event's values tell where it went
    speed: int = 0  # 1 if the later one reverts faster, −1 if slower
    half_lives: Pair | None = None  # if both regimes revert
    noise: int = 0  # 1 if it is wilder, −1 if calmer
    turn: str = ""  # such as "reversion stops", or "a bubble starts" if the series runs away
    slopes: Pair | None = None  # of a trend, for a year: as shares, if the model is in logs
    effects: Sequence[str] = ()  # the regressors whose coefficient differs
    hedges: Pair | None = None
    log: bool = False


class Event(NamedTuple):
    """A search fills in the fields up to `scores`, and a `Survey` the rest."""

    point: int
    kind: str = DRIFT
    p_value: float = math.nan  # its own, adjusted for the kinds' sharing of the test level
    p_error: float = 0.0  # its standard error, if another seed or a few more values could move it
    first: int = 0  # the first and the last observation that it moved, if it moved any
    last: int = 0
    scores: Sequence[float] = ()  # of a simulated test: the series' own, and then each replicate's
    status: str = NOT_PROVEN
    in_fit: bool = False
    values: Pair = (math.nan, math.nan)  # in the series' units: levels, values, or a step's σ
    difference: Difference = Difference()
    is_fresh: bool = False  # whether it is too near the end to say that it lasts
    or_trend: bool = False  # whether a steady trend fits about as well

    @property
    def size(self) -> float:
        return self.values[1] - self.values[0]

    @property
    def span(self) -> tuple[int, int]:
        """The observations between which it moved."""
        return (self.first - 1, self.last) if self.last else (self.point, self.point)

    @property
    def end(self) -> int:
        is_drawn_out = self.kind in (JUMP, MOVE, SPELL) or self.difference.course
        return max(self.point, self.last if is_drawn_out else 0)

    @property
    def is_shift(self) -> bool:
        """Whether it is told as a move from one value to another."""
        has_values = self.difference.course or bool(self.difference.levels)
        return self.kind in (JUMP, MOVE) or (self.kind == DRIFT and has_values)

    def is_borderline(self, test_level: float) -> bool:
        return abs(self.p_value - test_level) < 1.5 * self.p_error

    def distance(self, first: int, last: int) -> int:
        """The steps between it and these observations."""
        start, end = self.span if self.kind in (JUMP, MOVE) else (self.point, self.point)
        return max(start - last, first - end, 0)


def paired(events: Sequence[Event], reaches: dict[int, int]) -> dict[int, Event]:
    """The event that each point stands for, if one is within its reach. A jump's date is sharp.

    What holds up is paired first, and then the nearest.
    """
    near = sorted(
        (each.status != HOLDS_UP, distance, abs(each.point - point), point, number)
        for number, each in enumerate(events)
        for point, reach in reaches.items()
        if (distance := each.distance(point, point)) <= (_SHARP if each.kind == JUMP else reach)
    )
    found: dict[int, int] = {}
    for *_, point, number in near:
        if point not in found and number not in found.values():
            found[point] = number
    return {point: events[number] for point, number in found.items()}
