"""The recursion behind every simulated path."""

from collections.abc import Sequence

import numpy as np

from gou_core.arrays import Floats
from gou_core.jit import kernel


def autoregress(
    first: float | Floats, keep: Floats | float, push: Floats, lags: Sequence[float] = ()
) -> Floats:
    """x_0 = `first`, and x_{i+1} = keep_i × x_i + push_i + Σ_j lags_j × (x_{i+1−j} − x_{i−j}).

    `first` may be the values up to x_0. Before them, the series stood still.
    """
    history = np.atleast_1d(first)[-len(lags) - 1 :]
    x, moves = np.empty(len(push) + 1), np.zeros(len(lags) + len(push))
    x[0], x[1:] = history[-1], push
    moves[len(lags) + 1 - len(history) : len(lags)] = history[1:] - history[:-1]
    _recur(np.full(len(push), keep, dtype=float), np.array(lags[::-1], dtype=float), x, moves)
    return x


@kernel()
def _recur(keep: Floats, oldest_first: Floats, x: Floats, moves: Floats) -> None:
    for i in range(len(keep)):
        x[i + 1] += keep[i] * x[i]
        if len(oldest_first):
            x[i + 1] += _dot(oldest_first, moves[i:])
            moves[i + len(oldest_first)] = x[i + 1] - x[i]


@kernel(inner=True, reorder_sums=True)
def _dot(weights: Floats, values: Floats) -> float:
    total = 0.0
    for j in range(len(weights)):
        total += weights[j] * values[j]
    return total


def lagged_sum(moves: Floats, lags: Sequence[float]) -> Floats:
    """Σ_j lags_j × moves_{i−j}, for j from 1. With many lags, `np.convolve` is far slower."""
    total = np.zeros(len(moves))
    if len(lags):
        _add_lags(np.array(moves, dtype=float), np.array(lags, dtype=float), total)
    return total


@kernel()
def _add_lags(moves: Floats, lags: Floats, total: Floats) -> None:
    for j in range(len(lags)):
        later, lag = total[j + 1 :], lags[j]
        for i in range(len(later)):
            later[i] += lag * moves[i]


def autoregress_together(pulls: Floats, steps: Floats, push: Floats) -> Floats:
    """A row a series, from 0: x_{i+1} = x_i − steps_i × `pulls` x_i + push_i."""
    x = np.zeros((len(push), len(steps) + 1))
    x[:, 1:] = push
    _recur_together(np.ascontiguousarray(pulls), steps, x)
    return x


@kernel()
def _recur_together(pulls: Floats, steps: Floats, x: Floats) -> None:
    for i in range(len(steps)):
        for row in range(len(x)):
            x[row, i + 1] += x[row, i]
            for other in range(len(x)):
                x[row, i + 1] -= steps[i] * pulls[row, other] * x[other, i]
