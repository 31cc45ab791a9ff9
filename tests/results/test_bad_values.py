"""One rule for bad values serves the fit, the monitor and the outlook."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

import gou_core as gou
from benchmarks.honesty.series import driven, garch_noise
from tests.oracles import ou_path
from tests.samples import DATES, prices

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def spoilt(series, at, factors):
    series = series.copy()
    series.iloc[at : at + len(factors)] *= factors
    return series


def listed(fit):
    return fit.shocks().query("kind == 'bad tick'")["position"].tolist()


@pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])
@pytest.mark.parametrize(
    ("at", "factors"),
    [
        (90, [10]),
        (90, [0]),
        (300, [10, 10]),
        (300, [100, 0.1, 10]),
        (0, [10]),
        (0, [10, 10, 10]),
        (600, [0.1]),
    ],
)
def test_they_are_left_out_listed_and_still_drawn(detect, at, factors):
    series = spoilt(prices(), at, factors)
    with pytest.warns(gou.ModelWarning, match=f"bad value.* at {DATES[at].date()}"):
        fit = detect(series, log=True)
    assert fit.change_points == detect(prices(), log=True).change_points
    assert listed(fit) == list(range(at, at + len(factors)))
    assert fit.series.equals(series)
    assert any(series.iloc[at] in (trace.y or ()) for trace in fit.plot().data)


def test_the_estimates_are_those_of_the_other_steps():
    x = ou_path(300, 0, 0.2)
    x[100:102] = 70
    rows = np.setdiff1d(range(300), [99, 100, 101])
    ols = sm.OLS(np.diff(x)[rows], sm.add_constant(-x[rows])).fit()
    fit = gou.fit_at(x, [], dt=1)
    table = fit.coefficients()
    assert table["estimate"].tolist() == pytest.approx(ols.params)
    assert table["error"].tolist() == pytest.approx(ols.bse)
    assert fit.sigma**2 == pytest.approx(ols.ssr / len(rows))
    assert np.flatnonzero(fit.to_frame()["residual"].isna()).tolist() == [0, 100, 101, 102]


def test_four_in_a_row_a_jump_and_what_is_asked_for_are_kept():
    assert not listed(gou.detect(spoilt(prices(), 90, [10] * 4)))
    assert not listed(gou.detect(spoilt(prices(), 598, [10] * 3)))
    for kept in ({"keep_bad_values": True}, {"published": True}):
        fit = gou.detect(spoilt(prices(), 90, [10]), **kept)
        assert fit.change_points != gou.detect(prices()).change_points
        assert (listed(fit), fit.to_frame()["residual"].count()) == ([90], 600)


@pytest.mark.parametrize("seed", range(5))
def test_spikes_that_recur_and_ordinary_noise_are_the_series_own(seed):
    random = np.random.default_rng(seed)
    rain = random.exponential(5, 2000) * (random.random(2000) < 0.3)
    decembers = ou_path(239, seed, 0.5) + 30 * (np.arange(240) % 12 == 11)
    for x in (rain, decembers, ou_path(2000, seed, 1.0), driven(garch_noise(random, 2000), 0.0)):
        assert not listed(gou.detect(x, n_changes=0))


def test_one_in_either_leg_leaves_a_fitted_ratio_alone():
    leg = pd.Series(100 + ou_path(600, 3, 0.0), DATES, name="B")
    first = 1.5 * leg + prices(levels=(50,))
    clean = gou.detect(first, against=leg, hedge="fit")
    fit = gou.detect(spoilt(first, 50, [1.06]), against=spoilt(leg, 400, [10]), hedge="fit")
    assert (listed(fit), fit.n_changes) == ([50, 400], 0)
    assert fit.hedge == pytest.approx(clean.hedge, rel=1e-3)


def test_the_outlook_is_as_without_them():
    clean = prices(levels=(50,))
    ahead = gou.outlook(spoilt(clean, 200, [10, 10]))
    assert np.allclose(ahead.ranges, gou.outlook(clean).ranges, rtol=0.005)
    assert "2 bad values are left out" in "".join(ahead.notes)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_monitor_tells_of_them_and_raises_no_alarm(count):
    series = spoilt(spoilt(prices(levels=(50,)), 450, [3] * count), 100, [10])
    watch = gou.monitor(series.iloc[:400], log=False)
    assert watch.update(series.iloc[400:]) is None
    assert watch.bad_values.index.tolist() == DATES[450 : 450 + count].tolist()
    assert f" at {DATES[450].date()}" in watch.summary()
    assert "1 bad value in the history is left out" in watch.summary()
    assert len(watch.to_dict()["bad_values"]) == count


@settings(max_examples=25)
@given(
    runs=st.lists(st.tuples(st.integers(0, 35), st.integers(1, 5)), max_size=3),
    cuts=st.sets(st.integers(1, 39), max_size=12),
)
def test_a_monitor_says_the_same_however_the_values_come(runs, cuts):
    x = ou_path(240, 1, 0.3)
    for start, length in runs:
        x[201 + start : 201 + start + length] += 40
    whole, piecewise = (gou.monitor(x[:201], replicates=39) for _ in range(2))
    whole.update(x[201:])
    for piece in np.split(x[201:], sorted(cuts)):
        piecewise.update(piece)
        assert piecewise.trace.equals(whole.trace.iloc[: piecewise.count])
    assert piecewise.alarm == whole.alarm
    assert piecewise.bad_values.equals(whole.bad_values)
