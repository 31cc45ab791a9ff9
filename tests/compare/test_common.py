from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

import gou_core as gou
from benchmarks.honesty import several as trials
from tests.oracles import BruteForce, awkward_series, ou_path, seasons, seeds
from tests.samples import prices

TABLE = pd.concat(
    [prices("A", (50, 54), 1), prices("B", (9, 9), 2), prices("C", (20, 17), 3)], axis=1
)


@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
@settings(max_examples=25)
@given(
    seeds,
    st.integers(2, 4),
    st.sampled_from([0.5, 2.0]),
    st.sampled_from(["sns", "pelt"]),
    st.booleans(),
)
def test_the_search_equals_brute_force(seed, count, penalty, method, own_variance):
    random = np.random.default_rng(seed)
    columns = [awkward_series(random, 30) + random.normal(0, 0.01, 31) for _ in range(count)]
    oracles = [BruteForce(x, seasons(30, ()), own_variance) for x in columns]
    best = min(oracles[0].partitions(6), key=lambda p: sum(each.ic(p, penalty) for each in oracles))
    volatility = "regime" if own_variance else "constant"
    found = gou.detect_common(
        np.transpose(columns),
        published=True,
        min_length=6,
        penalty=penalty,
        method=method,
        volatility=volatility,
    )
    assert found.change_points == best


@settings(max_examples=15)
@given(seeds, st.integers(2, 3), st.sampled_from([0.7, 1.5]))
def test_the_coupled_search_equals_brute_force(seed, count, penalty):
    random = np.random.default_rng(seed)
    x = np.column_stack([ou_path(36, seed + k, 0.4, random.normal(0, 3, 3)) for k in range(count)])
    x = x @ random.normal(size=(count, count))
    levels, steps = np.column_stack([np.ones(36), x[:-1]]), np.diff(x, axis=0)

    @cache
    def products(a, b):
        residuals = steps[a:b] - levels[a:b] @ np.linalg.lstsq(levels[a:b], steps[a:b])[0]
        return residuals.T @ residuals

    def ic(points):
        total = sum(products(a, b) for a, b in pairwise((0, *points, 36)))
        deviance = np.trace(np.linalg.solve(products(0, 36) / 36, total))
        return deviance + len(points) * count * (count + 1) * penalty

    best = min(BruteForce(x[:, 0], seasons(36, ())).partitions(7), key=ic)
    assert gou.detect_common(x, True, min_length=7, penalty=penalty).change_points == best


def test_long_series_are_searched_exactly_too():
    """There the bounds skip most starts, and a plain recursion over the same costs skips none."""
    table = np.column_stack([ou_path(200, k, 0.02 * k, (0, 4, -3, 2)) for k in range(4)])
    found = gou.detect_common(table, min_length=10, penalty=2.5, method="pelt")
    own = [part.likelihood for part in found.search.parts]
    best = {0: (0.0, ())}
    for end in range(10, 201):
        best[end] = min(
            (
                total + sum(e.table.cost(start, end) * e.deviance_per_cost for e in own) + 20,
                (*points, start),
            )
            for start, (total, points) in best.items()
            if end - start >= 10
        )
    assert found.change_points == best[200][1][1:] != ()


@pytest.mark.parametrize(
    "keywords", [{"penalty": "sic"}, {"n_changes": 3}, {"volatility": "robust", "lags": 1}]
)
def test_one_series_alone_gives_detects_answer(keywords):
    common, fit = (
        gou.detect_common(prices(), **keywords),
        gou.detect(prices(), **{"penalty": "calibrated"} | keywords),
    )
    assert common.change_points == fit.change_points
    assert common.significance() == fit.significance()


@pytest.mark.parametrize("keywords", [{}, {"automatic": True}, {"coupled": True}])
def test_it_says_which_series_moved_and_can_be_saved(keywords, tmp_path):
    common = gou.detect_common(TABLE, replicates=39, **keywords)
    assert common.change_points == pytest.approx([300], abs=3)
    assert common.moved["moved"].tolist() == [True, False, True]
    assert "A and C" in common.summary()
    assert common.fits["A"].regimes["long_run_mean"].tolist() == pytest.approx([50, 54], abs=0.5)
    pulls = [-np.polyfit(x[:300], np.diff(x[:301]), 1)[0] for x in TABLE.to_numpy().T]
    assert np.diag(common.speeds[0]) * common.fits["A"].dt == pytest.approx(pulls, abs=0.05)
    common.save(tmp_path / "a.gou.json")
    assert gou.load(tmp_path / "a.gou.json").to_dict() == common.to_dict()


def test_a_series_gain_is_the_fall_in_its_own_deviance():
    found = gou.detect_common(TABLE, n_changes=1, penalty="sic", published=True)
    oracles = [BruteForce(x, seasons(600, ())) for x in TABLE.to_numpy().T]
    gains = [each.deviance(()) - each.deviance(found.change_points) for each in oracles]
    assert found.moved["gain"].tolist() == pytest.approx(gains)


def test_coupled_speeds_are_those_of_a_vector_autoregression():
    leader = ou_path(500, 0, 0.1)
    x = np.column_stack([leader, ou_path(500, 1, 0.4, leader[:-1])])
    (speeds,) = gou.detect_common(x, coupled=True, n_changes=0, penalty="sic", dt=0.5).speeds
    assert speeds.to_numpy() == pytest.approx((np.eye(2) - sm.tsa.VAR(x).fit(1).coefs[0]) / 0.5)


@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
def test_text_labels_keep_their_order():
    named = TABLE.set_axis([f"t{k}" for k in range(601)])
    found = gou.detect_common({"A": named["A"][3:], "C": named["C"]}, penalty="sic")
    assert found.fits["C"].series.equals(named["C"][3:])


def test_a_saved_search_warns_again_when_it_is_loaded(tmp_path):
    with pytest.warns(gou.ModelWarning, match="left out"):
        found = gou.detect_common({"A": TABLE["A"][3:], "C": TABLE["C"]}, penalty="sic")
    found.save(tmp_path / "a.gou.json")
    with pytest.warns(gou.ModelWarning, match="left out"):
        gou.load(tmp_path / "a.gou.json")


def test_refusals_and_notes():
    for table, message in [
        (TABLE.assign(D=TABLE["A"]), "'A' and 'D' are the same series"),
        ({"A": TABLE["A"][:300], "B": TABLE["B"][300:]}, "no dates in common"),
        (TABLE.assign(D=1.0), "'D': The series is constant"),
        ("prices.csv", "Pass a table"),
    ]:
        with pytest.raises(gou.InputError, match=message):
            gou.detect_common(table)
    with pytest.raises(gou.InputError, match="combination of the others"):
        gou.detect_common(TABLE.assign(D=TABLE["A"] - TABLE["B"]), coupled=True)
    with pytest.warns(gou.ModelWarning, match="share 581 dates.*20 others"):
        gou.detect_common(TABLE.assign(B=TABLE["B"][20:]), penalty="sic")


def test_correlated_series_seldom_raise_a_false_alarm():
    found = [trials.common_found(seed, 4, 0.0, 0.9, 0, False, 19)[0] for seed in range(60)]
    assert sum(found) <= 7
