"""The outlook against closed forms, a textbook filter, and real series."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

import gou_core as gou
from benchmarks import outlook as benchmark
from benchmarks.honesty import series
from gou_core.forecasting.reverting_mix import _filtered

PULL, LEVEL = 0.1, 50.0
KEEP, SD = 1 - PULL, (2 * PULL - PULL**2) ** -0.5


def reverting(seed, n, pull=PULL):
    return LEVEL + series.reverting(np.random.default_rng(seed), n, pull)


@pytest.fixture(scope="module")
def ahead():
    """A long OU path that ends 2 sd above its level."""
    x = reverting(0, 15_000)
    return gou.outlook(x[: np.flatnonzero(x > LEVEL + 2 * SD)[-1] + 1], 40)


def closed_form(ahead):
    steps, start = np.arange(41), ahead.ranges["median"].iloc[0]
    return LEVEL + (start - LEVEL) * KEEP**steps, SD * np.sqrt(1 - KEEP ** (2 * steps))


def test_the_ranges_of_an_ou_process_are_those_of_its_transition(ahead):
    mean, sd = closed_form(ahead)
    for column, share in [
        ("median", 0.5),
        ("lower_50", 0.25),
        ("upper_80", 0.9),
        ("lower_95", 0.025),
    ]:
        assert np.all(np.abs(ahead.ranges[column] - mean - norm.ppf(share) * sd) <= 0.2 * sd)


def test_so_are_its_chances(ahead):
    end = norm(*(each[-1] for each in closed_form(ahead)))
    assert ahead.chance(above=52) == pytest.approx(end.sf(52), abs=0.03)
    assert ahead.chance(below=49) == pytest.approx(end.cdf(49), abs=0.03)
    either = end.sf(52) + end.cdf(49)
    assert ahead.chance(above=52, below=49) == pytest.approx(either, abs=0.03)
    assert ahead.chance(above=49, below=52) == pytest.approx(1 - either, abs=0.03)


def test_its_time_to_the_level_is_that_of_the_integral_equation(ahead):
    grid, width = np.linspace(0, 15, 600, endpoint=False, retstep=True)
    grid += width / 2
    density = norm.pdf(grid, KEEP * (ahead.paths.iloc[0, 0] - LEVEL))
    moves, arrived = norm.pdf(grid[:, None], KEEP * grid) * width, []
    for _ in range(40):
        arrived.append(1 - density.sum() * width)
        density = moves @ density
    arrival = ahead.time_to(LEVEL)
    assert arrival.chance == pytest.approx(arrived[-1], abs=0.03)
    assert arrival.chance == ahead.chance(below=LEVEL, touch=True)
    expected = 1 + np.searchsorted(arrived, np.multiply([0.5, 0.1, 0.9], arrived[-1]))
    assert arrival.steps == pytest.approx(expected, abs=2)
    assert arrival.median == ahead.ranges.index[arrival.steps[0]]


def test_its_parameters_are_the_true_ones(ahead):
    alpha = -252 * math.log(KEEP)
    sigma = SD * math.sqrt(2 * alpha)
    true = [LEVEL, alpha, math.log(2) / alpha, sigma, sigma]
    assert ahead.parameters.tolist() == pytest.approx(true, rel=0.1)
    assert ahead.parameters["level"] == pytest.approx(LEVEL, abs=0.15 * SD)


def test_a_walk_gets_sigma_alone():
    found = pd.DataFrame(gou.outlook(reverting(seed, 600, 0.0)).parameters for seed in range(40))
    assert found[["level", "alpha", "half_life"]].notna().mean().max() <= 0.05
    assert found["sigma"].median() == pytest.approx(252**0.5, rel=0.05)
    assert "Reversion to a level is not shown" in gou.outlook(reverting(0, 600, 0.0)).summary()


def test_a_wild_spell_widens_the_near_ranges_and_the_present_sigma():
    noise = np.random.default_rng(1).standard_normal(1500)
    sizes = np.where(np.arange(1500) % 500 >= 460, 4, 1)
    calm, wild = (gou.outlook(series.driven((noise * sizes)[:n], 0.2), 5) for n in (1400, 1500))
    assert wild.parameters["sigma_now"] > 1.5 * wild.parameters["sigma"]
    assert wild.paths.iloc[1].std() > 2 * calm.paths.iloc[1].std()


@pytest.mark.parametrize(("pull", "wander"), [(0.2, 0.0), (0.05, 0.1), (0.9, 0.75)])
def test_the_filter_has_the_likelihood_of_statsmodels(pull, wander):
    y, variances = reverting(2, 203) - LEVEL, np.linspace(0.5, 3, 203)
    gap, _, _, logs, squares, _, _ = _filtered(y, variances, np.array([pull]), np.array([wander]))
    # The state is y with its level.
    peer = KalmanFilter(1, 2, nobs=204, design=[[1.0, 0]], selection=np.eye(2))
    peer["transition"] = [[1 - pull, pull], [0, 1]]
    peer["state_cov"] = np.array([[1, wander], [wander, wander]])[..., None] * [*variances, 1]
    doubt = variances[0] * (1 - wander) / (pull * (2 - pull))
    peer.bind(y)
    peer.initialize_known(np.full(2, y[0]), np.diag([1.0, doubt]))
    found = peer.filter()
    own = -0.5 * (logs + squares + np.log(2 * np.pi * variances).sum())
    assert own.item() == pytest.approx(found.llf_obs[1:].sum())
    assert gap.item() == pytest.approx(found.filtered_state[1, -1] - y[-1])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("pull", "steps"), [(0.1, 30), (0.5, 10), (0.02, 20)])
def test_a_fresh_drop_is_in_doubt_at_first_and_then_believed(seed, pull, steps):
    sd, x = (2 * pull - pull**2) ** -0.5, reverting(seed, 300, pull)
    usual = gou.outlook(x, steps).ranges["median"].iloc[-1]
    after_two, after_five = (
        gou.outlook(x - 20 * sd * (np.arange(301) > 300 - k), steps) for k in (2, 5)
    )
    end = after_two.ranges.iloc[-1]
    assert end["lower_80"] < usual - 19 * sd  # two values give the new level to about 1 sd
    assert end["upper_80"] > usual
    assert after_five.ranges["median"].iloc[-1] == pytest.approx(usual - 20 * sd, abs=2 * sd)
    assert "The jump at step 299 is too recent" in after_two.notes[0]


def test_bad_ticks_and_an_old_jump_leave_the_ranges_as_they_were():
    x = reverting(3, 1000)
    spoilt = x - 60 * (np.arange(1001) < 400)
    spoilt[[0, 700]] *= 10
    clean, found = (gou.outlook(each, 30).ranges.iloc[-1] for each in (x, spoilt))
    assert found.tolist() == pytest.approx(clean.tolist(), abs=0.4 * SD)


def test_seasons_and_a_trend_go_on():
    dates = pd.date_range("1990-01", periods=372, freq="MS")
    true = pd.Series(np.arange(372) / 6 + 8 * np.cos(np.pi * dates.month / 6), dates)
    ahead = gou.outlook(true[:360] + reverting(4, 359, 0.6) - LEVEL, log=False)
    assert (ahead.ranges["median"][1:] - true[360:]).abs().max() < 1.5
    assert "It trends by +2.0 a year." in ahead.summary()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning", "ignore::gou_core.DataWarning")
def test_on_real_series_it_beats_a_walk_and_its_ranges_and_chances_hold(reference_data):
    trials = list(benchmark.trials(reference_data / "histories"))
    score, worst, within_80, within_95 = benchmark.scores(trials, benchmark.by_outlook)
    assert score <= 0.862
    assert worst <= 1.15
    assert 0.77 <= within_80 <= 0.84
    assert 0.93 <= within_95 <= 0.97
    touches = benchmark.touches(trials)
    assert len(touches) == 6
    assert (touches["said"] - touches["came"]).abs().max() <= 0.07


@pytest.mark.parametrize("wander", [0, 0.3])
def test_a_level_that_wanders_is_said_to_or_is_not_rested_on(wander):
    random = np.random.default_rng(0)
    x = series.reverting(random, 1500, 0.3)
    told = gou.outlook(x + wander * random.normal(size=len(x)).cumsum(), steps=20).summary()
    assert ("may wander" in told or "whole history" in told) == bool(wander)
