"""What there is to search: a table of costs, a shortest regime, and changes known beforehand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import ClassVar

from gou_core.arrays import Points
from gou_core.search.neighbourhood import neighbourhood_search
from gou_core.search.penalised import Optimum, penalised_search
from gou_core.search.table import CostTable

_RETREAT = 0.75  # of a guess at the critical penalty that proved too high

TableSearch = Callable[[CostTable], list[Optimum]]


@dataclass(frozen=True, eq=False)
class Problem:
    """A search over a table of costs. Every partition holds the `known` points, and m counts them.

    Penalties are per change. The stretches between known points are searched one by one, since
    their costs only add up.
    """

    table: CostTable
    min_length: int
    known: Points = ()

    has_slow_curve: ClassVar[bool] = False  # whether SNS costs far more than its usual m passes

    @property
    def most_changes(self) -> int:
        room = (max((end - start) // self.min_length, 1) for start, end in self._stretches)
        return sum(room) - 1

    def table_for(self, points: Points) -> CostTable:
        """The table that scores this partition, and those close to it."""
        return self.table

    def total(self, points: Points) -> float:
        return self.table_for(points).total(points)

    def optima(self, search: TableSearch, penalty: float) -> list[Optimum]:
        """The answers of a search. A subclass may run it on many tables, and keep the best."""
        return search(self.table)

    def penalised(self, penalty: float) -> Optimum:
        """PELT: the lowest penalised cost, with no cap on m."""
        return self.optima(partial(self._penalised, penalty), penalty)[0]

    def curve(self, max_changes: int) -> list[Optimum]:
        """SNS: the best partition for each m that h allows, from the known points on."""
        return self.optima(partial(self._curve, max(max_changes - len(self.known), 0)), 0.0)

    def one_more(self) -> Optimum:
        """The best single change beside the known ones; or just those, if there is no room."""
        return self.optima(self._one_more, 0.0)[0]

    def critical_penalty(self, guess: float = 0.0) -> float:
        """The smallest penalty at which the search adds no change: the largest gain per change.

        Each search's gain per change is the next one's penalty (Dinkelbach 1967). A `guess` a
        little below the answer saves searches, and never alters the answer. No partition with more
        changes than an optimum gains more for each, so after an optimum of two only the best
        single change is left to beat it.
        """
        unchanged = self.total(self.known)
        reached = max(unchanged - self.one_more().cost, 0.0)
        while True:
            found = self.penalised(max(reached, guess))
            if added := len(found.points) - len(self.known):
                gain = (unchanged - found.cost) / added
                if added <= 2 or gain <= reached:
                    return max(gain, reached)
                reached, guess = gain, 0.0
            elif guess > reached:
                guess = guess * _RETREAT if guess > 1 else 0.0
            else:
                return reached

    @property
    def _stretches(self) -> list[tuple[int, int]]:
        return list(pairwise((0, *self.known, self.table.n)))

    def _penalised(self, penalty: float, table: CostTable) -> list[Optimum]:
        whole = Optimum((), 0.0)
        for start, end in self._stretches:
            if end - start >= 2 * self.min_length:
                part = penalised_search(table.piece(start, end), self.min_length, penalty)
            else:
                part = Optimum((), table.cost(start, end))
            whole = _joined(whole, start, part)
        return [whole]

    def _curve(self, added: int, table: CostTable) -> list[Optimum]:
        best = {0: Optimum((), 0.0)}  # of the stretches so far, by the number of added changes
        for start, end in self._stretches:
            piece, before, best = table.piece(start, end), best, {}
            found: dict[int, Points] = {0: ()}
            if piece.n >= 2 * self.min_length:
                found = neighbourhood_search(piece, self.min_length, added)
            for here, points in found.items():
                part = Optimum(points, piece.total(points))
                for earlier, whole in before.items():
                    joined, count = _joined(whole, start, part), earlier + here
                    if count not in best or joined.cost < best[count].cost - table.tie:
                        best[count] = joined
        return [best[count] for count in sorted(best) if count <= added]

    def _one_more(self, table: CostTable) -> list[Optimum]:
        unchanged, length = table.total(self.known), self.min_length
        found = [Optimum(self.known, unchanged)]
        for start, end in self._stretches:
            if end - start >= 2 * length:
                costs = table.split_costs(start, end, start + length, end - length)
                points = tuple(sorted([*self.known, start + length + int(costs.argmin())]))
                elsewhere = unchanged - table.cost(start, end) if self.known else 0.0
                found.append(Optimum(points, elsewhere + float(costs.min())))
        return [min(found[1:] or found, key=lambda each: each.cost)]


def _joined(whole: Optimum, start: int, part: Optimum) -> Optimum:
    """The partition `whole`, which ends at `start`, followed by `part`, which counts from there."""
    later = tuple(start + point for point in (0, *part.points) if start + point)
    return Optimum(whole.points + later, whole.cost + part.cost)
