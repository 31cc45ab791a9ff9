import math
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import gou_core as gou
from gou_core.present import formatting
from gou_core.search import problem
from tests.oracles import DT, ou_path, seasons
from tests.samples import as_published

X = ou_path(900, 2, 0.1, (0, 12, 3))


@pytest.mark.parametrize("volatility", ["constant", "regime"])
def test_estimates_and_standard_errors_agree_with_statsmodels(volatility):
    fit = as_published(X, basis=gou.fourier(20, 1, "steps"), min_length=60, volatility=volatility)
    regressors = np.column_stack([seasons(900, [20]), -X[:-1]]) * DT
    names = ["mu", "mu_2", "mu_3", "alpha"]
    assert fit.n_changes == 2
    for _, regime in fit.regimes.iterrows():
        rows = slice(regime["start"], regime["end"])
        scale = {"scale": regime["sigma"] ** 2 * DT}
        ols = sm.OLS(np.diff(X)[rows], regressors[rows]).fit(cov_type="fixed scale", cov_kwds=scale)
        assert regime[names].to_numpy(float) == pytest.approx(ols.params)
        assert regime[[f"{name}_se" for name in names]].to_numpy(float) == pytest.approx(ols.bse)
        assert regime["sse"] == pytest.approx(ols.ssr)
        if volatility == "regime":
            assert scale["scale"] == pytest.approx(ols.ssr / ols.nobs)


def test_long_run_values_follow_their_formulas():
    fit = as_published(np.exp(X / 10), log=True)
    regime = fit.regimes.iloc[1]
    assert fit.sigma**2 == pytest.approx(np.sum(np.diff(X / 10) ** 2) / (900 * DT))
    assert regime["long_run_mean"] == pytest.approx(regime["mu"] / regime["alpha"])
    assert regime["long_run_price"] == pytest.approx(math.exp(regime["long_run_mean"]))
    assert regime["long_run_variance"] == pytest.approx(fit.sigma**2 / (2 * regime["alpha"]))
    assert (1 - regime["alpha"] * DT) ** (regime["half_life"] / DT) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("sic", math.log(900)),
        ("aic", 2),
        ("hq", 2 * math.log(math.log(900))),
        ("lwz", 0.299 * math.log(900) ** 2.1),
        (7, 7),
    ],
)
def test_each_criterion_chooses_its_own_minimum(name, value):
    fit = gou.detect(X, penalty=name, min_length=30)
    curve = fit.criterion
    assert curve["ic"].tolist() == pytest.approx(
        -2 * curve["log_likelihood"] + (curve.index + 1) * 2 * value
    )
    assert fit.n_changes == curve["ic"].idxmin()


def test_another_m_needs_no_new_search(monkeypatch):
    fit, direct = as_published(X), as_published(X, n_changes=4)
    monkeypatch.setattr(problem, "neighbourhood_search", None)
    assert fit.at(4).change_points == direct.change_points
    assert fit.at(4).at(1).ic == fit.criterion.loc[1, "ic"]


def test_the_curve_reaches_a_pelt_fit_beyond_the_cap():
    fit = gou.detect(X, method="pelt", penalty=1, min_length=30, max_changes=3)
    assert fit.n_changes > 3
    assert fit.criterion.index.tolist() == list(range(fit.n_changes + 1))


def test_a_fit_can_come_back_from_another_process():
    fit = gou.detect(X, basis="case2")
    assert pickle.loads(pickle.dumps(fit)).at(1).to_dict() == fit.at(1).to_dict()


def test_units_do_not_matter():
    fit, moved = gou.detect(X), gou.detect(-3e-6 * X + 2)
    assert moved.change_points == fit.change_points
    assert moved.ic == pytest.approx(fit.ic)
    shifted = gou.detect(X + 1e7).regimes
    assert shifted["long_run_mean"].to_numpy() - 1e7 == pytest.approx(
        fit.regimes["long_run_mean"], abs=1e-5
    )


def test_regimes_that_do_not_revert_or_are_flat_say_so():
    x = np.concatenate(
        [ou_path(100, 0, -0.06, (0,)), np.full(100, 5.0), ou_path(100, 1, 0.5, (5,))]
    )
    fit = gou.fit_at(x, [100, 104, 200], sigma=DT**-0.5)
    exploding, flat, calm = (fit.regimes.iloc[k] for k in (0, 2, 3))
    assert [r["reversion"] for r in (exploding, flat, calm)] == [
        "does not revert",
        "flat",
        "reverts",
    ]
    assert exploding[["long_run_mean", "long_run_variance", "half_life"]].isna().all()
    assert (flat["mu"], flat["sse"], math.isnan(flat["alpha"])) == (0, 0, True)
    assert "does not revert" in fit.summary()


