import math

import numpy as np
import pandas as pd
import pytest
import ruptures
from hypothesis import given, settings
from hypothesis import strategies as st

import gou_core as gou
from gou_core.search.table import CostTable
from tests.oracles import BruteForce, awkward_series, local_spread, ou_path, seasons, seeds
from tests.samples import as_published

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def terms(periods):
    return [
        gou.Term(kind, period, "steps") for period in periods for kind in ("cos", "sin")
    ] or None


def assert_all_algorithms_match(x, oracle, h, penalty, **model):
    model["min_length"] = h
    pelt = as_published(x, penalty=penalty, method="pelt", **model)
    assert pelt.change_points == oracle.best(h, penalty)
    assert pelt.ic == pytest.approx(oracle.ic(pelt.change_points, penalty), abs=1e-6)
    sns = as_published(x, penalty=penalty, max_changes=2, **model)
    assert sns.change_points == oracle.best(h, penalty, lambda m: m <= 2)
    for changes in range(oracle.n // h):
        known = as_published(x, n_changes=changes, **model)
        assert known.change_points == oracle.best(h, 0.0, lambda m, wanted=changes: m == wanted)


@settings(max_examples=150)
@given(
    seed=seeds,
    periods=st.sampled_from([(), (), (5.0,), (12.0,), (7.0, 3.5)]),
    spare=st.integers(0, 4),
    regimes=st.floats(2, 4.9),
    penalty=st.sampled_from([0.0, 0.3, 1.0, 3.5]),
    volatility=st.sampled_from(["constant", "constant", "regime"]),
)
def test_every_algorithm_equals_brute_force(seed, periods, spare, regimes, penalty, volatility):
    h = 2 * len(periods) + 3 + spare
    n = int(h * regimes)
    x = awkward_series(np.random.default_rng(seed), n)
    oracle = BruteForce(x, seasons(n, periods), own_variance=volatility == "regime")
    if oracle.sse(0, n) > 1e-12:
        assert_all_algorithms_match(
            x, oracle, h, penalty, basis=terms(periods), volatility=volatility
        )


@settings(max_examples=40)
@given(
    seed=seeds, periods=st.sampled_from([(), (6.0,)]), change=st.sampled_from(["scale", "shift"])
)
def test_extreme_units_still_equal_brute_force(seed, periods, change):
    x = awkward_series(np.random.default_rng(seed), 30)
    # Multiples of 2**-20 survive the shift exactly, so the answer must not move at all.
    x = np.round(x * 2**20) / 2**20
    moved = x * 1e-6 if change == "scale" else x + 1e7
    assert_all_algorithms_match(
        moved, BruteForce(x, seasons(30, periods)), 7, 1.0, basis=terms(periods)
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_basis_too_large_to_unroll_equals_brute_force(seed):
    periods = (9.0, 4.5, 3.0, 2.25)
    x = awkward_series(np.random.default_rng(seed), 48)
    assert_all_algorithms_match(
        x, BruteForce(x, seasons(48, periods)), 13, 0.5, basis=terms(periods)
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_basis_that_is_collinear_on_stretches_equals_brute_force(seed):
    x = ou_path(40, seed, 0.4, (0, 5, -2))
    basis = [lambda t: 1, lambda t: t >= 19.5]
    oracle = BruteForce(x, np.column_stack([np.ones(40), np.arange(40) >= 19.5]))
    assert_all_algorithms_match(x, oracle, 8, 1.0, basis=basis, dt=1.0)


@pytest.mark.parametrize("seed", range(8))
def test_uneven_steps_equal_weighted_brute_force(seed):
    gaps = np.random.default_rng(seed).choice([1, 1, 3, 10], 32)
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.append(0, gaps.cumsum()), "D")
    x, steps = ou_path(32, seed, 0.4, (0, 5)), gaps / gaps.mean()
    oracle = BruteForce(x, seasons(32, ()), spread=np.sqrt(steps), steps=steps)
    assert_all_algorithms_match(pd.Series(x, dates), oracle, 7, 1.0, uneven_steps=True)


@pytest.mark.parametrize("seed", range(8))
def test_local_volatility_equals_brute_force_with_its_weights(seed):
    x = awkward_series(np.random.default_rng(seed), 36)
    spread = local_spread(x)
    assert np.ptp(spread) > 0
    assert_all_algorithms_match(
        x, BruteForce(x, seasons(36, ()), spread=spread), 8, 1.0, volatility="local"
    )


@pytest.mark.parametrize("method", ["sns", "pelt"])
def test_regimes_of_exactly_h_are_found(method):
    x = ou_path(80, 1, 0.9, (0, 30, -30, 30), noise=0.1)
    fit = gou.detect(x, min_length=20, method=method, dt=1.0, sigma=0.1)
    assert fit.change_points == (20, 40, 60)


def test_a_tie_goes_to_fewer_changes_then_to_the_earlier_point():
    x = np.append(np.zeros(30), 1.0)
    assert gou.detect(x, min_length=5, n_changes=2).change_points == (5, 25)
    for method in ("sns", "pelt"):
        assert gou.detect(x, min_length=5, penalty=0, method=method).change_points == (25,)


def test_ruptures_agrees():
    x = ou_path(240, 3, 0.3, (0, 6, 1, 7))
    y = np.diff(x)
    signal = np.column_stack([y, np.ones(240), x[:-1]])
    peer = ruptures.Dynp(model="linear", min_size=15, jump=1).fit(signal)
    fit = as_published(x, min_length=15)
    for changes in (1, 3, 5):
        assert fit.at(changes).change_points == tuple(peer.predict(changes)[:-1])
    assert fit.penalty == math.log(240)


@pytest.mark.parametrize("size", range(1, 13))
def test_a_table_of_any_number_of_columns_holds_least_squares(size):
    columns = np.random.default_rng(size).standard_normal((size, 90))
    table = CostTable.build(columns.copy(), len(columns) - 2)
    *regressors, response = columns[:, 20:70]
    fitted = np.linalg.lstsq(np.transpose(regressors), response)[0] @ regressors if size > 1 else 0
    assert table.cost(20, 70) * table.unit == pytest.approx(np.sum((response - fitted) ** 2))
