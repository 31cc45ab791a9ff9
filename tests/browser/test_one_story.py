"""The page's three answers, and controls that always show what produced them."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import gou_core as gou
from tests.browser.test_monitor_and_compare import TABLE
from tests.samples import days, prices

pytestmark = pytest.mark.slow

OLD = "This result is old"


def panels_called(app):
    called = []
    app.page.on(
        "request", lambda sent: called.extend(re.findall(r'"(\w+)-timer"', sent.post_data or ""))
    )
    return called


def test_the_opening_page_is_short_and_its_series_is_the_hero(visit):
    app = visit("/").shows("In the past it").settle()
    titles = app.page.locator("main h2").all_inner_texts()
    assert titles[1:] == ["Regimes", "What next", "Details"]
    assert app.page.locator("#series-chart .nsewdrag").first.bounding_box()["height"] >= 0.45 * 720
    assert app.page.evaluate("document.documentElement.scrollHeight") < 1850
    for label in ("Basis", "Shortest regime h", "Penalty"):
        expect(app.control(label)).to_be_in_viewport(ratio=1)
    assert [row[:2] for row in app.happened][:3] == [
        ["Dec 2010", "Level"],
        ["Feb 2013", "Level"],
        ["Jan 2006", "Volatility"],
    ]
    app.page.get_by_role("button", name="Export").click()
    expect(app.page.get_by_role("menuitem")).to_have_text(
        [re.compile(word) for word in ("Report", "Workbook", "Saved", "Picture", "Python", "More")]
    )


def test_a_change_of_h_calls_neither_the_outlook_nor_anything_folded(visit):
    app = visit("/?example=spread&your_dates=2010")
    called = panels_called(app.shows("In the past it").shows(": Yes").settle())
    app.type("Shortest regime h", 30).shows("30 observations").settle()
    assert set(called) == {"fit", "dates"}  # which are answered by the fit's rows
    app.click("Details").shows("Likelihood profile of")
    assert app.fields["tab"] == "changes"
    assert visit(app.page.url).shows("How much a change").click("Details").fields.get("tab") is None


def test_the_card_takes_what_people_type_and_calls_a_refused_outlook_old(visit):
    app = visit("/?example=nile").type("Horizon", "six years").type("Level", "2,200")
    app.shows("at 1976, the chance is 80%").shows("ending above 2,200")
    expect(app.page.locator("#fan-chart .annotation")).to_have_text("2,200 ↑")
    app.click("Floor and cap").type("Floor", 700).shows("a floor of 700")
    assert visit(app.page.url).shows("a floor of 700").fields["floor"] == "700"
    app.type("Horizon", "soon").shows("This outlook is old")


def test_what_next_answers_as_the_library_does(visit):
    app = visit("/?example=calm").type("Horizon", "June 2024").type("Level", 2.3)
    ahead = gou.outlook(gou.load_example("calm"), until="2024-06")
    app.shows(f"ending above 2.3 is {ahead.chance(above=2.3):.0%}").shows("It rests on")
    low, high = ahead.ranges[["lower_80", "upper_80"]].iloc[-1]
    app.page.get_by_role("link", name=f"{low:.2f} to {high:.2f} (80% range)").click()
    expect(app.page.locator("#fan-chart")).to_be_in_viewport()
    app.settle().page.locator("#fan-chart .nsewdrag").hover(
        position={"x": 420, "y": 40}, force=True
    )
    expect(app.page.locator("#fan-chart .hoverlayer")).to_contain_text("80%:")
    app.click(ahead.record().attrs["summary"])
    assert app.shows("Last regime").table("The record")[1][0] == "Random walk"
    sheet = pd.read_excel(app.export("Workbook"), "What next", engine="openpyxl")
    assert sheet["upper_80"].iloc[-1] == pytest.approx(high)
    assert "ending above 2.3" in app.export("Report").read_text()
    app.type("Horizon", "2001").shows("is not ahead of the series")
    expect(app.page.locator("#next")).to_be_hidden()


def test_the_francs_dates_are_tested_and_pinned_as_they_are_meant(visit, reference_data):
    app = visit("/").upload(reference_data / "events" / "eurchf_floor.csv").click("Your dates")
    app.type("Your dates", "2011-09-06\nJan 2015\n15/01/2015")
    expect(app.page.locator(".your-dates li", has_text="Yes")).to_have_count(3)
    before = app.changes
    app.page.get_by_role("button", name="Pin as a change").last.click()
    assert app.shows("Unpin").settle().fields["known_dates"] == "2015-01-14"
    assert app.changes == before
    assert ["2015-01-14", "Jump", "Holds up"] in [[*row[:2], row[3][:8]] for row in app.happened]
    app.drag(app.page.locator("#series-chart .nsewdrag").first, 0.05, 0.4)
    assert app.click("Analyse this range").table("Regimes")[-1][2] < "2014"
    expect(app.page.get_by_text(OLD)).to_be_hidden()


def test_a_saved_analysis_shows_its_model_and_regressors_and_keeps_them_to_itself(visit, tmp_path):
    saved = tmp_path / "a.gou.json"
    fit = gou.detect_auto(TABLE["A"], regressors=TABLE["B"], min_length=40)
    fit.save(saved)
    app = visit("/").upload(saved).shows("Set by you. Shortest regime h: 40")
    assert (app.fields["model"], app.changes) == ("auto", days(fit))
    expect(app.shows("Saved regressors: B").page.locator("#regime-table")).to_contain_text("β of B")
    expect(app.click("Remove").page.locator("#regime-table")).not_to_contain_text("β")
    gou.detect(TABLE["A"], penalty="lwz", volatility="local").save(saved)
    assert app.upload(saved).fields["penalty"] == "lwz"
    assert app.upload(prices()).fields.keys() == {"v", "upload"}


def test_a_regressor_is_offered_only_once(visit):
    app = visit("/").upload(TABLE).click("What may change, and what you know")
    app.choose("Regressors", "B").page.keyboard.press("Escape")
    app.control("Shared regressors").click()
    expect(app.page.get_by_role("option", name="C", exact=True)).to_be_visible()
    expect(app.page.get_by_role("option", name="B", exact=True)).to_have_count(0)


@pytest.mark.parametrize(
    ("path", "box"),
    [("/", "From"), ("/monitor", "Watch since"), ("/compare", "False-discovery rate")],
)
def test_after_a_refusal_the_result_is_old_and_is_not_exported(visit, path, box):
    app = visit(path)
    expect(app.page.get_by_text(OLD)).to_be_hidden()
    app.type(box, "soon").shows(OLD).click("Export").click("Report (HTML)")
    app.shows("so it was not exported")
    expect(app.page.locator(".verdict > :not(.old)").first).to_have_css("opacity", "0.7")
    expect(app.type(box, "").page.get_by_text(OLD)).to_be_hidden()
    app.upload(b"\x00\x01", "junk.bin").shows(OLD).click("Keep the previous series")
    expect(app.page.get_by_text(OLD)).to_be_hidden()
    assert app.export("Report").exists()


def test_a_column_called_close_takes_its_files_name(visit):
    app = visit("/").upload(prices(), "brent.csv").upload(prices(seed=5), "wti.csv", "#add-file")
    app.choose("Against", "Close (wti.csv)").shows("brent − wti")
    assert (
        "Has brent changed?"
        in visit("/monitor").upload(prices(), "brent.csv").export("Report").read_text()
    )


def test_a_real_crash_is_only_a_note(visit, reference_data):
    app = visit("/").upload(reference_data / "files" / "wti-daily.csv")
    expect(app.page.get_by_text("Was the file read right?")).to_have_count(0)
    app.click(re.compile(r"^\d notes?$")).shows("-36.98")


def test_every_file_that_a_user_uploaded_can_be_seen_and_deleted(visit):
    app = visit("/").upload(prices(), "first.csv")
    first = app.page.url
    app.upload(prices(seed=1), "second.csv").click("Delete")
    app.shows("Deleted from the server: second.csv.").click(re.compile("Also on the server: 1"))
    app.control("Delete first.csv").click()
    app.shows("Deleted from the server: first.csv.")
    expect(app.page.get_by_text("Also on the server")).to_have_count(0)
    visit(first).shows("no longer has the uploaded file")


def test_compare_opens_a_series_with_its_own_settings_and_forgets_old_ticks(visit):
    app = visit("/compare?example=desk&min_length=15&level=0.1").tick("Gas").shows("Analyse Gas")
    app.upload(TABLE).shows("tick two series")
    app.click("More settings").type("Shortest regime h", 15)
    app.page.get_by_role("gridcell", name="C", exact=True).click()
    app.shows("Set by you. Shortest regime h: 15").settle()
    assert app.changes == days(gou.detect_auto(TABLE["C"], min_length=15, level=0.1))
    assert app.fields["level"] == "0.1"


def test_compare_reads_another_sheet(visit, tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        TABLE[["A", "B"]].to_excel(book, sheet_name="One")
        TABLE[["C"]].to_excel(book, sheet_name="Two")
    app = visit("/compare").upload(tmp_path / "two.xlsx").click("Read Two")
    assert [row[1] for row in app.grid] == ["C"]


def test_compare_on_the_ecbs_rates(visit, reference_data):
    app = visit("/compare").upload(reference_data / "files" / "ecb_eurofxref-hist.csv")
    app.shows("holds up alone, but not among so many").shows("common change")
    assert next(row for row in app.grid if "JPY" in row)[2:4] == ["0", "only alone"]
    cells = app.page.locator("#compare-grid :is(.ag-cell, .ag-cell-value, .ag-header-cell-text)")
    assert cells.evaluate_all("all => all.filter(c => c.scrollWidth > c.clientWidth).length") == 0
    assert set(pd.read_csv(app.export("Series (CSV)"))["half_life_unit"]) == {"years"}


def test_on_a_phone_in_the_dark_dates_stay_whole_and_nothing_is_cut(visit):
    app = visit("/?example=peg", width=390, scheme="dark").shows("Holds up (p")
    dates = app.page.locator(".verdict time, #happened time")
    assert dates.count() >= 4
    assert dates.evaluate_all("all => all.every(date => date.getClientRects().length === 1)")
    camera = app.page.locator("#ic-chart .modebar-group").first
    expect(camera).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    app = visit("/")
    for title in ("currency peg", "calms down", "Treasury", "Sea temp", "Seven"):
        box = app.choose("Example", title).control("Example")
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
