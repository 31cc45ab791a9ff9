"""PELT (Killick, Fearnhead and Eckley 2012): the lowest cost plus a penalty for each change."""

from typing import NamedTuple

from gou_core.arrays import Points
from gou_core.search.recursion import Recursion
from gou_core.search.table import CostTable


class Optimum(NamedTuple):
    points: Points
    cost: float  # without the penalty


def penalised_search(table: CostTable, min_length: int, penalty: float) -> Optimum:
    """The best partition. A tie goes to the fewest changes, and then to the earliest."""
    penalty = table.favouring_fewer(penalty)
    recursion = Recursion(table, min_length, penalty)
    points = recursion.change_points()
    return Optimum(points, float(recursion.totals[table.n]) - penalty * (len(points) + 1))
