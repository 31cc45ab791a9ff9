"""A first visit with a Brent file, "Would it hold?", and faults met by trying each page."""

import re

import pytest
from playwright.sync_api import expect

import gou_core as gou
from gou_core.data.examples import example_table
from tests.samples import prices

pytestmark = pytest.mark.slow


def test_a_brent_upload_is_a_short_page_whose_first_screen_answers(visit, reference_data):
    app = visit("/").upload(reference_data / "reference" / "brent_futures_1993_2015.csv")
    text = app.shows("In the past it").settle().page.inner_text("body")
    assert len(re.findall(r"[A-Za-z]{2,}|\ba\b", text)) <= 400
    assert len(re.findall(r"\d[\d.,-]*", text)) <= 120
    for answer in ("Best fit: 2 change points", "Neither holds up", "In 6 months:", "Penalty"):
        expect(app.page.get_by_text(answer).first).to_be_in_viewport()


def test_a_click_on_the_map_gives_the_number_that_it_showed(visit):
    app = visit("/?example=spread").click("Would it hold?").shows("First seen")
    count = gou.detect(gou.load_example("spread"), min_length=16, penalty="aic").n_changes
    cell = app.page.get_by_role("button", name=f"h 16, AIC: {count}")
    cell.click()
    assert len(app.settle().changes) == count
    expect(cell).to_have_attribute("aria-current", "true")
    app.click("Automatic").page.get_by_role("button", name="h 32, 1%").click()
    assert app.settle().shows("Set by you").fields["level"] == "0.01"


def test_compare_keeps_its_range_and_sort_and_searches_the_shared_dates(visit):
    app = visit("/compare").upload(prices("Long").to_frame(), "a.csv")
    app.upload(prices("Short", seed=1)[300:].to_frame(), "b.csv", "#add-file")
    app.shows("among 2 series").upload(prices("C", (9, 7, 30), 2).to_frame(), "c.csv", "#add-file")
    app.type("From", "2020-03").page.get_by_role("button", name="Remove a.csv").click()
    assert app.settle().fields["start"] == "2020-03"

    app = visit("/compare").click("Largest move").click("Largest move")
    names, desk = [row[1] for row in app.grid], gou.screen(example_table("desk"))
    sizes = (desk["move_after"] - desk["move_before"]).abs() / example_table("desk").std()
    assert names[0] == sizes.idxmax()
    app.page.get_by_role("gridcell", name=names[0], exact=True).click()
    app.shows("What happened").page.go_back()
    assert [row[1] for row in app.shows("series changed").settle().grid] == names


def test_a_series_is_no_regressor_of_itself_and_monitor_takes_any_hedge(visit):
    visit("/?example=spread&column=Brent&regressors=column::Brent").shows("its own regressor")
    visit("/monitor?example=spread&hedge=regime&since=2009").shows("false alarm")


def test_a_simulation_says_that_it_has_no_change(visit):
    visit("/?regimes=1_20_8_400&duration=4&x0=20").shows("This simulation has no true change")


def test_a_cell_just_typed_outlasts_a_new_regime_on_a_slow_line(visit):
    app = visit("/?regimes=0.5_20_8_400;0.5_20_8_600&duration=4&x0=20")
    app.page.evaluate(
        """() => { const ask = fetch; window.fetch = (...a) =>
            ask(...a).then(r => new Promise(done => setTimeout(done, 800, r))); }"""
    )
    app.page.get_by_label(re.compile("of regime 2")).last.fill("777")
    app.click("Add a regime", settle=False)
    expect(app.page.get_by_label(re.compile("of regime 3")).last).to_be_visible()
    expect(app.page.get_by_label(re.compile("of regime 2")).last).to_have_value("777")


def test_a_cancelled_study_leaves_no_dead_page_and_back_does_not_restart_it(visit):
    app = visit("/study?runs=20")
    app.type("Runs", 3300).click("Run the study", settle=False).click("Cancel")
    app.page.go_back()
    assert app.page.url == "about:blank" or app.settle().fields["runs"] == "20"
    app.page.goto(app.url + "/study?runs=3300&seed=5")
    app.click("Cancel").shows("No study yet.")
    expect(app.page.get_by_text("Runs (CSV)")).to_be_hidden()


def test_the_next_lesson_keeps_the_focus_on_the_page(visit):
    app = visit("/learn").click("Next lesson")
    assert app.page.evaluate("document.activeElement.id") == "results"


@pytest.mark.parametrize("path", ["/?tab=sensitivity", "/monitor", "/compare", "/study", "/learn"])
@pytest.mark.parametrize("width", [320, 360])
def test_no_page_scrolls_sideways_on_a_phone(visit, path, width):
    page = visit(path, width=width, height=740).page
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_plot_keeps_its_height_beside_open_settings(visit):
    app = visit("/", width=360, height=740).click("Data and settings")
    plot = app.page.locator("#series-chart .nsewdrag").first
    assert plot.bounding_box()["height"] > 160


def test_the_camera_is_no_filled_square(visit):
    camera = visit("/", scheme="dark").page.locator("#fan-chart .modebar-btn svg")
    expect(camera).to_have_css("background-color", "rgba(0, 0, 0, 0)")
