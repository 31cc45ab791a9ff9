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
    x = np.full(len(lags) + 1 + len(push), history[0], dtype=float)
    x[len(lags) + 1 - len(history) : len(lags) + 1], x[len(lags) + 1 :] = history, push
    _recur(np.full(len(push), keep, dtype=float), np.array(lags, dtype=float), x)
    return x[len(lags) :]


@kernel()
def _recur(keep: Floats, lags: Floats, x: Floats) -> None:
    for i in range(len(keep)):
        at = i + len(lags)
        total = x[at + 1] + keep[i] * x[at]
        for j in range(len(lags)):
            total += lags[j] * (x[at - j] - x[at - j - 1])
        x[at + 1] = total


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
