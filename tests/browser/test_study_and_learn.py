import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import gou_core as gou
from layouts.lessons import LESSONS

pytestmark = pytest.mark.slow


def test_the_study_page_opens_finished_and_runs_another(visit):
    app = visit("/study")
    assert app.verdict.startswith("The paper's Case 1 with 2 changes: 200 runs")
    assert app.table("Change fractions")[0][7] == "0.313 to 0.371"
    app.shows("which are inferred")

    app.choose("Scenario", "Case 2, 3").type("Runs", 30).type("Durations T", "4, 5").shows(
        "settings have changed"
    )
    study = gou.monte_carlo(gou.paper_case(2, 3), 30, durations=[4, 5])
    rows = app.click("Run the study").table("Change fractions")
    assert [row[3] for row in rows] == [f"{mean:.3f}" for mean in study.fractions["mean"]]
    app.choose("Duration T shown", "4").choose("Regime shown", "3").shows("Regime 3 at T = 4")

    runs = pd.read_csv(app.download(app.page.get_by_text("Runs (CSV)")))
    pd.testing.assert_frame_equal(runs[study.runs.columns], study.runs)
    estimates = pd.read_csv(app.download(app.page.get_by_text("Estimates (CSV)")))
    assert estimates["sd"].tolist() == pytest.approx(study.parameters["sd"].tolist())
    summary = pd.read_csv(app.download(app.page.get_by_text("Summary (CSV)")))
    assert summary["mse"].tolist() == pytest.approx(study.fractions["mse"].tolist())
    for table in (runs, estimates, summary):
        about = table[["scenario", "seed", "h_share", "penalty"]].iloc[-1].tolist()
        assert about == ["The paper's Case 2 with 3 changes", 0, 0.2, "SIC"]
    assert visit(app.page.url).table("Change fractions") == rows
    assert visit(f"/{summary['link'][0]}").table("Change fractions") == rows


def test_a_study_can_be_cancelled_and_one_too_large_is_refused(visit):
    app = visit("/study").type("Runs", 20)
    assert "runs" not in app.fields
    before = app.click("Run the study").table("Change fractions")
    app.type("Runs", 3000).click("Run the study", settle=False)
    expect(app.page.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"0\.\d+"))
    assert app.click("Cancel").shows("Cancelled.").table("Change fractions") == before
    assert app.fields["runs"] == "20"
    assert app.click("Learn").click("Study").table("Change fractions") == before
    app.type("Runs", 9000).click("Run the study").shows("at most 10,000 runs")
    assert app.fields["runs"] == "20"


def test_back_returns_to_the_study_before_whatever_was_typed_since(visit):
    app = visit("/study?runs=20").type("Durations T", "4").click("Run the study")
    app.type("Runs", 30).page.go_back()
    assert "20 runs at T = 5, 10 and 20" in app.settle().verdict
    assert app.control("Runs").input_value() == "20"


@pytest.mark.parametrize("path", ["/study?v=2&runs=20", "/learn?v=2&lesson=walk&pair=2"])
def test_study_and_learn_have_copy_link(visit, path):
    app = visit(path)
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    assert app.click("Copy link").page.evaluate("navigator.clipboard.readText()") == app.url + path


def test_on_a_phone_a_cell_and_its_chart_are_on_one_screen(visit):
    app = visit(width=390, height=844).click("Data and settings").click("Simulate")
    cell = app.control("α of regime 2")
    cell.fill("1.5")
    boxes = [
        each.bounding_box() for each in (cell, app.settle().page.locator(".hero .nsewdrag").first)
    ]
    assert all(box["y"] > 0 and box["y"] + 0.8 * box["height"] < 844 for box in boxes)


def test_a_long_number_is_rounded_in_its_cell_and_kept_until_it_is_edited(visit):
    app = visit("/?regimes=1_6.123456789012345_0.2_0.08")
    assert app.control("α of regime 1").input_value() == "6.123"
    assert app.type("σ of regime 1", "0.3").fields["regimes"] == "1_6.123456789012345_0.3_0.08"


def test_study_this_fit_takes_the_fit_as_the_truth(visit):
    app = visit().choose("Example", "Brent crude").click("Study this fit")
    fit = gou.detect(gou.load_example("brent"), log=True, min_length=6)
    assert app.verdict.startswith("A scenario with 2 changes")
    assert (
        app.table("Runs with the right number of changes")[0][1]
        == f"{gou.monte_carlo(fit, 200).right_m['sns'].iloc[0]:.1%}"
    )


@pytest.mark.parametrize("key", LESSONS)
def test_each_lesson_is_live_and_opens_in_analyse_or_monitor(visit, key):
    app, lesson = visit(f"/learn?lesson={key}"), LESSONS[key]
    assert app.verdict == lesson.title
    expect(app.page.locator(".formula svg").locator("visible=true").first).to_be_visible()
    for slider in lesson.sliders.values():
        before = app.plot("lesson-chart")
        app.page.get_by_role("slider", name=slider.label).locator("visible=true").press("End")
        assert app.settle().plot("lesson-chart") != before
    drawn = {trace.get("name"): trace["y"] for trace in app.plot("lesson-chart")["data"]}
    series = drawn.get("Path") or drawn.get("Series") or drawn.get("Reverting, with one change")
    rules = [
        shape["x0"]
        for shape in app.plot("lesson-chart")["layout"].get("shapes", [])
        if shape["type"] == "line" and "xanchor" not in shape and shape.get("name") != "True change"
    ]
    if key == "delay":
        alarm = re.search(r"alarms at step (\d+)", app.page.locator(".reading").inner_text())[1]
        assert f"Alarm at {alarm}." in app.click("Open this in Monitor").verdict
        assert app.trace("New values", "monitor-chart")["y"] == drawn["New values"]
        return

    app.click("Open this in Analyse")
    assert app.trace("Series")["y"][-len(series) :] == series
    if key != "walk":  # whose chart has the best step, proven or not
        assert app.changes == list(map(str, sorted(rules)))


def test_the_split_follows_a_drag_and_the_sse_falls_near_the_truth(visit):
    app = visit("/learn?lesson=one-change")
    before = app.trace("Your split", "lesson-second-chart")["y"]
    app.drag(app.page.locator("#lesson-chart .nsewdrag"), 0.3, 0.6)
    after = app.trace("Your split", "lesson-second-chart")
    assert after["x"][0] == pytest.approx(300, abs=2)
    assert after["y"] < before
    assert after["y"][0] == pytest.approx(
        app.trace("SSE", "lesson-second-chart")["y"][after["x"][0] - 25]
    )


def test_a_study_shows_both_models_under_jumps(visit):
    app = visit("/study?regimes=1_25_1_0&durations=2&runs=20&min_share=0.1")
    app.choose("Noise", "Jumps").switch("Automatic model too").click("Run the study")
    _, sic, _, automatic = app.table("Runs with the right number of changes")[0]
    assert "and jumps" in app.verdict
    assert float(automatic[:-1]) > float(sic[:-1])
