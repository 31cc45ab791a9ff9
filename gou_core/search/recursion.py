"""The recursion behind every search: F(b) = min over a of G(a) + cost(a, b) + penalty.

With G = F it is PELT; with G the best totals for one change fewer it is a layer of SNS. Ends are
handled in tiles, starts in nested blocks. A block is skipped when a bound shows that none of its
starts wins at any end of the tile, and dropped for good when the bound passes PELT's test.
`docs/performance.md` has the argument.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Integers, Points
from gou_core.jit import kernel
from gou_core.search.costs import (
    BATCH,
    UNREACHABLE,
    Sums,
    aligned_zeros,
    lowest_total,
    new_scratch,
    score_batch,
)
from gou_core.search.table import CostTable

_TILE = 32
_TIER_BITS = 3  # a block of tier t holds 8**t starts
_BATCHES_PER_CHUNK = 1_000_000
_NEVER = 2**62


class _Rules(NamedTuple):
    last_end: int
    min_length: int
    penalty: float
    feeds_itself: bool  # whether G is F
    piece: int  # the shortest stretch that a bound may share between its two pieces
    margin: float  # by how much a start must lose before it is ruled out


class _State(NamedTuple):
    before: Floats  # G
    totals: Floats  # F
    first_contender: Integers  # for each tile, a start at or before every winner
    tier_offsets: Integers  # where each tier's blocks begin in the three arrays below
    expiry: Integers  # the end from which a block can no longer win
    bracketed_at: Integers  # the end at which its bracket was computed; 0 if never
    brackets: Floats  # the lowest G(a) + cost(a, anchor) among its starts
    best: Floats  # for each end of the tile, the lowest G(a) + cost(a, b) so far
    winner: Integers  # the start that is best at the tile's last end
    scratch: Floats


class Recursion:
    """Runs the recursion into `totals`, F. `before` is G; without it, G is F and F(0) = 0."""

    def __init__(
        self, table: CostTable, min_length: int, penalty: float = 0.0, before: Floats | None = None
    ) -> None:
        self._table = table
        self._state = state = _new_state(table, before)
        self.totals = state.totals
        # Only the end of the series can be an end without being a start as well.
        last_end = table.n if before is None else table.n - min_length
        rules = _Rules(
            last_end, min_length, penalty, before is None, table.resolved_length, table.margin
        )
        self._rules = rules
        self._first_end = end = int(state.winner[0]) + min_length
        while end <= last_end:
            end = _advance(table.sums, rules, state, end)
            progress.report(min(end / last_end, 1.0))

    def change_points(self) -> Points:
        """The optimal partition, traced back from the series' end. Only for PELT, where G is F."""
        table = self._table
        starts = np.empty(table.n // self._rules.min_length + 1, np.int64)
        count = _trace_back(
            table.sums, self._rules, self._state, self._first_end, table.tie, starts
        )
        return tuple(starts[: count - 1][::-1].tolist())


def _new_state(table: CostTable, before: Floats | None) -> _State:
    n = table.n
    counts = [(n >> bits) + 1 for bits in range(0, n.bit_length(), _TIER_BITS)]
    *offsets, blocks = accumulate(counts, initial=0)
    totals = np.full(n + 1 + _TILE, UNREACHABLE)
    if before is None:
        before, totals[0] = totals, 0.0
    return _State(
        before=before,
        totals=totals,
        first_contender=np.full(n // _TILE + 1, n, dtype=np.int64),
        tier_offsets=np.array(offsets, dtype=np.int64),
        expiry=np.full(blocks, _NEVER, dtype=np.int64),
        bracketed_at=np.zeros(blocks, dtype=np.int64),
        brackets=np.empty(blocks),
        best=aligned_zeros(_TILE),
        winner=np.array([np.argmax(before < UNREACHABLE)], dtype=np.int64),
        scratch=new_scratch(table.sums),
    )


@kernel()
def _advance(sums: Sums, rules: _Rules, state: _State, end: int) -> int:
    """Settle tiles from `end` on until a chunk of work is done; returns the next end."""
    batches = 0
    top_tier = len(state.tier_offsets) - 1
    while end <= rules.last_end and batches < _BATCHES_PER_CHUNK:
        state.best[:] = UNREACHABLE
        _try_start(sums, rules, state, state.winner[0], end)
        last_start = min(end + _TILE - 1, rules.last_end) - rules.min_length
        start, tier = 0, top_tier
        while start <= last_start:
            batches += 1
            if tier == 0:
                _try_start(sums, rules, state, start, end)
            elif not _rule_out_block(sums, rules, state, start, tier, end):
                tier -= 1
                continue
            start += 1 << (_TIER_BITS * tier)
            while tier < top_tier and start & ((1 << (_TIER_BITS * (tier + 1))) - 1) == 0:
                tier += 1
        for j in range(_TILE):
            state.totals[end + j] = state.best[j] + rules.penalty
        end += _TILE
    return end


@kernel()
def _trace_back(
    sums: Sums, rules: _Rules, state: _State, first_end: int, tie: float, starts: Integers
) -> int:
    end, count, costs = rules.last_end, 0, state.scratch
    while end > 0:
        first = state.first_contender[(end - (end - first_end) % _TILE) // _TILE]
        last = end - rules.min_length
        wanted = lowest_total(sums, state.before, (end, end), first, last, costs) + tie
        found = -1
        while found < 0 and first <= last:
            size = min(BATCH, last + 1 - first)
            score_batch(sums, (end, end), first, size, costs)
            for j in range(size - 1, -1, -1):
                if state.before[first + j] + costs[j] <= wanted:
                    found = first + j
            first += BATCH
        starts[count] = end = found
        count += 1
    return count


@kernel(inner=True)
def _before(rules: _Rules, state: _State, start: int, end: int) -> float:
    """G at `start`, which in PELT may lie inside the tile that begins at `end`."""
    if rules.feeds_itself and start >= end:  # inside the tile; its own starts came before it
        return state.best[start - end] + rules.penalty
    return state.before[start]


@kernel(inner=True)
def _try_start(sums: Sums, rules: _Rules, state: _State, start: int, end: int) -> None:
    """Lower the tile's best totals wherever a last regime from `start` beats them."""
    best, costs, before = state.best, state.scratch, _before(rules, state, start, end)
    if before >= UNREACHABLE or state.expiry[start] <= end:
        return
    score_batch(sums, (start, start), end, _TILE, costs)
    too_short = start + rules.min_length - end
    if before + costs[_TILE - 1] < best[_TILE - 1]:
        state.winner[0] = start
    contends = False
    for j in range(_TILE):
        total = before + costs[j] if j >= too_short else 2 * UNREACHABLE
        contends |= total <= best[j] + rules.margin
        best[j] = min(best[j], total)
    if contends:
        tile = end // _TILE
        state.first_contender[tile] = min(state.first_contender[tile], start)
    elif start + rules.piece <= end:
        _expire_if_beaten(rules, state, start, before + costs[0], end)


@kernel(inner=True)
def _rule_out_block(
    sums: Sums, rules: _Rules, state: _State, start: int, tier: int, end: int
) -> bool:
    """Whether a bound shows that no start of this block wins at any end of the tile."""
    size = 1 << (_TIER_BITS * tier)
    last = start + size - 1
    if last + rules.piece > end:
        return False
    block = state.tier_offsets[tier] + (start >> (_TIER_BITS * tier))
    if state.expiry[block] <= end:
        return True
    costs, renew = state.scratch, state.bracketed_at[block] == 0
    while True:
        if renew:
            state.bracketed_at[block] = end
            state.brackets[block] = lowest_total(
                sums, state.before, (last, end), start, last, costs
            )
        bracket, age = state.brackets[block], end - state.bracketed_at[block]
        score_batch(sums, (last, end - age), end, _TILE, costs)
        contends = False
        for j in range(_TILE):
            contends |= bracket + costs[j] <= state.best[j] + rules.margin
        if not contends:
            _expire_if_beaten(rules, state, block, bracket + costs[0], end)
            return True
        # A bound loosens with age. Renewing it costs `size`, so wait at least that many ends.
        renew = age >= max(size, 4 * _TILE)
        if not renew:
            return False


@kernel(inner=True)
def _expire_if_beaten(rules: _Rules, state: _State, block: int, total: float, end: int) -> None:
    """PELT's test. It takes effect only once `end` can itself start a regime."""
    if total > _before(rules, state, end, end) + rules.margin:
        state.expiry[block] = min(state.expiry[block], end + max(rules.min_length, rules.piece))
