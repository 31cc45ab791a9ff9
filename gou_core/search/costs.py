"""The cost of any segment in constant time, from prefix sums of cross-products."""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.jit import kernel
from gou_core.search.elimination import LANES, LARGEST_UNROLLED, unrolled_sse

BATCH = 64  # the most segments that one call scores
UNREACHABLE = 1e300

# One end of a batch of segments. (a, a) is the position a. With (a, b), the increments between
# the two count half, which is how a bound shares them between two pieces.
Anchor = tuple[int, int]


class Sums(NamedTuple):
    """What the kernels know of a series."""

    # A row for each product of two columns. Entry i sums the first i increments; BATCH entries
    # of padding follow, so that a batch may overrun the end.
    prefix: Floats
    size: int  # columns: the regressors and the response
    noise: float  # a sum of squares below this is rounding error
    variance_floor: float  # 0 when all regimes share one variance
    blocks: int = 1  # regressions whose costs add up; `prefix` has the rows of each in turn


def aligned_zeros(count: int) -> Floats:
    """Zeros that start on a cache line, so that no vector store straddles two."""
    room = np.zeros(count + LANES)
    skip = -(room.ctypes.data // room.itemsize) % LANES
    return room[skip : skip + count]


def new_scratch(sums: Sums) -> Floats:
    """Room for one thread to score a batch. The costs come first in it."""
    return aligned_zeros(BATCH * (len(sums.prefix) + 1))


@kernel(inner=True)
def score_batch(sums: Sums, anchor: Anchor, first: int, count: int, scratch: Floats) -> None:
    """scratch[j] = the cost of the segment between `anchor` and `first` + j, in either order."""
    if sums.blocks > 1:
        _score_blocks(sums, anchor, first, count, scratch)
    else:
        _score_one(sums, anchor, first, count, scratch)


@kernel(inner=True, inline=False)
def _score_blocks(sums: Sums, anchor: Anchor, first: int, count: int, scratch: Floats) -> None:
    rows, own = len(sums.prefix) // sums.blocks, scratch[BATCH:]
    scratch[:count] = 0.0
    for block in range(sums.blocks):
        prefix = sums.prefix[block * rows : (block + 1) * rows]
        _score_one(
            Sums(prefix, sums.size, sums.noise, sums.variance_floor, 1), anchor, first, count, own
        )
        for j in range(count):
            scratch[j] += own[j]


@kernel(inner=True)
def _score_one(sums: Sums, anchor: Anchor, first: int, count: int, scratch: Floats) -> None:
    if sums.size <= LARGEST_UNROLLED:
        unrolled_sse(sums.prefix, sums.size, anchor, first, count, sums.noise, scratch)
    else:
        _looped_sse(sums, anchor, first, count, scratch)
    if sums.variance_floor > 0:
        _with_own_variance(sums, anchor, first, count, scratch)


@kernel(inner=True, inline=False)
def _with_own_variance(sums: Sums, anchor: Anchor, first: int, count: int, costs: Floats) -> None:
    """Turn a batch of SSEs into deviances, each at its segment's own variance."""
    at_anchor = (anchor[0] + anchor[1]) / 2
    for j in range(count):
        length = max(abs(first + j - at_anchor), 1.0)
        variance = max(costs[j] / length, sums.variance_floor)
        costs[j] = length * math.log(variance) + costs[j] / variance


@kernel(inner=True, inline=False)
def _looped_sse(sums: Sums, anchor: Anchor, first: int, count: int, scratch: Floats) -> None:
    """`unrolled_sse` for a basis of any size."""
    for entry in range(len(sums.prefix)):
        products, others = scratch[(entry + 1) * BATCH :], sums.prefix[entry, first:]
        at_anchor = (sums.prefix[entry, anchor[0]] + sums.prefix[entry, anchor[1]]) / 2
        for j in range(count):
            products[j] = others[j] - at_anchor
    row = BATCH
    for width in range(sums.size, 1, -1):
        pivot = scratch[row:]
        for j in range(count):
            scratch[j] = 1 / pivot[j] if abs(pivot[j]) > sums.noise else 0.0
        target = row + width * BATCH
        for left in range(1, width):
            for right in range(left, width):
                one, other = scratch[row + left * BATCH :], scratch[row + right * BATCH :]
                remainder = scratch[target:]
                for j in range(count):
                    remainder[j] -= one[j] * scratch[j] * other[j]
                target += BATCH
        row += width * BATCH
    for j in range(count):
        sse = abs(scratch[row + j])
        scratch[j] = sse if sse > sums.noise else 0.0


def costs_between(sums: Sums, anchor: int, first: int, last: int) -> Floats:
    """Costs of the segments between `anchor` and each of `first`..`last`."""
    out = np.empty(max(last + 1 - first, 0))
    _score_range(sums, anchor, first, np.empty(BATCH * (len(sums.prefix) + 1)), out)
    return out


@kernel()
def _score_range(sums: Sums, anchor: int, first: int, scratch: Floats, out: Floats) -> None:
    for done in range(0, len(out), BATCH):
        count = min(BATCH, len(out) - done)
        score_batch(sums, (anchor, anchor), first + done, count, scratch)
        for j in range(count):
            out[done + j] = scratch[j]


@kernel()
def total_cost(sums: Sums, bounds: Integers, scratch: Floats) -> float:
    """Of the segments between successive `bounds`."""
    total = 0.0
    for k in range(1, len(bounds)):
        score_batch(sums, (bounds[k - 1], bounds[k - 1]), bounds[k], 1, scratch)
        total += scratch[0]
    return total


@kernel(inner=True, inline=False)
def lowest_total(
    sums: Sums, before: Floats, end: Anchor, first: int, last: int, scratch: Floats
) -> float:
    """The minimum over starts in `first`..`last` of `before` plus the cost to `end`."""
    lowest = UNREACHABLE
    for start in range(first, last + 1, BATCH):
        count = min(BATCH, last + 1 - start)
        score_batch(sums, end, start, count, scratch)
        for j in range(count):
            lowest = min(lowest, before[start + j] + scratch[j])
    return lowest


def best_start(sums: Sums, before: Floats, end: int, first: int, last: int, tie: float) -> int:
    """The earliest start in `first`..`last` with the lowest `before` plus the cost to `end`."""
    totals = costs_between(sums, end, first, last) + before[first : last + 1]
    return first + int((totals <= totals.min() + tie).argmax())
