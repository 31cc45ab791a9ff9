import json
import struct
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.harness.processes import GOU
from tests.samples import days, prices

pytestmark = pytest.mark.slow

HOSTILE = '=1+1 <img src=x onerror=alert(1)> "q"\n</script> ../$x$'
ON_ONE_LINE = " ".join(HOSTILE.split())


def svg_text(path):
    return [
        "".join(node.itertext())
        for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    ]


def test_tables_match_the_page(visit):
    app = visit().tab("Change points")
    shown = app.table("Regimes")
    regimes = pd.read_csv(app.export("Regimes (CSV)"))
    assert regimes[["start", "end"]].to_numpy().tolist() == [row[1:3] for row in shown]
    assert regimes["alpha"].tolist() == pytest.approx(
        [float(row[4].split()[0]) for row in shown], rel=5e-3
    )
    points = pd.read_csv(app.export("Change points (CSV)"))
    assert points[["date", "lower_date", "upper_date"]].to_numpy().tolist() == [
        [shown[-1][2] if cell == "open" else cell for cell in row[1:4]]
        for row in app.table("Change points")
    ]
    assert pd.read_csv(app.export("IC curve (CSV)"))["ic"].tolist() == pytest.approx(
        app.click("How many changes?").trace("SIC with dates", "ic-chart")["y"]
    )
    series = pd.read_csv(app.export("Series (CSV)"))
    assert series.groupby("regime")["date"].last().tolist() == [row[2] for row in shown]

    sheet = pd.read_excel(app.export("Workbook (Excel)"), "Regimes", engine="openpyxl")
    assert sheet["start"][1:].tolist() == list(map(pd.Timestamp, app.changes))
    assert sheet["mu"].tolist() == pytest.approx(regimes["mu"].tolist())
    latex = app.export("Regimes (LaTeX)").read_text()
    assert all(" & ".join(row[:3]) in latex for row in shown)


def test_charts_are_sized_for_a_slide_and_light_in_either_theme(visit):
    app = visit("/", scheme="dark")
    for chart in ("Picture", "IC curve"):
        png = app.export(f"{chart} (PNG)").read_bytes()
        assert struct.unpack(">II", png[16:24]) == (1920, 1080)
    svg = app.export("Series (SVG)")
    assert {f"✓ {date}" for date in app.changes} < set(svg_text(svg))
    assert "fill: rgb(255, 255, 255)" in svg.read_text()
    assert "IC (lower is better)" in svg_text(app.export("IC curve (SVG)"))


def test_the_report_works_offline_and_is_the_commands(visit, tmp_path):
    prices().to_csv(tmp_path / "prices.csv")
    app = visit().upload(tmp_path / "prices.csv")
    shown, verdict, report = app.table("Regimes"), app.verdict, app.export("Report (HTML)")
    subprocess.run(
        [*GOU, "detect", tmp_path / "prices.csv", "--report", tmp_path / "r.html"], check=True
    )
    assert report.read_bytes() == (tmp_path / "r.html").read_bytes()

    app.page.context.set_offline(True)
    app.page.goto(report.as_uri())
    app.shows(verdict).shows("Holds up (p").shows("sha256:").shows(gou.__version__).shows(
        "Dataset hash"
    )
    rows = [row.split("\t") for row in app.page.locator(".gou-regimes tbody tr").all_inner_texts()]
    assert [row[:3] + row[4:9] for row in rows] == shown
    assert app.page.locator(".js-plotly-plot").count() == 9


def test_a_saved_analysis_restores_the_page_and_reruns_in_the_command(visit):
    app = (
        visit()
        .click("Simulate")
        .choose("Scenario", "Case 2, 3")
        .choose("Penalty", "A number")
        .type("Penalty φ", 5.5)
    )
    saved = app.export("Saved analysis (JSON)")
    other = visit().upload(saved)
    assert (other.verdict, other.table("Regimes")) == (app.verdict, app.table("Regimes"))
    assert other.control("Penalty φ").input_value() == "5.5"
    assert other.true_changes == app.true_changes != []
    rerun = json.loads(subprocess.check_output([*GOU, "detect", saved, "--json"]))
    assert list(map(str, rerun["change_points"])) == app.changes


@pytest.mark.parametrize("source", ["example", "simulation", "upload", "saved"])
def test_the_snippet_runs_and_gives_the_same_change_points(visit, tmp_path, source):
    app = visit()
    if source == "simulation":
        app.click("Simulate").choose("Scenario", "Case 2, 2")
    elif source == "upload":
        pd.concat([prices(), prices("Open", (9, 20))], axis=1).to_csv(tmp_path / "it's.csv")
        app.upload(tmp_path / "it's.csv").choose("Column", "Open")
    elif source == "saved":
        gou.fit_at(prices(), [100, "2021-06-01"], start="2020-02").save(tmp_path / "a.gou.json")
        app.upload(tmp_path / "a.gou.json")
    app.click("Export", settle=False).click("Show as Python").shows("import gou_core")
    code = app.page.locator("#code").inner_text()
    printed = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", code], cwd=tmp_path, encoding="utf-8"
    )
    app.page.keyboard.press("Escape")
    assert printed.splitlines()[0] == app.verdict


def test_hostile_names_come_through_every_output_as_text(visit):
    app = visit().upload(prices(HOSTILE), name=f"{ON_ONE_LINE}.csv").tab("Data")
    column = app.page.locator("#tab-data strong").first.text_content()
    assert " ".join(column.split()) == ON_ONE_LINE
    assert app.page.locator("#series-title").text_content() == f"{ON_ONE_LINE}.csv"
    title = app.page.locator("#series-chart .ytitle").text_content()
    assert title == f"{ON_ONE_LINE[:19]}…{ON_ONE_LINE[-10:]}"
    assert app.page.locator("main img, aside img").count() == 0

    assert pd.read_csv(app.export("Series (CSV)")).columns[1] == f"'{column}"
    header = openpyxl.load_workbook(app.export("Workbook (Excel)"))["Series"]["B1"]
    assert (header.value, header.data_type) == (column, "s")
    assert any(text.endswith(ON_ONE_LINE) for text in svg_text(app.export("Series (SVG)")))
    assert r"../\$x\$" in app.export("Regimes (LaTeX)").read_text()
    again = gou.load(app.export("Saved analysis (JSON)"))
    assert (again.series.name, days(again)) == (column, app.changes)

    app.page.goto(app.export("Report (HTML)").as_uri())
    assert app.verdict == f"Change points in {ON_ONE_LINE}"
    assert app.page.locator("img").count() == 0
    assert app.page.locator(".js-plotly-plot").count() == 9
