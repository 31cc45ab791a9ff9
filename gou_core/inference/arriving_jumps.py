"""Jumps that last, judged as values arrive: the rule of `jumps`, looking back only.

A step over one or two values is measured against the noise before it, and set against its rival in
the history. It lasts if most of it is there at three values in a row.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gou_core.arrays import Floats
from gou_core.inference.jumps import LEAST_RIVAL, STEPS, USUAL, WAKE, least_noise

CONFIRMED_AFTER = 2  # further values
_NOISE_STEPS = 40
_BEFORE = 21  # values, whose median is the place that a move leaves
# So many earlier values decide the evidence at a new one.
LOOK_BACK = _NOISE_STEPS + max(STEPS.spans) + CONFIRMED_AFTER

_STAYS = 0.7  # the share of a move that must remain. A spike that halves in 3 steps has less.
_RANK = 2  # of the rival among the history's moves, so that one shock does not blind the monitor
# Of recent noise against the history's. With all of it, the turmoil before a crash hides the crash.
_RECENT_SAY = 0.7
SHARE = 0.037  # of the level. `python -m benchmarks.constants` derives it.
_AT_ONCE = 10_000  # values, which bounds the memory of a long update


class Moves(NamedTuple):
    """A row for each span, and a column for each value at which a move ends."""

    sizes: Floats  # against the noise before the move
    shares: Floats  # the least that was left of it, in the values since


class JumpBar(NamedTuple):
    """What a history says about jumps."""

    least_noise: float
    heights: Floats  # for each span, the size from which a move is a jump

    @classmethod
    def of(cls, history: Floats, horizon: int, level: float) -> "JumpBar":
        least = least_noise(np.diff(history))
        moves = _moves(with_look_back(history), least, CONFIRMED_AFTER)
        usual = np.array(
            [np.quantile(row[row > 0], USUAL) if row.any() else 1 for row in moves.sizes]
        )
        # Only what is left of a move counts, so a bad tick is no rival.
        sizes = (moves.sizes * moves.shares / usual[:, None]).max(axis=0)
        for _ in range(_RANK - 1):
            largest = int(sizes.argmax())
            sizes[max(largest - max(STEPS.spans), 0) : largest + min(WAKE, len(sizes) // 4)] = 0
        # So many moves will pass the rival within the horizon. Their tail is Pareto's.
        expected = max(_RANK * horizon / len(history), level)
        factor = (expected / (SHARE * level)) ** (1 / STEPS.heaviest_tail)
        return cls(least, usual * max(sizes.max(), LEAST_RIVAL) * factor)

    def evidence(self, x: Floats, age: int = CONFIRMED_AFTER) -> Floats:
        """At each value after the first `LOOK_BACK`, for the move that ended `age` values earlier.

        It is measured in heights of the bar, and is 0 if the move has faded.
        """
        pieces = (
            x[at : at + LOOK_BACK + _AT_ONCE] for at in range(0, len(x) - LOOK_BACK, _AT_ONCE)
        )
        found = (_moves(piece, self.least_noise, age) for piece in pieces)
        held = np.hstack([each.sizes * (each.shares > _STAYS) for each in found])
        return np.asarray((held / self.heights[:, None]).max(axis=0))


def with_look_back(history: Floats) -> Floats:
    """As if the series had stood still before it began."""
    return np.pad(history, (LOOK_BACK, 0), "edge")


def _moves(x: Floats, least: float, age: int) -> Moves:
    """Those that ended `age` values before each of the values after the first `LOOK_BACK`."""
    windows = sliding_window_view(x, LOOK_BACK + 1)
    end, sizes, shares = LOOK_BACK - age, [], []
    for start in (end - span for span in STEPS.spans):
        earlier = windows[:, start - _NOISE_STEPS : start + 1]
        noise = np.sort(np.abs(np.diff(earlier)))[:, int(USUAL * _NOISE_STEPS)].clip(least)
        noise = least * (noise / least) ** _RECENT_SAY
        move = windows[:, end] - windows[:, start]
        # From the median before, so that the return from a bad tick goes nowhere.
        place = np.sort(earlier[:, -_BEFORE:])[:, [_BEFORE // 2]]
        away = ((windows[:, end:] - place) * np.sign(move)[:, None]).clip(0)
        sizes.append(np.minimum(np.abs(move), away[:, 0]) / noise)
        shares.append(away.min(axis=1) / (away[:, 0] + 1e-300))
    return Moves(np.array(sizes), np.array(shares))
