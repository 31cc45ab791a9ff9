import numpy as np
import pytest

import gou_core as gou
from gou_core import progress
from gou_core.model.simulation import Stepper
from tests.samples import as_published


@pytest.mark.parametrize("changes", [2, 3])
@pytest.mark.parametrize("case", [1, 2])
@pytest.mark.slow
def test_the_papers_studies_reproduce(case, changes):
    study = gou.monte_carlo(gou.paper_case(case, changes), 500, durations=[10, 20])
    fractions = study.fractions
    for end in ("lower", "upper"):
        assert (fractions[end] - fractions[f"paper_{end}"]).abs().max(skipna=False) <= 0.02
    assert study.right_m[["sns", "pelt"]].min(axis=None) >= 0.95
    assert (fractions.loc[20, "mse"] < fractions.loc[10, "mse"]).all()


def test_a_seed_gives_one_result_for_any_number_of_workers():
    one, three = (gou.monte_carlo("case2", 12, seed=3, workers=w).runs for w in (1, 3))
    assert one.equals(three)
    assert not one.equals(gou.monte_carlo("case2", 12, seed=4).runs)


def test_a_run_is_what_detect_finds_on_its_path():
    scenario = gou.paper_case(1, 2, duration=5)
    run = gou.monte_carlo(scenario, 3, min_share=0.05).runs.iloc[2]
    x = Stepper.of(scenario).path(np.random.default_rng([0, 1260, 2]))
    fit = as_published(x, min_length=63, max_changes=5)
    assert run["m_sns"] == fit.n_changes
    assert (run["s_1"] * 1260, run["s_2"] * 1260) == pytest.approx(fit.at(2).change_points)
    regime = fit.at(2).regimes.iloc[1]
    assert run["z_alpha_regime_2"] == pytest.approx((regime["alpha"] - 1) / regime["alpha_se"])


def test_the_mean_squared_error_of_a_fraction_is_its_variance_plus_its_squared_bias():
    study = gou.monte_carlo(gou.paper_case(1, 2, duration=2), 20)
    found = study.runs[["s_1", "s_2"]].to_numpy()
    expected = found.var(axis=0) + (found.mean(axis=0) - [0.35, 0.7]) ** 2
    assert study.fractions["mse"].tolist() == pytest.approx(expected)


def test_standardised_estimates_approach_the_normal_limit():
    scenario = gou.Scenario(
        [gou.Regime(1, 0, 10, 1), gou.Regime(1, 20, 10, 1)], duration=60, dt=1 / 100, x0=0
    )
    table = gou.monte_carlo(scenario, 200, max_changes=1).parameters
    assert table["mean"].abs().max() < 0.35
    assert table["sd"].tolist() == pytest.approx([1] * 4, abs=0.15)


def test_a_fit_can_be_the_truth():
    fit = gou.detect(gou.simulate("case2", 1), basis="case2", min_length=300)
    study = gou.monte_carlo(fit, 20)
    assert study.fractions["true"].tolist() == pytest.approx(np.array(fit.change_points) / 2520)
    assert study.plan.min_length(2520) == 300
    assert "paper_mean" not in study.fractions
    assert len(study.plot().data) == 2


def test_a_study_reports_progress_and_can_be_stopped():
    seen = []

    def stop_early(share):
        seen.append(share)
        if share > 0.1:
            raise InterruptedError

    with progress.listening(stop_early), pytest.raises(InterruptedError):
        gou.monte_carlo("case1", 100)
    assert 0.1 < max(seen) < 0.3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "2 or more"),
        ({"min_share": 0.4}, "at most 0.333"),
        ({"durations": [0.02]}, "too few for 3 regimes"),
        ({"durations": []}, "at least one duration"),
        ({"penalty": "calibrated"}, "give its φ"),
        ({"workers": 0}, "1 or more"),
    ],
)
def test_an_impossible_study_is_refused(options, message):
    with pytest.raises(gou.InputError, match=message):
        gou.monte_carlo("case1", **options)
