"""One screenshot tells what changed, when, by how much and how sure that is."""

import re

import pytest
from playwright.sync_api import expect

import gou_core as gou
from tests.samples import prices

pytestmark = pytest.mark.slow


def first_screen(app):
    """The verdict's lines, once it is plain that they and the series are in view."""
    app.shows("What happened").settle()
    assert app.page.locator("#series-chart").bounding_box()["y"] <= 250
    lines = app.page.locator(".verdict :is(h1, .second, .third):visible")
    assert [line.bounding_box()["height"] < 30 for line in lines.all()] == [True] * 3
    expect(app.page.locator("#series-chart .nsewdrag").first).to_be_in_viewport(ratio=1 - 1e-6)
    return lines.all_inner_texts()


def test_brent_futures(visit, reference_data):
    app = visit("/").upload(reference_data / "files" / "CHRIS-ICE_B1_2018.csv")
    found, holds_up, now = first_screen(app)
    assert found.startswith("Best fit: 2 change points, 2008-")
    assert re.match(
        r"Neither holds up: a wild spell .* The largest lasting move: .*2014.*, down", holds_up
    )
    expect(app.page.locator("#happened li", has_text="2014")).to_contain_text("Lasting movedown")
    assert "half-life" not in now
    assert app.labels == app.changes == [row[0] for row in app.happened[:2]]
    assert (app.happened[0][1], app.happened[0][3]) == ("Fall", "Not proven")
    assert app.trace("Wild spell")["x"][0].startswith("2008-09")
    assert first_screen(app.click("Automatic"))[0].startswith("No change is proven")
    start, end = sorted(filter(None, app.trace("Move")["x"]))[-2:]
    first, last = app.click("See it").plot()["layout"]["xaxis"]["range"]
    assert "2010" < first < start < end <= last
    assert "out of sight" in app.table("Regimes")[0]
    expect(app.tab("Change points").page.locator("#tab-changes .js-line")).to_have_count(1)


@pytest.mark.parametrize(
    ("name", "when", "what"),
    [
        ("eurchf_floor", "2015-01-15", "down from 1.20 to 1.03"),
        ("ted_2007", "2007-08-09", "up from 0.570 to 2.42"),
    ],
)
def test_a_jump_leads_the_story(visit, reference_data, name, when, what):
    app = visit("/").upload(reference_data / "events" / f"{name}.csv").click("Automatic")
    assert f"jump {what}" in first_screen(app)[1]
    assert [when, "Jump", what] in [row[:3] for row in app.happened]


def test_the_nile_and_a_click_that_zooms_to_its_change(visit):
    app = visit("/").choose("Example", "Nile")
    found, holds_up, now = first_screen(app)
    assert found == "Best fit: 1 change point, 1898."
    assert holds_up.startswith("It holds up: level down from 1,097 to 849 (p = 0.01).")
    assert "level of 849" in now
    assert app.labels == ["✓ 1898"]
    app.page.locator("#happened li button").first.press("Enter")
    first, last = app.settle().plot()["layout"]["xaxis"]["range"]
    assert "1871" < first < "1898" < last < "1930"


def test_your_dates_are_drawn_tested_pinned_and_kept(visit):
    app = visit("/").upload(prices(levels=(50, 70))).click("Your dates")
    text = "2021-02-24 <b>Strike</b>\n2020-06-01 Nothing\nsoon"
    app.type("Your dates", text).shows(": Yes").shows(": No change shows").shows("is not a date")
    app.shows("fair only for a date chosen before").shows("2021-02-24 <b>Strike</b>")
    assert {"&lt;b&gt;Strike&lt;/b&gt;", "Nothing"} <= set(app.settle().labels)

    app.page.get_by_role("button", name="Pin as a change").last.click()
    assert app.shows("Unpin").settle().changes[0] == app.fields["known_dates"] == "2020-06-01"
    saved = app.export("Saved analysis (JSON)")
    assert gou.load(saved).dataset.your_dates == text
    assert "2020-06-01" not in app.click("Unpin").changes
    assert visit(app.page.url).shows(": Yes").control("Your dates").input_value() == text
    assert visit("/").upload(saved).shows("What happened").settle().fields["your_dates"] == text


def test_compare_lists_series_and_one_file_of_several_can_be_removed(visit):
    bars = prices().to_frame().assign(Open=prices().shift(), Volume=prices(seed=1).round())
    app = visit("/compare").upload(bars, "bars.csv")
    assert [row[1:3] for row in app.grid][1:] == [["Open", "left out"], ["Volume", "left out"]]
    assert "of 1 series" in app.verdict
    app.click(re.compile("Why 2 columns")).shows("another price of the same thing as 'Close'")
    assert "of 3 series" in app.click("Test them too").verdict

    app.upload(gou.load_example("peg"), "peg.csv", "#add-file")
    assert app.trace("Jump", "timeline-chart")["x"][-1] == "2021-04-21"
    app.control("Remove bars.csv").click()
    assert [row[1] for row in app.shows("Deleted from the server").settle().grid] == ["Rate"]


def test_compares_table_needs_no_sideways_scrolling_on_a_phone(visit):
    app = visit("/compare", width=390)
    edges = app.page.locator("#compare-grid [role=columnheader]").evaluate_all(
        "cells => cells.map(cell => cell.getBoundingClientRect().right)"
    )
    assert len(edges) >= 4
    assert max(edges) <= 390 - 18
