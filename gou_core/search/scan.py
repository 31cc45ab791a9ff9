"""The best gain for each number of changes, on a coarse grid of dates.

A test needs these for hundreds of simulated series, and needs no dates. The grid makes them cost
about as much as one exact search.
"""

from functools import cache

import numpy as np

from gou_core.arrays import Floats, Integers, Points
from gou_core.jit import kernel
from gou_core.search.costs import BATCH, UNREACHABLE, Sums, new_scratch, score_batch
from gou_core.search.table import CostTable

MOST_CHANGES = 11
_MOST_CELLS = 128
# Trial values for a shared α, above its fit under no change, in the units of the cost table.
_PULLS = np.append(0.0, 0.055 * 1.8 ** np.arange(7))


class Scanner:
    """Scans series of n steps, with regimes of at least `min_length`, beside the known points.

    It tries changes between `start` and `end` alone.
    """

    def __init__(
        self, n: int, min_length: int, known: Points, start: int = 0, end: int | None = None
    ) -> None:
        fixed = np.array([0, *known, n])
        stride = max(min_length // 4, n // _MOST_CELLS, 1)
        self._grid = grid = np.union1d(
            np.arange(-(-start // stride) * stride, end or n, stride), fixed
        )
        self._is_free = (~np.isin(grid, fixed)).astype(np.int64)
        # For each end on the grid, the range of starts. No segment crosses a known point.
        self._earliest = np.searchsorted(grid, fixed[(np.searchsorted(fixed, grid) - 1).clip(0)])
        latest = np.searchsorted(grid, grid - min_length, "right") - 1
        self._latest = np.where(self._is_free, latest, np.maximum(latest, self._earliest))
        self._padded = np.pad(grid, (0, BATCH), "edge")

    def gains(self, table: CostTable, alpha_place: int) -> Floats:
        """The rise in 2 logℓ from 1, 2, … more changes; 0 where h leaves no room.

        The first row is for changes of every coefficient, and the second for changes that leave α
        alone. `alpha_place` is the place of α's column.
        """
        free = table.sums._replace(prefix=np.ascontiguousarray(table.sums.prefix[:, self._padded]))
        held = (_holding_alpha(free.size, alpha_place) @ free.prefix).reshape(
            len(_PULLS), -1, len(self._padded)
        )
        sharing = [free._replace(prefix=each, size=free.size - 1) for each in held]
        totals = np.full((1 + len(sharing), len(self._grid), MOST_CHANGES + 2), UNREACHABLE)
        totals[:, 0, 0], scratch = 0.0, new_scratch(free)
        for sums, own in zip([free, *sharing], totals, strict=True):
            _fill(sums, self._earliest, self._latest, self._is_free, own, scratch)
        cheapest = totals[:, -1, :-1]
        costs = np.array([cheapest[0], cheapest[1:].min(axis=0)]).clip(1e-9)
        return (table.n * np.log(costs[:, :1] / costs[:, 1:])).clip(0)


@cache
def _holding_alpha(size: int, alpha_place: int) -> Floats:
    """Turns a table's cross-products into those with α's column moved into the response."""
    mixing = np.tile(np.delete(np.eye(size), alpha_place, axis=0), (len(_PULLS), 1, 1))
    mixing[:, -1, alpha_place] = -_PULLS
    left, right = np.triu_indices(size - 1)
    pairs = np.einsum("cei,cej->ceij", mixing[:, left], mixing[:, right])
    pairs += np.tril(pairs, -1).mT
    return pairs[:, :, *np.triu_indices(size)].reshape(-1, size * (size + 1) // 2)


@kernel()
def _fill(
    sums: Sums,
    earliest: Integers,
    latest: Integers,
    is_free: Integers,
    totals: Floats,
    costs: Floats,
) -> None:
    """totals[end, k] = the lowest cost up to `end` with k free points, `end` itself included."""
    for end in range(1, len(totals)):
        best = totals[end, is_free[end] :]
        for first in range(earliest[end], latest[end] + 1, BATCH):
            count = min(BATCH, latest[end] + 1 - first)
            score_batch(sums, (end, end), first, count, costs)
            for j in range(count):
                before, cost = totals[first + j], costs[j]
                for k in range(MOST_CHANGES + 1):
                    best[k] = min(best[k], before[k] + cost)
