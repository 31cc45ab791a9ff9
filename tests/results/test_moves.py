"""What the chart shows is told: large moves, the last values, and how unusual now is."""

import re

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks import events
from benchmarks.honesty import moves as trial
from benchmarks.honesty.series import driven
from gou_core.changes.event import MOVE, Event
from gou_core.changes.inference import ramps
from gou_core.changes.surveying import events_of, survey_of
from gou_core.comparing.words import screen_text
from gou_core.data.collection import Collection
from tests.telling import told

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

BOTH = pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])


def noise(seed, n):
    return np.random.default_rng(seed).standard_normal(n)


def currency():
    """From 35 to 65 in four months, by steps that a walk could take."""
    steps = np.arange(1001)
    wild = np.where(abs(steps[1:] - 540) < 60, 4, 1)
    x = driven(0.004 * noise(0, 1000) * wild, 0.002) + np.log(65 / 35) * ((steps - 500) / 80).clip(
        0, 1
    )
    return pd.Series(35 * np.exp(x), pd.bdate_range("2012-10-01", periods=1001), name="Currency")


def test_a_ramps_gain_is_that_of_least_squares():
    x, line = noise(0, 40).cumsum(), np.arange(40.0)
    span = np.linalg.qr(np.column_stack([np.ones(40), line]))[0].T
    left, starts, ends = x - (span @ x) @ span, np.array([0, 5, 30]), np.array([1, 17, 39])
    shapes = [((line - a) / (b - a)).clip(0, 1) for a, b in zip(starts, ends, strict=True)]
    misfits = [np.linalg.lstsq(np.column_stack([span.T, each]), x)[1][0] for each in shapes]
    assert ramps._gains(left, starts, ends, span) == pytest.approx(left @ left - misfits)


@pytest.mark.parametrize(("start", "end"), [(3001, 3002), (1234, 1567)])
def test_a_clean_ramp_in_a_long_series_is_dated_to_the_step(start, end):
    x = 10 + 5 * ((np.arange(5000) - start) / (end - start)).clip(0, 1) + noise(0, 5000) / 1000
    (move,) = gou.fit_at(x, []).moves().to_numpy().tolist()
    assert move == pytest.approx([start, end, 10, 15, 0.01], abs=0.001)


@BOTH
def test_a_currency_that_moves_and_stays_has_that_told(detect, tmp_path):
    fit = detect(series := currency())
    move = fit.moves().loc[lambda moves: (moves["after"] - moves["before"]).idxmax()]
    assert abs(move["start"] - series.index[500]).days < 30
    assert abs(move["end"] - series.index[580]).days < 30
    assert move["after"] / move["before"] == pytest.approx(65 / 35, rel=0.15)
    fit.save_report(tmp_path / "report.html")
    size = f"up from {move['before']:.1f} to {move['after']:.1f}"
    # It has a row of its own, or shares that of a change which holds up within it.
    assert re.search(f"(Lasting move +up|Rise +) ?{size[3:]}", fit.summary())
    assert size[3:] in (tmp_path / "report.html").read_text()


def test_a_screen_names_each_series_largest_move():
    table = pd.DataFrame({"Currency": currency(), "Calm": 50 + noise(0, 1001)})
    found, own = gou.screen(table, replicates=39), gou.detect_auto(currency()).moves()
    largest = own.loc[(own["after"] / own["before"]).idxmax()]
    assert found.filter(like="move_").loc["Currency"].tolist() == largest.tolist()
    texts = [row[-1] for row in screen_text(found.assign(left_out=None), Collection.of(table)).rows]
    assert texts[0].startswith(f"up from {largest['before']:.1f}")
    assert texts[1] == "–"


@pytest.mark.parametrize(
    "name", ["White noise, n = 100", "αΔt = 0.3", "αΔt = 0.3, a trend of 9 sd"]
)
def test_a_series_that_only_scatters_or_trends_has_no_move(name):
    assert not any(trial.has_moves(seed, name)[0] for seed in range(20))


def test_a_walk_seldom_has_a_move_with_a_low_p_value():
    has, is_low = np.mean([trial.has_moves(seed, "Random walk") for seed in range(100)], axis=0)
    assert is_low <= 0.12 < 0.8 < has


