"""PELT with a minimum length: the lowest cost plus a penalty for each change, with no cap on m."""

from typing import NamedTuple

from gou_core.arrays import Points
from gou_core.search.recursion import Recursion
from gou_core.search.table import CostTable


class Optimum(NamedTuple):
    points: Points
    cost: float  # without the penalty


def penalised_search(table: CostTable, min_length: int, penalty: float) -> Optimum:
    """Of equally good partitions, the one with the fewest changes and then the earliest."""
    penalty = table.favouring_fewer(penalty)
    recursion = Recursion(table, min_length, penalty)
    points = recursion.change_points()
    return Optimum(points, float(recursion.totals[table.n]) - penalty * (len(points) + 1))
