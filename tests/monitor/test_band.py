"""A series that left its band is never called quiet."""

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty import monitor as trial
from benchmarks.honesty.series import driven
from gou_core.monitoring import watchlist

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def noise(seed, n):
    return np.random.default_rng(seed).standard_normal(n)


def with_a_dip():
    x = pd.Series(50 + driven(noise(0, 599), 0.2), pd.bdate_range("2018", periods=600))
    x.iloc[550], x.iloc[-1] = 20, 50
    return x


def test_a_series_that_left_its_band_stays_outside_after_it_returns():
    x = with_a_dip()
    watch, states = gou.monitor(x[:500]), []
    for at in range(500, 600):
        watch.update(x[at : at + 1])
        states.append(watch.state)
    assert states == ["quiet"] * 50 + ["outside"] * 50
    said = f"at {x.index[550].date()} it was {x.iloc[550]:.1f}, below the predicted band"
    assert said in watch.summary()
    assert "It is back inside now" in watch.summary()
    plain = watch.to_dict()
    assert (plain["state"], plain["outside"]["value"]) == ("outside", x.iloc[550])


def test_many_series_count_those_outside_and_one_with_no_new_value_is_not_quiet():
    x = with_a_dip()
    watches = {"Idle": gou.monitor(x[:500]), "Dip": gou.monitor(x[:500])}
    watches["Dip"].update(x[500:])
    lines = watchlist.summary(watches, 0.05, 250).splitlines()
    assert "1 more left the predicted band" in lines[0]
    assert lines[2].startswith("Dip   No alarm yet. But it left its band")
    assert lines[3].startswith("Idle  No new value")
    assert [row["state"] for row in watchlist.as_records(watches)] == [None, "outside"]


def test_logs_that_were_not_asked_for_end_at_a_value_of_0_or_less():
    x = pd.Series(np.exp(3 + driven(noise(0, 699), 0.01) / 8), pd.bdate_range("2018", periods=700))
    x.iloc[650] = -5
    whole, by_one, of_fit = (
        gou.monitor(x[:600]),
        gou.monitor(x[:600]),
        gou.detect_auto(x[:600]).monitor(),
    )
    assert whole.history.result.settings.log
    whole.update(x[600:]), of_fit.update(x[600:])
    for at in range(600, 700):
        by_one.update(x[at : at + 1])
    assert whole.to_dict() == by_one.to_dict()
    assert whole.trace["value"].tolist() == x[600:].tolist()
    for watch in (whole, of_fit):
        assert any(f"{x.index[650].date()} is 0 or less" in note for note in watch.notes)
    with pytest.raises(gou.InputError, match="Logs need values above 0"):
        gou.monitor(x[:600], log=True).update(x[600:])


@pytest.mark.parametrize(("keep", "kind"), [(0.85, None), (1.0, "jump")])
def test_a_move_that_fades_at_the_historys_own_speed_is_no_jump(keep, kind):
    x = driven(noise(1, 520), 0.15)
    x[-6:] += 25 * keep ** np.arange(6)
    watch = gou.monitor(x[:501])
    watch.update(x[501:])
    assert (watch.trace["jump"].max() > 1) == (kind == "jump")
    assert watch.state != "quiet"


@pytest.mark.parametrize("name", ["αΔt = 0.1", "The same under GARCH", "Random walk with GARCH"])
@pytest.mark.slow
def test_calm_series_mostly_stay_quiet(name):
    """At a true 86%, under 44 of 60 happens about once in 300."""
    assert sum(trial.first_alarm(seed, name)[-1] for seed in range(60)) >= 44


@pytest.mark.filterwarnings("ignore::gou_core.DataWarning")
@pytest.mark.parametrize(
    ("path", "since", "end"),
    [
        ("files/wti-daily.csv", "2019", "2020-04-21"),
        ("files/wti-daily.csv", "2008-06-01", "2009-03"),
        ("events/italy_germany_2018.csv", "2017-09-01", None),
        ("events/ted_2007.csv", "2007-06", None),
        ("reference/brent_spot_1987_2026.csv", "2025-06-01", None),
    ],
)
def test_real_crashes_are_not_quiet(reference_data, path, since, end):
    x = gou.read_series(reference_data / path)[:end]
    watch = gou.monitor(x[x.index < since], last_regime=True)
    watch.update(x[since:])
    assert watch.state != "quiet"
    assert "The largest move while watched" in watch.summary()


def test_the_band_that_is_drawn_is_the_one_that_judges():
    x = with_a_dip()
    watch = gou.monitor(x[:500])
    watch.update(x[500:])
    outline, trace = np.array(watch.plot().data[0].y), watch.trace
    assert outline[1:101] == pytest.approx(trace["upper"], rel=1e-4)
    assert np.flatnonzero(~trace["value"].between(trace["lower"], trace["upper"])).tolist() == [50]


def test_a_missing_hour_does_not_shift_the_band_s_cycle():
    hours = pd.date_range("2024", periods=1000, freq="h")
    x = pd.Series(20 * np.sin(2 * np.pi * hours.hour / 24) + noise(0, 1000) / 5, hours)
    watch = gou.monitor(x[:800])
    watch.update(x[800:].drop(hours[810]))
    assert watch.state == "quiet"
