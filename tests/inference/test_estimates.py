"""What is printed around the change points, against the truth of simulated series."""

import math

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import gou_core as gou
from benchmarks.honesty import estimates as trial
from benchmarks.honesty import series
from tests.oracles import ou_path


def mean_of(function, count, **options):
    return np.nanmean(np.array([function(seed, **options) for seed in range(count)], float), axis=0)


def two_volatilities():
    noise = np.random.default_rng(0).standard_normal(8000) * np.repeat([1, 4], 4000)
    return series.driven(noise, 0.1)


def test_local_volatility_gives_each_regime_its_own_variance():
    assert mean_of(trial.two_volatilities, 10) == pytest.approx([5.26, 84.2], rel=0.08)


def test_under_one_sigma_the_papers_variance_stays_and_the_rest_use_each_regimes_noise():
    fit = gou.fit_at(two_volatilities(), [4000], dt=1, published=True)
    regimes, ahead = fit.regimes, fit.forecast(1).iloc[1]
    assert regimes["long_run_variance"].tolist() == pytest.approx(
        fit.sigma**2 / 2 / regimes["alpha"]
    )
    assert regimes["residual_sigma"].tolist() == pytest.approx([1, 4], rel=0.04)
    by_default = gou.fit_at(two_volatilities(), [4000], dt=1).regimes["long_run_variance"]
    assert by_default.tolist() == pytest.approx([1 / 0.19, 16 / 0.19], rel=0.15)
    assert ahead["upper_95"] - ahead["median"] == pytest.approx(1.96 * 4, rel=0.05)
    alpha = fit.parameter_intervals().xs("alpha", level="parameter")
    width = 2 * 1.96 * math.sqrt(0.19 / 4000)
    assert (alpha["upper"] - alpha["lower"]).tolist() == pytest.approx([width] * 2, rel=0.12)


def test_under_local_volatility_a_forecast_goes_on_with_the_latest():
    ahead = gou.fit_at(two_volatilities(), [], volatility="local").forecast(1).iloc[1]
    # The latest σ rests on some 60 steps, so it has an error of about 9%.
    assert ahead["upper_95"] - ahead["median"] == pytest.approx(1.96 * 4, rel=0.18)


def test_coarse_steps_give_the_exact_process():
    assert mean_of(trial.coarse_steps, 10) == pytest.approx([1, 1, 0.5, 0.5, 0.5], rel=0.05)
    x = series.exact_ou(np.random.default_rng(0), np.ones(20_000))
    for sigma in (None, "realised", 1.0):
        fit = gou.detect(x, dt=1, n_changes=0, sigma=sigma)
        assert fit.regimes["long_run_variance"][0] == pytest.approx(0.5, rel=0.05)
    assert "Exact α" in fit.summary()
    assert "free of the bias of Euler's steps" in fit.summary()
    assert "Exact α" not in gou.detect(ou_path(3000, 0, 0.03), n_changes=0).summary()


def test_random_gaps_give_the_true_half_life():
    assert mean_of(trial.random_gaps, 20) == pytest.approx(math.log(2), rel=0.04)
    gaps = np.random.default_rng(0).exponential(1.0, 20_000)
    times = pd.Timestamp("2000") + pd.to_timedelta(np.append(0, gaps.cumsum()), "D")
    x = pd.Series(series.exact_ou(np.random.default_rng(1), gaps), times)
    fit = gou.detect(x, dt=1, n_changes=0)
    regime = fit.regimes.iloc[0]
    assert regime[["exact_sigma", "long_run_variance"]].tolist() == pytest.approx(
        [1, 0.5], rel=0.05
    )
    assert fit.simulate()[0].var() == pytest.approx(0.5, rel=0.06)
    assert "since they are uneven" in fit.choices["uneven_steps"]


def test_bars_in_market_hours_count_trading_time():
    fit = gou.detect(trial.minute_bars(2), n_changes=0)
    steps = fit.regimes["half_life_steps"][0]
    assert steps == pytest.approx(30, rel=0.15)
    assert f"{steps:.0f} trading minutes" in fit.summary()


def stamps(*texts, zone=None):
    return pd.DatetimeIndex(texts, tz=zone).tolist()


NEW_YORK, OSLO = "America/New_York", "Europe/Oslo"


@pytest.mark.parametrize(
    ("index", "following"),
    [
        (trial.minute_bars(0).index, stamps("2024-04-01 09:30", "2024-04-01 09:31", zone=NEW_YORK)),
        (trial.minute_bars(0).index[:1950], stamps("2024-03-11 09:30", zone=NEW_YORK)),
        (
            pd.bdate_range(end="2024-03-07", periods=99).delete(90),
            stamps("2024-03-08", "2024-03-11"),
        ),
        (pd.date_range(end="2024-03-08", periods=99), stamps("2024-03-09", "2024-03-10")),
        (
            pd.date_range(end="2024-03-30", periods=99, tz=OSLO),
            stamps("2024-03-31", "2024-04-01", zone=OSLO),
        ),
        (
            pd.date_range(end="2024-03-31 01:00", periods=99, freq="h", tz=OSLO),
            stamps("2024-03-31 03:00", zone=OSLO),
        ),
        (pd.date_range(end="2024-03-08", periods=99, freq="2W-FRI"), stamps("2024-03-22")),
        (
            pd.date_range(end="2024-02-29", periods=99, freq="BME"),
            stamps("2024-03-29", "2024-04-30"),
        ),
        (
            pd.date_range(end="2024-01-31", periods=99, freq="ME"),
            stamps("2024-02-29", "2024-03-31"),
        ),
        (pd.date_range(end="2024-01-01", periods=99, freq="YS"), stamps("2025-01-01")),
    ],
)
def test_a_forecast_follows_the_series_own_calendar(index, following):
    fit = gou.detect(pd.Series(ou_path(len(index) - 1, 0), index), n_changes=0)
    ahead = fit.forecast(len(following)).index
    assert (ahead.tolist(), ahead.tz) == ([index[-1], *following], index.tz)


