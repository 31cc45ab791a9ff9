import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

import gou_core as gou
from benchmarks.honesty import monitor as trials
from tests.oracles import ou_path, seeds

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

DAYS = pd.bdate_range("2019-01-01", periods=601)
QUICK = {"replicates": 39}


def shifting(seed=0, size=12.0):
    """Its level moves at step 450."""
    return pd.Series(ou_path(600, seed, 0.2, (50, 50, 50, 50 + size)), DAYS, name="Close")


def test_an_alarm_says_what_changed_and_when():
    series = shifting()
    watch = gou.monitor(series[:400])
    assert (watch.update(series[400:450]), watch.summary()[:5]) == (None, "Quiet")
    alarm = watch.update(series[450:])
    assert (alarm.kind, alarm.upward, alarm.date) == ("drift", True, DAYS[400 + alarm.position])
    assert 51 < alarm.position < 65
    assert abs(DAYS.get_loc(alarm.change_date) - 451) <= 2
    trace = watch.trace
    assert trace["value"].equals(series[400:].rename("value"))
    assert (trace["drift"] > trace["threshold"]).to_numpy().argmax() == alarm.position
    assert json.loads(json.dumps(watch.to_dict()))["alarm"]["date"] == str(alarm.date.date())
    assert "Threshold" in [line.name for line in watch.plot().data]


@pytest.mark.parametrize(("factor", "words"), [(4, "rose"), (0.1, "fell")])
def test_a_change_of_noise_is_named(factor, words):
    watch = gou.monitor(ou_path(400, 1, 0.2))
    assert watch.update(ou_path(150, 2, 0.2, noise=factor)).kind == "volatility"
    assert f"volatility {words}" in watch.summary()


@settings(max_examples=15)
@given(seeds, st.lists(st.integers(0, 200), max_size=6), st.booleans())
def test_pieces_and_later_values_make_no_difference(seed, cuts, dated):
    series = shifting(seed, size=seed % 9) + 3 * np.sin(np.arange(601) / 3)
    model = {"lags": 2, "seasons": "sin:18.85steps,cos:18.85steps", **QUICK}
    whole, pieces, other = (gou.monitor(series[:400], **model) for _ in range(3))
    whole.update(series[400:])
    for part in np.split(np.arange(400, 601), sorted(cuts)):
        pieces.update(series.iloc[part] if dated else series.to_numpy()[part])
    assert pieces.alarm == whole.alarm
    pd.testing.assert_frame_equal(pieces.trace, whole.trace, check_exact=True)

    known = max(cuts, default=100)
    other.update(np.append(series[400 : 400 + known], np.full(30, 1e4)))
    assert other.trace.iloc[:known, :5].equals(whole.trace.iloc[:known, :5])
    pd.testing.assert_frame_equal(other.trace[:known], whole.trace[:known], rtol=1e-12)
    if whole.alarm and whole.alarm.position < known:
        assert other.alarm == whole.alarm
    else:
        assert other.alarm.position >= known


def evidence_on(series, **model):
    watch = gou.monitor(series[:400], **model, **QUICK)
    watch.update(series[400:])
    return watch.trace[["drift", "volatility"]].to_numpy()


@pytest.mark.parametrize(
    ("seasons", "period"), [("yearly:1", 365.25), ("sin:9steps,cos:9steps", 9)]
)
def test_adding_a_season_that_the_monitor_knows_alters_no_evidence(seasons, period):
    plain = pd.Series(ou_path(600, 0, 0.2), pd.date_range("2019-01-01", periods=601))
    season = 8 * np.cos(2 * np.pi * np.arange(601) / period + 1)
    model = {"seasons": seasons, "lags": 0, "log": False}
    assert evidence_on(plain + season, **model) == pytest.approx(
        evidence_on(plain, **model), rel=1e-4
    )


def test_a_monitor_with_logs_has_the_evidence_of_one_that_is_given_the_logs():
    prices = shifting()
    assert evidence_on(prices, log=True) == pytest.approx(evidence_on(np.log(prices), log=False))


