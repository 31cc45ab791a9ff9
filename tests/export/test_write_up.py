"""Tables, figures and a paragraph of method for a paper."""

import shutil

import pytest
from typer.testing import CliRunner

import gou_core as gou
from gou_core.cli import command_line
from tests.samples import prices


def test_each_table_is_one_tabular_with_the_fit_s_own_numbers():
    x = prices()
    fit = gou.detect(x, log=True)
    tables = {name: fit.to_latex(name) for name in ("regimes", "change_points", "criterion", "map")}
    assert [text.count(r"\begin{tabular}") for text in tables.values()] == [1] * 4
    assert str(fit.date_intervals()["lower_date"][0].date()) in tables["change_points"]
    assert f"{abs(fit.ic):,.2f}" in tables["criterion"]
    counts = (
        gou.detect(x, log=True, min_length=16, penalty=name).n_changes
        for name in ("aic", "hq", "sic", "sic_dates", "lwz")
    )
    assert f"16 & {' & '.join(map(str, counts))} " in tables["map"]


def test_the_report_has_the_map_the_replay_and_the_method(tmp_path):
    gou.detect(prices(), log=True, min_length=40, penalty="lwz").save_report(tmp_path / "a.html")
    report = (tmp_path / "a.html").read_text()
    for part in ("Would it hold?", 'id="replay"', "the logs of Close", "h = 40", "dates by LWZ"):
        assert part in report


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="install Chromium")
@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<svg")])
def test_the_command_writes_tables_and_figures(ending, start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prices().to_csv("a.csv")
    words = ["detect", "a.csv", "--latex", "a.tex", "--figures", f"a.{ending}"]
    assert CliRunner().invoke(command_line(), words).exit_code == 0
    assert (tmp_path / "a.tex").read_text().count(r"\end{table}") == 4
    assert [each.read_bytes()[:4] for each in tmp_path.glob("a-*")] == [start] * 4
