"""The automatic model: its parts against independent references, and its answers against truths."""

import json
import re
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import least_squares
from scipy.signal import lfilter
from statsmodels.tsa.arima_process import ArmaProcess

import gou_core as gou
from benchmarks.honesty import automatic as trial
from benchmarks.honesty import series
from benchmarks.honesty.estimates import temperatures
from gou_core.exports.summary import summary
from tests.oracles import BruteForce, awkward_series, ou_path, seasons
from tests.samples import as_published


def noise(seed, n):
    return np.random.default_rng(seed).standard_normal(n)


@pytest.mark.parametrize("seed", range(8))
def test_the_robust_search_is_exact_for_its_weights(seed):
    x = awkward_series(np.random.default_rng(seed), 36)
    fit = as_published(x, volatility="robust", min_length=8, penalty=1.0)
    oracle = BruteForce(x, seasons(36, ()), spread=fit.model.likelihood.design.scale)
    assert fit.ic == pytest.approx(oracle.ic(oracle.best(8, 1.0), 1.0))


def test_robust_weights_follow_their_definition():
    x = series.driven(series.with_jumps(np.random.default_rng(0), 400), 0.1)
    fit = gou.detect(x, volatility="robust", n_changes=0)
    squares = fit.to_frame()["residual"].to_numpy()[1:] ** 2
    others = np.exp(-np.abs(np.subtract.outer(range(400), range(400))) / 10) - np.eye(400)
    scale = np.ones(400)
    for _ in range(50):
        scale = others @ (squares * 6 / (5 + squares / scale)) / others.sum(axis=1)
    echo = np.zeros(400)
    for shock in fit.shocks()["position"]:
        echo[shock:] += squares[shock - 1] * (0.3 * 0.7 ** np.arange(400 - shock)) ** 2
    assert echo.any()
    ratio = fit.model.likelihood.design.scale**2 / (5 * scale + squares + 6 * echo)
    assert ratio / ratio.mean() == pytest.approx(1, rel=0.05)


def test_shared_lags_are_those_of_one_regression_over_all_regimes():
    x = lfilter([1], [1, -1.2, 0.5, -0.1], noise(0, 900) + np.repeat([0, 1.5], 450))
    fit, y = gou.fit_at(x, [450], lags=2, dt=1), np.diff(x)
    later = np.arange(899) >= 450
    own = [part * column for part in (~later, later) for column in (1, -x[:-1])]
    lagged = [np.append(np.zeros(j), y[:-j]) for j in (1, 2)]
    ols = sm.OLS(y, np.column_stack(own + lagged)).fit()
    found = [*fit.regimes[["mu", "alpha"]].to_numpy().ravel(), *fit.model.likelihood.design.lags]
    assert found == pytest.approx(ols.params)


def test_shared_seasons_and_lags_together_are_those_of_nonlinear_least_squares():
    waves = seasons(601, [8])[:, 1:]
    x = lfilter([1], [1, -1.2, 0.5], noise(0, 601)) + waves @ [3, -2]

    def residuals(coefficients):
        mu, alpha, lag, *amplitudes = coefficients
        rest = x - waves @ amplitudes
        steps = np.diff(rest)
        return steps - mu + alpha * rest[:-1] - lag * np.append(0, steps[:-1])

    best = least_squares(residuals, np.zeros(5))
    fit = gou.fit_at(x, [], lags=1, seasons=gou.fourier(8, 1, "steps"), dt=1)
    assert fit.to_frame()["residual"][1:].to_numpy() == pytest.approx(best.fun, abs=1e-4)


def test_with_lags_the_half_life_variance_and_forecast_are_the_autoregressions():
    polynomial = [1, -1.3, 0.36]
    fit = gou.detect(lfilter([1], polynomial, noise(1, 40_000)), n_changes=0, lags=1, dt=1)
    truth, regime = ArmaProcess(polynomial), fit.regimes.iloc[0]
    assert regime["half_life"] == pytest.approx(np.argmax(truth.arma2ma(99) < 0.5) - 0.5, abs=1)
    assert regime["long_run_variance"] == pytest.approx(truth.acovf(1)[0], rel=0.08)
    assert fit.simulate()[0].var() == pytest.approx(truth.acovf(1)[0], rel=0.12)
    peer = sm.tsa.AutoReg(fit.series.to_numpy(), 2).fit().get_prediction(40_000, 40_009)
    ahead = fit.forecast(10)[1:]
    assert ahead["median"].tolist() == pytest.approx(peer.predicted_mean, abs=0.01)
    assert (ahead["upper_95"] - ahead["median"]).tolist() == pytest.approx(
        1.96 * peer.se_mean, rel=0.01
    )


def test_lags_are_chosen_for_quote_noise_and_do_not_swallow_a_shift():
    assert (
        gou.detect(series.quoted(np.random.default_rng(0), 1000, 3), lags="auto").settings.lags > 2
    )
    shifted = gou.detect_auto(noise(0, 300) + np.repeat([0, 3, 0], 100))
    assert (shifted.settings.lags, shifted.n_changes) == (0, 2)


