"""Four first visits, by what the README and the page say alone."""

import re
import warnings

import pytest
from playwright.sync_api import expect

import gou_core as gou
from gou_core.data.examples import example_table
from layouts.lessons import LESSONS
from tests.samples import days


def test_an_analyst_takes_a_brent_file_to_a_report(visit, reference_data):
    path = reference_data / "files" / "CHRIS-ICE_B1_2018.csv"
    with warnings.catch_warnings(action="ignore", category=gou.DataWarning):
        fit = gou.detect(gou.read_series(path), log=True)
    app = visit().click("Upload")
    with app.page.expect_file_chooser() as chooser:
        app.click("Drop a file, or choose one", settle=False)
    chooser.value.set_files(path)
    assert app.shows(path.name).settle().changes == days(fit)
    assert app.click("How many changes?").trace("SIC with dates", "ic-chart")["y"] == pytest.approx(
        fit.criterion["ic"].tolist()
    )
    app.tab("Data").shows("Settle: 6,301 observations")

    assert len(app.click("The paper's Brent study").click("Use the paper's settings").changes) == 9
    assert app.click("Fit its published dates").changes == ["2008-09-25", "2008-12-23"]
    assert [row[1] for row in app.table("Your fit beside the optimum")] == ["2", "9", "−7"]
    verdict = app.click("Show the optimum").shows("None holds up").verdict
    app.page.goto(app.export("Report (HTML)").as_uri())
    app.shows(verdict).shows(path.name).shows("None holds up")


def test_a_trader_finds_a_pair_in_compare_and_monitors_it(visit):
    app = visit("/compare").upload(example_table("spread"), "oil.csv")
    assert app.verdict.startswith("0 of 2 series changed.")
    app.tick("Brent").tick("WTI").shows("Brent − WTI, from oil.csv").shows("Holds up (p")
    app.click("Monitor it", settle=False).shows("Quiet.").settle()
    assert app.fields["start"] == "2013-02-01"
    app.type("From", 2000).type("Watch since", 2010).shows(re.compile(r"Alarm at \w+ 2011"))
    app.click("Compare", settle=False).shows("0 of 2 series changed.")


def test_a_student_simulates_case_2_and_learns_why_h_matters(visit):
    app = visit().click("Simulate").choose("Scenario", "Case 2, 2 changes")
    assert app.control("Basis").input_value() == "The paper's Case 2"
    assert app.true_changes == [882, 1764]
    assert [row[:2] for row in app.table("True changes")] == [
        [f"step {true}", f"step {at}"] for true, at in zip((882, 1764), app.changes, strict=True)
    ]
    assert list(map(int, app.changes)) == pytest.approx([882, 1764], abs=40)
    assert {f"✓ {change}" for change in app.changes} <= set(app.labels)

    assert len(app.type("Shortest regime h", 1000).changes) == 1
    expect(app.page.locator("#notes")).to_contain_text("lower h")
    app.click("Learn").click("5. Why h matters").shows("Nothing changes in this walk")
    assert "SIC finds no change" not in app.page.locator("#lesson-reading").inner_text()
    app.page.get_by_role("slider", name="Shortest regime h").locator("visible=true").press("End")
    app.shows("SIC finds no change")


def test_a_teacher_runs_the_lessons_and_a_study_on_a_projector(visit):
    app = visit("/learn")
    for number, lesson in enumerate(LESSONS.values(), 1):
        assert app.verdict == lesson.title
        assert app.page.evaluate("document.documentElement.scrollHeight") <= 720
        if lesson.title.startswith("Jumps"):
            app.shows(re.compile(r"SIC .above. finds \d change.*below. finds no change"))
            for chart in app.page.get_by_role("figure").all():
                expect(chart).to_be_in_viewport(ratio=1)
        if number < len(LESSONS):
            app.click("Next lesson")
    app.click("Study").click(re.compile("Use the paper's"))
    expect(app.page.get_by_text("Run the study")).to_be_in_viewport()
    assert "500 runs at T = 5, 10, 15 and 20" in app.click("Run the study").verdict
    expect(app.page.get_by_role("figure", name="Estimates at T = 20")).to_be_in_viewport(ratio=1)
    assert [row[3] for row in app.table("Runs with the right number of changes")] == [
        "98.4%",
        "99.6%",
        "100.0%",
        "100.0%",
    ]
