"""Work stops when it is told to, and leaves nothing behind."""

import multiprocessing
import signal
import tempfile
import threading
import time

import numpy as np
import pandas as pd
import psutil
import pytest

import gou_core as gou
from benchmarks.harness.processes import Redis, Web, wait_until
from benchmarks.harness.visitor import Visitor
from callbacks.runtime.backends import redis_backend
from callbacks.runtime.config import Config
from callbacks.runtime.limits import Effort
from callbacks.runtime.side_processes import SideProcesses
from gou_core import progress
from gou_core.data.companions import accompanied
from gou_core.data.dataset import Dataset
from gou_core.parallel import map_over_cores
from gou_core.settings.analysis import Settings
from tests.samples import prices


def with_regressors(count):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(601, count)), prices().index)
    return accompanied(Dataset(prices()), {"regressors": table})


def test_the_first_failure_stops_work_that_is_under_way_on_other_cores():
    both = threading.Barrier(2)

    def work(item):
        both.wait(30)
        if item:
            raise gou.InputError("first")
        wait_until(lambda: progress.report(0.0), 30)

    with pytest.raises(gou.InputError, match="first"):
        map_over_cores(work, [0, 1], workers=2)


def test_a_survey_with_many_regressors_counts_as_long():
    plain, many = (Effort.of_a_survey(with_regressors(k), Settings()) for k in (0, 12))
    assert plain.replicates(199) < 1 < many.replicates(199)


def test_a_workbook_is_written_without_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "a full disk"))
    gou.detect(prices()).save_workbook(tmp_path / "a.xlsx")
    assert len(pd.read_excel(tmp_path / "a.xlsx", "Series", engine="openpyxl")) == 601


@pytest.mark.slow
def test_redis_adds_a_key_and_its_lifetime_in_one_command(tmp_path):
    with Redis(tmp_path) as redis:
        backend = redis_backend(redis.url)
        assert [backend.add("job", b"1", 60), backend.add("job", b"2", 60)] == [True, False]
        client = backend._write_client
        assert (backend.get("job"), 0 < client.ttl("gou:job") <= 60) == (b"1", True)
        assert "cmdstat_expire" not in client.info("commandstats")


@pytest.mark.slow
def test_an_abandoned_survey_frees_its_process(tmp_path):
    processes, others = SideProcesses(Config(str(tmp_path))), multiprocessing.active_children()
    processes.start()
    own = [psutil.Process(p.pid) for p in multiprocessing.active_children() if p not in others]
    idle = sum(p.cpu_times().user for p in own)

    def give_up_once_it_runs(_share):
        if sum(p.cpu_times().user for p in own) > idle + 0.5:
            raise TimeoutError

    try:
        with pytest.raises(TimeoutError), progress.listening(give_up_once_it_runs):
            processes.survey(with_regressors(12), {"replicates": 99_999})  # hours of work
        assert processes._pool.submit(abs, -1).result(60) == 1
    finally:
        for process in own:
            process.kill()


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_server_ends_without_finishing_its_jobs(tmp_path, stop):
    fields = {"example": "wti", "tab": "noise", "replicates": 9999, "max_changes": 40}
    limits = {"GOU_MAX_REPLICATES": 9999, "GOU_MAX_JOB_SECONDS": 10**5}
    with Web(tmp_path, **limits) as web:
        visitor = Visitor(web.url)
        wait_until(lambda: visitor.ask("breaks", seconds=1, **fields).share_done, 120)
        family, start = web.family(), time.monotonic()
        family[0].send_signal(stop)
        wait_until(lambda: not web.family(), 30)  # the job would take many minutes
        print(f"It ended after {time.monotonic() - start:.2f} s.")
        _, alive = psutil.wait_procs(family[1:], 30)
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
