"""One series and one minimum length: chooses the search for each request, and runs it once."""

from collections.abc import Callable, MutableMapping
from dataclasses import dataclass
from typing import Any

from gou_core.arrays import Points
from gou_core.search.neighbourhood import neighbourhood_search
from gou_core.search.penalised import critical_penalty, penalised_search
from gou_core.search.table import CostTable

# Answers so far, as plain JSON, so that a cache can keep them and another process use them.
Memo = MutableMapping[str, Any]


@dataclass(frozen=True)
class Searcher:
    """Penalties are for each change, in the table's units."""

    table: CostTable
    min_length: int
    memo: Memo
    # PELT takes one pass to SNS's many, and gives the same answer whenever it stays within the cap.
    pelt_first: bool = False

    @property
    def most_changes(self) -> int:
        return self.table.n // self.min_length - 1

    def penalised(self, penalty: float) -> Points:
        """PELT: the lowest penalised cost, with no cap on m."""
        return tuple(
            self.remember(
                f"penalty={penalty:.12g}",
                lambda: list(penalised_search(self.table, self.min_length, penalty).points),
            )
        )

    def with_changes(self, changes: int) -> Points:
        """Known m: the lowest cost with exactly this many changes."""
        return self.curve(changes)[changes]

    def best_up_to(self, max_changes: int, penalty: float) -> Points:
        """SNS: the lowest penalised cost among m = 0..`max_changes`."""
        if self.pelt_first and not self.knows_curve(max_changes):
            uncapped = self.penalised(penalty)
            if len(uncapped) <= max_changes:
                return uncapped
        penalty = self.table.favouring_fewer(penalty)
        partitions = self.curve(max_changes).values()
        return min(partitions, key=lambda points: self.table.total(points) + penalty * len(points))

    def curve(self, max_changes: int) -> dict[int, Points]:
        """The best partition for each m up to `max_changes` that h allows."""
        if not self.knows_curve(max_changes):
            found = neighbourhood_search(self.table, self.min_length, max_changes)
            self.memo[self._key("curve")] = [list(points) for points in found.values()]
        return dict(enumerate(map(tuple, self.memo[self._key("curve")][: max_changes + 1])))

    def knows_curve(self, max_changes: int) -> bool:
        return len(self.memo.get(self._key("curve"), ())) > min(max_changes, self.most_changes)

    def critical_penalty(self) -> float:
        return float(
            self.remember("critical", lambda: critical_penalty(self.table, self.min_length))
        )

    def knows(self, name: str) -> bool:
        return self._key(name) in self.memo

    def remember(self, name: str, answer: Callable[[], Any]) -> Any:
        known = self.memo.get(self._key(name))
        if known is None:
            known = self.memo[self._key(name)] = answer()
        return known

    def _key(self, name: str) -> str:
        return f"h={self.min_length} {name}"
