"""PELT with a minimum length: the lowest cost plus a penalty for each change, with no cap on m."""

from typing import NamedTuple

from gou_core.arrays import Points
from gou_core.search.recursion import Recursion
from gou_core.search.table import CostTable

_RETREAT = 0.75


class Optimum(NamedTuple):
    points: Points
    cost: float  # without the penalty


def penalised_search(table: CostTable, min_length: int, penalty: float) -> Optimum:
    """Of equally good partitions, the one with the fewest changes and then the earliest."""
    penalty = table.favouring_fewer(penalty)
    recursion = Recursion(table, min_length, penalty)
    points = recursion.change_points()
    return Optimum(points, float(recursion.totals[table.n]) - penalty * (len(points) + 1))


def finds_change(table: CostTable, min_length: int, penalty: float) -> bool:
    return bool(penalised_search(table, min_length, penalty).points)


def critical_penalty(table: CostTable, min_length: int, guess: float = 0.0) -> float:
    """The smallest penalty at which the search finds no change: the largest gain per change.

    Each search's gain per change is the next one's penalty. A `guess` a little below the answer
    saves searches, and never alters the answer. No partition with more changes than an optimum
    gains more for each, so after an optimum of two only the best single change is left to beat it.
    """
    no_change = table.total(())
    one_change = table.split_costs(0, table.n, min_length, table.n - min_length).min()
    reached = max(no_change - float(one_change), 0.0)
    while True:
        found = penalised_search(table, min_length, max(reached, guess))
        if found.points:
            reached, guess = max((no_change - found.cost) / len(found.points), reached), 0.0
            if len(found.points) <= 2:
                return reached
        elif guess > reached:
            guess = guess * _RETREAT if guess > 1 else 0.0
        else:
            return reached
