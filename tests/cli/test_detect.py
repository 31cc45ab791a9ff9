import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import gou_core as gou
from gou_core.io import read_file
from tests.oracles import ou_path

DATES = pd.bdate_range("2020-01-01", periods=401, name="Date")


def write(path, **columns):
    pd.DataFrame(columns, index=DATES).round(4).to_csv(path)
    return path


@pytest.fixture
def prices(tmp_path):
    return write(tmp_path / "prices.csv", Close=ou_path(400, 0, 0.3, (50, 70)))


def test_the_summary_names_the_date_and_says_why_no_logs_were_taken(command, prices):
    ran = command("detect", prices)
    assert ran.status == 0
    assert ran.out.startswith(f"Best fit: 1 change point, {DATES[200].date()}.")
    assert "No logs, since the moves do not clearly grow with the level." in ran.out
    assert "Logs are taken, since every value" in command("detect", prices, "--published").out


def test_values_that_are_not_positive_turn_logs_off(command, tmp_path):
    ran = command("detect", write(tmp_path / "rates.csv", Rate=ou_path(400, 0)), "--json")
    assert json.loads(ran.out)["log"] is False
    assert json.loads(ran.out)["choices"]["log"] == "No logs, since a value is 0 or less."


def test_flags_reach_the_library(command, prices):
    flags = (
        "--no-log --basis cos:9steps --min-length 30 --penalty 2.5 --method pelt --dt 0.01 "
        "--sigma residual --volatility local --uneven-steps --start 2020-02 --end 2021-06-01"
    )
    expected = gou.detect(
        gou.read_series(prices), False, [gou.Term("cos", 9, "steps")], 30, 2.5, "pelt", dt=0.01,
        sigma="residual", volatility="local", uneven_steps=True, start="2020-02", end="2021-06-01",
    )  # fmt: skip
    assert json.loads(command("detect", prices, *flags.split(), "--json").out) == expected.to_dict()


def test_the_optional_parts_come_as_text_and_as_json(command, prices):
    flags = [
        "--significance",
        "--replicates",
        39,
        "--bias-corrected",
        "--sensitivity",
        "--diagnostics",
    ]
    text = command("detect", prices, *flags).out
    for part in ("of 39 simulated series", "α is lowered", "wins from φ", "h =  63:", "The noise"):
        assert part in text
    found = json.loads(command("detect", prices, *flags, "--json").out)
    assert found["significance"]["p_value"] == 1 / 40
    assert {"parameter_intervals", "penalty_path", "sensitivity", "diagnostics"} <= found.keys()


def test_given_dates_are_set_beside_the_optimum(command, prices):
    printed = command("detect", prices, "--at", "2020-06-06").out
    assert "SIC with dates itself chooses 1 change point" in printed
    assert "2020-06-06 became 2020-06-05" in printed


def test_a_refusal_goes_to_standard_error_with_status_2(prices):
    arguments = [sys.executable, "-m", "gou_core", "detect", prices, "--min-length", "900"]
    ran = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)
    assert (ran.returncode, ran.stdout) == (2, "")
    assert "Choose h from 3 to 200" in ran.stderr
    assert "Traceback" not in ran.stderr


def test_only_serving_imports_dash():
    code = "import sys, gou_core.cli; print({'dash', 'flask'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_saved_analysis_reruns_and_takes_new_flags(command, prices, tmp_path):
    saved = tmp_path / "a.gou.json"
    first = command(
        "detect", prices, "--min-length", 40, "--at", "2020-05-05", "--save", saved, "--json"
    )
    prices.unlink()
    assert command("detect", saved, "--json").out == first.out
    changed = json.loads(command("detect", saved, "--n-changes", 3, "--json").out)
    assert (changed["m"], changed["min_length"], changed["log"]) == (3, 40, False)


@pytest.mark.parametrize("flag", ["--save", "--report", "--workbook", "--output"])
def test_an_output_never_replaces_the_input(command, prices, flag):
    before = prices.read_bytes()
    assert command("detect", prices, flag, prices).status == 2
    assert prices.read_bytes() == before


def test_one_bad_file_does_not_stop_the_rest(command, prices, tmp_path):
    (tmp_path / "=bad.csv").write_text("only words\n")
    calm = write(tmp_path / "calm.csv", Close=ou_path(400, 1, 0.5, (50,)))
    ran = command("detect", prices, tmp_path / "=bad.csv", tmp_path / "gone.csv", calm)
    rows = list(csv.DictReader(io.StringIO(ran.out)))
    assert ran.status == 2
    assert [row["m"] for row in rows] == ["1", "", "", "0"]
    assert [bool(row["error"]) for row in rows] == [False, True, True, False]
    assert rows[0]["dates"] == str(DATES[200].date())


