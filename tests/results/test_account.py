"""The story of a series in words: its dates, its three lines, what happened, and a user's dates."""

import json
import re
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import gou_core as gou
from gou_core.analyses.detect import run
from gou_core.data.dataset import Dataset
from gou_core.data.named_dates import MOST_DATES, named_dates
from gou_core.fit import as_fit
from gou_core.present import tables
from gou_core.present.account import account_of
from gou_core.present.dates import date_writer
from gou_core.present.figures.series import series_figure
from gou_core.present.opinion import Opinion, opinion_on
from gou_core.present.summary import summary
from gou_core.present.your_dates import date_answers, holm
from gou_core.settings.analysis import Settings
from tests.oracles import ou_path
from tests.samples import DATES, prices

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")


def told(fit):
    return account_of(fit, opinion_on(fit))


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
        ("nile", ("1898", "Drift", "level down from 1,097 to 849")),
        ("peg", ("2021-04-21", "Jump", "down from 1.48 to 1.30")),
        ("calm", ("2016-0", "Volatility", "down from 0.18 to 0.059 a step")),
    ],
)
def test_each_kind_has_an_example_that_tells_it(name, row):
    (first, *others) = told(gou.detect(gou.load_example(name), sigma="residual")).happenings
    assert all(cell.startswith(start) for cell, start in zip(first, row, strict=False))
    assert first.how_sure.startswith("Holds up")
    assert not any(each.is_firm for each in others)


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
    assert "half-life" not in told(fit).now


def test_a_mean_that_the_series_never_came_near_is_no_level():
    steps = np.arange(400)
    fit = gou.detect(100 * (1 - 0.999**steps) + ou_path(399, 0, 0.5) / 100, n_changes=0)
    assert fit.regimes["long_run_mean"][0] > 2 * fit.series.max()
    assert tables.regimes(fit).only(["Long-run mean", "Half-life"]).rows == [["out of sight", "–"]]
    assert not [trace for trace in fit.plot().data if "level" in trace.name]


def test_an_opinion_tells_the_same_after_a_trip_through_a_page():
    fit = gou.detect(gou.load_example("spread"), min_length=24)
    opinion = opinion_on(fit)
    kept = Opinion.from_json(json.loads(json.dumps(asdict(opinion), allow_nan=False)))
    assert account_of(fit, kept) == account_of(fit, opinion)


def test_the_summary_and_the_report_tell_one_story_in_one_order(tmp_path):
    fit = with_dates(gou.load_example("peg"), "2021-04-21 The <b>float</b>", min_length=63)
    fit.save_report(tmp_path / "report.html")
    parts = ["2 change points", "1 holds up", "Now 1.31", "What happened", "Your dates"]
    parts += ["exactly h long", "Speed α", "Shortest regime h"]
    report = (tmp_path / "report.html").read_text().partition("<script>")[0]
    for text in (summary(fit, checked=True), report):
        places = [text.index(part) for part in parts]
        assert places == sorted(places)
    assert "The &lt;b&gt;float" in report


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
        ("OPEC 2020\t2020-06-01", [("2020-06-01", "OPEC 2020")]),
        (
            "2020-06-01, 2021-02 a; 2021-03-01",
            [("2020-06-01", ""), ("2021-02", "a"), ("2021-03-01", "")],
        ),
        ("dec 2020 – vaccine\r\n\nQ2 2021", [("2020-12", "vaccine"), ("2021-04", "")]),
        ("2021 reopening", [("2021", "reopening")]),
        *((text, []) for text in ("01/06/2020 x", "1 Jun 2020", "2020 Jun 1", "2020 06 01", "x")),
        *((text, []) for text in ("2020-13-01", "1990-01-01 too early", "2020.06.01")),
    ],
)
def test_a_line_is_read_right_or_refused_with_a_reason(line, found):
    dates = named_dates(line, DATES)
    assert [each[:2] for each in dates if each.point is not None] == found
    assert all(bool(each.problem) == (not found) for each in dates)


def test_too_many_dates_are_counted():
    *used, rest = named_dates("\n".join(DATES[::10].strftime("%F")), DATES)
    assert (len(used), rest.label) == (MOST_DATES, f"{61 - MOST_DATES} more")


def test_holms_adjustment_is_statsmodels():
    p_values = np.random.default_rng(0).random(9) ** 4
    assert holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])


def test_each_date_gets_an_answer_and_a_true_one_holds_up_among_many():
    series, days = prices(levels=(50, 70)), DATES.strftime("%F")
    lines = [days[300], days[301], days[0], "never", *days[20:280:22]]
    answers = [each.answer for each in date_answers(with_dates(series, "\n".join(lines)))]
    assert re.match(r"Yes \(p = 0.0\d+\): \w+ up from \d\d.\d to \d\d.\d", answers[0])
    assert [each[:10] for each in answers[1:4]] == ["Not tested", "Not tested", "'never' is"]
    assert all(each.startswith("No change shows") for each in answers[4:])


def test_dates_stay_in_a_saved_analysis_and_on_its_chart(tmp_path):
    with_dates(prices(), "2020-06-01 <i>OPEC</i>\nnot a date").save(tmp_path / "a.gou.json")
    loaded = gou.load(tmp_path / "a.gou.json")
    assert loaded.dataset.your_dates == "2020-06-01 <i>OPEC</i>\nnot a date"
    assert "&lt;i&gt;OPEC&lt;/i&gt;" in [each.text for each in loaded.plot().layout.annotations]
