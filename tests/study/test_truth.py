"""What a simulation's truth is, how it is told, and the studies that could not find it."""

import pandas as pd
import pytest

import gou_core as gou
from gou_core.changes.running import run
from gou_core.changes.words.truth import truth_table
from gou_core.data.dataset import Dataset
from gou_core.model.scenarios import true_changes
from gou_core.settings.analysis import Settings
from gou_core.studies.plan import Plan
from gou_core.studies.words import obstacles
from tests.samples import ou_path


@pytest.mark.parametrize(
    ("regimes", "changes"),
    [
        ([(500, 0), (500, 1)], (500,)),
        ([(500, 0), (500, 0)], ()),
        ([(500, 0), (1, 99), (499, 0)], ()),
        ([(499, 0), (1, 99), (500, 1)], (500,)),
        ([(500, 0), (30, 1), (470, 0)], (500, 530)),
    ],
)
def test_a_true_change_leads_to_a_regime_that_lasts_and_differs(regimes, changes):
    scenario = gou.Scenario([gou.Regime(steps, mu, 5) for steps, mu in regimes], None, 4, 0.004)
    assert true_changes(scenario) == changes


def test_each_true_change_is_listed_with_its_error_and_false_ones_are_named():
    simulation = Dataset(pd.Series(ou_path(500, 0)), planted=(100, 200, 300, 400))
    table = truth_table(run(simulation, Settings(change_points=(100, 150, 197, 401))))
    assert table.rows == [
        ["step 100", "step 100", "none"],
        ["step 200", "step 197", "3 steps early"],
        ["step 300", "–", "missed"],
        ["step 400", "step 401", "1 step late"],
    ]
    assert table.note.endswith("no lasting change: step 150.")
    assert truth_table(run(Dataset(simulation.series), Settings())) is None


def with_speed(alpha, **more):
    return gou.Scenario([gou.Regime(0.9, 0, 5), gou.Regime(0.1, 1, alpha)], duration=5, **more)


@pytest.mark.parametrize(("alpha", "remedy"), [(600, "below 2 / Δt = 504"), (-40, "Raise α")])
def test_a_study_of_exploding_paths_is_refused(alpha, remedy):
    with pytest.raises(gou.InputError, match=f"explode in regime 2.*{remedy}"):
        gou.monte_carlo(with_speed(alpha), 5)


@pytest.mark.parametrize(
    "scenario", [with_speed(600, scheme="exact"), with_speed(252), with_speed(-1)]
)
def test_a_fast_or_a_mildly_growing_regime_is_still_studied(scenario):
    assert len(gou.monte_carlo(scenario, 5).runs) == 5


def test_a_study_says_which_setting_keeps_it_from_the_truth():
    def told(**settings):
        return gou.monte_carlo("case1", 5, durations=[2], **settings).summary()

    assert "m_max = 1 is below the true number" in told(max_changes=1)
    assert "0.3 n, is shorter than h" in told(min_share=0.32)
    assert "m_max" not in told()
    assert "shorter than h" not in told(min_share=0.3)


def test_a_study_of_an_automatic_fit_runs_that_model_and_says_what_the_others_miss():
    plan = Plan.like(gou.detect_auto(gou.load_example("calm")))
    assert plan.automatic
    assert "σ differs" in " ".join(obstacles(plan))
    assert not obstacles(Plan.of("case1", 2))
