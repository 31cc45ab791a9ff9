"""What holds for every fit, whatever its method and options: its parts give one answer."""

import inspect
import json
import math
import re
from dataclasses import replace
from html import unescape

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from gou_core.changes.figures.criterion import criterion_figure
from gou_core.changes.figures.series import series_figure
from gou_core.changes.surveying import events_of
from gou_core.changes.words.clauses import from_to
from gou_core.data.labels import label_text
from gou_core.exports.report import report_html
from gou_core.exports.sheets import sheets
from gou_core.fit import Fit
from gou_core.present.dates import when
from gou_core.present.formatting import number
from tests.contract.fits import NAMES, fit_named
from tests.telling import answers_of, told

pytestmark = pytest.mark.filterwarnings("error", "ignore::gou_core.ModelWarning")

NOT_A_NUMBER = re.compile(r"\b(nan|inf|None)\b|e[+−-](1[2-9]|[2-9]\d|\d{3})")
SIZE = re.compile(r"from [−\d][\d.,]* to [−\d][\d.,]*\d")


@pytest.fixture(params=NAMES)
def fit(request):
    return fit_named(request.param)


@pytest.mark.slow
def test_every_public_member_answers_or_refuses_by_name(fit, tmp_path):
    arguments = {"at": [fit.n_changes], "test_at": [100], "likelihood_profile": [0]}
    arguments |= {"sensitivity": [[30]], "forecast": [5]}
    arguments |= {name: [tmp_path / name] for name in ("save", "save_report", "save_workbook")}
    refused = {}
    for name in (name for name in dir(gou.Fit) if not name.startswith("_")):
        try:
            if inspect.ismethod(member := getattr(fit, name)):
                member(*arguments.get(name, ()))
        except gou.InputError as error:
            refused[name] = error.setting
    expected = {} if fit.n_changes else {"likelihood_profile": "index"}
    if fit.dataset.regressors or fit.settings.hedge == "regime":
        expected["monitor"] = "regressors" if fit.dataset.regressors else "hedge"
    if not fit.regimes["residual_sigma"].iloc[-1]:  # there is nothing usual to learn
        assert refused.pop("monitor") in ("data", "sigma")
    assert refused == expected


def test_its_words_and_numbers_hold_nothing_made_of_rounding(fit):
    words = [fit.summary(), fit.significance().summary(), fit.test_at(100).summary()]
    assert not NOT_A_NUMBER.findall(" ".join([*words, *fit.evidence()["what_changed"]]))
    assert json.dumps(fit.to_dict(), allow_nan=False)
    assert np.isfinite(fit.forecast(5).to_numpy()).all()
    assert np.isfinite(fit.simulate().to_numpy()).all()


def test_every_table_has_the_same_changes(fit):
    points, sets = list(fit.change_points), fit.date_intervals()
    assert fit.evidence()["change_point"].tolist() == sets["change_point"].tolist() == points
    assert fit.regimes["start"].tolist()[1:] == list(fit.change_dates)
    assert np.flatnonzero(np.diff(fit.to_frame()["regime"])).tolist() == points
    assert (sets["lower"] <= points).all()
    assert (sets["upper"] >= points).all()


def test_every_change_point_has_exactly_one_row(fit):
    for each in (fit, fit.at(len(fit.model.known) + 2)):
        events = each.events()
        assert " ".join(events) == "start end kind before after status p_value in_fit"
        assert tuple(events.query("in_fit")["start"]) == each.change_dates
        assert events["start"].is_monotonic_increasing
        assert np.isfinite(events[["before", "after"]].to_numpy(float)).all()
        assert set(events["status"]) <= {"holds up", "not proven", "known to you"}
        assert (events.query("status == 'holds up'")["p_value"] <= each.settings.level).all()
        assert events["status"].eq("holds up").sum() == fit.events()["status"].eq("holds up").sum()


def test_an_event_has_one_date_size_and_grade_wherever_it_is_told(fit):
    survey, sample, story = events_of(fit), fit.model.sample, told(fit)
    summary = re.sub(" {2,}", "|", fit.summary())
    report = unescape(re.sub("</td><td>", "|", report_html(fit).partition("<script>")[0]))
    book = sheets(fit)["What happened"].iloc[:, :4].to_numpy().tolist()
    figure = series_figure(fit, width=9000, survey=survey)
    labels = {each["text"] for each in figure["layout"]["annotations"]}
    assert len(book) == len(fit.events()) == len(story.happenings)
    for event, row in zip(survey.events, story.happenings, strict=True):
        cells = list(row[:4])
        assert ("|".join(cells) in summary, "|".join(cells) in report, cells in book) == (True,) * 3
        assert row.how_sure.lower().startswith(event.status)
        assert ("p " in row.how_sure) == row.holds_up
        if event.kind in ("jump", "move") or event.difference.course:
            assert from_to(event.values) in row.what
        if event.in_fit or row.holds_up:
            assert row.when == when(sample, event.point)
            assert "✓ " * row.holds_up + row.when.removeprefix("step ") in labels
        if row.holds_up:
            asked = replace(fit.dataset, your_dates=label_text(sample.labels[event.point]))
            (answer,) = answers_of(Fit(replace(fit.analysis, dataset=asked), fit.change_points))
            assert answer.answer.startswith(f"Yes: {row.when}, ")
            assert answer.answer.endswith(f"{row.how_sure}.")
            assert all(size in row.what for size in SIZE.findall(answer.answer))
    assert sum("✓" in each for each in labels) == len(survey.holding)
    assert story.holds_up in summary
    assert all(
        any(size in e.what for e in story.happenings) for size in SIZE.findall(story.holds_up)
    )
    assert bool(re.search(r"\(p [=≤]", story.holds_up)) == bool(survey.holding)


