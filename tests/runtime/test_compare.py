"""What the Compare page may share between users, and where and how often it reads a file."""

import threading
import time
import tracemalloc
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.harness.processes import wait_until
from callbacks.runtime import sources, uploads
from gou_core import progress
from gou_core.comparing.common import well_covered
from gou_core.comparing.screen import Screening
from gou_core.data.collection import Collection
from gou_core.formats.links.analysis import SOURCE_DEFAULTS
from layouts import ids
from layouts.compare import ASKED
from tests.runtime.asking import ask, shown_in, visitor_of
from tests.samples import prices


def rows_of(services, token, **fields):
    return ask(services, "screen", upload=token, replicates=19, **fields)[ids.COMPARE_GRID][
        "rowData"
    ]


def test_a_refusal_quotes_only_its_own_file_and_goes_with_it(make_services, tmp_path):
    services = make_services()
    for cell in ("7,654", "1,234"):
        table = prices().astype(int).to_frame().assign(Secret=[cell] + ["2,500", "3,750"] * 300)
        token = services.uploads.keep("a.csv", table.to_csv(sep="\t").encode())
        assert cell in rows_of(services, token)[1]["error"]
        ask(services, "opening", {"uploaded": {"delete": 1}}, upload=token)
        stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
        assert stored
        assert cell.encode() not in stored


def test_the_shared_cache_takes_no_text(make_services):
    with pytest.raises(TypeError):
        make_services().sources.memo("screen")["all"] = [[0.5, {"error": "a cell"}]]


def test_the_same_instants_in_another_zone_share_no_range(make_services, tmp_path):
    services, hours = make_services(), pd.date_range("2021-05-01", periods=601, freq="h", tz="UTC")
    for zone in ("UTC", "Asia/Tokyo"):
        series = prices().set_axis(hours.tz_convert(zone))
        gou.detect(series).save(tmp_path / "a.gou.json")
        token = services.uploads.keep("a.gou.json", (tmp_path / "a.gou.json").read_bytes())
        expected = gou.screen(series, start="2021-05-03", replicates=19)["last_change"].iloc[0]
        assert (
            rows_of(services, token, start="2021-05-03")[0]["last_change"] == expected.isoformat()
        )


def test_a_file_is_read_once_with_progress_and_never_by_a_request(make_services, monkeypatch):
    services, readers, go_on = make_services(), [], threading.Event()

    def slowly(*arguments):
        readers.append(threading.current_thread())
        while not go_on.wait(0.02):
            progress.report(0.25)
        return gou.io.OpenFile(*arguments)

    monkeypatch.setattr(uploads, "OpenFile", slowly)
    token = services.uploads.keep("a.csv", prices().to_csv().encode())
    waits = []  # of a job for another's reading
    monkeypatch.setattr(sources, "progress", SimpleNamespace(report=waits.append))
    one, other = (
        partial(visitor_of(services).ask, "screen", seconds=0, upload=token, seed=seed)
        for seed in (0, 1)  # two pages, whose jobs differ
    )
    wait_until(lambda: one().share_done == 0.25)
    wait_until(lambda: other().state == "busy" and waits)
    go_on.set()
    assert rows_of(services, token)[0]["changes"] == 2
    assert len(readers) == 1
    assert readers[0] is not threading.current_thread()


def test_rows_appear_while_the_rest_are_tested(make_services, monkeypatch):
    services, go_on, usable = make_services(), threading.Event(), Screening._usable

    def held_up(screening, name):
        if name == "Series 29":
            go_on.wait(60)
        time.sleep(0.2)
        return usable(screening, name)

    monkeypatch.setattr(Screening, "_usable", held_up)
    table = pd.concat([prices(f"Series {k}", seed=k) for k in range(30)], axis=1)
    token, visitor = services.uploads.keep("a.csv", table.to_csv().encode()), visitor_of(services)

    def partly_filled():
        reply = visitor.ask("screen", seconds=0, upload=token)
        changes = [row["changes"] for row in reply[ids.COMPARE_GRID].get("rowData", [])]
        return changes and changes[0] is not None and changes[-1] is None

    try:
        assert wait_until(partly_filled)
    finally:
        go_on.set()
        visitor.cancel("screen")


