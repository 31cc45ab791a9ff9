"""The three kinds of change: that each is found, dated and told truly, and what is no change."""

import itertools
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gou_core as gou
from benchmarks import events
from benchmarks.honesty import automatic as trial
from benchmarks.honesty.series import driven
from gou_core.changes.inference import volatility
from gou_core.changes.words.clauses import from_to
from gou_core.search.scan import Scanner
from tests.oracles import BruteForce, awkward_series, ou_path, seasons

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

LATER = np.arange(1001) >= 500


def noise(seed, n=1000):
    return np.random.default_rng(seed).standard_normal(n)


def told(x, at=500, **settings):
    return gou.fit_at(x, [at], replicates=19, **settings).evidence()["what_changed"][0]


@pytest.mark.parametrize("known", [(), (17,)])
def test_the_scan_has_brute_forces_gains_when_its_grid_is_whole(known):
    x = ou_path(36, 5, 0.3, (0, 4, 1))
    stacked = gou.fit_at(x, []).model.likelihood.design.rows().stacked
    (gains,) = Scanner(36, 7, known).gains(stacked[None], 1, 11)
    oracle = BruteForce(x, seasons(36, ()))
    free = [p for p in oracle.partitions(7) if set(known) <= set(p)]
    sse = {p: sum(itertools.starmap(oracle.sse, itertools.pairwise((0, *p, 36)))) for p in free}
    best = [min(v for p, v in sse.items() if len(p) == len(known) + m) for m in range(3)]
    assert gains[0, :2] == pytest.approx(36 * np.log(best[0] / np.array(best[1:])))
    assert gains[0, 4:].tolist() == [0] * 7
    if not known:
        level = gou.detect(x, changing="level", min_length=7, n_changes=2).sse
        assert gains[1, 1] == pytest.approx(36 * np.log(best[0] / level), rel=0.05)


def test_the_p_value_of_a_step_is_that_of_the_best_one_in_white_noise():
    sums = np.random.default_rng(0).standard_normal((4000, 400)).cumsum(axis=1)
    k = np.arange(20, 381)
    best = ((sums[:, k - 1] - k / 400 * sums[:, -1:]) ** 2 / (k * (1 - k / 400))).max(axis=1)
    assert 0.03 < volatility.change_p_value(np.quantile(best, 0.97), 400, 20) < 0.05
    assert volatility.size_scores(sums[0]) == pytest.approx(
        stats.norm.ppf((stats.rankdata(abs(sums[0])) - 0.5) / 400)
    )


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("A lasting jump of 20 σ, n = 250, αΔt = 0.3", 17),
        ("A lasting jump of 20 σ, n = 1,000, αΔt = 0", 16),
        ("σ halved", 17),
        ("One shift of 2 sd", 17),
        ("The same under GARCH", 15),
        ("The same with jumps", 13),
        ("Four shifts of 4 sd", 13),
        ("Eight shifts of 6 sd", 13),
    ],
)
@pytest.mark.slow
def test_each_kind_is_found_in_most_of_20_series(name, least):
    assert sum(trial.found(seed, name)[1] for seed in range(20)) >= least


def test_one_series_with_all_three_has_one_partition_and_each_ones_kind_and_size():
    steps = np.arange(1600)
    x = driven(noise(1, 1600) * np.where(steps < 800, 1, 3) + 1.5 * (steps >= 400), 0.3)
    x[1200:] -= 90
    fit = gou.detect_auto(x, dt=1)
    found = fit.evidence()
    assert found["kind"].tolist() == ["drift", "volatility", "jump"]
    assert found["change_point"].tolist() == pytest.approx([400, 800, 1200], abs=12)
    assert found["size"].tolist() == pytest.approx([5, 2, -90], rel=0.15)
    assert fit.regimes["sigma"].tolist() == pytest.approx([1, 1, 3, 3], rel=0.12)
    assert fit.date_intervals()["pieces"][2] == ((1200, 1200),)
    assert 1200 not in fit.shocks()["position"].tolist()
    assert fit.simulate(20).iloc[1201].mean() == pytest.approx(-85, abs=5)
    assert fit.significance().p_value == found["p_value"].min()
    assert gou.screen({"x": x})["dates"].item() == fit.change_points
    for kind in ("volatility", "jump"):
        assert set(gou.detect_auto(x, kinds=kind).evidence()["kind"]) == {kind}
    assert [fit.test_at(at).what_changed.split()[0] for at in (400, 800, 1200)] == [
        "level",
        "volatility",
        "jump",
    ]


