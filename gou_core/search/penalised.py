"""The lowest cost plus a penalty for each change: PELT with a minimum length, and block bounds.

F(b) is the best total for the first b increments. Ends are handled in tiles, starts in nested
blocks. A block is skipped when a bound shows that none of its starts wins at any end of the tile,
and dropped for good when the bound passes PELT's test. `docs/performance.md` has the argument.
"""

from typing import NamedTuple

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Integers, Points
from gou_core.jit import kernel
from gou_core.search.costs import (
    UNREACHABLE,
    Sums,
    best_start,
    lowest_total,
    new_scratch,
    score_batch,
)
from gou_core.search.table import CostTable

_TILE = 32
_LEVEL_BITS = 2  # a block at level l holds 4**l starts
_BATCHES_PER_CHUNK = 1_000_000
_NOT_BRACKETED = 0
_NEVER = 2**62


class _Rules(NamedTuple):
    n: int
    min_length: int
    penalty: float
    piece: int  # the shortest piece that a bound may cut from a segment
    margin: float  # by how much a start must lose before it is ruled out


class _State(NamedTuple):
    totals: Floats  # F
    first_contender: Integers  # for each tile, a start at or before every winner
    level_offsets: Integers  # where each level's blocks begin in the two arrays below
    brackets: Floats  # min of F(a) + cost(a, pivot) over a block's starts
    expiry: Integers  # the end from which a block can no longer win
    best: Floats  # for each end of the tile, the lowest F(a) + cost(a, b) so far
    winner: Integers  # the start that is best at the tile's last end
    scratch: Floats


class PenalisedOptimum(NamedTuple):
    points: Points
    totals: Floats  # F(0)..F(n), with a penalty for every regime


def penalised_search(table: CostTable, min_length: int, penalty: float) -> PenalisedOptimum:
    """The partition with the lowest cost + `penalty` × changes; of equals, fewest and earliest."""
    n = table.n
    penalty = table.favouring_fewer(penalty)
    rules = _Rules(n, min_length, penalty, table.resolved_length, table.margin)
    state = _new_state(table)
    end = min_length
    while end <= n:
        end = _advance(table.sums, rules, state, end)
        progress.report(min(end / n, 1.0))

    points: list[int] = []
    point: int | None = n
    while point:
        points.append(point)
        last = point - min_length
        first = int(state.first_contender[last // _TILE])
        point = best_start(table.sums, state.totals, point, first, last, table.tie)
    return PenalisedOptimum(tuple(points[:0:-1]), state.totals[: n + 1])


def _new_state(table: CostTable) -> _State:
    n = table.n
    counts = [(n >> bits) + 1 for bits in range(0, n.bit_length(), _LEVEL_BITS)]
    offsets = np.cumsum([0, *counts])
    totals = np.full(n + 1 + _TILE, UNREACHABLE)
    totals[0] = 0.0
    expiry = np.full(offsets[-1], _NOT_BRACKETED, dtype=np.int64)
    expiry[: n + 1] = _NEVER
    return _State(
        totals=totals,
        first_contender=np.full(n // _TILE + 1, n, dtype=np.int64),
        level_offsets=offsets[:-1].astype(np.int64),
        brackets=np.empty(offsets[-1]),
        expiry=expiry,
        best=np.empty(_TILE),
        winner=np.zeros(1, dtype=np.int64),
        scratch=new_scratch(table.sums),
    )


@kernel()
def _advance(sums: Sums, rules: _Rules, state: _State, end: int) -> int:
    """Settle tiles from `end` on until a chunk of work is done; returns the next end."""
    batches = 0
    top_level = len(state.level_offsets) - 1
    while end <= rules.n and batches < _BATCHES_PER_CHUNK:
        state.best[:] = UNREACHABLE
        _try_start(sums, rules, state, state.winner[0], end)
        last_start = min(end + _TILE - 1, rules.n) - rules.min_length
        start, level = 0, top_level
        while start <= last_start:
            batches += 1
            if level == 0:
                _try_start(sums, rules, state, start, end)
            elif not _rule_out_block(sums, rules, state, start, level, end):
                level -= 1
                continue
            start += 1 << (_LEVEL_BITS * level)
            while level < top_level and start & ((1 << (_LEVEL_BITS * (level + 1))) - 1) == 0:
                level += 1
        for j in range(_TILE):
            state.totals[end + j] = state.best[j] + rules.penalty
        end += _TILE
    return end


@kernel(inner=True)
def _try_start(sums: Sums, rules: _Rules, state: _State, start: int, end: int) -> None:
    best, costs = state.best, state.scratch
    # A start inside the tile is already settled: all of its own starts came before it.
    before = state.totals[start] if start < end else best[start - end] + rules.penalty
    if before >= UNREACHABLE or state.expiry[start] <= end:
        return
    score_batch(sums, start, end, _TILE, costs)
    too_short = start + rules.min_length - end
    if before + costs[_TILE - 1] < best[_TILE - 1]:
        state.winner[0] = start
    contends = False
    for j in range(_TILE):
        total = before + costs[j] if j >= too_short else 2 * UNREACHABLE
        contends |= total <= best[j] + rules.margin
        best[j] = min(best[j], total)
    if contends:
        tile = (end - rules.min_length) // _TILE
        state.first_contender[tile] = min(state.first_contender[tile], start)
    elif start + rules.piece <= end:
        _expire_if_beaten(rules, state, start, before + costs[0], end)


@kernel(inner=True)
def _rule_out_block(
    sums: Sums, rules: _Rules, state: _State, start: int, level: int, end: int
) -> bool:
    last = start + (1 << (_LEVEL_BITS * level)) - 1
    pivot = last + rules.piece
    if pivot + rules.piece > end:
        return False
    block = state.level_offsets[level] + (start >> (_LEVEL_BITS * level))
    costs = state.scratch
    if state.expiry[block] == _NOT_BRACKETED:
        state.brackets[block] = lowest_total(sums, state.totals, pivot, start, last, costs)
        state.expiry[block] = _NEVER
    if state.expiry[block] <= end:
        return True
    bracket = state.brackets[block]
    score_batch(sums, pivot, end, _TILE, costs)
    contends = False
    for j in range(_TILE):
        contends |= bracket + costs[j] <= state.best[j] + rules.margin
    if not contends:
        _expire_if_beaten(rules, state, block, bracket + costs[0], end)
    return not contends


@kernel(inner=True)
def _expire_if_beaten(rules: _Rules, state: _State, block: int, total: float, end: int) -> None:
    """PELT's test. It takes effect only once `end` can itself start a regime."""
    if total > state.best[0] + rules.penalty + rules.margin:
        state.expiry[block] = min(state.expiry[block], end + max(rules.min_length, rules.piece))
