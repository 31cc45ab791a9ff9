"""What repeated penalised searches give, in near-linear time for each.

Plot the best cost against m. A penalty picks a corner of that curve's lower convex hull, and the
slope between two known corners is the penalty that finds any corner between them.
"""

from collections.abc import Callable
from itertools import count, pairwise

import numpy as np

from gou_core import progress
from gou_core.arrays import Points
from gou_core.search.neighbourhood import neighbourhood_search
from gou_core.search.penalised import penalised_search
from gou_core.search.table import CostTable

_DESCENT = 0.75
_SMALLEST_PENALTY = 1e-2


def critical_penalty(table: CostTable, min_length: int) -> float:
    """The smallest penalty at which the search finds no change: the largest gain per change."""
    no_change = table.total(())
    one_change = table.split_costs(0, table.n, min_length, table.n - min_length).min()
    penalty = max(no_change - float(one_change), 0.0)
    while points := penalised_search(table, min_length, penalty).points:
        penalty = (no_change - table.total(points)) / len(points)
    return penalty


def penalty_path(table: CostTable, min_length: int, max_changes: int) -> dict[int, Points]:
    """The best partition for every m up to `max_changes` that some penalty would choose."""
    corners = _corners(table, min_length, max_changes, lambda fewer, more: fewer < max_changes)
    return {changes: points for changes, points in corners.items() if changes <= max_changes}


def bounded_neighbourhood_search(table: CostTable, min_length: int, changes: int) -> Points:
    """The best partition with exactly this many changes, whether or not a penalty chooses it.

    A forward and a backward penalised search tell, for every position, how far the best partition
    through it falls short of the penalised optimum. No position that falls further short than a
    known partition with `changes` changes can be in the best one, and few are left.
    """
    if changes <= 1:
        return neighbourhood_search(table, min_length, changes)[changes]
    with progress.stage(0.0, 0.6):
        corners = _corners(table, min_length, changes, lambda fewer, more: fewer < changes < more)
    if changes in corners:
        return corners[changes]
    fewer = max(m for m in corners if m < changes)
    more = min((m for m in corners if m > changes), default=None)
    penalty = 0.0 if more is None else _slope(table, corners[fewer], corners[more])

    with progress.stage(0.6, 0.7):
        forward = penalised_search(table, min_length, penalty).totals
    with progress.stage(0.7, 0.8):
        backward = penalised_search(table.reversed(), min_length, penalty).totals[::-1]
    shortfall = (forward + backward - forward[-1])[1:-1]
    margin = table.margin * (changes + 1)
    allowed = 0.25
    while True:
        candidates = np.flatnonzero(shortfall <= allowed + 2 * margin) + 1
        with progress.stage(0.8, 1.0):
            points = neighbourhood_search(table, min_length, changes, candidates).get(changes)
        if points is None:
            allowed *= 2
            continue
        reached = table.total(points) + penalty * (changes + 1) - forward[-1]
        if reached <= allowed + margin:
            return points
        allowed = min(2 * allowed, reached)


def _corners(
    table: CostTable, min_length: int, reach: int, wanted: Callable[[int, int], bool]
) -> dict[int, Points]:
    """Corners of the hull out to `reach` changes, complete between each `wanted` pair."""
    corners: dict[int, Points] = {0: ()}
    searches = count(1)

    def search(penalty: float) -> int:
        # How many searches remain is unknown, so the bar slows down as it fills.
        done = next(searches)
        with progress.stage(1 - 0.9 ** (done - 1), 1 - 0.9**done):
            points = penalised_search(table, min_length, penalty).points
        corners.setdefault(len(points), points)
        return len(points)

    # Down from about SIC's penalty, since the bounds are weakest at small ones.
    penalty = (table.sums.size - 1) * float(np.log(table.n))
    while search(penalty) < reach and penalty > 0:
        penalty = penalty * _DESCENT if penalty > _SMALLEST_PENALTY else 0.0

    gaps = list(pairwise(sorted(corners)))
    while gaps:
        fewer, more = gaps.pop()
        if more - fewer > 1 and wanted(fewer, more):
            between = search(_slope(table, corners[fewer], corners[more]))
            if fewer < between < more:
                gaps += [(fewer, between), (between, more)]
    return dict(sorted(corners.items()))


def _slope(table: CostTable, fewer: Points, more: Points) -> float:
    return max((table.total(fewer) - table.total(more)) / (len(more) - len(fewer)), 0.0)
