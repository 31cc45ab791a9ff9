"""The recursion behind every simulated path."""

from collections.abc import Sequence

import numpy as np

from gou_core.arrays import Floats
from gou_core.jit import kernel


def autoregress(
    first: float | Floats, keep: Floats | float, push: Floats, lags: Sequence[float] = ()
) -> Floats:
    """x_0 = `first`, and x_{i+1} = keep_i × x_i + push_i + Σ_j lags_j × (x_{i+1−j} − x_{i−j}).

    `first` may be the values up to x_0. Before them, the series stood still. `push` may have a row
    for each of several paths.
    """
    history, n = np.atleast_1d(first)[-len(lags) - 1 :], push.shape[-1]
    x, moves = np.empty((*push.shape[:-1], n + 1)), np.zeros(len(lags) + n)
    x[..., 0], x[..., 1:] = history[-1], push
    moves[len(lags) + 1 - len(history) : len(lags)] = history[1:] - history[:-1]
    oldest_first = np.array(lags[::-1], dtype=float)
    _recur(np.full(n, keep, dtype=float), oldest_first, x.reshape(-1, n + 1), moves)
    return x


@kernel()
def _recur(keep: Floats, oldest_first: Floats, paths: Floats, moves: Floats) -> None:
    for path in range(len(paths)):
        x, last = paths[path], paths[path, 0]
        for i in range(len(keep)):
            value = x[i + 1] + keep[i] * last
            if len(oldest_first):
                value += _dot(oldest_first, moves[i:])
                moves[i + len(oldest_first)] = value - last
            x[i + 1] = last = value


@kernel(inner=True, reorder_sums=True)
def _dot(weights: Floats, values: Floats) -> float:
    total = 0.0
    for j in range(len(weights)):
        total += weights[j] * values[j]
    return total


def lagged_sum(moves: Floats, lags: Sequence[float]) -> Floats:
    """Σ_j lags_j × moves_{i−j}, for j from 1. With many lags, `np.convolve` is far slower."""
    total = np.zeros(moves.shape)
    if len(lags):
        _add_lags(np.array(moves, float, ndmin=2), np.array(lags, float), np.atleast_2d(total))
    return total


@kernel()
def _add_lags(moves: Floats, lags: Floats, total: Floats) -> None:
    for row in range(len(moves)):
        for j in range(len(lags)):
            later, earlier, lag = total[row, j + 1 :], moves[row], lags[j]
            for i in range(len(later)):
                later[i] += lag * earlier[i]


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
