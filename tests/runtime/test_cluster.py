"""Two web processes, a real Redis and real workers, all on loopback."""

import base64
import io
import json
import shutil
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest
import redis

import gou_core as gou
from benchmarks.harness.processes import Redis, Web, Worker, wait_until
from benchmarks.harness.visitor import Visitor
from callbacks.runtime.cluster import CeleryQueues
from callbacks.runtime.queues import LONG, LONG_NICENESS
from tests.runtime.asking import csv_of, right_dates
from tests.samples import prices

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("install redis-server")
    scratch = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:
        server = stack.enter_context(Redis(scratch))
        webs = [
            stack.enter_context(
                Web(scratch, GOU_REDIS_URL=server.url, GOU_CACHE_DIR=scratch / name)
            )
            for name in "ab"
        ]
        workers = [stack.enter_context(Worker(scratch, server)) for _ in range(2)]
        client = redis.Redis.from_url(server.url)
        wait_until(lambda: client.zcard("gou:workers") == 4)
        yield SimpleNamespace(redis=server, client=client, webs=webs, workers=workers)


def answered(ask, *arguments, **fields):
    """As on the page, a server that is unavailable is asked again."""
    return wait_until(
        lambda: (reply := ask(*arguments, **fields)).state != "unavailable" and reply, 120
    )


def runs_in(reply):
    return pd.read_csv(io.BytesIO(reply.file)).loc[:, :"scenario"].iloc[:, :-1]


def cpu_seconds(worker):
    return sum(process.cpu_times().user for process in worker.family())


def test_a_file_uploaded_to_one_web_process_opens_and_is_deleted_on_another(cluster):
    one, other = (Visitor(web.url) for web in cluster.webs)
    token = one.upload(csv_of())["token"]
    assert other.ask("fit", upload=token).change_dates == right_dates()
    assert not any(web.cache.exists() for web in cluster.webs)
    assert all(
        cluster.client.ttl(key) > 0 for key in cluster.client.keys("gou:*") if key != b"gou:workers"
    )

    assert other.ask("opening", {"uploaded": {"delete": 1}}, upload=token).state == "ready"
    assert "no longer has" in one.ask("fit", upload=token).message
    assert cluster.client.keys("gou:upload:*") == []


def test_a_screen_splits_across_workers_and_gives_the_same_numbers(cluster):
    table = pd.concat([prices(f"S{k}", (50, 50 + k % 3), k) for k in range(30)], axis=1)
    visitor = Visitor(cluster.webs[0].url)
    token = visitor.upload(table.to_csv().encode())["token"]
    before = [cpu_seconds(worker) for worker in cluster.workers]
    rows = visitor.ask("screen", upload=token)["compare-grid"]["rowData"]
    spent = [cpu_seconds(each) - start for each, start in zip(cluster.workers, before, strict=True)]
    assert min(spent) > 0.15 * sum(spent)
    assert [row["q_value"] for row in rows] == gou.screen(table)["q_value"].tolist()
    visitor.ask("opening", {"uploaded": {"delete": 1}}, upload=token)


def test_studies_and_calibration_split_across_workers_and_give_the_same_numbers(cluster):
    visitor = Visitor(cluster.webs[0].url)
    before = [cpu_seconds(worker) for worker in cluster.workers]
    runs = runs_in(visitor.study_runs(runs=600, durations=20))
    spent = [
        cpu_seconds(worker) - start for worker, start in zip(cluster.workers, before, strict=True)
    ]
    assert min(spent) > 0.1 * sum(spent)
    pd.testing.assert_frame_equal(runs, gou.monte_carlo("case1", 600, durations=[20]).runs)

    test = gou.detect(gou.load_example("wti"), log=True).significance()
    _, finding, _ = visitor.ask("tab", example="wti", tab="noise")["tab-noise"]["children"]
    assert finding["props"]["children"][0] == test.summary()


def test_a_worker_killed_mid_job_loses_nothing(cluster):
    visitor, asked = Visitor(cluster.webs[0].url), {"runs": 600, "durations": 20, "seed": 1}
    wait_until(lambda: visitor.study_runs(seconds=0, **asked).share_done > 0)
    cluster.workers[0].kill()
    runs = runs_in(Visitor(cluster.webs[1].url).study_runs(**asked))
    cluster.workers[0].start()
    pd.testing.assert_frame_equal(runs, gou.monte_carlo("case1", 600, durations=[20], seed=1).runs)


def test_with_no_worker_the_page_says_so_and_messages_wait_as_json(cluster):
    visitor = Visitor(cluster.webs[0].url)
    for worker in cluster.workers:
        family = worker.family()
        family[0].kill()  # the rest must follow by themselves
        assert wait_until(
            lambda family=family: all(
                not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in family
            )
        )
    assert "No worker is running" in visitor.ask("fit", example="tbill").message
    waiting = json.loads(cluster.client.lindex("gou-quick", 0))
    assert waiting["content-type"] == "application/json"
    assert json.loads(base64.b64decode(waiting["body"]))[0][0]["arguments"][0]["example"] == "tbill"

    cluster.workers[0].start()
    assert answered(visitor.ask, "fit", example="tbill").state == "ready"


def test_redis_down_is_a_message_and_everything_works_when_it_is_back(cluster):
    visitor = Visitor(cluster.webs[0].url)
    token = visitor.upload(csv_of())["token"]
    asked = {"runs": 400, "durations": 20, "seed": 2}
    wait_until(lambda: visitor.study_runs(seconds=0, **asked).share_done)
    cluster.redis.kill()
    assert "not answering" in visitor.ask("fit", upload=token).message
    assert "Drop the file again" in visitor.upload(csv_of())["error"]

    cluster.redis.start()
    assert "no longer has" in answered(visitor.ask, "fit", upload=token).message
    token = visitor.upload(csv_of())["token"]
    assert answered(visitor.ask, "fit", upload=token).change_dates == right_dates()
    assert len(runs_in(answered(visitor.study_runs, **asked))) == 400
    assert not any(token in process.log.read_text() for process in cluster.webs + cluster.workers)


def test_a_worker_that_takes_up_a_step_while_redis_is_down_goes_on_afterwards(cluster):
    """With one process, the one step that it holds in reserve is all that it may hold."""
    visitor, worker = Visitor(cluster.webs[0].url), cluster.workers[0]
    cluster.workers[1].kill()

    def under_way():
        reply = visitor.ask("study", seconds=0, runs=4000, durations=20)
        return reply.state == "busy" and reply.share_done

    (process,) = (p for p in worker.family() if p.nice() == LONG_NICENESS and not p.children())

    def frozen_within_a_step():
        """Of the job's parts, one is then under way and one in reserve."""
        process.suspend()
        time.sleep(0.05)
        if cluster.client.llen(LONG) == CeleryQueues.parts_at_once - 2:
            return True
        return process.resume()

    wait_until(under_way)
    wait_until(frozen_within_a_step)
    lost = worker.log.read_text().count("A step was lost")
    cluster.redis.kill()
    process.resume()
    wait_until(lambda: worker.log.read_text().count("A step was lost") == lost + 2)
    cluster.redis.start()
    assert wait_until(under_way, 30)