def test_moves_that_the_lags_explain_raise_no_alarm():
    def alarm(seed):
        noise = np.random.default_rng(seed).standard_normal(600)
        x = lfilter([1], [1, 0.8, -0.75, -0.75], noise)  # αΔt = 0.3, and lags of −1.5 and −0.75
        return gou.monitor(x[:400], 200, lags=2, seed=seed, **QUICK).update(x[400:])

    # At a true 5%, 7 of 40 happens once in 300.
    assert sum(alarm(seed) is not None for seed in range(40)) < 7


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ([50.0, np.nan], "missing value"),
        (None, "missing value"),
        (np.inf, "infinite"),
        (shifting()[409:420], "2020-07-27 has a value already"),
        (shifting()[[DAYS[412], DAYS[411]]], "does not follow"),
        (shifting()[410:420].tz_localize("UTC"), "labelled with dates"),
        ("fifty", "Pass numbers"),
    ],
)
def test_a_bad_value_is_refused_and_leaves_the_monitor_as_it_was(new, message):
    series = shifting()
    watch, twin = (gou.monitor(series[:400], **QUICK) for _ in range(2))
    watch.update(series[400:410])
    with pytest.raises(gou.InputError, match=message):
        watch.update(new)
    watch.update(series[410:])
    twin.update(series[400:])
    assert watch.trace.equals(twin.trace)


def test_numbers_continue_the_historys_timetable():
    watch = gou.monitor(shifting()[:400], **QUICK)
    for value in (50, 51.5, np.float32(49)):
        watch.update(value)
    assert watch.trace.index.equals(DAYS[400:403])
    undated = gou.monitor(shifting().to_numpy()[:400], **QUICK)
    assert undated.update(shifting().to_numpy()[400:]).date == 400 + undated.alarm.position


@pytest.mark.parametrize(
    ("end", "zone"),
    [
        ("2023-10-30", "Europe/Oslo"),
        ("1995-09-25", "Europe/Oslo"),
        ("2018-02-19", "America/Sao_Paulo"),
    ],
)
def test_the_hour_that_the_clocks_repeat_is_no_repeated_value(end, zone):
    hours = pd.date_range(end=end, periods=362, freq="h", tz=zone).tz_localize(None)
    assert not hours[300:].is_unique
    series = pd.Series(ou_path(len(hours) - 1, 0, 0.2), hours)
    watch = gou.monitor(series[:300], **QUICK)
    watch.update(series[300:])
    assert watch.trace.index.equals(hours[300:])


def test_advice_on_the_history_and_the_horizon():
    with pytest.warns(gou.ModelWarning, match=r"history itself changed.*Start it at 2020-09"):
        gou.monitor(shifting())
    with pytest.warns(gou.ModelWarning, match="history is short"):
        gou.monitor(shifting()[:60])
    with pytest.raises(gou.InputError, match=r"only 12 observations.*later"):
        gou.monitor(shifting()[:12])
    with pytest.raises(gou.InputError, match="no setting 'penalty'"):
        gou.monitor(shifting(), penalty="sic")
    watch = gou.monitor(shifting()[:400], horizon=20)
    watch.update(shifting()[400:420])
    assert (len(watch.stages), watch.notes) == (1, ())
    watch.update(50.0)
    assert "5% in each 20 values" in watch.summary()
    assert "It was last renewed" in watch.summary()


def test_a_fit_is_monitored_from_its_last_regime():
    watch = gou.detect(shifting(), n_changes=1).monitor(horizon=100)
    assert "151 observations" in watch.summary()
    assert watch.update(ou_path(60, 7, 0.2, (62,))) is None
    assert not watch.update(ou_path(40, 8, 0.2, (50,))).upward


