"""Jumps that last: moves far beyond the series' other moves, after which it does not come back.

Moves are divided by the noise before them, as in Lee and Mykland (2008). But no size is a jump in
itself, since some series jump often. A move is compared with its rival, the fourth-largest of its
family, and its p-value assumes a Pareto tail beyond the rival. The two families are short moves, of
one or two steps, and slides, of up to sixteen: heavy tails make single steps large, but seldom
several in a row.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from gou_core.arrays import Floats

RIVALS = 3  # the rival is the largest move after this many
LASTS = 0.5  # the share of a move that must still be there
_MOST_MOVES = 32
# The floor under a rival, in usual moves. In normal noise, one move in twenty is as large.
LEAST_RIVAL = 1.5
# The tail's log-log slope beyond the rival, over its slope up to there. Set for t₃ noise.
_STEEPENING = 2.2
_FEWEST_BEFORE = 10  # steps, from which the noise before a move is known
USUAL = 0.8  # the quantile of the sizes of moves that stands for the noise
_USUAL_OVER_MEAN = 1.6  # that size against the mean size, in normal noise
_LEAST_NOISE = 0.65  # the quantile of the whole series' steps, below which no noise counts
WAKE = 16  # steps after a move, in which no other move may start


class Family(NamedTuple):
    """Moves of similar span, which are each other's rivals."""

    spans: tuple[int, ...]  # in steps
    capped: int  # this many of a move's largest steps count no more than the next one
    # The lowest and the highest tail index that is believed.
    heaviest_tail: float
    lightest_tail: float


# `python -m benchmarks.constants` derives these indices.
SHORT_MOVES, SLIDES = FAMILIES = Family((1, 2), 0, 5.3, 7.7), Family((4, 8, 16), 2, 5.5, 5.5)


class RankedMove(NamedTuple):
    start: int  # the last observation before it
    end: int
    size: float  # against the noise before it, and the usual move of its span


class Jump(NamedTuple):
    point: int  # the observation that ends its largest step
    first: int  # the first and the last observation that it moved
    last: int
    p_value: float


def lasting_jumps(
    x: Floats, min_length: int, test_level: float, families: Sequence[Family] = FAMILIES
) -> list[Jump]:
    """Every lasting move larger than its rival, with its p-value, however high."""
    noise = _noise_before(np.diff(x), 2 * min_length)
    return [jump for each in families for jump in _among(each, x, noise, min_length, test_level)]


def _among(
    family: Family, x: Floats, noise: Floats, min_length: int, test_level: float
) -> list[Jump]:
    """The lasting moves of one family that are larger than their rival, the largest first."""
    moves = _largest_moves(family, x, noise, min_length)
    shares = [_share_left(x, move, min_length, 2 * min_length) for move in moves]
    # A move that fades is less of a rival to one that lasts.
    sizes = np.clip(shares, LASTS, 1) * [move.size for move in moves]
    ranked, found = sorted(zip(sizes.tolist(), shares, moves, strict=True))[::-1], list[Jump]()
    for size, share, move in ranked:
        # A jump that holds up is no rival of the next.
        rank = RIVALS + sum(jump.p_value <= test_level for jump in found)
        # A series that stands still but for so few steps has no noise, and they have no rival.
        is_alone = np.count_nonzero(np.diff(x)) <= RIVALS
        rival = max(ranked[rank][0], LEAST_RIVAL) if rank < len(moves) else math.inf
        if size <= rival and not is_alone:
            break
        # It must be there soon after too, or a later change would make any move seem to last.
        start, end, soon = move.start, move.end, max(min_length // 3, 5)
        if min(share, _share_left(x, move, min_length, soon)) > LASTS:
            index = 0.0 if is_alone else tail_index(family, moves[rank].size, len(x))
            beyond = 0.0 if is_alone else (rival / size) ** index
            chance = 1 - (1 - beyond) ** (RIVALS * len(FAMILIES))
            steps = np.diff(x[start : end + 1])
            point = start + 1 + int((steps * steps.sum()).argmax())
            found.append(Jump(point, start + 1, end, max([chance, *(j.p_value for j in found)])))
    return found


def tail_index(family: Family, rival: float, n: int) -> float:
    """The Pareto index beyond a rival of this size. A small rival implies a light tail."""
    slope = math.log(n * (1 - USUAL) / (RIVALS + 1)) / math.log(max(rival, LEAST_RIVAL))
    return float(np.clip(_STEEPENING * slope, family.heaviest_tail, family.lightest_tail))


def _share_left(x: Floats, move: RankedMove, min_length: int, count: int) -> float:
    """The share of a move that is left in the median of the `count` values after it."""
    before = x[max(move.start - max(min_length // 2, 4), 0) : move.start + 1]
    after = x[move.end : move.end + count]
    if len(after) <= max(min_length / 4, 4) or x[move.end] == x[move.start]:
        return 0.0
    return float((np.median(after) - np.median(before)) / (x[move.end] - x[move.start]))


def least_noise(steps: Floats) -> float:
    """The floor under the local noise. Without it, any stir in a calm spell would be a jump."""
    return float(np.quantile(np.abs(steps[steps != 0]), _LEAST_NOISE)) if steps.any() else 1.0


def _noise_before(steps: Floats, window: int) -> Floats:
    """For each step, the usual size of the steps before it; NaN near the start."""
    sizes = np.abs(steps)
    recent = pd.Series(sizes).rolling(max(window, 2 * _FEWEST_BEFORE), _FEWEST_BEFORE)
    slow = np.maximum(recent.quantile(USUAL).shift().to_numpy(), least_noise(steps))
    # A window is late to see a storm gather, so the last few steps have half a say.
    bounded = pd.Series(np.fmin(sizes, 4 * slow))
    fast = _USUAL_OVER_MEAN * bounded.ewm(halflife=WAKE / 2).mean().shift().to_numpy()
    return np.asarray(np.sqrt(slow * np.maximum(slow, fast)))


def _largest_moves(family: Family, x: Floats, noise: Floats, min_length: int) -> list[RankedMove]:
    """The family's largest moves that do not overlap, from the largest down."""
    steps = np.diff(x)
    # A move must leave the regime after it some steps of its own.
    longest = max(min(max(min_length // 2, 4), min_length - 4), 1)
    spans = [span for span in family.spans if span <= longest]
    sizes = np.zeros((len(spans), len(steps)))
    for row, span in zip(sizes, spans, strict=True):
        windows = sliding_window_view(steps, span) / noise[: len(steps) - span + 1, None]
        net = np.nan_to_num(windows.sum(axis=1))
        along = np.sort(np.nan_to_num(windows) * np.sign(net)[:, None], axis=1)
        if net.any():
            row[: len(net)] = np.minimum(along, along[:, [-1 - family.capped]]).sum(axis=1).clip(0)
            row /= np.quantile(np.abs(net[net != 0]), USUAL)
    moves: list[RankedMove] = []
    while len(moves) < _MOST_MOVES and sizes.any():
        which, start = divmod(int(sizes.argmax()), len(steps))
        moves.append(RankedMove(start, start + spans[which], float(sizes[which, start])))
        for row, span in zip(sizes, spans, strict=True):
            row[max(start - span, 0) : moves[-1].end + min(WAKE, len(steps) // 20)] = 0.0
    return moves
