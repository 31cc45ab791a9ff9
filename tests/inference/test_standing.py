"""Changes that once held up and were not there, and parts of one fit that once disagreed."""

import math
import re

import numpy as np
import pytest
import statsmodels.api as sm

import gou_core as gou
from benchmarks.honesty import automatic as trial
from benchmarks.honesty.series import driven
from gou_core.changes.words.clauses import from_to
from gou_core.inference.calibration import p_text

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def noise(seed, n=1000):
    return np.random.default_rng(seed).standard_normal(n)


def years(name, **given):
    return [date.year for date in gou.detect_auto(gou.load_example(name), **given).change_dates]


def test_the_level_alone_changes_no_more_often_than_the_drift():
    assert years("spread", changing="level") == years("spread")
    assert years("nile", changing="level") == [1898]


@pytest.mark.parametrize("option", trial.OPTIONS)
@pytest.mark.slow
def test_one_shift_is_one_change_under_every_option(option):
    """At a true 85%, under 15 of 24 happens about once in 700."""
    # A trend in the basis takes up three quarters of a shift's gain, so 2 sd is out of its reach.
    sizes = (6, 30) if "trend" in option else (2, 6)
    assert sum(trial.one_change(s, option, size) for s in range(12) for size in sizes) >= 15


@pytest.mark.parametrize("end", [0, 999])
def test_a_bad_tick_at_an_end_is_named_and_spoils_nothing(end):
    peg = gou.load_example("peg")
    clean, fit = (
        gou.detect_auto(peg),
        gou.detect_auto(peg * np.where(peg.index == peg.index[end], 10, 1)),
    )
    assert fit.evidence()["what_changed"].tolist() == clean.evidence()["what_changed"].tolist()
    assert fit.shocks()[["position", "kind"]].to_numpy().tolist() == [[end, "bad tick"]]
    assert fit.forecast(50).to_numpy() == pytest.approx(clean.forecast(50).to_numpy(), abs=0.002)


def test_the_papers_first_case_has_its_two_changes():
    assert gou.detect_auto(gou.simulate("case1", 1)).change_points == pytest.approx(
        [882, 1764], abs=40
    )


def test_a_step_with_no_noise_is_one_jump():
    fit = gou.detect_auto([1.0] * 100 + [2.0] * 100)
    assert fit.change_points == (100,)
    assert fit.evidence()["what_changed"].item() == "jump up from 1.00 to 2.00"


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_a_policy_rate_has_nothing_made_of_rounding(seed):
    random = np.random.default_rng(seed)
    moves = random.choice([-0.5, -0.25, 0.25], 3000) * (random.random(3000) < 0.015)
    moves[1200:2400] = 0
    fit = gou.detect_auto(5.1 + moves.cumsum(), replicates=39)
    assert not re.search(r"\de[+−]", fit.summary())
    assert (fit.spells()["ratio"] < 100).all()


def test_each_change_has_its_own_p_value():
    steps = np.arange(600)
    pushes = 2.0 * (steps >= 200) + 0.45 * (steps >= 400)
    fits = [gou.detect_auto(driven(noise(seed, 600) + pushes, 0.5)) for seed in range(10)]
    strong, faint = np.array([f.evidence()["p_value"] for f in fits if f.n_changes == 2]).T
    assert strong == pytest.approx(0.005 / 0.7)
    assert (faint > 1.5 * strong).any()


def test_a_change_that_was_asked_for_is_tested_given_the_others():
    fit = gou.detect_auto(gou.load_example("calm"))
    assert fit.at(1).change_points == fit.change_points == (430,)
    assert set(fit.sensitivity([20, 39, 80])["change_points"]) == {(430,)}
    found = fit.at(2).evidence().set_index("change_point")
    assert (found["firm"].sum(), found["kind"][430]) == (1, "volatility")