def test_shared_seasons_leave_one_change_and_show_in_the_level_and_the_forecast():
    x = temperatures(1) + 6 * (np.arange(3653) > 2000)
    fit = gou.detect_auto(x)
    assert fit.change_points == pytest.approx([2000], abs=60)
    assert "yearly cycle" in fit.choices["seasons"]
    assert fit.settings.log is False
    truth = 12 - 11 * np.cos(2 * np.pi * (np.arange(3653 + 365) - 20) / 365.25)
    assert fit.to_frame()["level"][:1900].to_numpy() == pytest.approx(truth[:1900], abs=1)
    assert fit.forecast(365)["median"][30:].to_numpy() == pytest.approx(truth[3682:] + 6, abs=1.2)


def test_simulated_paths_have_the_shared_seasons():
    season = 5 * np.cos(2 * np.pi * np.arange(1001) / 20)
    fit = gou.fit_at(ou_path(1000, 0, 0.5) + season, [], seasons=gou.fourier(20, 1, "steps"))
    assert fit.simulate(200).mean(axis=1).to_numpy() == pytest.approx(season, abs=0.6)


@pytest.mark.parametrize(("name", "period", "frequency"), [("daily", 24, "h"), ("weekly", 7, "D")])
def test_the_daily_and_weekly_bases_have_their_periods(name, period, frequency):
    x = series.driven(noise(0, 800) + 2 * np.cos(2 * np.pi * np.arange(800) / period), 0.3)
    dated = pd.Series(x, pd.date_range("2020-01-01", periods=801, freq=frequency))
    named, in_steps = (
        gou.detect(dated, basis=basis, sigma="residual")
        for basis in (name, gou.fourier(period, 1, "steps"))
    )
    assert named.ic == pytest.approx(in_steps.ic)
    assert named.settings.as_dict()["basis"] == f"{name}:1"


def test_a_trend_gives_a_level_that_rises():
    scenario = gou.Scenario(
        [gou.Regime(1, (0, 40), 20, 1)], "trend", duration=8, x0=0, scheme="exact"
    )
    x = gou.simulate(scenario, 1)
    fit = gou.detect(x, basis="trend")
    assert fit.n_changes == 0
    level = 2 * (np.arange(len(x)) / 252 - 1 / 20)  # it lags the pull by 1/α
    assert fit.to_frame()["level"].to_numpy() == pytest.approx(level, abs=0.08)
    assert fit.regimes["long_run_mean"][0] == pytest.approx(16, abs=0.08)


@cache
def false_alarms_in_80(name):
    return sum(trial.false_alarm(seed, name, replicates=19) for seed in range(80))


@pytest.mark.parametrize("name", trial.NO_CHANGE)
@pytest.mark.slow
def test_false_alarms_are_rare_on_awkward_noise(name):
    """The benchmark has the rates. Here, at a true 5%, 11 of 80 happens once in 500.

    GARCH and t₃ noise may have 15%, at which 21 of 80 happens once in 100.
    """
    assert false_alarms_in_80(name) < (21 if "GARCH" in name or "t₃" in name else 11)


@pytest.mark.slow
def test_false_alarms_keep_near_the_level_over_all_awkward_noise():
    """Of 1,440 series, 8% is 3 standard errors above the benchmark's mean."""
    assert np.mean([false_alarms_in_80(name) for name in trial.NO_CHANGE]) / 80 <= 0.08


def test_spurious_changes_beside_a_real_one_are_seldom_firm():
    has, firm, real = np.mean([trial.spurious_called_firm(s, 39) for s in range(80)], axis=0)
    assert firm <= 0.08 < 0.25 < has
    assert real > 2 * firm


def test_a_change_of_the_papers_model_has_the_automatic_models_grade():
    x = ou_path(600, 3, 0.1, (0, 9, 8))
    found = gou.detect(x, min_length=40, penalty=2.5, replicates=99).evidence()
    own = gou.detect_auto(x, replicates=99).evidence()
    assert 0 < len(own) < len(found)
    assert found.query("firm")["p_value"].tolist() == own["p_value"].tolist()
    assert found.query("firm")["date"].tolist() == pytest.approx(own["date"].tolist(), abs=30)


def test_what_changed_names_only_what_did():
    wilder = series.driven(noise(0, 2000) * np.repeat([1, 3], 1000), 0.1)
    faster = np.append(ou_path(1000, 0, 0.05), ou_path(1000, 1, 0.6))
    higher = ou_path(2000, 0, 0.2, (0, 10))
    said = [
        gou.fit_at(x, [1000], replicates=19).evidence()["what_changed"][0]
        for x in (wilder, faster, higher)
    ]
    assert re.fullmatch(r"volatility up from (0\.9\d|1\.0) to (2\.9|3\.[01]) a step", said[0])
    assert said[1] == "faster reversion"
    assert said[2].startswith("level up from") and "," not in said[2]  # noqa: PT018


