"""The changes that a method found, as plain values that a cache can keep."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gou_core.arrays import Points
from gou_core.settings import analysis as settings

DRIFT, VOLATILITY, JUMP = "drift", "volatility", "jump"
NAMES = tuple(settings.KINDS)


class Finding(NamedTuple):
    """One change, whether or not it holds up."""

    point: int
    kind: str = DRIFT
    p_value: float = math.nan  # its own, adjusted for the kinds' sharing of the test level
    p_error: float = 0.0  # its standard error, if it comes from a simulation
    first: int = 0  # of a jump, the first and the last observation that it moved
    last: int = 0
    scores: Sequence[float] = ()  # of a simulated test: the series' own, and then each replicate's

    def is_borderline(self, test_level: float) -> bool:
        """Whether another seed could put the p-value on the other side of the test level."""
        return abs(self.p_value - test_level) < 1.5 * self.p_error


class Story(NamedTuple):
    """All that a method found in a series."""

    known: Points  # the changes that the user gave
    changes: Sequence[Finding] = ()  # in order
    candidates: Sequence[Finding] = ()  # findings that do not hold up
    shares_speed: bool = False  # whether the changes of drift are of the level alone
    trend: bool = False  # whether a steady trend explains what looked like changes

    @property
    def points(self) -> Points:
        return tuple(sorted({*self.known, *(each.point for each in self.changes)}))

    def adding(self, found: Sequence[Finding], test_level: float = 1.0) -> "Story":
        """A copy with more findings: as candidates if they do not hold up, and else as changes."""
        firm = [each for each in found if not each.p_value > test_level]
        candidates = [*self.candidates, *(each for each in found if each.p_value > test_level)]
        return self._replace(changes=sorted([*self.changes, *firm]), candidates=candidates)

    def without(self, dropped: Sequence[Finding]) -> "Story":
        return self._replace(changes=[each for each in self.changes if each not in dropped])

    def of_kind(self, kind: str) -> list[Finding]:
        return [each for each in self.changes if each.kind == kind]

    def around(self, point: int, n: int) -> tuple[int, int]:
        """The nearest other change on each side of a point, or the series' end there."""
        before = max((each for each in self.points if each < point), default=0)
        return before, min((each for each in self.points if each > point), default=n)

    @property
    def jumps(self) -> Points:
        """Every observation that a jump moved."""
        return tuple(at for each in self.of_kind(JUMP) for at in range(each.first, each.last + 1))

    @property
    def strongest(self) -> Finding:
        """The best evidence of any change beside the known ones, whether or not it holds up."""
        found = (each for each in (*self.changes, *self.candidates) if each.point not in self.known)
        return min(found, key=lambda each: each.p_value, default=Finding(0, p_value=1.0))

    def as_json(self) -> list[Any]:
        """The story as numbers alone, since a shared cache holds no text."""
        groups = self.changes, self.candidates
        found = [[[each.point, NAMES.index(each.kind), *each[2:]] for each in g] for g in groups]
        return [self.known, *found, self.shares_speed, self.trend]

    @classmethod
    def from_json(cls, plain: Sequence[Any]) -> "Story":
        changes, candidates = (
            [Finding(point, NAMES[kind], *rest) for point, kind, *rest in group]
            for group in plain[1:3]
        )
        return cls(tuple(plain[0]), changes, candidates, *plain[3:])


def matches(points: Points, others: Points, reach: int) -> set[int]:
    """The indices of those `points` that are the nearest to one of `others`, and within reach."""
    if not points or not others:
        return set()
    after = np.searchsorted(points, others).clip(1, len(points)) - 1
    ends = np.array(points)[[after, (after + 1).clip(max=len(points) - 1)]]
    distances = np.abs(ends - others)
    return set((after + distances.argmin(axis=0))[distances.min(axis=0) <= reach].tolist())
