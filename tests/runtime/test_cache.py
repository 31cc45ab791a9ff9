import errno
import gc
import os
import shutil
import stat
import tempfile
import time
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from benchmarks.harness.processes import wait_until
from callbacks.runtime import sources
from callbacks.runtime.backends import FolderBackend
from callbacks.runtime.config import Config
from callbacks.runtime.memory import Memory
from gou_core.changes import present_state
from gou_core.data.dataset import Dataset
from gou_core.forecasting.running import learnt_from
from gou_core.inference import calibration
from gou_core.search import problem
from tests.runtime.asking import ask, csv_of, right_dates
from tests.samples import prices

GONE = "no longer has the uploaded file"


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_another_m_and_another_process_reuse_the_search(make_services, monkeypatch):
    first, second = make_services(), make_services()
    second.start()
    second.warm.wait()
    token = first.uploads.keep("a.csv", csv_of())
    for panel in ("curve", "tab"):
        ask(first, panel, upload=token, tab="noise")
    for penalty in ("aic", "calibrated"):
        ask(first, "fit", upload=token, penalty=penalty)
    expected = [
        right_dates(n_changes=4),
        right_dates(penalty="aic"),
        right_dates(penalty="calibrated"),
    ]
    for module, name in [
        (problem, "neighbourhood_search"),
        (problem, "penalised_search"),
        (calibration, "simulate_null"),
    ]:
        monkeypatch.setattr(module, name, lambda *_: 1 / 0)
    # "Now" searches the residuals for spells.
    monkeypatch.setattr(present_state, "spells", lambda _: [])

    same_data = second.uploads.keep("b.csv", csv_of())
    asked = [{"changes": "count", "n_changes": 4}, {"penalty": "aic"}, {"penalty": "calibrated"}]
    assert [
        ask(second, "fit", upload=same_data, **fields).change_dates for fields in asked
    ] == expected


def test_series_that_differ_in_one_value_share_no_result(make_services):
    services, spiked = make_services(), prices()
    spiked.iloc[300] *= 3
    plain, other = (services.uploads.keep("a.csv", s.to_csv().encode()) for s in (prices(), spiked))
    assert ask(services, "fit", upload=plain, keep_bad_values="yes").change_dates == right_dates()
    assert ask(services, "fit", upload=other, keep_bad_values="yes").change_dates != right_dates()


def test_only_its_token_reaches_an_upload_and_deleting_removes_only_that_one(
    make_services, tmp_path
):
    services = make_services()
    mine = services.uploads.keep("mine.csv", csv_of())
    assert ask(services, "fit", upload=mine).change_dates == right_dates()
    content_hash = Dataset(prices()).hash
    for guess in (content_hash, content_hash[:32], f"../{mine}", mine + "\n"):
        assert GONE in ask(services, "fit", upload=guess).message

    theirs = services.uploads.keep("theirs.csv", csv_of())
    assert ask(services, "opening", {"uploaded": {"delete": 1}}, upload=mine).state == "ready"
    assert GONE in ask(services, "fit", upload=mine).message
    stored = b"".join(path.read_bytes() for path in files(tmp_path))
    assert stored.count(csv_of()) == 1
    assert prices().to_numpy().tobytes() not in stored
    assert b"mine.csv" not in stored
    assert ask(services, "fit", upload=theirs).change_dates == right_dates()


def test_the_folder_is_private(make_services, tmp_path):
    make_services().uploads.keep("a.csv", csv_of())
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*")} == {0o700, 0o600}


def test_old_uploads_are_really_removed(make_services, tmp_path):
    services = make_services(cache_hours=1 / 3600)
    token = services.uploads.keep("a.csv", csv_of())
    assert files(tmp_path)
    services.start()
    wait_until(lambda: not files(tmp_path))
    assert GONE in ask(services, "fit", upload=token).message


