"""The changes that a method found, as plain values that a cache can keep."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gou_core.arrays import Points
from gou_core.changes.event import JUMP, Event
from gou_core.settings import analysis as settings

NAMES = tuple(settings.KINDS)


class Story(NamedTuple):
    """All that a method found in a series."""

    known: Points  # the changes that the user gave
    changes: Sequence[Event] = ()  # in order
    candidates: Sequence[Event] = ()  # events that do not hold up
    shares_speed: bool = False  # whether the changes of drift are of the level alone
    trend: bool = False  # whether a steady trend explains what looked like changes
    rivals: Points = ()  # where steps would fit about as well as that trend

    @property
    def points(self) -> Points:
        return tuple(sorted({*self.known, *(each.point for each in self.changes)}))

    def adding(self, found: Sequence[Event], test_level: float = 1.0) -> "Story":
        """A copy with more events: as candidates if they do not hold up, and else as changes."""
        firm = [each for each in found if not each.p_value > test_level]
        candidates = [*self.candidates, *(each for each in found if each.p_value > test_level)]
        return self._replace(changes=sorted([*self.changes, *firm]), candidates=candidates)

    def without(self, dropped: Sequence[Event]) -> "Story":
        return self._replace(changes=[each for each in self.changes if each not in dropped])

    def of_kind(self, kind: str) -> list[Event]:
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
    def strongest(self) -> Event:
        """The best evidence of any change beside the known ones, whether or not it holds up."""
        found = (each for each in (*self.changes, *self.candidates) if each.point not in self.known)
        return min(found, key=lambda each: each.p_value, default=Event(0, p_value=1.0))

    def as_json(self) -> list[Any]:
        """The story as numbers alone, since a shared cache holds no text."""
        groups = self.changes, self.candidates
        found = [[[each.point, NAMES.index(each.kind), *each[2:7]] for each in g] for g in groups]
        return [self.known, *found, self.shares_speed, self.trend, self.rivals]

    @classmethod
    def from_json(cls, plain: Sequence[Any]) -> "Story":
        changes, candidates = (
            [Event(point, NAMES[kind], *rest) for point, kind, *rest in group]
            for group in plain[1:3]
        )
        return cls(tuple(plain[0]), changes, candidates, *plain[3:])
