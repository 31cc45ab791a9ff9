"""What users may say beforehand: regressors, a ratio that changes, known dates, a date to test."""

import json

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty import knowledge
from benchmarks.honesty.series import driven
from tests.oracles import ou_path
from tests.samples import DATES, prices

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def gas(seed=0, later_effect=-1.5):
    """The level is 20 − 0.5 × the temperature, and from step 300 another multiple of it."""
    random = np.random.default_rng(seed)
    temperature = pd.Series(10 * np.sin(np.arange(601) / 40), DATES, name="temperature")
    effects = np.where(np.arange(600) < 300, -0.5, later_effect)
    pushes = 0.4 * effects * temperature.to_numpy()[1:] + random.standard_normal(600)
    return pd.Series(20 + driven(pushes, 0.4), DATES, name="gas"), temperature


def test_a_change_in_a_regressors_effect_is_found_named_and_drawn():
    series, temperature = gas()
    fit = gou.detect(series, regressors=temperature, sigma="residual")
    assert fit.change_points == pytest.approx([300], abs=10)
    effects = fit.regimes["temperature"] / fit.regimes["alpha"]
    assert effects.tolist() == pytest.approx([-0.5, -1.5], abs=0.05)
    assert "another effect of temperature" in fit.evidence()["what_changed"][0]
    truth = 20 + np.where(np.arange(601) < 300, -0.5, -1.5) * temperature
    assert (fit.to_frame()["level"] - truth).abs().median() < 0.5


@pytest.mark.parametrize("role", ["regressors", "shared_regressors"])
@pytest.mark.slow
def test_a_steady_effect_is_no_change_once_it_is_in_the_model(role):
    table = {str(seed): gas(seed, later_effect=-0.5)[0] for seed in range(20)}
    model = {"seasons": None, "replicates": 39, role: gas()[1]}
    assert (
        min(
            gou.detect(x, seasons=None, penalty="sic", min_length=40).n_changes
            for x in table.values()
        )
        > 2
    )
    assert sum(gou.detect_auto(x, **model).n_changes > 0 for x in table.values()) <= 3
    assert gou.screen(table, **model)["changes"].sum() == 0


def test_regressors_are_matched_by_label_and_what_is_lost_is_counted():
    series, temperature = gas()
    holed = temperature.drop(DATES[[5, 6]]).mask(lambda z: z.index == DATES[50]).iloc[::-1]
    with pytest.warns(gou.ModelWarning, match="no value there: 3 observations of 601"):
        fit = gou.detect(series, regressors=holed, sigma="residual")
    kept = holed.dropna().index.sort_values()
    by_hand = gou.detect(series[kept], regressors=temperature[kept].to_numpy(), sigma="residual")
    assert fit.sse == pytest.approx(by_hand.sse)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda x, z: z * 0 + 3, "'temperature' is constant"),
        (lambda x, z: pd.DataFrame({"C": z, "F": 32 + 1.8 * z}), "'F' is collinear"),
        (lambda x, z: x.shift().rename("lagged"), "'lagged' is collinear"),
        (lambda x, z: x, "its own regressor"),
        (lambda x, z: 2 * x + 1, "explain the series exactly"),
        (lambda x, z: z.shift(9000, freq="D"), "no dates in common"),
        (lambda x, z: z.to_numpy()[1:], "have 601 and 600 values"),
        (lambda x, z: z.replace(0, np.inf), "'temperature'.* infinite"),
        (lambda x, z: pd.DataFrame({"note": "a"}, z.index), "'note'.* one column of numbers"),
    ],
)
def test_a_regressor_that_cannot_be_used_is_refused_by_name(make, message):
    series, temperature = gas()
    with pytest.raises(gou.InputError, match=message) as refusal:
        gou.detect(series, shared_regressors=make(series, temperature))
    assert "regressors" in refusal.value.setting


def test_a_regressor_cannot_take_the_place_of_a_column():
    series, temperature = gas()
    plain, odd = (gou.detect(series, regressors=temperature.rename(n)) for n in ("z", "alpha"))
    assert odd.regimes["alpha"].equals(plain.regimes["alpha"])
    assert odd.regimes["alpha (regressor)"].tolist() == plain.regimes["z"].tolist()


def test_a_forecast_follows_the_coming_values_or_says_what_it_held():
    series, temperature = gas()
    fit = gou.detect(series, regressors=temperature, sigma="residual")
    assert fit.forecast(regressors=[-10.0] * 30)["median"].iloc[-1] == pytest.approx(35, abs=1)
    with pytest.warns(gou.ModelWarning, match="holds temperature .* at the last value"):
        held = fit.forecast(30)
    assert held["median"].iloc[-1] == pytest.approx(20 - 1.5 * temperature.iloc[-1], abs=1)
    for wrong in ([1.0] * 29, temperature):
        with pytest.raises(gou.InputError, match="a value for each of the 30 steps after"):
            fit.forecast(30, wrong)


def test_a_ratio_for_each_regime_is_that_of_the_error_correction_regression():
    second = 50 + ou_path(600, 1, 0.0)
    first = np.where(np.arange(601) > 300, 1.6, 1.0) * second + ou_path(600, 2, 0.2)
    fit = gou.fit_at(first, [300], against=second, hedge="regime")
    for ratio, rows in zip(fit.regimes["hedge"], np.split(np.arange(600), [300]), strict=True):
        columns = np.column_stack([rows * 0 + 1, first[rows], second[rows], np.diff(second)[rows]])
        _, on_first, on_second, _ = np.linalg.lstsq(columns, np.diff(first)[rows])[0]
        assert ratio == pytest.approx(-on_second / on_first)
    assert fit.test_at(300).what_changed.startswith("hedge ratio from 1.0")


