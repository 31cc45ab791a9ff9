"""The docs' examples run, their links lead somewhere, and they list every setting."""

import os
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import gou_core as gou
from benchmarks.harness.processes import ROOT
from callbacks.runtime.config import Config, variable_for
from docs.tools import reference
from gou_core.data.examples import example_table
from gou_core.exports.report import report_html
from layouts import compare, monitor, study
from layouts.analyse import panels

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = "\n".join(blocks(page, "(?:sh|console)")).replace("\\\n", " ").splitlines()
    return [
        line
        for line in lines
        if re.match("gou (detect|inspect|monitor|outlook|screen|study)", line)
    ]


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    """The files that the examples name."""
    oil = gou.load_example("wti")["2005":"2012"].rename("Close")
    oil.to_csv(tmp_path / "brent.csv")
    oil.rename("Settle").to_csv(tmp_path / "prices.csv", date_format="%d/%m/%Y")
    oil.rename("Crude oil, Brent").to_excel(tmp_path / "prices.xlsx", sheet_name="Monthly Prices")
    (oil**0.9).to_csv(tmp_path / "wti.csv")
    example_table("desk").to_csv(tmp_path / "desk.csv")
    example_table("spread").to_csv(tmp_path / "oil.csv")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("users_folder")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python") or commands(p)], ids=lambda p: p.name
)
@pytest.mark.slow
def test_the_examples_run(page):
    names = {}
    for code in blocks(page, "python"):
        exec(code, names)
    for index, scenario in enumerate(code for code in blocks(page, "json") if '"regimes"' in code):
        Path(f"scenario{index or ''}.json").write_text(scenario)
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for line in commands(page):
        ran = subprocess.run(
            line, shell=True, capture_output=True, env=os.environ | path, check=False
        )
        assert ran.returncode in ((0, 3) if "gou monitor" in line else (0,)), (line, ran.stderr)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.+)$", linked.read_text(), re.MULTILINE)
            assert heading in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ]


def test_every_variable_and_every_field_of_a_link_is_documented():
    deployment, exports = (
        (ROOT / "docs" / name).read_text() for name in ("deployment.md", "exports.md")
    )
    assert [f.name for f in fields(Config) if f"`{variable_for(f.name)}`" not in deployment] == []
    assert [
        name
        for name in panels.DEFAULTS | study.DEFAULTS | monitor.DEFAULTS | compare.DEFAULTS
        if name != "v" and f"`{name}`" not in exports
    ] == [], "give it a line in the table of links in docs/exports.md"


def test_the_reference_is_what_the_docstrings_say():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.reference(), (
        "run python -m docs.tools.reference"
    )


def test_the_report_and_the_citation_file_cite_the_paper_and_this_version():
    report = report_html(gou.detect(gou.load_example("nile")))
    cited = (ROOT / "CITATION.cff").read_text()
    assert f"\nversion: {gou.__version__}\n" in cited
    assert f"note = {{Version {gou.__version__}}}" in report
    for title in re.findall(r"title: (.*)", cited):
        assert f"title = {{{{{title}}}}}" in report