def test_a_spread_keeps_the_ratio_of_its_history():
    b = pd.Series(100 + ou_path(600, 3, 0.0), DAYS)
    a = 2 * b + shifting()
    watch = gou.monitor(a[:400], against=b[:400], hedge="fit")
    with pytest.raises(gou.InputError, match="Give both legs"):
        watch.update(a[400:])
    assert watch.update(a[400:], against=b[400:]).kind == "drift"
    ratio = np.polyfit(b[:400], a[:400], 1)[0]
    assert watch.trace["value"].tolist() == pytest.approx((a - ratio * b)[400:].tolist())


@pytest.mark.parametrize(
    "row", ["Random walk with GARCH", "The same with spikes that fade quickly"]
)
@pytest.mark.slow
def test_false_alarms_stay_rare(row):
    alarms = [trials.first_alarm(seed, row)[0] < 250 for seed in range(100)]
    assert sum(alarms) <= 11


@pytest.mark.parametrize("horizon", [15, 2000])
@pytest.mark.slow
def test_the_level_is_the_chance_of_an_alarm_within_the_horizon(horizon):
    def alarm(seed):
        x = ou_path(200 + horizon, seed, 0.5)
        watch = gou.monitor(x[:201], horizon, 0.5, replicates=19, seed=seed)
        return watch.update(x[201:])

    # The drift has four fifths of the level, and steady noise uses little of the rest.
    share = np.mean([alarm(seed) is not None for seed in range(80)])
    assert share == pytest.approx(0.4, abs=3 * (0.4 * 0.6 / 80) ** 0.5)


def test_the_error_of_a_fitted_ratio_is_no_change():
    """It grows as the second leg wanders off, which a long horizon gives it time to do."""

    def alarm(seed):
        b = ou_path(1100, [seed, 0], 0.0)
        a = 1.5 * b + ou_path(1100, [seed, 1], 0.5)
        watch = gou.monitor(a[:101], 1000, against=b[:101], hedge="fit", seed=seed, **QUICK)
        return watch.update(a[101:], b[101:])

    # At a true 5%, 9 of 60 happens once in 350.
    assert sum(alarm(seed) is not None for seed in range(60)) < 9


def test_a_fitted_ratio_has_a_larger_allowance_for_a_unit_root_than_a_given_one():
    """The second leg stands still in the last regime, so fitting the ratio anew alters nothing."""

    def rise_in_threshold(seed):
        b = np.pad(ou_path(200, [seed, 0], 0.0), (0, 220), "edge")
        a = 1.5 * b + ou_path(420, [seed, 1], 0.1)
        fitted = gou.fit_at(a[:401], [200], against=b[:401], hedge="fit", seed=seed)
        given = gou.fit_at(a[:401], [200], against=b[:401], hedge=fitted.hedge, seed=seed)
        watches = fitted.monitor(), given.monitor()
        for watch in watches:
            watch.update(a[401:], b[401:])
        return watches[1].trace["drift"].max() / watches[0].trace["drift"].max() - 1

    assert np.mean([rise_in_threshold(seed) for seed in range(12)]) > 1e-6  # more than rounding


def test_the_error_of_fitted_seasons_is_no_change():
    """It is large in the part of a cycle that the history has not seen."""

    def alarm(seed):
        x = ou_path(400, seed, 0.5)
        cycle = gou.fourier(200, 1, "steps")
        return gou.monitor(x[:101], 300, seasons=cycle, seed=seed, **QUICK).update(x[101:])

    # At a true 5%, 9 of 60 happens once in 350.
    assert sum(alarm(seed) is not None for seed in range(60)) < 9


def test_brent_less_wti_alarms_by_the_spring_of_2011(reference_data):
    brent = gou.read_series(reference_data / "reference" / "brent_spot_1987_2026.csv")
    spread = (brent - gou.read_series(reference_data / "files" / "wti-daily.csv")).dropna()
    alarm = gou.monitor(spread["2005":"2009"], horizon=504).update(spread["2010":"2011"])
    assert pd.Timestamp("2010-11") < alarm.date < pd.Timestamp("2011-05")
