"""The page and the command give the library's answer on regressors, known dates and the rest."""

import json
import runpy
from pathlib import Path

import pandas as pd
import pytest

import gou_core as gou
from layouts import ids
from tests.inference.test_knowledge import gas
from tests.runtime.asking import visitor_of
from tests.samples import days, prices

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

SERIES, TEMPERATURE = gas()
TABLE = pd.DataFrame({"gas": SERIES, "air, 50%": TEMPERATURE}).round(4)


@pytest.fixture
def expected(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("gas.csv")
    prices("oil", seed=4).to_csv("oil.csv")
    others = {"regressors": TABLE["air, 50%"], "shared_regressors": prices("oil", seed=4)}
    return gou.detect(
        TABLE["gas"], changing="level", known_dates="2020-06-01", sigma="residual", **others
    )


def test_the_command(expected, command):
    flags = "--column gas --no-log --sigma residual --changing level --known-dates 2020-06-01"
    more = "--shared-regressors oil.csv --test-at 2021-02-24 --break-tests --max-changes 3 --json"
    ran = command(
        "detect",
        "gas.csv",
        *flags.split(),
        "--regressors",
        "air, 50%",
        *more.split(),
        "--replicates",
        19,
    )
    answer = json.loads(ran.out)
    assert (answer["dates"], answer["sse"]) == (days(expected), pytest.approx(expected.sse))
    assert answer["test_at"][0]["what_changed"].startswith("another effect of air, 50%")
    assert [row["m"] for row in answer["break_tests"]] == [2, 3]


def test_the_page_and_its_script(expected, make_services):
    visitor = visitor_of(make_services())
    own, other = (visitor.upload(Path(n).read_bytes(), n)["token"] for n in ("gas.csv", "oil.csv"))
    fields = {"upload": own, "more": other, "column": "gas", "log": "no", "sigma": "residual"}
    fields |= {"regressors": "column::air%2C 50%25", "shared_regressors": f"file:{other}:oil"}
    fields |= {"changing": "level", "known_dates": "2020-06-01"}
    reply = visitor.ask("fit", {}, **fields)
    assert all(day in str(reply[ids.VERDICT]) for day in days(expected))
    Path("script.py").write_text(visitor.export("python", **fields)[ids.CODE]["children"])
    assert runpy.run_path("script.py")["fit"].sse == pytest.approx(expected.sse)
    fields |= {"replicates": "19", "max_changes": "2", "tab": "noise", "your_dates": "2021-02-24"}
    assert ": Yes (p" in str(visitor.ask("dates", **fields)[ids.YOUR_DATES])
    assert "UDmax" in str(visitor.ask("breaks", **fields)[ids.BREAKS])
