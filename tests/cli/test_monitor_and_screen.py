import json

import pandas as pd
import pytest

import gou_core as gou
from tests.samples import days, prices

TABLE = pd.concat(
    [prices("A", (50, 50, 60), 1), prices("B", (9,), 2), prices("C", (20, 20, 14), 3)], axis=1
)


@pytest.fixture
def path(tmp_path):
    TABLE.to_csv(tmp_path / "desk.csv")
    return tmp_path / "desk.csv"


def test_monitor_tells_an_alarm_by_its_exit_status(command, path):
    loud = command("monitor", path, "--column", "A", "--since", "2021-05-03", "--json")
    alarm = gou.monitor(TABLE["A"][:"2021-04"]).update(TABLE["A"]["2021-05":])
    assert (loud.status, json.loads(loud.out)["alarm"]["position"]) == (3, alarm.position)
    assert "Read 'A' from 601 of the file's 601 lines. Other columns: 'B', 'C'." in loud.err
    quiet = command("monitor", path, "--column", "B", "--since", "2021-05-03")
    assert (quiet.status, quiet.out[:5]) == (0, "Quiet")
    assert command("monitor", path, "--against", "B", "--since", "2021-05").status == 3
    for since, message in ((["--since", "1990"], "no history"), ([], "Say from when")):
        refused = command("monitor", path, *since)
        assert (refused.status, message in refused.err) == (2, True)


def test_a_spread_against_a_column_or_a_file(command, path, tmp_path):
    TABLE["B"][10:].to_csv(tmp_path / "b.csv")
    for against, other in (("B", TABLE["B"]), (tmp_path / "b.csv", TABLE["B"][10:])):
        found = json.loads(
            command("detect", path, "--against", against, "--hedge", 2, "--json").out
        )
        assert found["dates"] == days(gou.detect((TABLE["A"] - 2 * other).dropna()))
    assert "share 591 dates" in found["notes"][0]
    assert "neither a file nor a series" in command("detect", path, "--against", "D").err


def test_screen_goes_on_past_a_bad_file_and_reruns_when_saved(command, path, tmp_path):
    (tmp_path / "bad.csv").write_text("words")
    saved, table = tmp_path / "s.gou.json", tmp_path / "t.csv"
    ran = command("screen", path, tmp_path / "bad.csv", "--output", table)
    assert (ran.status, ran.out[:22]) == (2, "2 of 3 series changed.")
    assert pd.read_csv(table)["changes"].fillna(-1).tolist() == [1, 0, 1, -1]
    first = command("screen", path, "--json", "--save", saved, "--level", 0.1).out
    assert command("screen", saved, "--json").out == first
    assert gou.load(saved)["changes"].tolist() == [row["changes"] for row in json.loads(first)]
    assert "Open it with gou screen" in command("detect", saved).err


def test_common_changes(command, path):
    found = json.loads(command("detect", path, "--common", "--no-log", "--json").out)
    assert found["dates"] == days(gou.detect_common(TABLE))
    twice = command("detect", path, "--common", "--column", "A", "--column", "A")
    assert (twice.status, "the same series" in twice.err) == (2, True)


def test_monitor_gives_a_row_a_series_and_shares_the_level(command, path, tmp_path):
    (tmp_path / "bad.csv").write_text("words")
    since = ("--since", "2021-05-03")
    ran = command("monitor", path, tmp_path / "bad.csv", "--all-columns", "--json", *since)
    rows = json.loads(ran.out)
    assert (ran.status, [row["state"] for row in rows]) == (
        3,
        ["alarm", "quiet", "alarm", None],
    )
    alone = gou.monitor(TABLE["C"][:"2021-04"], level=0.05 / 3)
    alone.update(TABLE["C"]["2021-05":])
    assert {key: rows[2][key] for key in alone.to_dict()} == alone.to_dict() | {
        "evidence": pytest.approx(alone.to_dict()["evidence"])
    }
    lines = command("monitor", path, "--all-columns", *since).out.splitlines()
    assert lines[0].startswith("Alarms in 2 of 3 series. The chance of any false alarm is 5%")
    assert [line[:8] for line in lines[2:5]] == ["A  Alarm", "C  Alarm", "B  Quiet"]
    assert command("monitor", path, path, "--column", "B", *since).status == 0
    assert command("monitor", path, tmp_path / "bad.csv", "--column", "B", *since).status == 2
    for clash in (("--against", "B"), ("--column", "B")):
        refused = command("monitor", path, "--all-columns", *clash, *since)
        assert (refused.status, "--all-columns" in refused.err) == (2, True)


def test_monitor_learns_from_the_last_regime_if_asked(command, path):
    ran = command("monitor", path, "--column", "A", "--since", "2022-02", "--last-regime", "--json")
    first = json.loads(ran.out)["history"]["first"]
    assert (ran.status, first[:7]) == (0, "2021-07")


def test_a_screen_keeps_the_rows_of_what_is_no_series_and_does_not_fail_on_it(command, tmp_path):
    path, close = tmp_path / "bars.csv", prices()
    unix = close.index.as_unit("s").astype("int64")
    close.to_frame().assign(Open=close - 0.1, unix=unix).to_csv(path)

    ran = command("screen", path, "--replicates", 19, "--json")
    rows = {row["series"]: row for row in json.loads(ran.out)}
    assert ran.status == 0
    assert [name for name, row in rows.items() if row["changes"] is not None] == ["Close"]
    assert "restates the date" in rows["unix"]["left_out"]
    assert "Left out 'Open'. It is another price" in command("screen", path, "--replicates", 19).out
    everything = json.loads(command("screen", path, "--json", "--all-columns").out)
    assert everything[1]["changes"] == everything[0]["changes"] > 0


def test_common_changes_are_tested_when_that_is_asked_for(command, path):
    flags = ["--common", "--no-log", "--penalty", "sic", "--significance", "--replicates", 19]
    test = gou.detect_common(TABLE, penalty="sic", replicates=19).significance()
    assert test.summary() in command("detect", path, *flags).out
    found = json.loads(command("detect", path, *flags, "--json").out)
    assert found["significance"]["p_value"] == test.p_value
