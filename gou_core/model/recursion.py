"""The first-order recursion behind every simulated path."""

import numpy as np

from gou_core.arrays import Floats
from gou_core.jit import kernel


def autoregress(first: float, keep: Floats | float, push: Floats) -> Floats:
    """x_0 = `first`, and x_{i+1} = keep_i × x_i + push_i."""
    x = np.empty(len(push) + 1)
    x[0], x[1:] = first, push
    _recur(np.full(len(push), keep, dtype=float), x)
    return x


@kernel()
def _recur(keep: Floats, x: Floats) -> None:
    for i in range(len(keep)):
        x[i + 1] += keep[i] * x[i]
