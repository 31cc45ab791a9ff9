"""The outlook rests on the present regime, and has that regime's calibration."""

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty import outlook as honesty
from benchmarks.honesty import series


def test_after_one_shift_the_range_is_nearly_the_true_one():
    width, held = np.mean([honesty.after_a_shift(seed) for seed in range(30)], axis=0)
    assert 1 < width < 1.25
    assert 0.76 < held < 0.85


def test_a_far_start_is_no_wandering_level():
    x = series.reverting(np.random.default_rng(0), 600, 0.1) + 60 * 0.9 ** np.arange(601)
    end = gou.outlook(x, 100).ranges.iloc[-1]
    assert [end["lower_80"], end["upper_80"]] == pytest.approx([-2.94, 2.94], abs=1)


def test_the_parameters_are_the_last_regime_s_at_any_horizon():
    fit = gou.detect(gou.load_example("nile"))
    near, far = (fit.outlook(steps).parameters for steps in (2, 40))
    last = fit.regimes.iloc[-1]
    assert near.equals(far)
    assert [near["level"], near["half_life"]] == pytest.approx(
        [last["long_run_mean"], last["half_life"]]
    )
    assert "It rests on the default fit's regime from 1898" in fit.summary()
    assert "plain OU process:" not in fit.summary()


@pytest.mark.parametrize("log", [True, False])
def test_a_fit_s_logs_are_kept(log):
    for name in ("nile", "brent"):  # of which it would take none, and logs
        assert gou.detect(gou.load_example(name), log).outlook().to_dict()["log"] == log


def dated(values, step):
    return pd.Series(values, pd.date_range("2005", periods=len(values), freq=step))


@pytest.mark.parametrize(
    ("step", "count", "where", "size", "kind"),
    [
        ("MS", 120, lambda day: day.month == 12, 15, "december"),
        ("B", 1000, pd.offsets.BMonthEnd().is_on_offset, 8, "last_weekday"),
    ],
)
def test_a_sharp_calendar_effect_is_a_season(step, count, where, size, kind, tmp_path):
    x = dated(95 + series.reverting(np.random.default_rng(0), count + 24, 0.3), step)
    x[[where(day) for day in x.index]] += size
    past, coming = x[:count], x[count : count + 24]
    medians = gou.outlook(past, 24).ranges["median"][1:]
    assert (medians > 95 + size / 2).tolist() == [where(day) for day in coming.index]
    for fit in (gou.detect(past), gou.detect_auto(past)):
        assert ([term.kind for term in fit.settings.seasons.terms], fit.n_changes) == ([kind], 0)
        fit.save(tmp_path / "a.gou.json")
        assert gou.load(tmp_path / "a.gou.json").forecast(24).equals(fit.forecast(24))
    watch = gou.monitor(past)
    watch.update(coming)
    assert (watch.alarm, len(watch.bad_values)) == (None, 0)


def test_one_odd_month_is_no_season():
    x = dated(series.reverting(np.random.default_rng(0), 95, 0.9), "MS")
    x["2008-12"] += 30
    assert not gou.detect(x, keep_bad_values=True).settings.seasons


def test_a_forecast_follows_a_drop_that_has_stayed():
    x = series.reverting(np.random.default_rng(0), 500, 0.5)
    x[-5:] -= 23
    for detect in (gou.detect, gou.detect_auto):
        assert detect(x).forecast(12)["median"].iloc[-1] == pytest.approx(x[-1])


def test_a_rate_near_0_gets_no_absurd_range_from_its_logs():
    rate = gou.load_example("tbill")
    assert gou.detect_auto(rate).forecast(12)["upper_95"].max() < rate.max()
    assert gou.outlook(rate, 12).ranges["upper_95"].max() < rate.max()