def test_a_date_of_ones_own_at_a_jump_is_a_change_under_the_papers_model_too():
    test = gou.detect(driven(noise(0), 0) + 40 * LATER).test_at(500)
    assert (test.significant, test.what_changed[:7]) == (True, "jump up")


def test_a_slide_over_several_steps_is_a_jump_and_a_tick_or_a_spike_is_none():
    walk, since = driven(noise(2), 0.0), np.arange(1001) - 500
    slide = gou.detect_auto(walk + 5 * since.clip(0, 8), kinds="jump")
    assert slide.evidence()["kind"].tolist() == ["jump"]
    assert slide.change_points == pytest.approx([504], abs=4)
    for passing in (100 * (since == 0), 100 * LATER * 0.7 ** since.clip(0)):
        assert gou.detect_auto(walk + passing, kinds="jump").n_changes == 0


@pytest.mark.parametrize("n", [40, 100, 250])
def test_a_short_walk_seldom_has_a_jump(n):
    fits = (gou.detect_auto(driven(noise(seed, n), 0), kinds="jump") for seed in range(100))
    assert sum(fit.n_changes > 0 for fit in fits) <= 10


@pytest.mark.parametrize("left", [10, 18, 25, 50])
@pytest.mark.parametrize("pull", [0, 0.3])
def test_a_jump_near_the_end_is_dated_to_the_step_and_brings_no_other_change(left, pull):
    found = gou.detect_auto(driven(noise(1, 399), pull) + 40 * (np.arange(400) >= 400 - left))
    assert found.change_points == (400 - left,)


def test_a_lasting_step_too_small_to_stand_alone_dates_a_change_of_volatility():
    steps = noise(4) * np.where(np.arange(1000) < 530, 1, 0.3)
    steps[499] = 5
    assert gou.detect_auto(driven(steps, 0), kinds="jump").n_changes == 0
    found = gou.detect_auto(driven(steps, 0)).evidence()
    assert found[["change_point", "kind"]].to_numpy().tolist() == [[500, "volatility"]]
    assert found["size"].item() == pytest.approx(-0.6, abs=0.15)


def test_a_spell_is_listed_and_named_but_is_no_change():
    fit = gou.detect_auto(driven(noise(3) * np.where(abs(np.arange(1000) - 300) < 15, 4, 1), 0.2))
    assert fit.n_changes == 0
    assert fit.spells().to_numpy().tolist() == [pytest.approx([285, 315, 4], abs=3)]
    assert "The wildest spell ran from step 28" in fit.summary()


@pytest.mark.slow
def test_a_trend_is_called_one():
    changed, named = np.mean([trial.trend(seed, 1000, 0.1) for seed in range(30)], axis=0)
    assert changed <= 0.25 < 0.7 <= named
    summary = gou.detect_auto(driven(noise(0), 0.3) + np.arange(1001) / 100, dt=0.01).summary()
    assert "a steady trend" in summary
    assert float(re.search(r"now of (\S+) a year", summary)[1]) == pytest.approx(1, abs=0.1)


def test_no_change_says_what_could_have_been_missed():
    fit, walk = (gou.detect_auto(driven(noise(0), pull)) for pull in (0.1, 0.0))
    assert "could have been missed" in fit.summary()
    assert (1 < fit.detectable / 0.19**-0.5 < 2, walk.detectable) == (True, np.inf)


def test_a_p_value_that_another_seed_could_flip_is_borderline():
    fits = [
        gou.detect_auto(driven(noise(s) + 0.23 * LATER[1:], 0.1), kinds="drift") for s in range(16)
    ]
    found = pd.concat([fit.evidence() for fit in fits])
    assert 0 < found["borderline"].sum() < len(found)
    assert found["borderline"].tolist() == (found["p_value"] > 0.027).tolist()