def test_the_seasonal_level_is_where_noise_free_steps_settle():
    regime = gou.Regime(1, (3, 2, -1), 4, 1e-9)
    x = gou.simulate(gou.Scenario([regime], gou.fourier(), duration=20, dt=1 / 12))
    fit = gou.detect(x, basis=gou.fourier(), dt=1 / 12, n_changes=0, sigma=1.0)
    assert fit.to_frame()["level"][-24:].tolist() == pytest.approx(x[-24:].tolist(), abs=1e-6)


def test_drift_does_not_count_as_noise():
    fit = gou.detect(gou.load_example("sea"), basis="yearly:2")
    assert fit.sigma**2 * fit.dt * 731 == pytest.approx(fit.at(0).sse)
    assert fit.notes == ()


def test_terms_that_h_cannot_tell_apart_are_warned_of():
    with pytest.warns(gou.ModelWarning, match="can hardly be told apart"):
        gou.detect(X, basis="yearly:3", min_length=12)


def test_lost_digits_are_warned_of():
    x = np.concatenate([ou_path(200, 0, 0.5, (0, 4)), 1e9 + ou_path(200, 1, 0.5, (0, 4))])
    with pytest.warns(gou.ModelWarning, match="orders of magnitude"):
        gou.fit_at(x, [100, 197, 201, 300], sigma=15.0)


def test_the_cap_and_regimes_of_exactly_h_are_noted():
    assert "Without the cap on m there are 2." in repr(gou.detect(X, max_changes=1))
    assert "exactly h long" in " ".join(gou.detect(X, min_length=300).notes)


def test_assumptions_and_unfair_comparisons_are_said():
    assert "no dates" in gou.detect(X).notes[-1]
    assert "no dates" not in gou.detect(X, dt=1.0).summary()
    assert "shorter than h" in gou.fit_at(X, [300, 310]).summary()
    assert gou.detect(np.arange(100.0), sigma=1.0).regimes["reversion"][0] == "does not revert"


def test_a_range_includes_both_of_its_ends():
    fit = gou.detect(gou.load_example("wti"), start="2008", end="2009-06")
    assert fit.series.index[[0, -1]].tolist() == [
        pd.Timestamp("2008-01-02"),
        pd.Timestamp("2009-06-30"),
    ]
    assert len(fit.full_series) == len(gou.load_example("wti"))


def test_simulated_paths_and_the_forecast_agree_with_the_fit():
    fit = gou.detect(X, n_changes=2, sigma="residual")
    last = fit.regimes.iloc[-1]
    paths = fit.simulate(400, seed=1)
    assert (paths.iloc[0] == X[0]).all()
    assert paths.iloc[-1].mean() == pytest.approx(last["long_run_mean"], abs=0.4)

    ahead = fit.forecast(300)
    keep = 1 - last["alpha"] * DT
    assert ahead.index[[0, -1]].tolist() == [900, 1200]
    assert ahead["median"].iloc[5] == pytest.approx(
        last["long_run_mean"] + keep**5 * (X[-1] - last["long_run_mean"])
    )
    settled = last["residual_sigma"] * math.sqrt(DT / (1 - keep**2))
    # The error of the estimates adds a little.
    assert 1 < (ahead["upper_95"] - ahead["median"]).iloc[-1] / (1.959964 * settled) < 1.15
    assert paths.iloc[-1].std() == pytest.approx(settled, rel=0.12)


def test_a_monthly_forecast_goes_on_month_by_month():
    ahead = gou.detect(gou.load_example("brent"), log=True).forecast(2)
    assert ahead.index.strftime("%Y-%m-%d").tolist() == ["2020-01-01", "2020-02-01", "2020-03-01"]
    assert ahead["median"].iloc[0] == pytest.approx(63.83)


@pytest.mark.parametrize(
    ("years", "text"),
    [
        (0.0, "under one step"),
        (3 / 8766, "3 hours"),
        (0.03, "11 days"),
        (0.5, "6 months"),
        (1.0, "1 year"),
        (25.4, "25 years"),
    ],
)
def test_half_lives_are_written_in_human_units(years, text):
    assert formatting.half_life(years) == text