@BOTH
@pytest.mark.parametrize(("n", "last", "pull"), [(200, 2, 0.3), (200, 5, 0.3), (3000, 3, 0.0)])
def test_a_large_move_near_the_end_is_too_early_to_tell(detect, n, last, pull):
    x = driven(noise(last, n - 1), pull)
    x[-last:] -= 28
    fit = detect(x)
    move = fit.moves().iloc[-1]
    assert (move["start"], move["end"]) == (n - last - 1, n - last)
    assert [move["before"], move["after"]] == pytest.approx(x[-last - 1 :][:2], abs=1.5)
    assert f"too early to tell whether this move lasts: step {n - last}, down" in fit.summary()
    assert "Noise alone could" not in fit.summary()
    assert all(float(sd) > 12 for sd in re.findall(r"([\d.]+) sd below", fit.summary()))


@BOTH
def test_a_last_value_that_may_be_a_bad_tick_is_named_and_is_no_move(detect):
    peg = gou.load_example("peg")
    fit = detect(peg * np.where(peg.index == peg.index[-1], 10, 1))
    assert "Now 13.1, which may be a bad tick. Before it 1.31" in fit.summary()
    assert fit.moves()["end"].tolist() == [pd.Timestamp("2021-04-21")]


def test_today_is_measured_against_the_usual_spread_and_the_wild_steps_are_told_apart():
    x = driven(noise(0, 2000) * np.where(np.arange(2000) < 1985, 1, 5), 0.2)
    x[300], x[-2:] = 40, 20
    line = told(
        gou.detect_auto(
            pd.Series(x, pd.bdate_range("2010", periods=2001)) + np.arange(2001) // 2000 / 9,
            keep_bad_values=True,
        )
    ).now
    assert "the highest since Feb 2011" in line
    assert float(re.search(r"([\d.]+) sd above", line)[1]) == pytest.approx(20 * 0.6, rel=0.15)
    # Five times, and more for the step up to 20.
    assert 4 < float(re.search(r"Steps are now (\S+) times", line)[1]) < 9


@BOTH
def test_with_no_noise_there_is_no_distance(detect):
    assert " sd " not in detect([1.0] * 100 + [2.0] * 100).summary()


def test_the_average_of_a_crash_is_that_just_before_and_just_after():
    x = (
        np.concatenate([np.linspace(10, 100, 900), np.linspace(100, 60, 100)])
        + driven(noise(0, 999), 0) / 9
    )
    found = gou.fit_at(x, [900], replicates=19).evidence()
    assert found["size"].item() < 0


@pytest.mark.slow
def test_real_series_have_their_moves_told(reference_data):
    named, dates, moves, covered = events.described(reference_data / "events")
    assert (dates, named >= 32, moves <= 2.5, covered <= 0.3) == (38, True, True, True)
    brent = gou.read_series(reference_data / "reference" / "brent_futures_1993_2015.csv")
    assert re.search("Sep 2014 to Jan 2015 +Lasting move +down", gou.detect_auto(brent).summary())


@pytest.mark.parametrize("seed", range(4))
def test_a_slow_regime_is_told_by_where_it_goes_and_as_one_event(seed):
    scenario = gou.paper_case(1, n_changes=2)
    x = gou.simulate(scenario, seed=seed).to_numpy()
    fit = gou.detect_auto(x)
    rise, fall = fit.evidence().itertuples()
    assert rise.size == pytest.approx(2.4, abs=0.7)  # Case 1 climbs from about 0 to 2.4
    assert fall.size == pytest.approx(x[-1] - x[scenario.change_points[1]], abs=0.5)
    later = [row for row in told(fit).happenings if row.at > fit.change_points[1]]
    assert not [row for row in later if row.kind == "Lasting move"]


@BOTH
def test_a_season_is_no_lasting_move_if_the_time_step_gives_the_year(detect):
    regime = gou.Regime(1, [6, 5, 0], 6, 0.4)
    scenario = gou.Scenario([regime], gou.fourier(1.0, 1), duration=4, x0=1)
    fit = detect(gou.simulate(scenario, seed=1), dt=scenario.dt)
    assert events_of(fit).seasons == ["a yearly cycle"]
    assert ((fit.moves()["after"] - fit.moves()["before"]).abs() < 0.6).all()  # it swings by 1.6
    assert "largest lasting move:" not in told(fit).holds_up  # as if the chart showed its values
    assert "the series less a yearly cycle" in told(fit).footnote


def test_a_later_recovery_is_no_part_of_a_change_that_had_arrived():
    fit = gou.detect_auto(driven(noise(0, 999), 0.3) + 10 * (np.arange(1000) > 300), kinds="drift")
    survey, recovery = (
        survey_of(fit),
        Event(700, MOVE, 0.5, first=701, last=740, values=(5.0, 10.0)),
    )
    rows = told(fit, survey._replace(events=[*survey.holding, recovery]).beside(fit)).happenings
    assert [(row.kind, row.at // 100) for row in rows[:2]] == [("Level", 3), ("Lasting move", 7)]