def test_several_columns_give_one_table(command, tmp_path):
    columns = {
        "Oil": ou_path(400, 0, 0.3, (50, 70)),
        "=Gas": ou_path(400, 1, 0.5, (50,)),
        "Flat": np.ones(401),
    }
    path = write(tmp_path / "wide.csv", **columns)
    found = json.loads(command("detect", path, "--column", "Oil", "--column", "=Gas", "--json").out)
    assert [(row["column"], row["m"]) for row in found] == [("Oil", 1), ("=Gas", 0)]

    command("detect", path, "--all-columns", "--output", tmp_path / "all.xlsx")
    header, oil, gas, flat = openpyxl.load_workbook(tmp_path / "all.xlsx").active.rows
    names = [cell.value for cell in header]
    assert (gas[1].value, gas[1].data_type) == ("=Gas", "s")
    assert oil[names.index("first")].value == DATES[0]
    assert "constant" in flat[names.index("error")].value


def test_a_column_name_cannot_send_codes_to_the_terminal(command, tmp_path):
    path = write(tmp_path / "p.csv", **{"[red]a\x1b[2Jb": ou_path(400, 0, 0.3, (50,))})
    printed = command("detect", path).out
    assert "[red]a" in printed
    assert "\x1b" not in printed


def test_a_study_takes_a_preset_a_scenario_file_or_a_saved_analysis(command, prices, tmp_path):
    ran = command(
        "study", "--case", 2, "--duration", 5, "--runs", 6, "--json", "--output", tmp_path / "r.csv"
    )
    preset = json.loads(ran.out)
    assert preset["right_m"][0]["paper_sns"] == 1.0
    assert len(pd.read_csv(tmp_path / "r.csv")) == 6

    (tmp_path / "s.json").write_text(json.dumps(preset["plan"]["scenario"]))
    assert (
        json.loads(command("study", "--scenario", tmp_path / "s.json", "--runs", 6, "--json").out)
        == preset
    )

    command("detect", prices, "--save", tmp_path / "a.gou.json")
    printed = command("study", "--scenario", tmp_path / "a.gou.json", "--runs", 6).out
    assert printed.startswith("A scenario with 1 change: 6 runs")
    assert command("study", "--scenario", prices).status == 2


def test_a_study_spares_its_scenario_and_refuses_a_saved_comparison(command, tmp_path):
    saved = tmp_path / "a.gou.json"
    gou.detect(ou_path(60, 0)).save(saved)
    before = saved.read_bytes()
    assert "also an input" in command("study", "--scenario", saved, "--output", saved).err
    assert saved.read_bytes() == before

    gou.detect_common({"A": ou_path(60, 0), "B": ou_path(60, 1)}, penalty="sic").save(saved)
    assert "holds several series" in command("study", "--scenario", saved).err


def test_a_flag_is_checked_against_the_saved_settings(command, tmp_path):
    gou.detect(ou_path(60, 0), replicates=999).save(tmp_path / "a.gou.json")
    assert command("detect", tmp_path / "a.gou.json", "--level", 0.001).status == 0
    assert "999 replicates" in command("detect", tmp_path / "a.gou.json", "--level", 0.0001).err


def test_saving_again_keeps_the_planted_changes(command, tmp_path):
    planted = Path(__file__).parents[1] / "stored" / "saved" / "planted.gou.json"
    command("detect", planted, "--save", tmp_path / "b.gou.json")
    assert json.loads((tmp_path / "b.gou.json").read_text())["planted"] == [88, 176]


def test_two_outputs_cannot_share_a_file(command, prices, tmp_path):
    ran = command("detect", prices, "--save", tmp_path / "o", "--workbook", tmp_path / "." / "o")
    assert (ran.status, (tmp_path / "o").exists()) == (2, False)


def test_a_table_of_many_has_the_optional_parts(command, prices):
    ran = command("detect", prices, prices, "--intervals", "--diagnostics", "--sensitivity")
    row = next(csv.DictReader(io.StringIO(ran.out)))
    fit = gou.detect(gou.read_series(prices))
    upper = fit.parameter_intervals().xs("alpha", level="parameter")["upper"].tolist()
    assert list(map(float, row["alpha_upper"].split(";"))) == pytest.approx(upper, rel=1e-5)
    assert float(row["p_squares"]) == pytest.approx(fit.diagnostics().checks["squares"].p_value)
    assert "63: 1" in row["m_by_min_length"]


def test_auto_and_significance_say_what_holds_up(command, prices):
    fit = gou.detect_auto(read_file(prices).series.rename(prices.stem))
    assert command("detect", prices, "--auto").out.startswith(fit.summary())
    found = json.loads(command("detect", prices, "--auto", "--lags", 1, "--json").out)
    assert [row["firm"] for row in found["evidence"]] == [True]
    assert "lags" not in found["choices"]
    assert command("detect", prices).out.splitlines()[1].startswith("It holds up")
    assert "It holds up" in command("detect", prices, prices, "--auto").out
