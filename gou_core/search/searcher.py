"""One series and one minimum length: chooses the search for each question, and runs it once."""

from collections.abc import Callable, MutableMapping
from dataclasses import dataclass
from typing import Any

from gou_core import progress
from gou_core.arrays import Points
from gou_core.search.neighbourhood import neighbourhood_search
from gou_core.search.path import bounded_neighbourhood_search, critical_penalty, penalty_path
from gou_core.search.penalised import penalised_search
from gou_core.search.table import CostTable

# Beyond this many increments the quadratic search gives way to repeated penalised ones.
LONGEST_FULL_SEARCH = 20_000

# Answers so far, as plain JSON, so that a cache can keep them and another process use them.
Memo = MutableMapping[str, Any]


@dataclass(frozen=True)
class Searcher:
    """Penalties are for each change, in the table's units."""

    table: CostTable
    min_length: int
    memo: Memo
    # PELT is far quicker than SNS, and gives the same answer whenever it stays within the cap.
    pelt_first: bool = False

    @property
    def most_changes(self) -> int:
        return self.table.n // self.min_length - 1

    @property
    def curve_is_complete(self) -> bool:
        """False if `curve` holds only the values of m that some penalty would choose."""
        return self.table.n <= LONGEST_FULL_SEARCH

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
        if changes == 0:
            return ()
        known = self._known_curve(changes)
        if known is not None and changes in known:
            return known[changes]
        if self.curve_is_complete and changes > 1:
            return self.curve(changes)[changes]
        return tuple(
            self.remember(
                f"m={changes}",
                lambda: list(bounded_neighbourhood_search(self.table, self.min_length, changes)),
            )
        )

    def best_up_to(self, max_changes: int, penalty: float) -> Points:
        """SNS: the lowest penalised cost among m = 0..`max_changes`."""
        max_changes = min(max_changes, self.most_changes)
        if self.curve_is_complete and (self._known_curve(max_changes) or not self.pelt_first):
            return self._cheapest(self.curve(max_changes), penalty)
        with progress.stage(0.0, 0.2):
            uncapped = self.penalised(penalty)
        if len(uncapped) <= max_changes:
            return uncapped
        with progress.stage(0.2, 0.6):
            partitions = self.curve(max_changes)
        # Between the last corner and the cap, an m off the hull may win.
        with progress.stage(0.6, 1.0):
            for changes in range(max(partitions) + 1, max_changes + 1):
                partitions[changes] = self.with_changes(changes)
        return self._cheapest(partitions, penalty)

    def curve(self, max_changes: int) -> dict[int, Points]:
        """The best partition for each m up to `max_changes`; see `curve_is_complete`."""
        max_changes = min(max_changes, self.most_changes)
        known = self._known_curve(max_changes)
        if known is not None:
            return known
        search = neighbourhood_search if self.curve_is_complete else penalty_path
        found = search(self.table, self.min_length, max_changes)
        partitions = [list(points) for points in found.values()]
        self.memo[self._key("curve")] = {"reach": max_changes, "partitions": partitions}
        return found

    def critical_penalty(self) -> float:
        return float(
            self.remember("critical", lambda: critical_penalty(self.table, self.min_length))
        )

    def knows(self, question: str) -> bool:
        return self._key(question) in self.memo

    def remember(self, question: str, answer: Callable[[], Any]) -> Any:
        known = self.memo.get(self._key(question))
        if known is None:
            known = self.memo[self._key(question)] = answer()
        return known

    def _key(self, question: str) -> str:
        return f"h={self.min_length} {question}"

    def _known_curve(self, max_changes: int) -> dict[int, Points] | None:
        known = self.memo.get(self._key("curve"))
        if known is None or known["reach"] < max_changes:
            return None
        return {len(p): tuple(p) for p in known["partitions"] if len(p) <= max_changes}

    def _cheapest(self, partitions: dict[int, Points], penalty: float) -> Points:
        penalty = self.table.favouring_fewer(penalty)
        return min(partitions.values(), key=lambda p: self.table.total(p) + penalty * len(p))