def test_a_date_is_tested_beside_the_trend_that_the_fit_found():
    fit = gou.detect_auto(driven(noise(0), 0.3) + np.arange(1001) / 100)
    assert "a steady trend" in fit.summary()
    assert sum(fit.test_at(at).significant for at in range(100, 1000, 100)) <= 1
    assert fit.break_tests()["p_value_ud_max"].iloc[0] > 0.05


@pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])
@pytest.mark.parametrize("early", [0, 1, 2])
def test_a_date_at_a_jump_tells_the_jump_alone(detect, early):
    fit = detect(gou.load_example("peg"), replicates=39)
    assert fit.test_at(600 - early).what_changed == "jump down from 1.48 to 1.30"


def test_a_date_beside_a_known_one_and_a_jump_is_answered():
    fit = gou.detect_auto(gou.load_example("peg"), known_dates=[598], replicates=39)
    assert fit.test_at(598).significant


def test_a_calm_spread_gets_no_crowd_of_changes(reference_data):
    spread = gou.read_series(reference_data / "events" / "ctl_gasoline_ny_gulf_d.csv")
    assert gou.detect_auto(spread).n_changes <= 1


def test_errors_under_robust_weights_cover():
    def covers(seed):
        x = driven(np.random.default_rng(seed).standard_t(4, 600), 0.5)
        alpha = gou.fit_at(x, [], volatility="robust", dt=1).coefficients().loc[0, "alpha"]
        return abs(alpha["estimate"] - 0.5) < 1.96 * alpha["error"]

    assert 0.92 <= np.mean([covers(seed) for seed in range(400)]) <= 0.99


def test_a_regressors_error_is_that_of_least_squares_and_its_effect_is_no_noise():
    z = noise(0, 401)
    y = 2 * z + 0.1 * noise(1, 401)
    fit = gou.fit_at(y, [], regressors={"z": z}, dt=1)
    assert fit.sigma == pytest.approx(0.1, rel=0.1)
    ols = sm.OLS(np.diff(y), np.column_stack([np.ones(400), -y[:-1], z[1:]])).fit()
    assert fit.coefficients()["error"].tolist() == pytest.approx(ols.bse)
    assert fit.regimes["z_se"].item() == pytest.approx(ols.bse[2])


def test_each_regimes_errors_use_its_own_noise():
    x = driven(noise(0) * np.repeat([1, 5], 500), 0.3)
    errors = gou.fit_at(x, [500], dt=1).coefficients()["error"]
    for number, part in enumerate((x[:501], x[500:])):
        ols = sm.OLS(np.diff(part), np.column_stack([np.ones(500), -part[:-1]])).fit()
        assert errors[number].tolist() == pytest.approx(ols.bse)


def test_with_lags_the_exact_process_has_the_same_half_life_and_variance():
    fit = gou.fit_at(driven(noise(0), 0.03) + noise(1, 1001), [], lags=4)
    regime = fit.regimes.iloc[0]
    assert math.log(2) / regime["exact_alpha"] == pytest.approx(regime["half_life"])
    variance = regime["exact_sigma"] ** 2 / (2 * regime["exact_alpha"])
    assert variance == pytest.approx(regime["long_run_variance"])
    assert "a plain OU process with the same half-life and variance" in fit.summary()


def test_detectable_follows_the_level_and_what_is_sought():
    x = driven(noise(0), 0.1)
    strict, usual, lenient = (gou.detect_auto(x, level=a).detectable for a in (0.01, 0.05, 0.2))
    assert strict > usual > lenient
    assert math.isnan(gou.detect_auto(x, kinds="volatility").detectable)


def test_numbers_keep_the_digits_that_tell_them_apart():
    assert [p_text(0.033, 59), p_text(1 / 30, 29)] == ["p = 0.04", "p ≤ 0.04"]
    assert from_to((47.4, 4806)) == "from 47.4 to 4,806"
    assert from_to((1e9, 1e9 + 2)) == "from 1,000,000,000 to 1,000,000,002"
    assert len(set(from_to((1e15, 1e15 + 2)).split())) == 4