def test_common_changes_take_the_series_that_cover_the_range_and_vary_in_it(make_services):
    whole, services = prices(), make_services()
    peg = whole.where(whole.index < whole.index[300], 2.0)
    table = pd.DataFrame({"Long": whole, "Late": prices(seed=1)[300:], "Peg": peg})
    token = services.uploads.keep("a.csv", table.to_csv().encode())

    def answer(start):
        shown = ASKED | {"upload": token, "start": start, "replicates": "19"}
        return ask(services, "common", {ids.COMPARE_SHOWN: shown}, common="yes")

    found = answer(start := str(whole.index[300].date()))
    assert "'Peg'" in (words := str(found[ids.COMMON_VERDICT]))  # it is named as left out
    assert "cannot be looked for" not in words
    assert "others were left out" not in words  # those before the range were not asked for
    assert min(filter(None, found[ids.TIMELINE_CHART]["figure"]["data"][0]["x"])) == start
    assert "No two of the series" in str(answer("2099")[ids.COMMON_VERDICT])


def test_a_frequency_holds_for_every_file(make_services):
    services, daily = make_services(), prices()
    monthly = prices(seed=1).resample("MS").first()
    first, second = (services.uploads.keep("a.csv", s.to_csv().encode()) for s in (monthly, daily))
    fields = SOURCE_DEFAULTS | {"upload": first, "more": second, "frequency": "monthly"}
    assert {len(s) for s in services.sources.several(fields).collection.series.values()} == {
        len(monthly)
    }
    spread = services.sources.source(fields | {"against": f"file:{second}:"}).dataset
    assert spread.against.tolist() == pytest.approx(daily.resample("MS").last().tolist())


def test_series_with_times_of_their_own_need_no_table_of_them_all():
    random = np.random.default_rng(0)
    ticks = {
        f"Series {k}": pd.Series(random.random(300), pd.to_datetime(np.arange(300) * 1000 + k))
        for k in range(150)
    }
    tracemalloc.start()
    covered = well_covered(Collection.of(ticks))
    found = len(covered.series), covered.label_count, len(covered.complete_rows())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == (150, 45_000, 0)
    assert peak < 8 * 150 * 45_000 / 5


@pytest.mark.parametrize("seed", range(5))
def test_the_complete_rows_are_those_of_the_whole_table(seed):
    random = np.random.default_rng(seed)
    times = pd.date_range("2021-10-31", periods=30, freq="15min", tz="Europe/Oslo").tz_localize(
        None
    )
    whole = pd.Series(np.arange(30.0), times)
    collection = Collection.of({name: whole[random.integers(4) : -1 - name] for name in range(3)})
    rows = collection.complete_rows()
    pd.testing.assert_frame_equal(rows, collection.table.dropna())
    assert collection.label_count == len(collection.table)
    assert rows["0"].is_monotonic_increasing  # the repeated hour keeps its order


def verdict_of(services, **fields):
    return shown_in(ask(services, "screen", replicates=19, **fields)[ids.COMPARE_VERDICT])


def test_the_reader_s_warnings_are_shown(make_services):
    services, table = make_services(), prices("A").astype(object).to_frame().assign(B=prices())
    table.iloc[100:140, 0] = "broken"
    token = services.uploads.keep("a.csv", table.to_csv().encode())
    assert "broken" in " ".join(verdict_of(services, upload=token))


def test_a_question_about_one_series_comes_with_its_answers(make_services):
    services, table = make_services(), prices("A").to_frame().assign(B=prices(seed=1))
    twice = pd.concat([table, table.iloc[-1:] + np.array([0, 1])])
    token = services.uploads.keep("a.csv", twice.to_csv().encode())
    assert "Keep the last" in verdict_of(services, upload=token)
    assert [row["error"] for row in rows_of(services, token, duplicates="last")] == [None, None]


def test_a_second_file_takes_the_options_that_it_asks_for_and_no_others(make_services):
    services, days = make_services(), pd.bdate_range("2024-01-15", periods=80)

    def kept(*values):
        rows = (f"{day:%Y-%m-%d}\t{values[k % 2]}\n" for k, day in enumerate(days))
        return services.uploads.keep("a.csv", ("Date\tClose\n" + "".join(rows)).encode())

    first, asks, plain = kept("1,250", "1,500"), kept("2,250", "2,500"), kept("3.25", "3.5")
    fields = SOURCE_DEFAULTS | {"upload": first, "more": f"{asks},{plain}", "decimal": "comma"}
    series = services.sources.several(fields).collection.series.values()
    assert [each.iloc[0] for each in series] == [1.25, 2.25, 3.25]
    legs = (services.sources.source(fields | {"against": f"file:{t}:"}) for t in (asks, plain))
    assert [each.dataset.against.iloc[0] for each in legs] == [2.25, 3.25]