def test_its_own_m_and_h_give_the_fit_itself(fit):
    assert fit.at(fit.n_changes).change_points == fit.change_points
    assert fit.partitions[fit.n_changes] == fit.change_points
    assert fit.criterion["ic"][fit.n_changes] == pytest.approx(fit.ic)
    assert fit.sensitivity([fit.min_length])["change_points"].item() == fit.change_points


def test_it_and_its_other_fits_load_as_they_were_saved(fit, tmp_path):
    more = fit.at(len(fit.model.known) + (2 if fit.n_changes == 1 else 1))
    assert more.optimum.change_points == fit.change_points
    for each in (fit, more):
        each.save(tmp_path / "a.gou.json")
        loaded = gou.load(tmp_path / "a.gou.json")
        assert (loaded.change_points, loaded.ic) == (each.change_points, pytest.approx(each.ic))


def comparable(value):
    """A member's value as plain data, which == can compare."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return value.to_csv(float_format="%.9g"), getattr(value, "name", None)
    if hasattr(value, "to_plotly_json"):
        return value.to_json()
    if hasattr(value, "summary"):
        return value.summary()
    if isinstance(value, tuple | list):
        return [comparable(each) for each in value]
    return value


@pytest.mark.slow
def test_a_loaded_fit_equals_the_original_in_every_public_member(fit, tmp_path):
    fit.save(tmp_path / "a.gou.json")
    loaded = gou.load(tmp_path / "a.gou.json")
    arguments = {"at": [fit.n_changes + 1], "test_at": [100], "likelihood_profile": [0]}
    arguments |= {"sensitivity": [[30]]}
    # What these hold is compared through the tables that are made of them.
    internal = {"analysis", "dataset", "estimates", "model", "profiles", "segments"}

    def answer(of, name):
        path = tmp_path / name
        try:
            member = getattr(of, name)
            if name.startswith("save"):
                member(path)
                return (
                    pd.read_excel(path, "About", engine="calamine").to_csv()
                    if "workbook" in name
                    else path.read_text()
                )
            value = member(*arguments.get(name, ())) if inspect.ismethod(member) else member
        except gou.InputError as error:
            return str(error)
        return repr(comparable(value))

    for name in sorted({name for name in dir(gou.Fit) if name[0] != "_"} - internal):
        assert answer(loaded, name) == answer(fit, name), name


def test_a_coefficient_has_one_standard_error(fit):
    table, latex = fit.coefficients(), fit.to_latex()
    for (regime, name), row in table.iterrows():
        if f"{name}_se" in fit.regimes:
            assert fit.regimes[f"{name}_se"][regime] == pytest.approx(row["error"], nan_ok=True)
        if name == "alpha" and row["error"] > 0:
            assert f"({number(row['error'], 2)})".replace("−", "$-$") in latex
    assert (table[table["shared"]].groupby("coefficient")["error"].nunique() <= 1).all()


def test_the_p_value_is_that_of_the_statistic_among_the_null_statistics(fit):
    test = fit.significance()
    assert test.significant == (test.statistic > test.calibrated_penalty)
    if null := test.null_statistics:
        counted = (1 + sum(each >= test.statistic for each in null)) / (1 + len(null))
        assert counted <= test.p_value <= counted / 0.7 + 1e-9
    if fit.settings.is_automatic and not fit.model.known:
        assert not (fit.evidence()["p_value"] < test.p_value).any()


def test_its_moves_are_those_of_the_other_method_and_its_summary_tells_them(request, fit):
    case = request.node.callspec.params["fit"].partition(": ")[2]
    moves = fit.moves()
    assert list(moves) == ["start", "end", "before", "after", "p_value"]
    assert moves["start"].is_monotonic_increasing
    assert moves["p_value"].between(0, 1, "right").all()
    assert moves.empty or "What happened" in fit.summary()
    if case not in ("seasons", "a basis", "logs"):  # which the automatic fit is given, not chooses
        assert moves[["start", "end"]].equals(fit_named(f"paper: {case}").moves()[["start", "end"]])


def test_its_outlook_starts_at_its_last_value_and_is_that_of_the_other_method(request, fit):
    case = request.node.callspec.params["fit"].partition(": ")[2]
    ahead = fit.outlook(5)
    assert ahead.ranges.index.equals(fit.forecast(5).index)
    assert (ahead.ranges.iloc[0] == fit.series.iloc[-1]).all()
    assert ahead.ranges.equals(fit_named(f"paper: {case}").at(3).outlook(5).ranges)
    assert ("leaves out the regressors" in "".join(ahead.notes)) == bool(fit.dataset.regressors)
    assert not NOT_A_NUMBER.findall(ahead.summary())


def test_the_ic_curve_says_why_its_minimum_is_not_shown(fit):
    for each in (fit, fit.at(3)):
        notes = criterion_figure(each)["layout"]["annotations"]
        assert bool(notes) == (each.criterion["ic"].idxmin() != each.n_changes)


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("automatic")])
def test_what_the_automatic_model_finds_passes_each_of_its_tests(name):
    fit = fit_named(name)
    found = fit.evidence().dropna(subset="p_value")
    assert fit.significance().significant == (not found.empty)
    assert found["firm"].all()
    assert all(fit.test_at(int(point)).significant for point in found["change_point"])
    assert math.isnan(fit.detectable) == (fit.settings.changing == "speed")
