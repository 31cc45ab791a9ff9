import csv
import io
import re

import openpyxl
import pandas as pd
import pytest

import gou_core as gou
from gou_core.changes.automatic import given_behind
from gou_core.exports import sheets, snippet, spreadsheets
from gou_core.formats.files import safe_stem
from gou_core.formats.saved import Saved
from tests.oracles import ou_path

NAMES = [
    "=1+1",
    "+x",
    "-x",
    "@SUM(A1)",
    "</script><b>x</b>",
    "<r><t>x</t></r>",
    'a "quoted",\nbroken name',
    "../../up",
    "{=1}",
    r"50% \input{x} $_&#",
    "level",
]


def fit_named(name, start="2020-01-01"):
    return gou.detect(
        pd.Series(ou_path(120, 0, 0.3, (10, 16)), pd.bdate_range(start, periods=121), name=name)
    )


def workbook(fit, tmp_path, source=None):
    fit.save_workbook(tmp_path / "a.xlsx", source)
    return openpyxl.load_workbook(tmp_path / "a.xlsx")


def test_the_workbook_holds_real_dates_and_numbers(tmp_path):
    fit = fit_named("Price")
    book = workbook(fit, tmp_path)
    assert book.sheetnames == [
        "What happened",
        "Regimes",
        "Change points",
        "IC curve",
        "Series",
        "Coefficients",
        "What next",
        "Record",
        "About",
    ]
    assert book["Change points"]["C2"].value == fit.change_dates[0]
    sheet = pd.read_excel(tmp_path / "a.xlsx", "Series", engine="openpyxl")
    assert sheet["date"].tolist() == fit.series.index.tolist()
    assert sheet["Price"].tolist() == pytest.approx(fit.series.tolist())
    assert sheet.groupby("regime").size().tolist() == [
        fit.change_points[0] + 1,
        120 - fit.change_points[0],
    ]
    assert (sheet["residual"] ** 2).sum() == pytest.approx(fit.sse)


def test_dates_before_excels_calendar_stay_readable(tmp_path):
    assert (
        workbook(fit_named("Price", "1871-01-02"), tmp_path)["Series"]["A2"].value == "1871-01-02"
    )


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text_in_every_output(name, tmp_path):
    fit = fit_named(name)
    shown = "level (value)" if name == "level" else name

    book = workbook(fit, tmp_path, source=name)
    assert book["Series"]["B1"].value == shown
    assert ("Source", name) in book["About"].values
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)

    header = next(csv.reader(io.StringIO(spreadsheets.as_csv(sheets.TABLES["series"][1](fit)))))
    assert header[1] == (f"'{name}" if name[0] in "=+-@" else shown)

    assert not re.search("<(b|r|/script)>", fit._repr_html_())
    caption = re.search(r"Regimes of (.*?)\. Each regime", fit.to_latex())[1]
    assert not re.search(r"[\\{}$%&#_<>]", re.sub(r"\\text[a-z]+\{\}|\\[{}$%&#_]", "", caption))
    assert re.fullmatch(r"\w[\w-]*", safe_stem(name + ".csv"))

    code = "series = " + snippet.file_call(name, {"column": name})
    passed = {"gou": type("gou", (), {"read_series": staticmethod(lambda *a, **k: (a, k))})}
    exec(code, passed)
    assert passed["series"] == ((name,), {"column": name})


def test_negative_numbers_stay_numbers_in_csv():
    assert (
        spreadsheets.as_csv(pd.DataFrame({"x": [-1.5], "y": ["-1.5"]})) == "x,y\r\n-1.5,'-1.5\r\n"
    )


def test_the_latex_table_has_a_row_for_each_regime_and_only_ascii():
    latex = gou.detect(
        gou.load_example("sea").rename("Sea"), basis="yearly", n_changes=2, sigma="residual"
    ).to_latex()
    parts = re.findall(r"tabular\}\{(r+)\}(.*?)\\end", latex, re.DOTALL)
    assert len(parts) == 1
    for columns, body in parts:
        rows = [line.split("&") for line in body.splitlines() if line.endswith(r"\\")]
        assert [row[0].strip() for row in rows] == ["Regime", "1", "", "2", "", "3", ""]
        assert {len(row) for row in rows} == {len(columns)}
    assert latex.isascii()


def test_the_snippet_for_a_simulation_repeats_the_fit(capsys):
    scenario = gou.paper_case(2, 3)
    fit = gou.fit_at(gou.simulate(scenario, 5), [600, 1300], basis="case2", min_length=200)
    names, given = {}, given_behind(*Saved.of(fit))
    exec(
        snippet.script(snippet.loading_simulation(scenario, 5), fit.dataset, given, False),
        names,
    )
    assert names["fit"].to_dict() == fit.to_dict()
    assert capsys.readouterr().out.startswith(fit.summary(significance=True) + "\n")
