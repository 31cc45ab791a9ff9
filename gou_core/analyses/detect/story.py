"""What the automatic model found, as plain values that a cache can keep."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gou_core.arrays import Points

DRIFT, VOLATILITY, JUMP = KINDS = ("drift", "volatility", "jump")
# How the kinds share the chance of a false alarm.
SHARES = {DRIFT: 0.7, VOLATILITY: 0.15, JUMP: 0.15}


class Finding(NamedTuple):
    """One change that the automatic model found, whether or not it holds up."""

    point: int
    kind: str
    p_value: float  # adjusted for the kinds' sharing of the test level
    p_error: float = 0.0  # its standard error, if it comes from a simulation
    first: int = 0  # of a jump, the first and the last observation that it moved
    last: int = 0

    def is_borderline(self, test_level: float) -> bool:
        """Whether another seed could put the p-value on the other side of the test level."""
        return abs(self.p_value - test_level) < 1.5 * self.p_error


class Story(NamedTuple):
    """All that the automatic model found in a series."""

    known: Points  # the changes that the user gave
    changes: Sequence[Finding]  # that hold up, in order
    candidates: Sequence[Finding]  # findings that do not hold up
    shares_speed: bool  # whether the changes of drift are of the level alone
    trend: Finding | None  # if a steady trend explains what looked like changes

    @property
    def points(self) -> Points:
        return tuple(sorted({*self.known, *(each.point for each in self.changes)}))

    def adding(self, found: Sequence[Finding], test_level: float) -> "Story":
        """A copy with more findings: as changes if they hold up, and else as candidates."""
        firm = [each for each in found if each.p_value <= test_level]
        candidates = [*self.candidates, *(each for each in found if each.p_value > test_level)]
        return self._replace(changes=sorted([*self.changes, *firm]), candidates=candidates)

    def of_kind(self, kind: str) -> list[Finding]:
        return [each for each in self.changes if each.kind == kind]

    @property
    def jumps(self) -> Points:
        """Every observation that a jump moved."""
        return tuple(at for each in self.of_kind(JUMP) for at in range(each.first, each.last + 1))

    @property
    def strongest(self) -> Finding | None:
        """The best evidence of any change beside the known ones, whether or not it holds up."""
        found = (each for each in (*self.changes, *self.candidates) if each.point not in self.known)
        return min(found, key=lambda each: each.p_value, default=None)

    @property
    def p_value(self) -> float:
        return self.strongest.p_value if self.strongest else 1.0

    def as_json(self) -> list[Any]:
        """The story as numbers alone, since a shared cache holds no text."""
        groups = self.changes, self.candidates, [self.trend] if self.trend else []
        found = [[[each.point, KINDS.index(each.kind), *each[2:]] for each in g] for g in groups]
        return [self.known, self.shares_speed, *found]

    @classmethod
    def from_json(cls, plain: Sequence[Any]) -> "Story":
        known, shares_speed, *groups = plain
        changes, candidates, trend = (
            [Finding(point, KINDS[kind], *rest) for point, kind, *rest in group] for group in groups
        )
        return cls(tuple(known), changes, candidates, shares_speed, trend[0] if trend else None)
