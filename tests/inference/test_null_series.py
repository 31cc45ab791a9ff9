"""Series with no change, against all that the random signs of a short series can give."""

from itertools import product

import numpy as np
import pytest

import gou_core as gou
from tests.oracles import ou_path

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

N, H = 12, 6  # so a change has one place to go
SIGNS = np.array(list(product([-1, 1], repeat=N)))


def slope(y, x):
    """Of least squares with a constant, for each row."""
    x = x - x.mean(axis=-1, keepdims=True)
    return np.sum(x * y, axis=-1, keepdims=True) / np.sum(x * x, axis=-1, keepdims=True)


def earlier_steps(x):
    return np.diff(x[..., :-1], prepend=x[..., :1])


def every_path(x, allowance, lag=0.0):
    steps, levels = np.diff(x) - lag * earlier_steps(x), x[:-1] - x[0]
    pull = max(-slope(steps, levels).item() - allowance / N, 0)
    pushes = steps + pull * levels
    paths = np.zeros((len(SIGNS), N + 2))
    for i, push in enumerate((pushes.mean() + SIGNS * (pushes - pushes.mean())).T, 1):
        paths[:, i + 1] = (1 - pull) * paths[:, i] + lag * (paths[:, i] - paths[:, i - 1]) + push
    return paths[:, 1:]


def statistics(paths, lag=0.0):
    """The φ at which the one change just pays for its two parameters."""
    steps, levels = np.diff(paths) - lag * earlier_steps(paths), paths[:, :-1]

    def sse(start, end):
        y, x = steps[:, start:end], levels[:, start:end]
        return np.var(y - slope(y, x) * x, axis=1) * (end - start)

    return (sse(0, N) - sse(0, H) - sse(H, N)) / np.mean(steps**2, axis=1) / 2


def furthest_from(possible, fit):
    simulated = fit.significance(replicates=19).null_statistics
    return np.abs(np.subtract.outer(simulated, possible)).min(axis=1).max()


@pytest.mark.parametrize("pull", [0.2, 1.9])
def test_each_series_with_no_change_has_its_ratio_fitted_anew(pull):
    b = ou_path(N, 0, 0.0)
    a = 1.5 * b + ou_path(N, 1, pull)
    moves = np.diff(b)
    legs = np.pad((moves.mean() + SIGNS * (moves - moves.mean())).cumsum(axis=1), [(0, 0), (1, 0)])
    spreads = every_path(a - slope(a, b) * b, allowance=21)
    possible = statistics(spreads - slope(spreads, legs) * legs)
    assert (
        furthest_from(possible, gou.detect(a, against=b, hedge="fit", min_length=H, published=True))
        < 1e-8
    )


@pytest.mark.parametrize("pull", [0.2, 1.9])
def test_a_given_ratio_is_not_fitted_anew(pull):
    b, spread = ou_path(N, 0, 0.0), ou_path(N, 1, pull)
    fit = gou.detect(1.5 * b + spread, against=b, hedge=1.5, min_length=H, published=True)
    assert furthest_from(statistics(every_path(spread, allowance=14)), fit) < 1e-8


def test_series_with_no_change_have_the_lags_of_the_data():
    x = ou_path(N, 0, 0.3).cumsum()
    regressors = np.column_stack([earlier_steps(x), np.ones(N), x[:-1]])
    lag = np.linalg.lstsq(regressors, np.diff(x))[0][0]
    possible = statistics(every_path(x, allowance=14, lag=lag), lag)
    assert furthest_from(possible, gou.detect(x, lags=1, min_length=H, published=True)) < 1e-8
