"""The monitor's test for a jump that lasts: the rule of `jumps.py`, using past values alone.

A move over one or two values is divided by the noise before it, and compared with the history's
second-largest move, its rival. It lasts if most of it is still there at three values in a row.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gou_core.arrays import Floats
from gou_core.inference.jumps import LEAST_RIVAL, SHORT_MOVES, USUAL, WAKE, least_noise

CONFIRMED_AFTER = 2  # further values
_NOISE_STEPS = 40
_BEFORE = 21  # values, whose median is the place that a move leaves
# This many earlier values decide the evidence at a new one.
LOOK_BACK = _NOISE_STEPS + max(SHORT_MOVES.spans) + CONFIRMED_AFTER

_STAYS = 0.7  # the share of a move that must remain. A spike that halves in 3 steps has less.
_CLEAR_LOSS = 2.0  # usual steps: more than noise takes from a move in two steps
_RANK = 2  # the rival is the second-largest move, so that one shock does not blind the monitor
# The exponent on recent noise against the history's. At 1, the turmoil before a crash hides it.
_RECENT_WEIGHT = 0.7
SHARE = 0.037  # of the test level. `python -m benchmarks.constants` derives it.
_AT_ONCE = 10_000  # values, which bounds the memory of a long update


class Moves(NamedTuple):
    """Candidate jumps: a row for each span, and a column for each value at which one ends."""

    sizes: Floats  # against the noise before the move
    shares: Floats  # the least that was left of it, in the values since


class JumpBar(NamedTuple):
    """How large a move must be to raise an alarm, as learnt from a history."""

    least_noise: float
    heights: Floats  # for each span, the size from which a move is a jump
    keep: float  # the share of a deviation that the history's own speed leaves after a step

    @classmethod
    def of(cls, history: Floats, keep: float, horizon: int, test_level: float) -> "JumpBar":
        """The bar at which a false alarm within the horizon has `SHARE` of the test level."""
        least = least_noise(np.diff(history))
        moves = _moves(with_look_back(history), least, CONFIRMED_AFTER)
        usual = np.array(
            [np.quantile(row[row > 0], USUAL) if row.any() else 1 for row in moves.sizes]
        )
        # Only what is left of a move counts, so a bad tick is no rival.
        sizes = (moves.sizes * moves.shares / usual[:, None]).max(axis=0)
        for _ in range(_RANK - 1):
            # The moves around it are one episode, whichever of them happens to be the largest.
            largest, reach = int(sizes.argmax()), min(WAKE, len(sizes) // 4)
            sizes[max(largest - reach, 0) : largest + reach] = 0
        # This many moves will pass the rival within the horizon. Their tail is Pareto's.
        expected = max(_RANK * horizon / len(history), test_level)
        factor = (expected / (SHARE * test_level)) ** (1 / SHORT_MOVES.heaviest_tail)
        return cls(least, usual * max(sizes.max(), LEAST_RIVAL) * factor, keep)

    def evidence(self, x: Floats, age: int = CONFIRMED_AFTER) -> Floats:
        """For each value after the first `LOOK_BACK`, the size of the move that ended `age` ago.

        1 is the height of the bar. A move that has since faded gets 0.
        """
        pieces = (
            x[at : at + LOOK_BACK + _AT_ONCE] for at in range(0, len(x) - LOOK_BACK, _AT_ONCE)
        )
        found = (_moves(piece, self.least_noise, age) for piece in pieces)
        held = np.hstack([each.sizes * self._lasts(each, age) for each in found])
        return np.asarray((held / self.heights[:, None]).max(axis=0))

    def _lasts(self, moves: Moves, age: int) -> np.ndarray:
        """Whether most of a move is left, and the history's own speed does not explain the loss."""
        lost, expected = moves.sizes * (1 - moves.shares), moves.sizes * (1 - self.keep**age)
        fades = (expected > _CLEAR_LOSS) & (lost > np.maximum(expected / 2, _CLEAR_LOSS))
        return np.asarray((moves.shares > _STAYS) & ~fades)


def with_look_back(history: Floats) -> Floats:
    """The history with its first value repeated `LOOK_BACK` times before it."""
    return np.pad(history, (LOOK_BACK, 0), "edge")


def _moves(x: Floats, least: float, age: int) -> Moves:
    """The moves that ended `age` values before each value after the first `LOOK_BACK`."""
    windows = sliding_window_view(x, LOOK_BACK + 1)
    end, sizes, shares = LOOK_BACK - age, [], []
    for start in (end - span for span in SHORT_MOVES.spans):
        earlier = windows[:, start - _NOISE_STEPS : start + 1]
        noise = np.sort(np.abs(np.diff(earlier)))[:, int(USUAL * _NOISE_STEPS)].clip(least)
        noise = least * (noise / least) ** _RECENT_WEIGHT
        move = windows[:, end] - windows[:, start]
        # From the median before, so that the return from a bad tick goes nowhere.
        place = np.sort(earlier[:, -_BEFORE:])[:, [_BEFORE // 2]]
        away = ((windows[:, end:] - place) * np.sign(move)[:, None]).clip(0)
        sizes.append(np.minimum(np.abs(move), away[:, 0]) / noise)
        shares.append(away.min(axis=1) / (away[:, 0] + 1e-300))
    return Moves(np.array(sizes), np.array(shares))
