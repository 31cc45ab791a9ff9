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
    bounds = [table.n]
    while bounds[-1]:
        bounds.append(recursion.start_for(bounds[-1]))
    cost = float(recursion.totals[table.n]) - penalty * (len(bounds) - 1)
    return Optimum(tuple(bounds[-2:0:-1]), cost)


def critical_penalty(table: CostTable, min_length: int) -> float:
    """The smallest penalty at which the search finds no change: the largest gain per change."""
    no_change = table.total(())
    one_change = table.split_costs(0, table.n, min_length, table.n - min_length).min()
    penalty = max(no_change - float(one_change), 0.0)
    while (found := penalised_search(table, min_length, penalty)).points:
        penalty = (no_change - found.cost) / len(found.points)
    return penalty
