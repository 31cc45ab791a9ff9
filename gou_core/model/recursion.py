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
