from urllib.parse import parse_qsl

import pytest

import gou_core as gou
from gou_core.formats.links import analysis, as_query, scenario
from gou_core.formats.links.opening import opened
from gou_core.settings.analysis import Settings
from gou_core.studies import links as study
from gou_core.studies.plan import Plan


def settings_from(fields):
    return Settings.of(**analysis.given_in(fields))


def through_a_link(fields, defaults):
    return defaults | dict(parse_qsl(as_query(fields, defaults), keep_blank_values=True))


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"log": True, "basis": "yearly:2", "min_length": 70, "penalty": "lwz", "method": "pelt"},
        {
            "basis": "yearly:5",
            "penalty": 0.0,
            "sigma": 0.1 + 0.2,
            "dt": 22.5 / 5735,
            "n_changes": 0,
        },
        {"basis": "sin:7steps", "sigma": "residual", "volatility": "local", "uneven_steps": True},
        {
            "change_points": [12, "2008-09-25 10:00"],
            "start": "2001",
            "end": "2010-06",
            "seed": 2**62 + 1,
        },
        {"change_points": [], "level": 0.01, "replicates": 499, "max_changes": 0, "dt": 1 / 252},
    ],
)
def test_settings_survive_a_link(given):
    settings = Settings.of(**given)
    assert (
        settings_from(through_a_link(analysis.settings_fields(settings), analysis.DEFAULTS))
        == settings
    )


def test_a_study_of_a_fit_survives_a_link():
    plan = Plan.like(
        gou.detect(gou.load_example("sea"), basis="yearly:2", sigma="residual", n_changes=1)
    )
    assert study.plan_from(through_a_link(study.plan_fields(plan), study.DEFAULTS)) == plan


def test_version_1_links_keep_their_meaning():
    """Users keep links. These literals never change, whatever the library's defaults become."""
    bare = (
        analysis.DEFAULTS
        | opened("", {"v": "1"})
        | {
            "changes": "count",
            "penalty": "number",
            "sigma": "known",
            "basis": "own",
        }
    )
    assert settings_from(bare) == Settings.of(
        log=False, basis="yearly:1", min_length=None, penalty=10, method="sns", n_changes=2,
        max_changes=10, dt=None, sigma=0.3, volatility="constant", seed=0, level=0.05,
        replicates=199, uneven_steps=False, seasons=None, keep_bad_values=True, published=True,
    )  # fmt: skip
    regimes = {"regimes": "1_2_0.5_3_4;3_1_0.25_5", "true_basis": "case2"}
    assert scenario.scenario_from(analysis.DEFAULTS | regimes) == gou.Scenario(
        [gou.Regime(1, (3, 4), 2, 0.5), gou.Regime(3, (5, 0), 1, 0.25)],
        "case2",
        10,
        1 / 252,
        0.05,
        "euler",
    )
    assert study.plan_from(study.DEFAULTS) == Plan.of(
        gou.paper_case(1, 2), 200, [5, 10, 20], 0.2, 5
    )
    assert (analysis.DEFAULTS["log"], analysis.DEFAULTS["path"]) == ("auto", "1")


def test_a_switch_takes_true_and_refuses_nonsense():
    assert settings_from(analysis.DEFAULTS | {"uneven_steps": "true"}).uneven_steps
    with pytest.raises(gou.InputError, match="Uneven time steps must be one of auto, yes, no"):
        settings_from(analysis.DEFAULTS | {"uneven_steps": "maybe"})


def test_published_fills_in_only_what_a_link_leaves_out():
    fields = analysis.DEFAULTS | opened("", {"v": "2", "published": "yes", "penalty": "sic_dates"})
    assert settings_from(fields) == Settings.of(published=True, penalty="sic_dates")
    assert settings_from(analysis.DEFAULTS | opened("", {"v": "2"})) == Settings()


def test_a_horizon_of_version_1_is_a_share_of_the_series_but_for_a_monitor():
    until = opened("", {"v": "1", "horizon": "30"})["until"]
    assert len(gou.outlook(gou.load_example("tbill"), until=until).ranges) - 1 == 202 * 30 // 100
    assert opened("", {"v": "1", "horizon": "30", "until": "2012"})["until"] == "2012"
    assert opened("monitor", {"v": "1", "horizon": "30"})["horizon"] == "30"
