"""Small, seeded versions of `benchmarks/honesty`, and the bootstrap's own arithmetic."""

import numpy as np
import pytest

import gou_core as gou
from benchmarks.honesty.paper import right_m
from benchmarks.honesty.series import NO_CHANGE
from gou_core import parallel
from gou_core.inference import calibration
from tests.oracles import ou_path


@pytest.mark.parametrize("volatility", ["constant", "regime", "local"])
def test_the_statistic_is_the_smallest_penalty_that_finds_nothing(volatility):
    x = ou_path(400, 3, 0.02)
    model = {"min_length": 30, "volatility": volatility, "method": "pelt"}
    statistic = gou.detect(x, **model).significance(replicates=19).statistic
    assert gou.detect(x, penalty=statistic * 1.0001, **model).n_changes == 0
    assert gou.detect(x, penalty=statistic * 0.9999, **model).n_changes > 0


@pytest.mark.parametrize("volatility", ["constant", "regime", "local"])
def test_the_calibrated_penalty_finds_a_change_exactly_when_the_test_rejects(volatility):
    outcomes = set()
    for seed in range(14):
        x = ou_path(300, seed, 0.25, (0, 0.5 * seed))
        fit = gou.detect(
            x, min_length=30, penalty="calibrated", replicates=39, volatility=volatility
        )
        test = fit.significance()
        assert fit.penalty == test.calibrated_penalty
        assert test.significant == (fit.n_changes > 0)
        outcomes.add(test.significant)
    assert outcomes == {True, False}


def test_the_p_value_and_false_alarm_rate_count_replicates():
    test = calibration.significance(
        17.5, [float(k) for k in range(1, 20)], penalty=10, test_level=0.1
    )
    assert (test.p_value, test.false_alarm_rate, test.calibrated_penalty) == (3 / 20, 9 / 19, 18)


@pytest.mark.parametrize(
    ("replicates", "above", "text"),
    [
        (199, 0, "p ≤ 0.005"),
        (199, 10, "p = 0.06"),
        (19, 0, "p ≤ 0.05"),
        (19, 6, "p = 0.4"),
        (999, 22, "p = 0.023"),
    ],
)
def test_no_p_value_is_finer_than_the_replicates_allow(replicates, above, text):
    null = [2.0] * above + [0.0] * (replicates - above)
    assert calibration.significance(1.0, null, 1.0, 0.05).p_text == text


def test_a_seed_gives_one_answer_on_any_number_of_cores(monkeypatch):
    x = ou_path(300, 0)
    answers = []
    for cores in (1, 3):
        monkeypatch.setattr(parallel, "core_count", lambda cores=cores: cores)
        answers.append(gou.detect(x, seed=4).significance(replicates=60))
    assert answers[0] == answers[1]
    assert answers[0] != gou.detect(x, seed=5).significance(replicates=60)


def test_a_second_question_reuses_the_replicates(monkeypatch):
    fit = gou.detect(ou_path(300, 0), replicates=39)
    first = fit.significance()
    monkeypatch.setattr(calibration, "simulate_null", lambda *_: pytest.fail("simulated again"))
    assert fit.at(1).significance(level=0.1).p_value == first.p_value


@pytest.mark.parametrize("name", NO_CHANGE)
@pytest.mark.slow
def test_false_alarms_are_rare_once_calibrated(name):
    series, basis = NO_CHANGE[name]
    fits = [
        gou.detect(
            series(np.random.default_rng(seed), 200), basis=basis, min_length=20, penalty="sic"
        )
        for seed in range(400)
    ]
    alarms = [fit.significance(replicates=19, seed=k).significant for k, fit in enumerate(fits)]
    # At a true rate of 5%, more than 8% of 400 happens less than once in 250.
    assert np.mean(alarms) <= 0.08
    if name == "Random walk":
        assert np.mean([fit.n_changes > 0 for fit in fits]) > 1 / 3


def test_calibration_finds_the_right_m_more_often_than_sic():
    by_sic, calibrated = np.mean([right_m(seed, replicates=39) for seed in range(30)], axis=0)
    assert calibrated >= 0.8 > by_sic


def test_regime_volatility_finds_a_change_in_sigma_that_local_ignores():
    scenario = gou.Scenario(
        [gou.Regime(1, 0, 20, 0.2), gou.Regime(1, 0, 20, 0.6)], duration=4, x0=0
    )
    x = gou.simulate(scenario, seed=1)
    by_regime = gou.detect(x, volatility="regime", penalty="calibrated", replicates=39)
    assert by_regime.change_points == pytest.approx(scenario.change_points, abs=10)
    assert by_regime.regimes["sigma"].tolist() == pytest.approx([0.2, 0.6], rel=0.1)
    assert gou.detect(x, volatility="local").n_changes == 0