def test_changes_are_told_by_their_kind():
    calm = ou_path(500, 0, 0.3)
    assert told(np.append(calm[:-1], calm[-1] + driven(noise(1, 500), 0))).startswith(
        "reversion stops"
    )
    assert "bubble" in told(np.append(calm[:-1], driven(noise(1, 120) + 0.2, -0.03)))
    kink = driven(noise(0), 0.3) + (np.arange(1001) - 500).clip(0) / 25
    assert told(kink, basis="trend", dt=0.01).startswith("trend from")
    assert "level" not in told(kink, basis="trend", dt=0.01)
    assert [from_to(pair) for pair in [(99.4, 99.7), (1109, 843)]] == [
        "from 99.4 to 99.7",
        "from 1,109 to 843",
    ]


def test_after_sigma_falls_the_diagnostics_and_the_distance_know_it():
    x = driven(noise(0) * np.repeat([3, 1], 500), 0.3)
    x[-1] = x[-2] = 2.8
    fit = gou.detect_auto(x, kinds="drift")
    assert "times as large" in fit.diagnostics().checks["residuals"].reading
    assert gou.screen({"x": x}, kinds="drift")["distance"].item() == pytest.approx(2, abs=0.3)


def test_under_quote_noise_the_half_life_is_that_of_the_slow_part():
    x = driven(noise(0, 20_000), 0.01) + 3 * noise(1, 20_001)
    assert gou.detect(x, lags=20, n_changes=0).regimes["half_life_steps"][0] == pytest.approx(
        69, rel=0.3
    )


def test_a_saved_analysis_keeps_its_kinds_and_an_older_one_its_search(tmp_path):
    x, path = driven(noise(0), 0.0) + 60 * LATER, tmp_path / "a.gou.json"
    gou.detect_auto(x).save(path)
    assert gou.load(path).evidence()["kind"].tolist() == ["jump"]
    saved = json.loads(path.read_text())
    assert saved["settings"].pop("model") == "auto"
    del saved["settings"]["kinds"]
    path.write_text(json.dumps(saved))
    assert gou.load(path).n_changes == 0


@pytest.mark.slow
def test_real_events_are_found(reference_data):
    scores = events.scores("The automatic model", reference_data / "events")
    assert scores["dated"][0] >= 17
    assert scores["dated"][2] <= 40
    assert scores["gradual"][0] >= 6
    assert scores["control"][3] <= 3


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_any_settings_give_a_whole_answer_on_an_awkward_series(seed):
    random = np.random.default_rng([25, seed])
    n = int(random.choice([40, 150, 400]))
    x = awkward_series(random, n) + random.choice([0, 8]) * (
        np.arange(n + 1) - random.integers(n)
    ).clip(0, 5)
    choices = {
        "min_length": [None, 6, n // 4],
        "changing": ["all", "all", "level", "speed"],
        "known_dates": [None, [n // 2]],
        "basis": [None, None, "trend"],
        "shared_regressors": [None, None, random.standard_normal(n + 1)],
    }
    fit = gou.detect_auto(
        x, replicates=19, **{k: v[random.integers(len(v))] for k, v in choices.items()}
    )
    assert len(fit.evidence()) == len(fit.date_intervals()) == fit.n_changes
    assert "nan" not in fit.summary()
    assert np.isfinite(fit.simulate().to_numpy()).all()
    assert json.dumps(fit.to_dict(), allow_nan=False)


@pytest.mark.slow
def test_regimes_of_different_speeds_are_not_cut_into_further_levels():
    """At a true 94%, under 25 of 30 happens about once in 130."""
    case = gou.paper_case(2, 2)
    fits = (gou.detect_auto(gou.simulate(case, seed), basis="case2") for seed in range(20, 50))
    truth = pytest.approx(case.change_points, abs=50)
    assert sum(fit.change_points == truth for fit in fits) >= 25
