"""One list of events: its sizes are values of the series, and no setting takes a grade away."""

import numpy as np
import pytest

import gou_core as gou
from benchmarks.honesty.series import driven
from gou_core.changes.event import HOLDS_UP, JUMP, Event, paired
from gou_core.changes.inference.sizes import values_across
from gou_core.exports.sheets import sheets
from gou_core.lessons.proof import walk_or_step
from gou_core.present.formatting import number
from tests.telling import answers_of, told

pytestmark = pytest.mark.filterwarnings(
    "ignore::gou_core.ModelWarning", "ignore::gou_core.DataWarning"
)

BOTH = pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])


def noise(seed, n):
    return np.random.default_rng(seed).standard_normal(n)


def holding(fit):
    return fit.events().query("status == 'holds up'")


@pytest.fixture
def franc(reference_data):
    return gou.read_series(reference_data / "files" / "ecb_eurofxref-hist.csv", column="CHF")


def test_an_event_is_paired_once_and_what_holds_up_comes_first():
    held, near = Event(100, status=HOLDS_UP), Event(118)
    jump = Event(200, JUMP, first=200, last=201, status=HOLDS_UP)
    assert paired([near, held, jump], {120: 30, 190: 30}) == {120: held}
    assert paired([near, held, jump], {99: 30, 120: 30, 199: 30}) == {
        99: held,
        120: near,
        199: jump,
    }


def test_a_walk_is_sized_by_its_own_values_and_scatter_by_its_level():
    walks = [noise(seed, 200).cumsum() for seed in range(50)]
    assert all(values_across(x, 99, 100, 0, 199) == (x[99], x[100]) for x in walks)
    scattered = np.array([noise(seed, 200) for seed in range(50)])
    sizes = np.array([values_across(x, 99, 100, 0, 199) for x in scattered])
    assert sizes.std() < scattered[:, 99:101].std() / 2


def test_brents_lines_have_their_rows_and_one_tells_the_crash(reference_data):
    brent = gou.read_series(reference_data / "reference" / "brent_futures_1993_2015.csv")
    fit = gou.detect(brent, log=True)
    crash, _ = fit.events().query("in_fit").itertuples()
    assert (crash.before > 130, crash.after) == (True, pytest.approx(brent[crash.start]))
    assert told(fit).holds_up.startswith("Neither holds up: a wild spell could draw them.")
    moves = fit.events().query("kind in ('drift', 'move')")
    assert (np.log(moves["after"] / moves["before"]).abs() > 0.3).all()


@pytest.mark.slow
@BOTH
@pytest.mark.parametrize("pins", [["2011-09-06", "2015-01-15"], ["2014-12-18"]])
def test_a_pin_takes_no_grade_away_and_changes_no_size(franc, detect, pins):
    free = holding(detect(franc))
    fit = detect(franc, known_dates=pins, your_dates="2015-01-15")
    columns = ["kind", "before", "after", "p_value"]
    assert holding(fit)[columns].to_numpy().tolist() == free[columns].to_numpy().tolist()
    assert "down from 1.20 to 1.03" in told(fit).holds_up
    assert "down from 1.20 to 1.03" in answers_of(fit)[0].answer


@BOTH
def test_a_pin_near_a_jump_does_not_hide_it(detect):
    x = driven(noise(0, 999), 0.0) + 60 * (np.arange(1000) >= 500)
    assert holding(detect(x, known_dates=[485]))["kind"].tolist() == ["jump"]
    assert gou.detect_auto(x, known_dates=[485]).change_points == (485, 500)


@BOTH
def test_the_francs_floor_is_told_and_a_spell_says_against_what(franc, detect):
    rows = told(detect(franc)).happenings
    assert sum("from 1.11 to 1.20" in each.what for each in rows) == 1
    assert all("as usual from" in each.what for each in rows if each.kind == "Wild spell")


@pytest.mark.parametrize(
    ("name", "end", "values"),
    [
        ("files/nasdaq_wti_negative.csv", "2020-03-09", [45.9, 31.1]),
        ("corpus/ecb_data.csv", "2024-10-23", [3.42, 3.17]),
    ],
)
def test_a_move_has_the_values_that_the_series_had_there(reference_data, name, end, values):
    moves = gou.detect(gou.read_series(reference_data / name)).moves().set_index("end")
    assert moves.loc[end, ["before", "after"]].tolist() == pytest.approx(values, rel=0.002)


def test_a_change_s_values_do_not_reach_across_the_next_move(reference_data):
    events = gou.detect(gou.read_series(reference_data / "corpus/ecb_data.csv")).events()
    cuts = events[events["start"] >= "2024-09"][["before", "after"]]
    assert cuts.to_numpy() == pytest.approx(np.array([[3.66, 3.42], [3.42, 3.17]]), abs=0.01)


@BOTH
@pytest.mark.parametrize("seed", range(3))
def test_each_change_of_case_2_goes_the_way_that_its_level_does(detect, seed):
    scenario = gou.paper_case(2, 3)
    x = gou.simulate(scenario, seed=seed)
    found = detect(x, basis="case2", min_length=200, n_changes=3).evidence()
    levels = [each.mu[0] / each.alpha for each in scenario.regimes]
    assert np.sign(found["size"]).tolist() == np.sign(np.diff(levels)).tolist()


