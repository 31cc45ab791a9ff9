"""From a regression's columns to the table that scores its segments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.jit import kernel
from gou_core.search.costs import BATCH, Sums, costs_between, total_cost
from gou_core.search.elimination import pivots

# Every column is scaled to a sum of squares of n, so these are per increment.
NOISE = 64 * float(np.finfo(float).eps)
_WELL_RESOLVED = 1e5 * NOISE
_TIE = 1e-12

_VANISHED = 1e-11  # the share of a column below which only its rounding error is left
_SHORTEST_PIECE = 16


@dataclass(frozen=True)
class CostTable:
    """Costs of segments [a, b) of n increments, in units where the no-change SSE is n."""

    sums: Sums
    n: int
    unit: float  # the no-change residual variance, in the data's own units
    # From this length on, rounding never hides a basis term. Bounds use only pieces this
    # long: a hidden term would let a split raise the cost.
    resolved_length: int
    basis_size: int  # the basis terms are the first columns

    @classmethod
    def build(
        cls,
        columns: Floats,
        basis_size: int,
        variance_floor: float = 0.0,
        resolved_length: int | None = None,
        unit: float | None = None,
    ) -> "CostTable":
        """The table of a regression. `columns` has a row for each regressor, and then the response.

        `columns` is overwritten. With `unit`, costs are in the units of another table.
        """
        size, n = columns.shape
        own_unit = orthonormalise(columns)
        if unit is not None:
            columns[-1] *= math.sqrt(own_unit / unit)
        prefix = np.empty((size * (size + 1) // 2, n + 1 + BATCH))
        _accumulate(columns, prefix)
        sums = Sums(prefix, size, NOISE * n, variance_floor)
        resolved_length = resolved_length or _resolved_length(sums, n, basis_size)
        return cls(sums, n, unit or own_unit, resolved_length, basis_size)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """joblib hands over read-only arrays, for which every kernel would be compiled anew."""
        sums = state["sums"]
        vars(self).update(
            state, sums=sums._replace(prefix=np.require(sums.prefix, None, ["C", "W"]))
        )

    @classmethod
    def summed(cls, tables: Sequence["CostTable"], weights: Floats) -> "CostTable":
        """The table of a weighted sum of costs, from regressions of one length and size."""
        prefix = np.concatenate([t.sums.prefix * w for t, w in zip(tables, weights, strict=True)])
        sums = tables[0].sums._replace(prefix=prefix, blocks=len(tables))
        resolved_length = max(table.resolved_length for table in tables)
        return replace(tables[0], sums=sums, unit=1.0, resolved_length=resolved_length)

    def piece(self, start: int, end: int) -> "CostTable":
        """The table of the increments [start, end) alone."""
        if end - start == self.n:
            return self
        prefix = self.sums.prefix[:, start : end + 1 + BATCH].copy()
        return replace(self, sums=self.sums._replace(prefix=prefix), n=end - start)

    @property
    def tie(self) -> float:
        """Totals closer than this are equal, but for rounding."""
        return _TIE * self.n * self.sums.blocks * (100 if self.sums.variance_floor else 1)

    @property
    def margin(self) -> float:
        """By how much a candidate must lose before a bound may rule it out."""
        return 100 * self.tie

    def favouring_fewer(self, penalty: float) -> float:
        """The penalty raised by a hair, so that a tie goes to fewer changes."""
        return penalty + 4 * self.tie

    def cost(self, *bounds: int) -> float:
        """Of the segments between successive bounds."""
        scratch = np.empty(BATCH * (len(self.sums.prefix) + 1))
        return total_cost(self.sums, np.array(bounds, np.int64), scratch)

    def total(self, points: Points) -> float:
        return self.cost(0, *points, self.n)

    def split_costs(self, start: int, end: int, first: int, last: int) -> Floats:
        """The cost of [start, end) when cut at each of `first`..`last`."""
        left = costs_between(self.sums, start, first, last)
        return left + costs_between(self.sums, end, first, last)

    def resolves(self, length: int) -> bool:
        """Whether segments of this length can tell the basis terms apart."""
        pivot = _smallest_pivot(self.sums, self.n, length, self.basis_size)
        return pivot > _WELL_RESOLVED * self.n / 100


@kernel(reorder_sums=True)
def orthonormalise(columns: Floats) -> float:
    """Gram-Schmidt in place; returns the last column's remaining mean square.

    No segment's SSE changes but for that scale, and the sums lose far fewer digits.
    """
    n = columns.shape[1]
    mean_square = 0.0
    for k in range(len(columns)):
        column = columns[k]
        original = mean_product(column, column)
        for _repeat in range(2):  # the second pass removes the first one's rounding error
            for previous in range(k):
                earlier = columns[previous]
                weight = mean_product(column, earlier)
                for i in range(n):
                    column[i] -= weight * earlier[i]
        mean_square = mean_product(column, column)
        vanished = mean_square <= _VANISHED**2 * original
        scale = 0.0 if vanished else 1 / math.sqrt(mean_square)
        for i in range(n):
            column[i] *= scale
        if vanished:
            mean_square = _VANISHED**2 * original
    return mean_square


@kernel(inner=True, reorder_sums=True)
def mean_product(one: Floats, other: Floats) -> float:
    total = 0.0
    for i in range(len(one)):
        total += one[i] * other[i]
    return total / len(one)


@kernel()
def _accumulate(columns: Floats, prefix: Floats) -> None:
    """Compensated sums, so that a prefix is rounded once and not once for each term."""
    size, n = columns.shape
    entry = 0
    for left in range(size):
        for right in range(left, size):
            one, other, sums = columns[left], columns[right], prefix[entry]
            total = lost = sums[0] = 0.0
            for i in range(n):
                term = one[i] * other[i]
                raised = total + term
                taken = raised - total
                lost += (total - (raised - taken)) + (term - taken)
                total = raised
                sums[i + 1] = total + lost
            sums[n + 1 :] = sums[n]
            entry += 1


def _resolved_length(sums: Sums, n: int, terms: int) -> int:
    # A segment holds a whole aligned window of half its length, and pivots grow with the segment.
    length = _SHORTEST_PIECE
    while length <= n and _smallest_pivot(sums, n, length // 2, terms) <= _WELL_RESOLVED * n:
        length *= 2
    return length


def _smallest_pivot(sums: Sums, n: int, window: int, terms: int) -> float:
    if terms <= 1:
        return math.inf
    products = list(np.diff(sums.prefix[:, : n + 1 : window], axis=1))
    found = pivots(products, sums.size, lambda pivot: 1 / np.maximum(pivot, sums.noise))
    with np.errstate(all="ignore"):
        return float(np.min(np.nan_to_num(list(islice(found, terms)))))