def test_the_oldest_files_go_when_the_cache_is_over_its_bytes(tmp_path):
    backend = FolderBackend(Config(cache_dir=str(tmp_path), cache_mb=1))
    for number in range(12):
        backend.set(f"key {number}", bytes(200_000), 60)
        time.sleep(0.01)
    assert sum(path.stat().st_size for path in files(tmp_path)) <= 1024**2
    assert [bool(backend.get(f"key {number}")) for number in (0, 11)] == [False, True]


def test_memory_keeps_what_was_used_last():
    memory = Memory(capacity=4)
    memory.set("a", b"12", 60)
    memory.set("b", b"34", 60)
    memory.get("a")
    memory.set("c", b"56", 60)
    assert [memory.get(key) for key in "abc"] == [b"12", None, b"56"]
    memory.set("large", b"123456", 60)
    assert [memory.get(key) for key in ("a", "large")] == [None, b"123456"]


@pytest.mark.parametrize("n", [5000, 300_000])
def test_a_kept_outlook_counts_for_the_memory_that_it_takes(n):
    def learn():
        dates = pd.date_range("2000", periods=n, freq="h")
        x = pd.Series(np.random.default_rng(0).normal(size=n).cumsum(), dates)
        return learnt_from(Dataset(x), {})

    learn()
    tracemalloc.start()
    learnt = learn()
    gc.collect()
    taken = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0.8 < sources._bytes_of(learnt) / taken < 2


def flip_a_byte(paths):
    for path in paths:
        content = bytearray(path.read_bytes())
        content[-2] ^= 1
        path.write_bytes(content)


def cut_short(paths):
    for path in paths:
        path.write_bytes(path.read_bytes()[:2])


def swap(paths):
    contents = [path.read_bytes() for path in paths]
    for path, content in zip(paths, contents[1:] + contents[:1], strict=True):
        path.write_bytes(content)


def remove_folder(paths):
    shutil.rmtree(paths[0].parent)


@pytest.mark.parametrize("damage", [flip_a_byte, cut_short, swap, remove_folder])
def test_a_damaged_cache_gives_a_recomputed_result_or_asks_for_the_file(
    make_services, tmp_path, damage
):
    services = make_services()
    tokens = [services.uploads.keep("a.csv", csv_of(seed)) for seed in (0, 1)]
    example = ask(services, "fit", example="brent", min_length=12).change_dates
    for token in tokens:
        ask(services, "fit", upload=token)
    damage(files(tmp_path))

    for each in (services, make_services()):
        assert (
            ask(each, "fit", {"width": 500}, example="brent", min_length=12).change_dates == example
        )
        for token in tokens:
            assert GONE in ask(each, "fit", upload=token).message
        assert (
            ask(each, "fit", upload=each.uploads.keep("a.csv", csv_of())).change_dates
            == right_dates()
        )


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS], ids=["full", "read-only"])
def test_a_cache_that_cannot_be_written_falls_back_to_memory(
    make_services, monkeypatch, tmp_path, code
):
    def refuse(**_options):
        raise OSError(code, os.strerror(code))

    services = make_services()
    monkeypatch.setattr(tempfile, "mkstemp", refuse)
    token = services.uploads.keep("a.csv", csv_of())
    assert ask(services, "fit", upload=token, penalty="calibrated").change_dates == right_dates(
        penalty="calibrated"
    )
    assert files(tmp_path) == []


def test_a_cache_folder_that_cannot_exist_falls_back_to_memory(make_services, tmp_path):
    (tmp_path / "a file").touch()
    services = make_services(cache_dir=str(tmp_path / "a file" / "cache"))
    assert (
        ask(services, "fit", upload=services.uploads.keep("a.csv", csv_of())).change_dates
        == right_dates()
    )


def test_a_process_forgets_an_upload_that_another_one_has_deleted(make_services):
    worker, web = make_services(), make_services()
    token = web.uploads.keep("prices.csv", prices().to_csv().encode())
    assert ask(worker, "fit", upload=token).state == "ready"
    worker.sources.sweep()
    assert worker.sources._memory.names()
    web.uploads.delete(token)
    worker.sources.sweep()
    assert worker.sources._memory.names() == []
