"""That a monitor alarms at a crash, names each change truly, and never hides the obvious."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gou_core as gou
from benchmarks import events
from benchmarks.honesty import monitor as trials
from benchmarks.honesty.series import driven
from gou_core.monitoring.thresholds import upper_point

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

SINCE = np.arange(601) - 450
QUICK = {"replicates": 39}


def calm(pull=0.02, seed=0):
    return driven(np.random.default_rng(seed).standard_normal(600), pull)


def watched(x, until=None, **model):
    watch = gou.monitor(x[:400], **QUICK, **model)
    watch.update(x[400:until])
    return watch


@pytest.mark.parametrize(("history", "pull"), [(500, 0.0), (500, 0.9), (60, 0.1)])
def test_a_lasting_jump_alarms_by_its_fourth_value(history, pull):
    assert sum(trials.jump_is_caught(seed, history, pull) for seed in range(20)) >= 19


@pytest.mark.parametrize("steps", [1, 2])
def test_a_jump_is_unconfirmed_and_then_an_alarm(steps):
    x = calm() - 100 * ((SINCE + 1) / steps).clip(0, 1)
    for until in (451, 452, 453):
        told = json.loads(json.dumps(watched(x, until).to_dict()))
        assert (told["state"], told["unconfirmed_move"]["before"] < 20) == ("outside", True)
        assert told["verdict"].startswith("No alarm yet. A large move from")
    watch = watched(x)
    assert (watch.alarm.kind, watch.alarm.position, watch.alarm.upward) == ("jump", 53, False)
    assert watch.alarm.change_date in range(450, 450 + steps)
    assert (watch.trace["jump"] > 1).to_numpy().argmax() == 53
    assert watch.to_dict()["unconfirmed_move"] is None
    assert "Jump" in [line.name for line in watch.plot().data]


@pytest.mark.parametrize(
    "passing",
    [SINCE == 0, (SINCE == 0) | (SINCE == 1), (SINCE >= 0) * 0.7 ** SINCE.clip(0)],
    ids=["a bad tick", "two", "a spike"],
)
def test_a_move_that_fades_raises_no_alarm(passing):
    watch = watched(calm() + 60 * passing)
    assert (watch.alarm, watch.state) == (None, "outside")


def test_a_shock_in_the_history_does_not_blind_it():
    x = calm(0.0) + 30 * (SINCE >= 0) + 200 * (SINCE >= -200) + 200 * (SINCE == -300)
    assert watched(x).alarm.change_date == 450


def test_a_series_that_often_jumps_has_no_alarm_at_one_more():
    assert watched(calm(0.0) + 30 * ((SINCE + 450) // 90 % 2)).trace["jump"].max() < 1


def test_jumps_are_judged_alike_in_pieces_and_in_a_long_update():
    x = np.random.default_rng(0).standard_t(2, 12_000).cumsum()
    whole, pieces = watched(x), watched(x, 401)
    for part in np.split(x[401:], [1, 2, 3, 50, 9990]):
        pieces.update(part)
    pd.testing.assert_frame_equal(pieces.trace, whole.trace, check_exact=True)
    assert pieces.alarm == whole.alarm


def test_no_verdict_is_quiet_while_the_series_is_far_outside_its_band():
    x = calm(0.3) + 3.0 * (SINCE + 1).clip(0, 3)
    watch = watched(x, 454)
    band = gou.fit_at(x[:400], [], volatility="robust", sigma="residual").forecast(54).iloc[-1]
    assert watch.alarm is None
    left = watch.to_dict()["outside"]
    assert left["value"] > left["upper"] > band["upper_95"]
    assert "above the predicted band" in watch.summary()
    assert watched(x, 450).to_dict()["outside"] is None


@pytest.mark.parametrize(
    ("row", "wrong"),
    [("The level moves by 3 sd", 3), ("Reversion stops", 2), ("αΔt goes from 0.05 to 0.5", 2)],
)
@pytest.mark.slow
def test_a_change_of_speed_is_not_called_one_of_level_nor_the_reverse(row, wrong):
    named = np.array([trials.first_alarm(seed, row) for seed in range(30)])[:, wrong]
    assert np.isfinite(named).sum() >= 15
    assert np.nanmean(named) <= 0.2


def test_faster_reversion_is_told_as_such():
    x = np.append(calm(0.1)[:400], calm(1.2, seed=1)[1:200] / 2)
    assert "The series reverts faster than in its history" in watched(x).summary()


def test_a_trend_is_carried_forward_and_its_end_is_a_change():
    rising = calm(0.3) + np.arange(601) / 20
    watch = watched(rising)
    assert (watch.alarm, "trend is carried forward" in watch.summary()) == (None, True)
    assert watch.summary().startswith("Quiet")
    assert watch.trace["drift"].tolist() == pytest.approx(
        watched(rising + np.arange(601) / 5, log=False).trace["drift"].tolist(), rel=0.05, abs=0.02
    )
    assert not watched(rising - SINCE.clip(0) / 20).alarm.upward


@pytest.mark.parametrize(
    "row",
    [
        "αΔt = 0.1, a trend of 4 sd in the history",
        "αΔt = 0.1, MA(1) noise of −0.8",
        "Counts near 1, whose mean wanders",
    ],
)
@pytest.mark.slow
def test_awkward_histories_seldom_alarm(row):
    """They gave 20 to 35%. At a true 10%, 15 of 80 happens once in 80."""
    assert sum(trials.first_alarm(seed, row)[0] < 250 for seed in range(80)) < 15


def test_a_slow_memory_in_the_history_gets_a_note():
    assert "slow memory" in watched(calm(0.0) / 5 + np.diff(calm(0.0, 1), append=0)[:601]).summary()
    assert "slow memory" not in watched(calm()).summary()


def test_the_last_regime_is_learnt_from_if_asked():
    x = calm(0.3) + 40 * (SINCE >= -300)
    assert "learn from the last regime" in watched(x).notes[0]
    watch = watched(x, last_regime=True)
    assert (watch.to_dict()["history"]["first"], watch.notes) == (150, ())
    assert watched(calm(0.3), last_regime=True).trace.equals(watched(calm(0.3)).trace)


def test_a_last_regime_too_short_to_learn_from_gets_advice():
    watch = watched(calm(0.3) + 40 * (SINCE >= -65), last_regime=True)
    assert watch.to_dict()["history"]["first"] == 0
    assert "history itself changed" in watch.notes[0]


@pytest.mark.parametrize("chance", [0.01, 1e-5])
def test_a_threshold_beyond_the_simulation_is_that_of_a_known_tail(chance):
    drawn = stats.rayleigh.rvs(size=2000, random_state=0)
    assert upper_point(drawn, chance) == pytest.approx(stats.rayleigh.isf(chance), rel=0.1)


def test_real_events_alarm(reference_data):
    delays, count, controls = events.monitor_scores(reference_data / "events")
    assert (count, len(delays) >= 10, np.median(delays) <= 5, controls <= 2) == (17, *[True] * 3)
    baht = next(c for c in events.cases(reference_data / "events") if c.name == "usdthb_float")
    assert events.monitored(baht) == 3