def test_a_fitted_ratio_has_an_honest_error_and_a_warning_if_the_order_matters():
    assert np.mean([knowledge.covered(seed, "αΔt = 0.15") for seed in range(40)]) >= 0.9
    second = ou_path(800, 1, 0.0)
    tight, loose = (
        gou.detect(second + ou_path(800, 2, a), against=second, hedge="fit") for a in (0.5, 0.004)
    )
    assert tight.hedge_error < 0.03 < loose.hedge_error
    assert ["swapping the legs" in " ".join(fit.notes) for fit in (tight, loose)] == [False, True]


def test_a_known_change_is_kept_and_the_test_asks_only_for_more():
    one = prices(levels=(50, 70))
    fit = gou.detect_auto(one, known_dates=[DATES[300]], replicates=39)
    assert (fit.change_points, fit.significance().significant) == ((300,), False)
    assert fit.evidence()["firm"].tolist() == [True]
    assert "as you said, and no other" in fit.summary()
    two = gou.detect(prices(), known_dates=[200], sigma="residual", replicates=39)
    assert two.change_points == pytest.approx([200, 400], abs=2)
    assert (two.significance().significant, two.criterion.index[0]) == (True, 1)
    assert gou.screen({"one": one}, known_dates=[300], replicates=39)["changes"].tolist() == [0]
    with pytest.raises(gou.InputError, match="counts the 1 known ones too"):
        two.at(0)


def test_a_date_is_tested_by_chows_statistic_and_not_blamed_for_a_change_elsewhere():
    x = ou_path(600, 3, 0.3)
    fit, split = gou.detect(x), gou.fit_at(x, [250])
    assert fit.test_at(250).statistic == pytest.approx((fit.at(0).sse / split.sse - 1) * 596)
    shifted = gou.detect(prices(levels=(50, 56)), sigma="residual")
    right, wrong = shifted.test_at(DATES[300]), shifted.test_at("2020-06-01")
    assert (right.significant, right.what_changed[:13]) == (True, "level up from")
    assert (wrong.significant, len(wrong.other_dates)) == (False, 1)
    with pytest.raises(gou.InputError, match="outside the series"):
        shifted.test_at("1990")


@pytest.mark.slow
def test_the_test_at_a_date_holds_its_level_on_a_walk_where_chows_does_not():
    chow, ours, _ = np.mean([knowledge.at_date(s, "Random walk", 250) for s in range(150)], axis=0)
    assert ours <= 0.09 < 0.15 < chow


def test_the_f_tests_count_the_changes():
    fit = gou.detect(prices(levels=(50, 54, 50)), sigma="residual", max_changes=4, replicates=39)
    tests, sse = fit.break_tests(), fit.criterion["sse"]
    m = tests.index.to_numpy()
    assert tests["sup_f"].to_numpy() == pytest.approx((sse[0] / sse[1:] - 1) * (598 - 2 * m) / m)
    assert (tests["p_value_next"] <= 0.05).tolist()[1:] == [True, False, False]
    assert (tests["ud_max"][1], tests["p_value_ud_max"][1]) == (tests["sup_f"].max(), 1 / 40)
    assert "UDmax & " in fit.to_latex("break_tests")


def test_robust_weights_go_with_a_sigma_for_each_regime():
    noise = np.random.default_rng(0).standard_normal(600) * np.repeat([1, 3], 300)
    x = driven(noise, 0.2)
    x[100] += 60
    fit = gou.detect(x, volatility="robust", sigma="regime", dt=1)
    assert fit.change_points == pytest.approx([300], abs=8)
    assert fit.regimes["residual_sigma"].tolist() == pytest.approx([1, 3], rel=0.15)
    assert (
        gou.detect(x, volatility="regime", keep_bad_values=True).n_changes > 1
    )  # it gets a regime


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda x, z: gou.monitor(x, regressors=z), "regressors"),
        (lambda x, z: gou.monitor(x, changing="level"), "changing"),
        (lambda x, z: gou.detect(x, against=z, hedge="regime").monitor(), "hedge"),
        (lambda x, z: gou.screen({"x": x}, hedge="regime"), "hedge"),
        (lambda x, z: gou.detect_common({"x": x, "z": z}, changing="level"), "changing"),
        (lambda x, z: gou.detect_auto(x, kinds="jump", changing="speed"), "changing"),
        (lambda x, z: gou.monte_carlo(gou.detect(x, regressors=z)), "regressors"),
    ],
)
def test_what_makes_no_sense_is_refused_by_name(call, name):
    with pytest.raises(gou.InputError, match=name):
        call(*gas())


@pytest.mark.parametrize("changing", ["all", "level", "speed"])
@pytest.mark.parametrize(
    "more", [{}, {"lags": 1, "volatility": "robust"}, {"volatility": "regime", "basis": "trend"}]
)
@pytest.mark.slow
def test_everything_follows_and_survives_saving(changing, more, tmp_path):
    series, temperature = gas()
    others = {"regressors": temperature.rename("<b>=z"), "shared_regressors": prices(seed=4)}
    legs = {"against": prices("Open", seed=7), "hedge": "regime"}
    search = {"known_dates": ["2020-06-01"], "max_changes": 2, "replicates": 19}
    fit = gou.detect(series, changing=changing, **others, **legs, **search, **more)
    fit.save(tmp_path / "a.gou.json")
    fit.save_report(tmp_path / "a.html")
    again = gou.load(tmp_path / "a.gou.json")
    assert json.dumps(again.to_dict()) == json.dumps(fit.to_dict())
    assert "<b>=z" not in (tmp_path / "a.html").read_text(encoding="utf-8").partition("<script")[0]
    assert np.isfinite([*fit.simulate().iloc[-1], *fit.forecast(5).iloc[-1]]).all()
