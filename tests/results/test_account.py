"""The story of a series in words: its dates, its three lines, what happened, and a user's dates."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import gou_core as gou
from gou_core.changes.date_answers import holm
from gou_core.changes.figures.series import series_figure
from gou_core.changes.running import run
from gou_core.changes.survey import Survey
from gou_core.changes.surveying import automatic_beside, events_of, survey_of
from gou_core.changes.words import tables
from gou_core.data.dataset import Dataset
from gou_core.fit import as_fit
from gou_core.io.named_dates import MOST_DATES, named_dates
from gou_core.present.dates import date_writer
from gou_core.settings.analysis import Settings
from tests.oracles import ou_path
from tests.samples import DATES, prices
from tests.telling import answers_of, told

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def with_dates(series, text, **settings):
    return as_fit(run(replace(Dataset(series), your_dates=text), Settings.of(**settings)))


@pytest.mark.parametrize(
    ("labels", "written"),
    [
        (pd.date_range("1898", periods=80, freq="YS"), "1898"),
        (pd.date_range("1984", periods=80, freq="QE"), "Q1 1984"),
        (pd.period_range("2010-12", periods=80, freq="M"), "Dec 2010"),
        (pd.date_range("2011", periods=80, freq="MS", tz="Asia/Tokyo"), "Jan 2011"),
        (pd.Index([f"{year}-{m:02}" for year in (2000, 2001) for m in range(1, 13)]), "Jan 2000"),
        (pd.date_range("2011", periods=80, freq="4W"), "2011-01-02"),
        (pd.date_range("2000", periods=60, freq="MS").append(DATES), "2000-01-01"),
        (pd.date_range("2011-01-01 06:00", periods=80, freq="h"), "2011-01-01 06:00"),
        (pd.RangeIndex(5, 80), "5"),
    ],
)
def test_a_date_has_the_precision_of_its_series(labels, written):
    assert date_writer(labels)(labels[0]) == written


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("nile", ("1898", "Level", "down from 1,097 to 849")),
        ("peg", ("2021-04-20", "Jump", "down from 1.48 to 1.30")),
        ("calm", ("2016-0", "Volatility", "down from 0.18 to 0.059 a step")),
    ],
)
def test_each_kind_has_an_example_that_tells_it(name, row):
    (first, *others) = told(gou.detect(gou.load_example(name), sigma="residual")).happenings
    assert all(cell.startswith(start) for cell, start in zip(first, row, strict=False))
    assert first.how_sure.startswith("Holds up")
    assert not any(each.holds_up for each in others)


def test_the_present_level_has_one_value():
    """The two models put it at 849 and 843."""
    fit = gou.detect(gou.load_example("nile"), sigma="residual")
    account, mean = told(fit), tables.regimes(fit).only(["Long-run mean"]).rows[-1][0]
    assert (
        re.search(r"to (\d+) \(", account.holds_up)[1]
        == re.search(r"level of (\d+)", account.now)[1]
        == account.happenings[0].what.split()[-1]
        == mean
    )


def test_a_level_is_named_only_where_the_automatic_model_shows_reversion():
    walk = np.random.default_rng(3).normal(size=600).cumsum()
    fit = gou.fit_at(np.append(walk, walk[-1] + ou_path(29, 0, 0.9) / 9), [600])
    assert fit.regimes["mean_reliable"].iloc[-1]
    assert "level of" not in told(fit).now


def test_a_mean_that_the_series_never_came_near_is_no_level():
    steps = np.arange(400)
    fit = gou.detect(100 * (1 - 0.999**steps) + ou_path(399, 0, 0.5) / 100, n_changes=0)
    assert fit.regimes["long_run_mean"][0] > 2 * fit.series.max()
    assert tables.regimes(fit).only(["Long-run mean", "Half-life"]).rows == [["out of sight", "–"]]
    assert not [trace for trace in fit.plot().data if "level" in trace.name]


def test_a_survey_tells_the_same_after_a_trip_through_a_page():
    fit = gou.detect(gou.load_example("spread"), min_length=24)
    kept = Survey.from_json(survey_of(automatic_beside(fit)).as_json()).beside(fit)
    assert told(fit, kept) == told(fit)


def test_the_summary_and_the_report_tell_one_story_in_one_order(tmp_path):
    fit = with_dates(gou.load_example("peg"), "2021-04-21 The <b>float</b>", min_length=63)
    fit.save_report(tmp_path / "report.html")
    parts = ["2 change points", "holds up: jump", "Now 1.31", "(80% range)", "What happened"]
    parts += ["Your dates", "exactly h long", "Speed α", "What next", "Shortest regime h"]
    report = (tmp_path / "report.html").read_text().partition("<script>")[0]
    for text in (fit.summary(), report):
        places = [text.index(part) for part in parts]
        assert places == sorted(places)
    assert "The &lt;b&gt;float" in report
    fit.save_workbook(tmp_path / "a.xlsx")
    book = pd.read_excel(tmp_path / "a.xlsx", None, engine="openpyxl")
    assert [*list(book)[:3], list(book)[-3]] == [
        "What happened",
        "Your dates",
        "Regimes",
        "What next",
    ]
    assert book["About"]["value"][:3].tolist() == fit.summary().splitlines()[:3]
    assert book["What next"]["median"].tolist() == pytest.approx(
        fit.outlook().ranges["median"].tolist()
    )


@pytest.mark.parametrize("name", ["spread", "peg", "nile", "calm", "tbill"])
@pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])
def test_one_event_has_one_date_in_the_verdict_the_list_and_the_chart(name, detect):
    fit = detect(gou.load_example(name))
    account, figure = told(fit), series_figure(fit, width=3000, survey=events_of(fit))
    listed = [each.when for each in account.happenings if each.holds_up]
    ticked = [each["text"][2:] for each in figure["layout"]["annotations"] if "✓" in each["text"]]
    assert sorted(listed) == sorted(ticked)
    assert any(date in account.holds_up + repr(fit) for date in listed) == bool(listed)
    assert not re.search(r"\b\d{1,2} (changes?|hold) ", account.holds_up)
    assert "Drift" not in [each.kind for each in account.happenings]


def test_a_jump_over_many_steps_has_the_date_at_which_the_fit_begins_it(reference_data):
    fit = gou.detect(gou.read_series(reference_data / "events" / "italy_germany_2018.csv"), True)
    (jump,) = (each for each in told(fit).happenings if each.holds_up)
    assert (jump.when, jump.kind) == (str(fit.change_dates[-1].date()), "Jump")


def test_the_opening_examples_levels_are_those_of_its_table():
    fit = gou.detect(gou.load_example("spread"), min_length=24)
    means = [row[0].rstrip(" ?") for row in tables.regimes(fit).only(["Long-run mean"]).rows]
    rows = [e.what.split(",")[0] for e in told(fit).happenings if e.kind == "Level"]
    assert rows == ["up from {} to {}".format(*means[:2]), "down from {} to {}".format(*means[1:])]


def test_the_first_line_says_if_the_count_is_only_the_cap_or_nothing_is_proven():
    wti = gou.load_example("wti")
    most = gou.detect(wti, log=True, published=True, method="pelt").n_changes
    assert repr(gou.detect(wti, log=True, published=True)).endswith(
        f"the cap on m there are {most}.>"
    )
    assert "cap" not in repr(gou.detect(wti, log=True, n_changes=10))
    assert gou.detect_auto(prices(levels=(50,))).summary().startswith("No change is proven: ")


def test_the_legend_lists_only_what_is_in_view():
    fit = gou.detect(gou.load_example("wti"), log=True)

    def legend(window):
        figure = series_figure(fit, window, survey=events_of(fit), strip=True)
        return {each["name"] for each in figure["data"] if each.get("showlegend", True)}

    assert "Wild spell" in legend(None) - legend(["2004-01-01", "2006-01-01"])


def test_the_strip_shows_the_size_of_the_steps():
    steps = np.random.default_rng(0).normal(size=40_000) * np.repeat([1, 3], 20_000)
    figure = series_figure(gou.detect(steps.cumsum(), n_changes=0), strip=True)
    strip = next(trace["y"] for trace in figure["data"] if trace["name"] == "Volatility")
    assert [np.mean(strip[:110]), np.mean(strip[-110:])] == pytest.approx([1, 3], rel=0.03)


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("2020-06-01 OPEC meeting", [("2020-06-01", "OPEC meeting")]),
        ("2020-06-01\tOPEC, 2020", [("2020-06-01", "OPEC, 2020")]),
        ("2020-06-01,OPEC", [("2020-06-01", "OPEC")]),
        ("2020-06-01: 3 votes", [("2020-06-01", "3 votes")]),
        ("2020-06-01 10 votes (of 12)", [("2020-06-01", "10 votes (of 12)")]),
        ("OPEC 2020\t2020-06-01", [("2020-06-01", "OPEC 2020")]),
        (
            "2020-06-01, 2021-02 a; 2021-03-01",
            [("2020-06-01", ""), ("2021-02", "a"), ("2021-03-01", "")],
        ),
        ("dec 2020 – vaccine\r\n\nQ2 2021", [("2020-12", "vaccine"), ("2021Q2", "")]),
        ("2021 reopening", [("2021", "reopening")]),
        ("2021 1st cut", [("2021", "1st cut")]),
        ("2021 Jan A vote", [("2021-01", "A vote")]),
        ("January 2021 (storm)", [("2021-01", "(storm)")]),
        ("Storm, 15 January 2021", [("2021-01-15", "Storm")]),
        *(
            (f"{text} x", [("2021-01-15", "x")])
            for text in ("15 Jan 2021", "15/01/2021", "1/15/2021", "Jan 15, 2021", "2021.01.15")
        ),
        *((text, []) for text in ("01/06/2020 x", "x", "2020-13-01", "1990-01-01 too early")),
        *((text, []) for text in ("31 Feb 2021", "32 Jan 2021 x", "2021 Jan 32")),
    ],
)
def test_a_line_is_read_right_or_refused_with_a_reason(line, found):
    dates = named_dates(line, DATES)
    spans = [np.flatnonzero(DATES.to_period(pd.Period(day).freq) == day) for day, _ in found]
    expected = [(name, (at[0], at[-1])) for (_, name), at in zip(found, spans, strict=True)]
    assert [each[1:3] for each in dates if each.span] == expected
    assert all(bool(each.problem) == (not found) for each in dates)


def test_too_many_dates_are_counted():
    *used, rest = named_dates("\n".join(DATES[::10].strftime("%F")), DATES)
    assert (len(used), rest.label) == (MOST_DATES, f"{61 - MOST_DATES} more")


def test_holms_adjustment_is_statsmodels():
    p_values = np.random.default_rng(0).random(9) ** 4
    assert holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])


def test_each_date_gets_an_answer_and_a_true_one_holds_up_among_many():
    series, days = prices(levels=(50, 70)), DATES.strftime("%F")
    lines = [days[300], days[21], days[0], "never", *days[20:280:22]]
    answers = [each.answer for each in answers_of(with_dates(series, "\n".join(lines)))]
    assert answers[0].startswith("Yes")
    assert [each[:10] for each in answers[2:5]] == ["Not tested", "'never' is", "Not tested"]
    assert all(each.startswith("No change shows") for each in [answers[1], *answers[5:]])


def test_a_month_or_a_year_means_a_change_within_it_under_either_model():
    peg, text = gou.load_example("peg"), "Apr 2021\n2021\n21/04/2021\nMay 2020"
    answers = answers_of(with_dates(peg, text))
    assert [each.answer[:3] for each in answers] == ["Yes", "Yes", "Yes", "No "]
    assert [each.pin for each in answers] == [peg.index.get_loc("2021-04-20")] * 3 + [None]
    others = answers_of(with_dates(peg, text, volatility="local", min_length=30))
    assert [(e.answer[:3], e.pin) for e in others] == [(e.answer[:3], e.pin) for e in answers]


@pytest.fixture
def franc(reference_data):
    return gou.read_series(reference_data / "files" / "ecb_eurofxref-hist.csv", column="CHF")


@pytest.mark.slow
@pytest.mark.parametrize("day", ["2011-09-06", "2015-01-15"])
def test_pinning_a_date_does_not_alter_its_answer(franc, day):
    (free,) = answers_of(with_dates(franc["2009":], day))
    known = [str(franc["2009":].index[free.pin].date())]
    (pinned,) = answers_of(with_dates(franc["2009":], day, known_dates=known))
    grades = [re.findall(r"Yes|No|Holds up|\(p .*?\)", each.answer) for each in (free, pinned)]
    assert (pinned.pin, grades[1]) == (free.pin, grades[0])


@pytest.mark.slow
def test_an_answer_does_not_deny_what_the_chart_shows(franc):
    (floor,) = answers_of(with_dates(franc["2009":], "2011-09-06"))
    assert "from 1.11 to 1.2" in floor.answer
    (opec,) = answers_of(with_dates(gou.load_example("wti"), "2014-11-27"))
    assert re.match(
        "No change is proven, but see .*, (lasting move down|level down|fall) from", opec.answer
    )


def test_a_period_says_where_it_was_tested():
    (answer,) = answers_of(with_dates(gou.load_example("peg"), "May 2020"))
    assert answer.answer == "No change shows at 2020-05-15."


@pytest.mark.slow
def test_a_period_is_tested_at_its_jump(reference_data):
    pound = gou.read_series(reference_data / "files" / "ecb_eurofxref-hist.csv", column="GBP")
    (answer,) = answers_of(with_dates(pound["2014":], "2016-06 Brexit"))
    assert re.match(r"Yes at 2016-06-24 \(p .*\): \w+ up from 0.7", answer.answer)


def test_a_date_at_a_change_of_the_fit_is_told_as_that_change():
    fit = gou.detect_auto(gou.load_example("spread"))
    assert fit.test_at("2010-12").what_changed == fit.evidence()["what_changed"][1]


def test_a_known_change_has_no_set_of_dates():
    fit = gou.detect(gou.load_example("nile"), known_dates=["1898"])
    assert tables.change_points(fit).rows[0][1:5] == ["1898", "known to you", "–", "–"]


def test_a_price_is_set_against_a_price_in_the_same_units():
    brent, wti = (gou.load_example("spread", name) for name in ("Brent", "WTI"))
    assert gou.detect_auto(brent).settings.log
    fit = gou.detect_auto(brent, shared_regressors=wti)
    assert "2010-12" in [f"{date:%Y-%m}" for date in fit.change_dates]
    assert "not of its regressors" not in "".join(fit.notes)
    in_logs = gou.detect_auto(brent, shared_regressors=wti, log=True)
    assert "not of its regressors" in "".join(in_logs.notes)
    longer = np.sign(in_logs.regimes["half_life"].diff()[1:])
    for words, sign in zip(in_logs.evidence()["what_changed"], longer, strict=True):
        assert {1: "faster", -1: "slower"}.get(sign, "?") not in words


def test_a_large_move_into_a_known_date_counts_in_the_new_regime():
    peg, before = gou.load_example("peg"), pd.Timestamp("2021-04-20")
    for day in ("2021-04-20", "2021-04-21"):
        assert gou.detect(peg, known_dates=[day]).change_dates[0] == before
        assert pd.Timestamp(day) in gou.detect(peg, known_dates=[day], published=True).change_dates
        fit = gou.detect_auto(peg, known_dates=[day])
        assert (fit.change_dates, fit.evidence()["kind"][0]) == ((before,), "jump")
    position = peg.index.get_loc("2021-04-21")
    assert position in gou.detect(peg, known_dates=[position]).change_points


@pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])
def test_a_known_date_outside_the_range_is_left_out_with_a_note(detect):
    peg = gou.load_example("peg")
    fit = detect(peg, known_dates=["2021-04-20", "2020-06-01"], end="2020")
    assert fit.change_points == detect(peg, known_dates=["2020-06-01"], end="2020").change_points
    assert "is left out: 2021-04-20." in "".join(fit.notes)
    with pytest.raises(gou.InputError, match="outside the series"):
        detect(peg, known_dates=["1990-01-01"], end="2020")


def test_dates_stay_in_a_saved_analysis_and_on_its_chart(tmp_path):
    with_dates(prices(), "2020-06-01 <i>OPEC</i>\nnot a date").save(tmp_path / "a.gou.json")
    loaded = gou.load(tmp_path / "a.gou.json")
    assert loaded.dataset.your_dates == "2020-06-01 <i>OPEC</i>\nnot a date"
    assert "&lt;i&gt;OPEC&lt;/i&gt;" in [each.text for each in loaded.plot().layout.annotations]


def test_a_pinned_jump_says_when_it_came():
    fit = gou.detect_auto(gou.load_example("peg"), known_dates=["2021-04-20"])
    (row,) = (each for each in told(fit).happenings if each.kind == "Jump")
    assert (row.when, row.what) == ("2021-04-20", "down from 1.48 to 1.30, 1 step later")
