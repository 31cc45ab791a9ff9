"""The best gain for each number of changes, on a coarse grid of dates.

A test needs these for hundreds of simulated series, and needs no dates. So they are scanned many
at a time, with sums at the grid's points alone.
"""

from functools import cache

import numpy as np

from gou_core.arrays import Floats, Integers, Points
from gou_core.jit import kernel
from gou_core.search.costs import BATCH, UNREACHABLE, Sums, aligned_zeros, score_batch
from gou_core.search.table import NOISE, mean_product, orthonormalise

MOST_CHANGES = 11
_MOST_CELLS = 128
_RUN = 32  # ends are taken in whole runs, which keeps the loops in aligned vector code
# Trial values for a shared α, above its fit under no change, in the units of the cost table.
_PULLS = np.append(0.0, 0.055 * 1.8 ** np.arange(7))


class Scanner:
    """Scans series of n steps, with regimes of at least `min_length`, beside the known points.

    It tries changes between `start` and `end` alone.
    """

    def __init__(
        self, n: int, min_length: int, known: Points, start: int = 0, end: int | None = None
    ) -> None:
        self._fixed = fixed = np.array([0, *known, n])
        stride = max(min_length // 4, n // _MOST_CELLS, 1)
        free = range(-(-start // stride) * stride, end or n, stride)
        self._grid = grid = np.array(sorted({*free, 0, *known, n}))
        # For each start on the grid, the range of ends. No segment crosses a known point.
        following = np.searchsorted(fixed, grid[:-1], "right")
        is_free, latest = fixed[following - 1] != grid[:-1], np.searchsorted(grid, fixed[following])
        earliest = np.searchsorted(grid, grid[:-1] + min_length)
        earliest = np.where(is_free, earliest, np.minimum(earliest, latest))
        self._starts = np.column_stack([is_free, earliest, latest])

    def gains(self, stacked: Floats, alpha_place: int, most: int) -> Floats:
        """The rise in 2 logℓ from 1 to `most` more changes; 0 where h leaves no room.

        `stacked` holds each series' columns, and is overwritten. A series' first row of gains is
        for changes of every coefficient, and its second for changes that leave α alone.
        """
        count, size, n = stacked.shape
        free = np.zeros((count, size * (size + 1) // 2, -(-len(self._grid) // _RUN) * _RUN))
        _sum_to_grid(stacked, alpha_place, self._fixed, self._grid, free)
        held = (_holding_alpha(size, alpha_place) @ free).reshape(
            count * len(_PULLS), -1, free.shape[-1]
        )
        sharing = self._cheapest(held, size - 1, n, most).reshape(count, len(_PULLS), -1)
        costs = np.stack([self._cheapest(free, size, n, most), sharing.min(axis=1)], 1).clip(1e-9)
        return (n * np.log(costs[..., :1] / costs[..., 1:])).clip(0)

    def _cheapest(self, prefixes: Floats, size: int, n: int, most: int) -> Floats:
        count, entries, ends = prefixes.shape
        totals, found = (
            aligned_zeros((most + 1) * ends).reshape(-1, ends),
            np.empty((count, most + 1)),
        )
        scratch = aligned_zeros(ends + BATCH * (entries + 1))
        _fill(prefixes, size, NOISE * n, self._starts, totals, scratch, found)
        return found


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
def _sum_to_grid(
    stacked: Floats, alpha_place: int, fixed: Integers, grid: Integers, prefixes: Floats
) -> None:
    """Each series' prefix sums, as in a cost table, with each known regime centred.

    Centring alters no segment's cost. But the trial values of a shared α are measured from the
    table's own fit, which must not be biased by the known regimes' different levels.
    """
    for series in range(len(stacked)):
        columns, entry = stacked[series], 0
        for regime in range(len(fixed) - 1 if len(fixed) > 2 else 0):
            constant = columns[0, fixed[regime] : fixed[regime + 1]]
            for k in range(alpha_place, len(columns)):
                column = columns[k, fixed[regime] : fixed[regime + 1]]
                weight = mean_product(column, constant) / mean_product(constant, constant)
                for i in range(len(column)):
                    column[i] -= weight * constant[i]
        orthonormalise(columns)
        for left in range(len(columns)):
            for right in range(left, len(columns)):
                sums = prefixes[series, entry]
                for cell in range(len(grid) - 1):
                    a, b = grid[cell], grid[cell + 1]
                    mean = mean_product(columns[left, a:b], columns[right, a:b])
                    sums[cell + 1] = sums[cell] + mean * (b - a)
                entry += 1


@kernel()
def _fill(
    prefixes: Floats,
    size: int,
    noise: float,
    starts: Integers,
    totals: Floats,
    costs: Floats,
    found: Floats,
) -> None:
    """found[series, k] = its lowest cost with k free points. totals[k, end] is that up to `end`."""
    for series in range(len(prefixes)):
        sums = Sums(prefixes[series], size, noise, 0.0, 1)
        totals[:] = UNREACHABLE
        totals[0, 0] = 0.0
        for start in range(len(starts)):
            is_free, earliest, last = starts[start, 0], starts[start, 1], starts[start, 2]
            first, beyond = earliest // _RUN * _RUN, (last // _RUN + 1) * _RUN
            for end in range(first, beyond, BATCH):
                score_batch(sums, (start, start), end, min(BATCH, beyond - end), costs[end:])
            costs[first:earliest] = UNREACHABLE
            costs[last + 1 : beyond] = UNREACHABLE
            for k in range(len(totals) - 1, is_free - 1, -1):
                before, own = totals[k - is_free, start], costs[first:beyond]
                if before < UNREACHABLE:
                    ends = totals[k, first:beyond]
                    for j in range(len(ends)):
                        total = before + own[j]
                        ends[j] = total if total < ends[j] else ends[j]
        for k in range(len(totals)):
            found[series, k] = totals[k, len(starts)]
