import threading
import time

import pytest

from benchmarks.harness.processes import wait_until
from callbacks.runtime import jobs
from callbacks.runtime.store import UnavailableError
from callbacks.runtime.work import Work
from gou_core import progress


class Gate:
    """A task that reports progress until it is let through, and notes what became of it."""

    def __init__(self):
        self.open = threading.Event()
        self.started, self.stopped = [], []

    def __call__(self, _services, arguments):
        def finish():
            self.started.append(arguments["name"])
            try:
                while not self.open.wait(0.01):
                    progress.report(0.25)
            except Exception:
                self.stopped.append(arguments["name"])
                raise
            return {"name": arguments["name"]}

        return Work(finish, arguments.get("seconds", 5))


@pytest.fixture
def gate():
    gate = Gate()
    yield gate
    gate.open.set()


def until_done(runner, *question):
    return wait_until(lambda: "pending" not in (answer := runner.ask(*question)) and answer)


def test_a_long_job_reports_progress_and_identical_requests_share_it(make_services, gate):
    runner = make_services({"gate": gate}).runner
    for slot in "abc":
        wait_until(
            lambda slot=slot: runner.ask(slot, "gate", {"name": "x"}, 0.01) == {"pending": 0.25}
        )
    gate.open.set()
    assert [until_done(runner, slot, "gate", {"name": "x"}) for slot in "abcd"] == [
        {"name": "x"}
    ] * 4
    assert gate.started == ["x"]


def test_a_newer_request_stops_the_older_unless_someone_else_wants_it(make_services, gate):
    runner = make_services({"gate": gate}).runner
    for slot, name in [("a", "own"), ("b", "shared"), ("c", "shared")]:
        runner.ask(slot, "gate", {"name": name}, 0)
    wait_until(lambda: len(gate.started) == 2)
    runner.cancel("b")
    runner.ask("a", "gate", {"name": "newer"}, 0)
    wait_until(lambda: gate.stopped and "newer" in gate.started)
    time.sleep(0.2)
    assert gate.stopped == ["own"]
    runner.cancel("c")
    assert wait_until(lambda: gate.stopped[1:]) == ["shared"]


def test_a_job_that_nobody_polls_stops(make_services, gate, monkeypatch):
    monkeypatch.setattr(jobs, "_UNPOLLED", 1)
    make_services({"gate": gate}).runner.ask("closed tab", "gate", {"name": "x"}, 0)
    assert wait_until(lambda: gate.stopped) == ["x"]


def test_long_jobs_do_not_stall_a_short_one(make_services, gate):
    runner = make_services({"gate": gate, "short": lambda *_: Work(lambda: {"done": True})}).runner
    for number in range(100):
        runner.ask(f"slot {number}", "gate", {"name": number}, 0)
    assert until_done(runner, "other", "short", {}) == {"done": True}
    assert not gate.open.is_set()


def test_jobs_in_parts_take_turns(make_services):
    order = []

    def in_parts(_services, arguments):
        parts = [lambda: (time.sleep(0.01), order.append(arguments["name"]))] * arguments["parts"]
        return Work(lambda: {"parts": order.count(arguments["name"])}, 5, parts)

    runner = make_services({"parts": in_parts}).runner
    runner.ask("a", "parts", {"name": "large", "parts": 100_000}, 0.05)
    assert until_done(runner, "b", "parts", {"name": "small", "parts": 7}) == {"parts": 7}
    assert 0 < order.count("large") < 100_000
    runner.cancel("a")


def test_a_crash_is_an_error_and_its_log_holds_no_data(make_services, caplog):
    def crash(_services, arguments):
        return Work(lambda: {"value": float(arguments)})

    secret = "confidential"
    error = until_done(make_services({"crash": crash}).runner, "a", "crash", secret)["error"]
    assert error["retry"]
    assert "ValueError raised at" in caplog.text
    assert secret not in caplog.text + error["message"]


def test_a_full_queue_turns_work_away(make_services, gate):
    runner = make_services({"gate": gate}, max_queue=2).runner

    def fill():
        for number in range(500):
            runner.ask(f"slot {number}", "gate", {"name": number, "seconds": 0}, 0)

    with pytest.raises(UnavailableError, match="GOU_MAX_QUEUE"):
        fill()


def test_a_job_that_far_outruns_its_estimate_is_stopped(make_services, gate):
    runner = make_services({"gate": gate}, max_job_seconds=0.01).runner
    answer = until_done(runner, "a", "gate", {"name": "x", "seconds": 0})
    assert "GOU_MAX_JOB_SECONDS" in answer["error"]["message"]
    assert gate.stopped == ["x"]
