import math

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

import gou_core as gou
from tests.oracles import DT, BruteForce, ou_path, seasons
from tests.samples import as_published

X = ou_path(300, 5, 0.15, (0, 5, 0))


@pytest.mark.parametrize("volatility", ["constant", "regime"])
def test_a_date_set_is_every_date_that_fits_nearly_as_well(volatility):
    fit = as_published(X, n_changes=2, min_length=20, volatility=volatility)
    oracle = BruteForce(X, seasons(300, ()), own_variance=volatility == "regime")
    first, second = fit.change_points
    deviances = {c: oracle.deviance((c, second)) for c in range(20, second - 19)}
    expected = [c for c, deviance in deviances.items() if deviance <= deviances[first] + 7.352]
    row = fit.date_intervals(0.95).iloc[0]
    assert [c for a, b in row["pieces"] for c in range(a, b + 1)] == expected
    assert (row["lower"], row["upper"]) == (expected[0], expected[-1])
    gains = [(oracle.deviance((second,)) - deviance) / 2 for deviance in deviances.values()]
    assert fit.likelihood_profile(0).tolist() == pytest.approx(gains)
    assert row["gain"] == pytest.approx(max(gains))


def test_a_date_set_widens_with_the_variance_of_a_wild_regime():
    x = np.append(ou_path(450, 0, 0.3), ou_path(150, 1, 0.3, (9,), noise=3)[1:])
    fit, oracle = gou.detect(x, n_changes=1, min_length=20), BruteForce(x, seasons(600, ()))
    (point,) = fit.change_points
    wilder = oracle.sse(point, 600) / (600 - point - 2) / oracle.step_variance
    highest = oracle.deviance((point,)) + 7.352 * wilder
    expected = [c for c in range(20, 581) if oracle.deviance((c,)) <= highest]
    assert wilder > 1.5
    assert [c for a, b in fit.date_intervals()["pieces"][0] for c in range(a, b + 1)] == expected


def test_in_a_long_regime_the_intervals_are_those_of_a_robust_t_test():
    x = ou_path(40_000, 5, 0.15, (3,))
    regressors = np.column_stack([np.ones(40_000), -x[:-1]]) * DT
    ols = sm.OLS(np.diff(x), regressors).fit(cov_type="HC1")
    found = gou.detect(x, n_changes=0).parameter_intervals(0.9).loc[0]
    assert found.loc[["mu", "alpha"], ["lower", "upper"]].to_numpy() == pytest.approx(
        ols.conf_int(0.1), rel=1e-3
    )
    for end in found.loc["long_run_mean", ["lower", "upper"]]:
        assert float(ols.t_test([1, -end]).pvalue) == pytest.approx(0.1, abs=0.002)
    assert (1 - found.loc["alpha", "lower"] * DT) ** (
        found.loc["half_life", "upper"] / DT
    ) == pytest.approx(0.5)


def test_robust_weights_claim_no_more_precision_than_normal_noise_allows():
    fit = gou.fit_at(ou_path(10_000, 0, 0.1), [], volatility="robust", dt=1)
    alpha = fit.parameter_intervals().loc[(0, "alpha")]
    cramer_rao = math.sqrt((1 - 0.9**2) / 10_000)
    assert 1 < (alpha["upper"] - alpha["lower"]) / (2 * 1.96 * cramer_rao) < 1.2


def test_alphas_interval_reaches_0_where_dickey_and_fuller_do_not_reject():
    agree = []
    for seed in range(60):
        x = ou_path(300, seed, 0.04)
        lower = gou.detect(x, n_changes=0).parameter_intervals(0.9).loc[(0, "alpha"), "lower"]
        p_value = sm.tsa.adfuller(x, maxlag=0, autolag=None)[1]
        agree += [(lower > 0) == (p_value < 0.05)] if not 0.02 < p_value < 0.1 else []
    assert len(agree) > 25
    assert all(agree)