@BOTH
def test_a_late_step_that_holds_up_is_not_too_early_to_tell(detect):
    summary = detect(noise(0, 365) + 8 * (np.arange(365) >= 351)).summary()
    assert ("Holds up" in summary, "too early" in summary) == (True, False)


def test_a_near_tie_is_a_step_or_a_trend_and_a_clear_trend_is_none():
    assert "a step and a trend fit it about equally" in walk_or_step(2.5, 4, 5, 800).reading
    lines = [
        told(gou.detect_auto(driven(noise(seed, 999), 0.1) + np.arange(1000) / 140)).holds_up
        for seed in range(12)
    ]
    assert sum("a step or a trend" in each for each in lines) > 0
    assert sum("It has a trend" in each for each in lines) > 0
    assert not any("a step or a trend" in each and "has a trend" in each for each in lines)


@pytest.mark.parametrize("unit", [1, 0.01, 0.7, 1e6])
def test_steps_with_no_noise_are_the_same_in_any_unit(unit):
    x = np.repeat([1, 1.25, 1.5, 1.75, 2, 2.25, 2, 1.75, 1.5, 1.75], 100) * unit
    assert gou.detect_auto(x).change_points == tuple(range(99, 900, 100))


def test_a_change_of_volatility_of_barely_the_least_size_is_borderline():
    def found(ratio):
        x = driven(noise(0, 20_000) * np.repeat([1, ratio], 10_000), 0.3)
        return gou.detect_auto(x, kinds="volatility").evidence().iloc[0]

    barely, clearly = found(1.51), found(2)
    assert (barely["p_value"] > 0.01, barely["borderline"]) == (True, True)
    assert clearly["p_value"] < 1e-6


@pytest.mark.slow
def test_what_is_gone_a_week_later_was_not_called_sure(reference_data):
    brent = gou.read_series(reference_data / "reference" / "brent_spot_1987_2026.csv")
    wti = gou.read_series(reference_data / "files" / "wti-daily.csv")
    early, late = (
        gou.detect_auto(brent, against=wti, end=end).evidence()
        for end in ("2026-03-27", "2026-04-03")
    )
    is_gone = [(late["change_point"] - at).abs().min() > 100 for at in early["change_point"]]
    assert (early["p_value"][is_gone] > 0.01).all()


def test_a_screen_and_a_fit_name_the_same_largest_move(reference_data):
    table = gou.read_table(reference_data / "corpus" / "treasury.csv")[["30 Yr"]].dropna()
    move = gou.screen(table, replicates=39).iloc[0]
    size = f"from {move['move_before']:.2f} to {move['move_after']:.2f}"
    assert size in told(gou.detect_auto(table["30 Yr"])).holds_up


def test_a_long_series_is_graded_on_request_and_each_of_its_changes_has_a_row():
    levels = np.repeat(np.arange(260) % 2 * 9.0, np.random.default_rng(0).integers(120, 300, 260))
    fit = gou.detect(levels + noise(0, len(levels)), min_length=100)
    assert "only on request" in fit.summary().splitlines()[1]
    assert "the first 200 are listed" in fit.summary()
    assert (sheets(fit)["What happened"]["Kind"] == "Level").sum() == fit.n_changes == 259


def test_the_papers_own_brent_date_is_told_as_the_crash(reference_data):
    x = gou.read_series(reference_data / "reference" / "brent_futures_1993_2015.csv")
    fit = gou.fit_at(x, ["2008-09-25", "2008-12-23"], log=True, published=True)
    assert fit.evidence()["what_changed"][0].startswith("fall from 105 to 39.7")


def test_a_new_level_is_told_though_its_short_regime_is_not_proven_to_revert():
    calm, high = driven(noise(0, 400), 0.5), driven(4.5 + 2 * noise(2, 60), 0.15)
    fit = gou.detect(np.concatenate([calm, high]), n_changes=1, min_length=40)
    assert fit.regimes["reversion"].tolist() == ["reverts", "too short to tell"]
    assert fit.evidence()["what_changed"][0].startswith("level up")


def test_a_pin_is_not_offered_as_evidence_for_itself():
    fit = gou.detect(gou.load_example("nile"), your_dates="1940", known_dates="1940")
    assert "No change is proven." in fit.summary()


def test_a_write_up_says_as_published_only_if_nothing_was_changed():
    x = gou.load_example("nile")
    assert ", as published" in gou.detect(x, published=True).summary()
    assert ", as published" not in gou.detect(x, published=True, penalty="aic").summary()


@pytest.mark.parametrize(("value", "text"), [(0.9996, "1.00"), (9.996, "10.0"), (999.6, "1,000")])
def test_a_number_that_rounds_up_gains_no_digit(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("given", "is_said"),
    [({}, False), ({"published": True}, True), ({"published": True, "lags": 1}, False)],
)
def test_the_table_names_the_one_sigma_only_where_the_variance_uses_it(given, is_said):
    fit = gou.detect(gou.load_example("nile"), **given)
    regimes = fit.regimes
    assert np.allclose(regimes["long_run_variance"], fit.sigma**2 / 2 / regimes["alpha"]) == is_said
    assert ("at the series' one σ" in fit.summary()) == is_said
