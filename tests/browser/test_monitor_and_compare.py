import re
import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

import gou_core as gou
from tests.browser.test_export import HOSTILE, ON_ONE_LINE, svg_text
from tests.samples import days, prices

pytestmark = pytest.mark.slow

TABLE = pd.concat(
    [prices("A", (50, 50, 60), 1), prices("B", (9,), 2), prices("C", (20, 20, 14), 3)], axis=1
)


def output_of(app):
    app.click("Export").click("Show as Python")
    code = app.page.locator("#code").inner_text()
    app.page.keyboard.press("Escape")
    ran = subprocess.run(
        [sys.executable, "-c", code], cwd=app.folder, capture_output=True, text=True, check=True
    )
    return ran.stdout


def test_the_monitor_alarms_replays_and_exports(visit, tmp_path):
    TABLE.to_csv(tmp_path / "desk.csv")
    app = visit("/monitor").upload(tmp_path / "desk.csv").type("Watch since", "2021-05-03")
    watch = gou.monitor(TABLE["A"][:"2021-04"])
    watch.update(TABLE["A"]["2021-05":])
    alarm = watch.alarms[-1]
    assert app.verdict.startswith(f"Alarm at {alarm.date.date()}")
    assert output_of(app).startswith(app.verdict)
    assert len(pd.read_csv(app.export("Evidence (CSV)"))) == 253
    assert "Threshold" in svg_text(app.export("Monitor (SVG)"))
    assert app.verdict in app.export("Report (HTML)").read_text()

    assert (
        app.click("Step")
        .click("Step")
        .verdict.startswith("Quiet. No sign of a change in the 1 value")
    )
    assert app.trace("New values", "monitor-chart")["x"] == ["2021-04-30", "2021-05-03"]
    assert visit(app.page.url).verdict == app.verdict
    app.click("Replay", settle=False).shows("Alarm at").click("Pause")
    assert "replay" in app.fields

    assert "replay" not in app.type("Watch since", "2021-06").fields
    app.type("Watch since", "2030").shows("The series ends at 2022-04-20")
    (changed,) = days(gou.detect_auto(TABLE["A"][:"2021-11"]))
    app.type("Watch since", "2021-12").shows(f"observations, from {changed}")
    assert output_of(app).startswith(app.verdict)
    app.switch("Learn from the last regime")
    app.shows("The history itself changed").click("Do so")
    assert (app.fields["start"], app.fields["last_regime"]) == (changed, "no")
    expect(app.type("Watch since", "soon").page.locator("aside")).to_contain_text("is not a date")


def test_a_spread_against_a_column_a_second_file_and_an_example(visit):
    app = visit().upload(TABLE).choose("Against", "B").type("Hedge ratio", "fit")
    fit = gou.detect(TABLE["A"], against=TABLE["B"], hedge="fit")
    assert app.shows(fit.name).changes == days(fit)
    assert app.switch("Show both legs").trace("B")["y"] == TABLE["B"].tolist()
    assert visit().upload(app.export("Saved analysis (JSON)")).shows(fit.name).changes == days(fit)

    app.click("Monitor", settle=False).shows("Watch since").shows(fit.name[:5])
    assert (
        app.click("Analyse", settle=False).shows("Show both legs").settle().fields["hedge"] == "fit"
    )

    app.upload(prices("D", (5,))[9:], "other.csv", "#add-file").choose("Against", "D (other.csv)")
    assert "share 592 dates" in app.page.locator("#notes").text_content()
    app.choose("Against", "Example: Nile").shows("no dates in common")
    app.choose("Against", "C").choose("Column", "C").shows("the same series")


def test_compare_fills_sorts_and_exports(visit, tmp_path):
    table = TABLE.rename(columns={"B": HOSTILE}).assign(Flat=1.0)
    table.to_csv(tmp_path / "desk.csv")
    app = visit("/compare").upload(tmp_path / "desk.csv").click(re.compile("Why 1 column"))
    assert app.click("Test them too").verdict.startswith("2 of 3 series changed.")
    app.shows("Flat: The series is constant").shows("1 common change among 3 series")
    assert [row[1:3] for row in app.grid] == [
        ["A", "1"],
        [ON_ONE_LINE, "0"],
        ["C", "1"],
        ["Flat", "not tested"],
    ]
    assert [row[1] for row in app.click("Level").grid] == ["Flat", ON_ONE_LINE, "C", "A"]
    assert app.table("Common changes")[0][1:] == ["2", "A and C"]
    assert pd.read_csv(app.export("Series (CSV)"))["changes"].tolist()[:3] == [1, 0, 1]
    assert {"Jump", "Change of level or speed"} & set(svg_text(app.export("Timeline (SVG)")))
    assert "<img" not in app.export("Report (HTML)").read_text().partition("<script>")[0]
    assert "Flat" in output_of(app)

    app.click("Coupled").shows("1 common change among 3 coupled series")
    visit("/compare").upload(app.export("Saved analysis (JSON)")).shows("among 3 coupled series")
    app.page.get_by_role("gridcell", name="C", exact=True).click()
    assert app.shows("C, from desk.csv").settle().changes == days(gou.detect_auto(TABLE["C"]))
    app.click("Monitor", settle=False).shows("Watch since").shows("C, from desk.csv")


def test_two_clicks_lead_from_the_world_banks_table_to_a_spread(visit, reference_data):
    app = visit("/compare?common=no")
    app.upload(reference_data / "files" / "worldbank_pinksheet_monthly.xlsx", settle=False)
    app.shows("Testing 71 series").tick("Crude oil, Brent").tick("Crude oil, WTI")
    app.shows("Crude oil, Brent − Crude oil, WTI").shows("Holds up (p")


def test_a_series_that_left_its_band_is_amber_and_says_when(visit):
    series = prices(levels=(50,))
    series.iloc[-30] = 20
    app = visit("/monitor").upload(series.to_frame(), "dip.csv")
    app.shows(str(series.index[-30].date())).shows("below the predicted band")
    expect(app.page.locator(".verdict .outside")).to_have_css("color", "rgb(185, 119, 0)")


def test_compare_shows_each_series_largest_move_unclipped(visit):
    app = visit("/compare").upload(TABLE, "three.csv")
    cell = app.page.locator(".ag-cell", has_text="→").first
    expect(cell).to_have_text(re.compile(r"\d\d\.\d → \d\d\.\d, 2021-07"))
    expect(cell).to_be_in_viewport(ratio=1)
    assert cell.evaluate("cell => cell.scrollWidth <= cell.clientWidth")