def test_shocks_lists_each_jump_and_bad_tick_once():
    x = series.driven(noise(0, 1000) - 12 * (np.arange(1000) == 699), 0.05)
    x[300] += 25
    found = gou.detect_auto(x).shocks()
    assert found[["position", "kind"]].to_numpy().tolist() == [[300, "bad tick"], [700, "jump"]]
    assert found["size"].tolist() == pytest.approx([25, -12], rel=0.25)
    assert gou.detect_auto(x, dt=1).regimes["residual_sigma"][0] == pytest.approx(1.07, rel=0.06)


def test_the_examples_give_their_known_answers():
    assert [date.year for date in gou.detect_auto(gou.load_example("nile")).change_dates] == [1898]
    fit = gou.detect_auto(gou.load_example("spread"))
    assert [date.year for date in fit.change_dates] == [2006, 2010, 2013]
    assert fit.evidence()["kind"].tolist() == ["volatility", "drift", "drift"]
    assert fit.summary().splitlines()[1].startswith("All hold up. The largest: Dec 2010, level up")
    assert not gou.detect_auto(gou.load_example("sea")).settings.log
    assert gou.detect_auto(gou.load_example("brent")).settings.log


def test_overrides_replace_choices_and_the_result_saves(tmp_path):
    fit = gou.detect_auto(temperatures(0), lags=1, min_length=200, replicates=39)
    assert fit.choices.keys() == {"log", "seasons", "volatility", "penalty"}
    assert gou.detect(temperatures(0)).choices.keys() == {"seasons"}
    fit.save(tmp_path / "a.gou.json")
    assert gou.load(tmp_path / "a.gou.json").to_dict() == fit.to_dict()


STEPPED = np.repeat([5, 5.25, 5.5, 5.25, 4.75, 4, 4.25], [90, 40, 200, 30, 45, 300, 60])


@pytest.mark.parametrize(
    "x",
    [
        *(ou_path(n, 0, 0.5) for n in (3, 6, 9, 20)),
        np.ones(99),
        np.arange(99.0),
        np.tile([0.0, 1.0], 50),
        np.append(np.zeros(200), 1.0),
        np.append(np.zeros(200), ou_path(200, 0, 0.2)),
        STEPPED,
        (ou_path(500, 0, 0.1) / 6).round(),
        1e12 + ou_path(300, 0, 0.1),
    ],
)
def test_odd_series_get_an_answer_or_a_clear_message(x):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", gou.ModelWarning)
        try:
            fit = gou.detect_auto(x, replicates=19)
        except gou.InputError as error:
            message = str(error)
            assert any(cause in message for cause in ("too few", "constant", "exactly"))
            return
        assert "nan" not in fit.summary()
        json.dumps(fit.to_dict(), allow_nan=False)
        assert len(fit.evidence()) == fit.n_changes
        assert np.isfinite(fit.forecast(5).to_numpy()).all()
        fit.parameter_intervals(), fit.shocks(), fit.plot()


def test_a_stepped_series_is_called_one():
    assert "stands still on 99%" in gou.detect_auto(STEPPED).notes[0]


@pytest.mark.parametrize(("kind", "variance"), [("garch", 1), ("jumps", 2), ("quotes", 5.5)])
def test_a_scenarios_noise_has_its_variance_and_its_mark(kind, variance):
    scenario = gou.Scenario([gou.Regime(1, 0, 0, 1)], duration=200_000, dt=1, noise=kind)
    steps = np.diff(gou.simulate(scenario, 1))
    assert np.median(steps.reshape(10, -1).var(axis=1)) == pytest.approx(variance, rel=0.25)
    assert (sm.tsa.acf(np.abs(steps), nlags=5)[5] > 0.05) == (kind == "garch")
    assert (sm.tsa.acf(steps, nlags=1)[1] < -0.3) == (kind == "quotes")


@pytest.mark.filterwarnings("ignore::gou_core.DataWarning")
def test_real_series_get_their_known_answers(reference_data):
    def read(name, *column):
        return gou.read_series(reference_data / "files" / name, *column)

    brent = read("eia_RBRTEd.xls")
    dates = gou.detect_auto((brent - read("wti-daily.csv")).dropna()).change_dates
    assert len(dates) < 10  # in 38 years, of which 2003 to 2013 were turbulent
    assert any(pd.Timestamp("2010-09") < date < pd.Timestamp("2011-01-31") for date in dates)
    assert summary(gou.detect(brent, log=True), True).splitlines()[1].startswith("None holds up")
    park = gou.detect_auto(read("noaa_central_park.csv", "TMAX"))
    assert "yearly" in park.choices["seasons"]
    assert (park.n_changes <= 1, park.settings.log) == (True, False)
