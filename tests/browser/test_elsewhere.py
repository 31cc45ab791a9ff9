"""Where users take the product: to Firefox, to LibreOffice, and to paper."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pandas as pd
import pytest

import gou_core as gou
from benchmarks.harness.processes import wait_until
from tests.browser.firefox import launched
from tests.samples import days, prices

pytestmark = pytest.mark.slow


def installed(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"install {names[0]}")


@pytest.fixture
def firefox(tmp_path):
    with launched(installed("firefox-esr", "firefox"), tmp_path) as browser:
        yield browser


def test_an_analyst_goes_from_a_file_to_what_next_in_firefox(firefox, server, tmp_path):
    def click(text):
        firefox.on(f"//*[text()='{text}']", "ElementClick")

    def enter(label, text):
        firefox.on(f"//input[@id=//label[text()='{label}']/@for]", "ElementSendKeys", text=text)

    def shows(text):
        wait_until(lambda: text in firefox.on("//main", "GetElementText"))

    series = prices()
    series.to_csv(tmp_path / "prices.csv")
    firefox.ask("Navigate", url=server.url)
    shows("Holds up (p")
    firefox.run(
        "window.faults = []; console.error = window.onerror = (text) => faults.push(`${text}`)"
    )
    click("Upload")
    firefox.on("//*[@id='upload']//input", "ElementSendKeys", text=str(tmp_path / "prices.csv"))
    shows(" and ".join(days(gou.detect(series, log=True))))

    enter("Shortest regime h", "250")
    shows(gou.detect(series, log=True, min_length=250).summary().partition(":")[0])
    drawn = firefox.run("return document.querySelector('#series-chart .js-plotly-plot').data")
    assert [each["y"] for each in drawn if each["name"] == "Series"] == [series.tolist()]
    assert firefox.run("return location.search").endswith("min_length=250")

    click("Automatic")
    shows(" and ".join(days(gou.detect_auto(series))))
    enter("Level", "56")
    shows(f"{gou.outlook(series).chance(above=56, touch=True):.0%}")
    assert firefox.run("return document.documentElement.scrollWidth <= innerWidth")
    assert firefox.run("return faults") == []


def test_libreoffice_reads_the_workbook_with_its_dates_numbers_and_text(tmp_path):
    fit = gou.detect_auto(gou.load_example("spread").rename("=1+1"))
    fit.save_workbook(tmp_path / "tables.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"
    command = [installed("soffice"), profile, "--headless", "--convert-to", every_sheet]
    subprocess.run([*command, "tables.xlsx"], cwd=tmp_path, check=True, timeout=180)

    shown = {path.stem.removeprefix("tables-"): path for path in tmp_path.glob("*.csv")}
    assert set(shown) == set(pd.ExcelFile(tmp_path / "tables.xlsx", "openpyxl").sheet_names)
    texts = "".join(path.read_text() for path in shown.values())
    assert not re.search(r"#(NUM|VALUE|REF|NAME|DIV)|Err:|###", texts)
    assert "Dec 2010" in shown["What happened"].read_text()
    series = pd.read_csv(shown["Series"], index_col=0, parse_dates=True)
    assert list(series.index) == list(fit.series.index)
    assert series["=1+1"].tolist() == pytest.approx(fit.series.tolist())
    alphas = pd.read_csv(shown["Regimes"])["alpha"]
    assert alphas.tolist() == pytest.approx(fit.regimes["alpha"].tolist())


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize(
    ("example", "settings"),
    [("spread", {}), ("sea", {"basis": "yearly:2", "volatility": "regime", "min_length": 24})],
)
def test_the_report_prints_with_nothing_cut(context, tmp_path, paper, example, settings):
    gou.detect(gou.load_example(example), **settings).save_report(tmp_path / "report.html")
    with context.new_page() as page:
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_function("!document.querySelector('.chart:not(:has(.main-svg))')")
        page.pdf(path=tmp_path / "report.pdf", format=paper)
        wanted = page.locator("td, th, p, pre, h2, figcaption, svg text").all_text_contents()
    command = [installed("pdftotext"), "-raw", "-bbox", tmp_path / "report.pdf", "-"]
    pages = ElementTree.fromstring(subprocess.check_output(command)).findall(".//{*}page")

    printed = "".join(word.text for sheet in pages for word in sheet)
    assert [text for text in wanted if "".join(text.split()) not in printed] == []
    for sheet in pages:
        right = max(float(word.get("xMax")) for word in sheet)
        assert right < float(sheet.get("width")) - 15  # points, which a printer cannot reach
    assert len(pages) > 1