def test_around_a_trend_a_regime_reverts_only_where_dickey_and_fuller_reject():
    reverts, p_values = [], []
    for seed in range(60):
        x = ou_path(300, seed, 0.05)
        reverts.append(gou.fit_at(x, [], basis="trend").regimes["reversion"][0] == "reverts")
        p_values.append(sm.tsa.adfuller(x, maxlag=0, regression="ct", autolag=None)[1])
    reverts, p_values = np.array(reverts), np.array(p_values)
    assert p_values[reverts].max() < 0.06
    assert p_values[~reverts].min() > 0.01


def test_the_mean_is_unbounded_when_alpha_may_be_zero():
    fit = gou.detect(ou_path(200, 1, 0.0), n_changes=0)
    found = fit.parameter_intervals().loc[0]
    assert found.loc["alpha", "lower"] < 0 < found.loc["alpha", "estimate"]
    assert found.loc["long_run_mean", ["lower", "upper"]].tolist() == [-math.inf, math.inf]
    assert fit.regimes.loc[0, ["reversion", "mean_reliable"]].tolist() == [
        "too short to tell",
        False,
    ]


@pytest.mark.slow
def test_the_bias_correction_removes_most_of_the_bias():
    scenario = gou.Scenario([gou.Regime(1, 0, 5, 1)], duration=2, x0=0)
    fits = [gou.detect(gou.simulate(scenario, seed), n_changes=0) for seed in range(300)]
    plain, corrected = (
        np.mean(
            [
                fit.parameter_intervals(bias_corrected=flag).loc[(0, "alpha"), "estimate"]
                for fit in fits
            ]
        )
        for flag in (False, True)
    )
    assert plain > 6.5
    assert corrected == pytest.approx(5, abs=0.5)


def test_the_bias_correction_spares_a_regime_that_starts_far_from_its_level():
    scenario = gou.Scenario([gou.Regime(1, 0, 1, 0.2)], duration=3, x0=3)
    fits = [gou.detect(gou.simulate(scenario, seed), n_changes=0) for seed in range(100)]
    found = [
        fit.parameter_intervals(bias_corrected=True).loc[(0, "alpha"), "estimate"] for fit in fits
    ]
    assert np.mean(found) == pytest.approx(1, abs=0.05)
    assert all(fit.regimes["mean_reliable"][0] for fit in fits)


def test_the_penalty_path_says_what_each_penalty_chooses():
    path = as_published(X, min_length=20).penalty_path()
    assert len(path) > 3
    for _, row in path.iterrows():
        for penalty in (row["lowest_penalty"] + 1e-6, min(row["highest_penalty"], 1e3) - 1e-6):
            assert (
                as_published(X, min_length=20, penalty=penalty).change_points
                == row["change_points"]
            )


@pytest.mark.parametrize("settings", [{}, {"penalty": 1, "max_changes": 3}, {"n_changes": 3}])
def test_the_map_across_h_is_the_search_at_each_h(settings):
    found = gou.detect(X, min_length=24, **settings).sensitivity()["change_points"]
    assert 24 in found.index
    assert found.to_dict() == {
        h: gou.detect(X, min_length=h, **settings).change_points for h in found.index
    }


def test_diagnostics_agree_with_statsmodels_and_scipy():
    found = gou.detect(X).diagnostics()
    z = found.residuals.to_numpy()
    assert found.autocorrelation["squares"].tolist() == pytest.approx(
        sm.tsa.acf(z**2, nlags=40)[1:]
    )
    assert found.checks["autocorrelation"].p_value == pytest.approx(
        acorr_ljungbox(z, [40])["lb_pvalue"].item()
    )
    assert found.checks["normality"].p_value == pytest.approx(stats.jarque_bera(z).pvalue)
    levene = stats.f_oneway(*np.split(np.abs(z - z.mean()), 10))
    assert found.checks["residuals"].p_value == pytest.approx(levene.pvalue)
    assert all(check.passed for check in found.checks.values())


def test_a_failed_check_names_the_setting_to_try():
    oil = gou.detect(gou.load_example("wti"), log=True).diagnostics().checks
    assert oil["squares"].settings == oil["residuals"].settings == {"volatility": "local"}
    assert oil["normality"].settings == {"penalty": "calibrated"}
    sea = gou.detect(gou.load_example("sea"), seasons=None).diagnostics().checks
    assert sea["autocorrelation"].settings == {"basis": "yearly:1"}