def test_random_walks_are_seldom_said_to_revert_and_true_regimes_are():
    assert mean_of(trial.walk_reverts, 200) <= 0.08
    assert mean_of(trial.keeps_the_mark, 30) >= 0.9


@pytest.mark.parametrize("case", [1, 2])
@pytest.mark.slow
def test_sets_and_intervals_hold_the_truth(case):
    shares = mean_of(trial.coverage, 120, case=case, duration=10)
    assert shares.min() >= 0.92
    assert shares.max() < 0.995


@pytest.mark.parametrize("half_lives", [5, 50])
def test_the_fan_holds_the_future(half_lives):
    assert 0.92 <= mean_of(trial.fan_covers, 300, half_lives=half_lives).mean() <= 0.98


@pytest.mark.parametrize("at", [20, 980])
def test_a_shift_near_an_end_is_noted_and_its_set_left_open(at):
    assert mean_of(trial.shift_near_an_end, 40, at=at).min() >= 0.85
    x = ou_path(1000, 0, 0.5, [0] * (at // 20) + [15] * (50 - at // 20))
    row = gou.detect(x).date_intervals().iloc[0]
    assert row[["open_start", "open_end"]].tolist() == [at < 500, at > 500]
    assert row["lower"] <= at <= row["upper"]


def test_plain_series_seldom_get_these_notes():
    assert mean_of(trial.needless_notes, 100, pull=0.1).max() <= 0.03


def test_a_change_of_volatility_is_called_one_and_a_change_of_level_is_not():
    assert mean_of(trial.garch_is_named, 20) >= 0.9
    wilder, higher = (
        gou.detect(x, volatility="regime", replicates=19)
        for x in (two_volatilities()[3500:4500], ou_path(1000, 0, 0.2, (0, 8)))
    )
    assert "volatility is not steady" in wilder.significance().summary()
    assert "volatility" not in " ".join([*higher.notes, higher.significance().summary()])


def test_no_ou_process_fits_a_negative_coefficient():
    fit = gou.detect(ou_path(500, 0, 1.4), sigma="residual")
    regime = fit.regimes.iloc[0]
    assert regime["reversion"] == "no OU process fits"
    assert regime[["exact_alpha", "exact_sigma"]].isna().all()
    assert regime["long_run_variance"] == pytest.approx(1 / (1 - 0.4**2), rel=0.15)
    assert "No OU process fits where each step" in fit.summary()


def test_a_season_is_shared_unless_the_basis_has_it():
    assert trial.season_is_named(0)
    assert gou.detect(trial.temperatures(0), basis="yearly").settings.seasons is None
    undated = series.reverting(np.random.default_rng(0), 1000, 0.05, season=0.5)
    assert "a cycle of 50 steps" in gou.detect(undated).choices["seasons"]


def test_no_change_is_not_put_down_to_sic_when_none_was_looked_for():
    assert "SIC" not in repr(gou.detect(ou_path(300, 0, 0.3, (0, 9)), max_changes=0))


def test_no_change_beside_a_significant_test_is_explained():
    test = gou.detect(ou_path(300, 0, 0.3, (0, 9)), penalty=500).significance(replicates=19)
    assert "stricter than this noise calls for" in test.summary()


def test_one_regime_longer_than_half_the_series_can_be_shown(tmp_path):
    fit = gou.detect(gou.load_example("tbill"), n_changes=0, min_length=150)
    assert repr(fit) == "<Fit: No change point: one regime, as you asked.>"
    assert "chooses" not in fit.summary()
    assert [row["m"] for row in fit.to_dict()["by_m"]] == [0]
    fit.save_report(tmp_path / "report.html")


def test_repr_never_searches():
    fit = gou.detect(gou.load_example("tbill"), n_changes=0)
    known = dict(fit.analysis.memo)
    assert repr(fit)
    assert fit.analysis.memo == known


@pytest.mark.parametrize("zone", [tz.gettz(OSLO), tz.tzutc(), tz.tzoffset("X", 19_800)])
def test_a_series_in_a_dateutil_zone_is_saved_and_loaded(zone, tmp_path):
    x = pd.Series(ou_path(99, 0), pd.date_range("2024-03-29", periods=100, freq="h", tz=zone))
    fit = gou.detect(x, start="2024-03-30")
    fit.save(tmp_path / "a.gou.json")
    assert gou.load(tmp_path / "a.gou.json").to_dict() == fit.to_dict()


def test_labels_given_as_positions_are_warned_of():
    x = ou_path(600, 0, 0.3, (0, 9))
    fit = gou.detect(x, start=100)
    with pytest.warns(gou.ModelWarning, match="taken as a position"):
        gou.fit_at(x, fit.change_dates, start=100)
    again = gou.fit_at(x, list(map(str, fit.change_dates)), start=100)
    assert again.change_points == fit.change_points
