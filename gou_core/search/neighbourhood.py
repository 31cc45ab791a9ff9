"""Segment neighbourhood search (Auger and Lawrence 1989): the best partition for every m."""

import numpy as np

from gou_core import progress
from gou_core.arrays import Points
from gou_core.errors import InputError
from gou_core.search.costs import UNREACHABLE, best_start, costs_between
from gou_core.search.recursion import Recursion
from gou_core.search.table import CostTable

_MOST_TOTALS = 500_000_000


def neighbourhood_search(table: CostTable, min_length: int, max_changes: int) -> dict[int, Points]:
    """The cheapest partition for each m up to `max_changes` that regimes of `min_length` allow."""
    n, max_changes = table.n, min(max_changes, table.n // min_length - 1)
    if n * max_changes > _MOST_TOTALS:
        raise InputError(
            f"Trying every m up to {max_changes:,} on {n:,} steps needs too much memory. Ask for "
            f"at most {_MOST_TOTALS // n:,} changes, or use PELT, which has no cap.",
            "max_changes",
        )
    # layers[k][b] is the best cost of the first b increments with k changes.
    layers = [
        np.append(np.full(min_length, UNREACHABLE), costs_between(table.sums, 0, min_length, n))
    ]
    for changes in range(1, max_changes):
        with progress.stage((changes - 1) / (max_changes - 1), changes / (max_changes - 1)):
            layers.append(Recursion(table, min_length, before=layers[-1]).totals)

    found: list[Points] = [()]
    starts: dict[tuple[int, int], int] = {}  # partitions for neighbouring m share most of theirs
    for changes in range(1, max_changes + 1):
        bounds = [n]
        for earlier in range(changes - 1, -1, -1):
            end = bounds[-1]
            if (earlier, end) not in starts:
                first, last = (earlier + 1) * min_length, end - min_length
                starts[earlier, end] = best_start(
                    table.sums, layers[earlier], end, first, last, table.tie
                )
            bounds.append(starts[earlier, end])
        found.append(tuple(bounds[:0:-1]))
    return dict(enumerate(found))
