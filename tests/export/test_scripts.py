"""Each page's "Show as Python" gives the page's answer, whatever the source."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from gou_core.changes.words import tables
from gou_core.comparing import words as comparing
from gou_core.data.labels import label_text
from layouts import ids
from tests.oracles import ou_path
from tests.runtime.asking import shown_in, visitor_of
from tests.samples import prices

pytestmark = pytest.mark.filterwarnings("ignore")

N = 241
LABELS = {
    "days": pd.bdate_range("2020-01-01", periods=N),
    "months": pd.date_range("1990-01-31", periods=N, freq="ME"),
    "repeated hour": pd.date_range("2021-10-30 03:00", periods=N, freq="30min", tz="Europe/Oslo"),
    "undated": pd.RangeIndex(N),
    "numbers": pd.RangeIndex(995, 995 + N),
}
KINDS = [*LABELS, "saved", "saved spread", "two files", "example", "simulation"]


def table_of(labels, random):
    if getattr(labels, "tz", None):
        labels = labels.tz_localize(None)
    paths = {
        name: ou_path(N - 1, random.integers(2**32), 0.3, 40 + random.choice([0, 9], 3)).round(3)
        for name in ("Close", "North", "South")
    }
    table = pd.DataFrame(paths, labels.rename("Date"))
    table.iloc[random.integers(5, 40, 3), 1] = np.nan
    return table


def source(kind, random, visitor):
    """The fields of a source whose files are also in the working folder, and its labels."""

    def upload(name):
        return visitor.upload(Path(name).read_bytes(), name)["token"]

    if kind == "example":
        name = str(random.choice(["nile", "spread", "tbill"]))
        return {"example": name}, gou.load_example(name).index
    if kind == "simulation":
        return {"regimes": "1_40_1_40;1_40_1_80", "duration": "1", "x0": "1"}, pd.RangeIndex(253)
    labels = LABELS.get(kind, LABELS[str(random.choice(["repeated hour", "numbers"]))])
    table = table_of(LABELS["repeated hour"] if kind == "two files" else labels, random)
    if kind.startswith("saved") or kind == "numbers":
        against = table["North"] if kind == "saved spread" else None
        gou.detect(table["Close"], against=against).save("a.gou.json")
        return {"upload": upload("a.gou.json")}, table.index
    table.to_csv("a.csv", index=kind != "undated")
    fields = {"upload": upload("a.csv"), "column": str(random.choice(["Close", "North"]))}
    if kind == "two files":
        table_of(LABELS["repeated hour"], random)[3:].to_csv("b.csv")
        token = upload("b.csv")
        return fields | {"more": token, "against": f"file:{token}:South"}, table.index
    if kind != "undated" and random.random() < 0.5:
        fields |= {"against": "column::South", "hedge": str(random.choice(["fit", "0.5"]))}
    return fields, table.index


@pytest.fixture(params=[(kind, seed) for kind in KINDS for seed in range(2)], ids=str)
def page(request, make_services, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kind, seed = request.param
    random, visitor = np.random.default_rng([KINDS.index(kind), seed]), visitor_of(make_services())
    fields, labels = source(kind, random, visitor)
    fields["replicates"] = "19"
    if seed:  # in the repeated hour's series, the 47th label lies within it
        first, last = 47 if len(labels) == N else 7, -random.integers(2, 12)
        fields |= {"start": label_text(labels[first]), "end": label_text(labels[last])}
    return visitor, fields, random


def script_of(visitor, name, fields):
    request = {"page": name, "kind": "python", "fields": fields, "common": "yes"}
    names = {}
    exec(visitor.ask("export", {ids.EXPORT_REQUEST: request})[ids.CODE]["children"], names)
    return names


def test_analyse(page):
    visitor, fields, random = page
    fields |= {"model": str(random.choice(["paper", "auto"])), "lags": str(random.integers(2))}
    shown = visitor.ask("fit", **fields)[ids.REGIME_TABLE]["data"]
    table = tables.regimes(script_of(visitor, "Analyse", fields)["fit"])
    assert table.only(shown["head"]).rows == shown["body"]


@pytest.mark.slow
def test_monitor(page):
    visitor, fields, _ = page
    shown = "".join(map(str, shown_in(visitor.ask("monitor", **fields)[ids.MONITOR_VERDICT])))
    verdict, promise, *_ = script_of(visitor, "Monitor", fields)["watch"].summary().splitlines()
    assert "".join((verdict + promise).split()) in "".join(shown.split())


@pytest.mark.slow
def test_compare(page):
    visitor, fields, _ = page
    rows = visitor.ask("screen", **fields)[ids.COMPARE_GRID]["rowData"]
    common = visitor.ask("common", {ids.COMPARE_SHOWN: fields}, **fields, common="yes")
    script = script_of(visitor, "Compare", fields)
    records = comparing.screen_records(script["screened"])
    assert records == [{name: row[name] for name in records[0]} for row in rows]
    if len(rows) > 1:
        verdict = script["common"].summary().splitlines()[0]
        assert verdict == shown_in(common[ids.COMMON_VERDICT])[0]


@pytest.mark.parametrize("model", ["paper", "auto"])
def test_a_script_and_a_saved_analysis_repeat_all_of_the_page(
    model, make_services, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    visitor = visitor_of(make_services())
    np.exp(prices() / 20).to_frame().assign(Open=1.0).to_csv("oil.csv")
    fields = {"model": model, "replicates": "39", "your_dates": "2020-05-04 Launch"}
    fields["upload"] = visitor.upload(Path("oil.csv").read_bytes(), "oil.csv")["token"]

    def exported(kind, fields, **view):
        request = {"page": "Analyse", "kind": kind, "fields": fields} | view
        return visitor.ask("export", {ids.EXPORT_REQUEST: request})

    asked = {"until": "3 weeks", "reach": "18", "floor": "13"}
    card = visitor.ask("outlook", **fields, **asked)[ids.OUTLOOK_WORDS]
    on_the_level = "".join(shown_in(card["children"][0]))
    exec(exported("python", fields, **asked)[ids.CODE]["children"], {})
    printed = capsys.readouterr().out
    for part in (on_the_level, "Holds up", "Launch", "In the past"):
        assert part in printed

    saved = exported("saved", fields, **asked).file
    Path("a.gou.json").write_bytes(saved)
    loaded = gou.load("a.gou.json")
    assert (loaded.name, loaded.to_dict()["column"]) == ("oil", "Close")
    assert on_the_level in loaded.summary()
    assert loaded.monitor().update(-1.0) is None  # logs were chosen, so it can do without them
    token = visitor.upload(saved, "a.gou.json")["token"]
    opened = visitor.ask("opening", {ids.UPLOADED: {"token": token}}, example="wti")
    wanted = fields | asked | {"upload": token, "example": ""}
    assert {
        json.loads(key)["field"]: properties["value"]
        for key, properties in opened.properties.items()
        if key.startswith('{"field"')
    } | {"model": model} == wanted


@pytest.mark.parametrize("kind", ["report", "workbook", "saved"])
def test_a_refused_horizon_stops_an_export(kind, make_services):
    request = {"page": "Analyse", "kind": kind, "fields": {"example": "nile"}, "until": "1900"}
    reply = visitor_of(make_services()).ask("export", {ids.EXPORT_REQUEST: request})
    assert "not ahead of the series" in reply.message
    assert reply.message.startswith('Mend "What next" first')
