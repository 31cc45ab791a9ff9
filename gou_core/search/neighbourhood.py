"""Segment neighbourhood search: the best partition for every number of changes, in one pass."""

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Integers, Points
from gou_core.jit import kernel
from gou_core.search.costs import (
    BATCH,
    UNREACHABLE,
    Sums,
    aligned_zeros,
    best_start,
    costs_between,
    new_scratch,
    score_batch,
)
from gou_core.search.table import CostTable

_BATCHES_PER_CHUNK = 400_000


def neighbourhood_search(
    table: CostTable, min_length: int, max_changes: int, candidates: Integers | None = None
) -> dict[int, Points]:
    """The cheapest partition for each m up to `max_changes` that regimes of `min_length` allow.

    With `candidates` (ascending), only those positions may be change points.
    """
    if candidates is None:
        positions, sums = np.arange(table.n + 1, dtype=np.int64), table.sums
    else:
        positions = np.concatenate([[0], candidates, [table.n]]).astype(np.int64)
        sums = table.sums_at(positions)
    final = len(positions) - 1
    first_end = np.searchsorted(positions, positions + min_length).astype(np.int64)
    last_start = np.searchsorted(positions, positions - min_length, side="right") - 1
    scratch = new_scratch(sums)

    # totals[k, b]: the best cost up to b with k changes. The last change is found in the trace.
    totals = np.full((max(max_changes, 1), final + 1 + BATCH), UNREACHABLE)
    end = int(first_end[0])
    totals[0, end : final + 1] = costs_between(sums, 0, end, final)
    best = aligned_zeros(len(totals) * BATCH).reshape(-1, BATCH)
    last_end = int(last_start[final])
    while max_changes > 1 and end <= last_end:
        end = _advance(sums, totals, first_end, end, last_end, best, scratch)
        progress.report(min(end / last_end, 1.0) ** 2)

    def trace(changes: int) -> Points | None:
        points, end = [], final
        for before in totals[changes - 1 :: -1]:
            start = best_start(sums, before, end, 0, int(last_start[end]), table.tie)
            if start is None:
                return None
            end = start
            points.append(int(positions[end]))
        return tuple(reversed(points))

    traced = {changes: trace(changes) for changes in range(1, max_changes + 1)}
    return {0: ()} | {changes: points for changes, points in traced.items() if points}


@kernel()
def _advance(
    sums: Sums,
    totals: Floats,
    first_end: Integers,
    end: int,
    last_end: int,
    best: Floats,
    costs: Floats,
) -> int:
    """Settle batches of ends from `end` on until a chunk of work is done; returns the next end."""
    batches = 0
    while end <= last_end and batches < _BATCHES_PER_CHUNK:
        for changes in range(len(totals)):
            for j in range(BATCH):
                best[changes, j] = totals[changes, end + j]
        start = first_end[0]
        while start <= last_end and first_end[start] < end + BATCH:
            score_batch(sums, start, end, BATCH, costs)
            for j in range(first_end[start] - end):
                costs[j] = UNREACHABLE
            for changes in range(1, len(totals)):
                # A start inside the batch is already settled: its own starts came before it.
                before = (
                    totals[changes - 1, start] if start < end else best[changes - 1, start - end]
                )
                if before >= UNREACHABLE:
                    break
                for j in range(BATCH):
                    best[changes, j] = min(best[changes, j], before + costs[j])
            start += 1
        for changes in range(len(totals)):
            for j in range(BATCH):
                totals[changes, end + j] = best[changes, j]
        batches += start
        end += BATCH
    return end
