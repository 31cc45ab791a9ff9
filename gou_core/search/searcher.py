"""Chooses the search that answers each request on a problem, and remembers the answers."""

from collections.abc import Callable, MutableMapping
from dataclasses import dataclass
from typing import Any

from gou_core.arrays import Points
from gou_core.search.problem import Problem

# Answers so far, as plain JSON, so that a cache can keep them and another process use them.
Memo = MutableMapping[str, Any]


@dataclass(frozen=True)
class Searcher:
    """A problem with a memo of its answers. Penalties are per change, in the table's units."""

    problem: Problem
    memo: Memo
    # PELT takes one pass to SNS's many, and gives the same answer whenever it stays within the cap.
    pelt_first: bool = False

    @property
    def min_length(self) -> int:
        return self.problem.min_length

    @property
    def most_changes(self) -> int:
        return self.problem.most_changes

    def penalised(self, penalty: float) -> Points:
        """PELT: the lowest penalised cost, with no cap on m."""
        return tuple(
            self.remember(
                f"penalty={penalty:.12g}",
                lambda: list(self.problem.penalised(penalty).points),
            )
        )

    def with_changes(self, changes: int) -> Points:
        """Known m: the lowest cost with exactly this many changes."""
        return self.curve(changes)[changes]

    def best_up_to(self, max_changes: int, penalty: float) -> Points:
        """SNS: the lowest penalised cost among m = 0..`max_changes`."""
        if (self.pelt_first or self.problem.has_slow_curve) and not self.knows_curve(max_changes):
            uncapped = self.penalised(penalty)
            if len(uncapped) <= max_changes:
                return uncapped
        penalty = self.problem.table.favouring_fewer(penalty)
        partitions = self.curve(max_changes).values()
        return min(
            partitions, key=lambda points: self.problem.total(points) + penalty * len(points)
        )

    def curve(self, max_changes: int) -> dict[int, Points]:
        """The best partition for each m up to `max_changes` that h allows."""
        if not self.knows_curve(max_changes):
            found = self.problem.curve(max_changes)
            self.memo[self._key("curve")] = [list(each.points) for each in found]
        reach, partitions = max(max_changes, len(self.problem.known)), self.memo[self._key("curve")]
        return {len(points): tuple(points) for points in partitions if len(points) <= reach}

    def knows_curve(self, max_changes: int) -> bool:
        partitions = self.memo.get(self._key("curve"))
        return partitions is not None and len(partitions[-1]) >= min(max_changes, self.most_changes)

    def critical_penalty(self) -> float:
        return float(self.remember("critical", self.problem.critical_penalty))

    def knows(self, name: str) -> bool:
        return self._key(name) in self.memo

    def remember(self, name: str, answer: Callable[[], Any]) -> Any:
        known = self.memo.get(self._key(name))
        if known is None:
            known = self.memo[self._key(name)] = answer()
        return known

    def _key(self, name: str) -> str:
        return f"h={self.min_length} {name}"
