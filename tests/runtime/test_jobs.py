import threading
import time
from functools import partial

import pytest

from benchmarks.harness.processes import wait_until
from callbacks.runtime import runner as runner_module
from callbacks.runtime.errors import CrashError, UnavailableError
from callbacks.runtime.jobs import expect
from callbacks.runtime.runner import FUNCTIONS, Pending
from gou_core import InputError, progress


class Gate:
    """A job that reports progress until it is let through, and notes what became of it."""

    def __init__(self):
        self.open = threading.Event()
        self.started, self.stopped = [], []

    def __call__(self, name, seconds=5):
        expect(seconds)
        self.started.append(name)
        try:
            while not self.open.wait(0.01):
                progress.report(0.25)
        except Exception:
            self.stopped.append(name)
            raise
        return name


@pytest.fixture
def register(monkeypatch):
    return partial(monkeypatch.setitem, FUNCTIONS)


@pytest.fixture
def gate(register):
    gate = Gate()
    register("gate", gate)
    yield gate
    gate.open.set()


def poll(runner, subscriber, function, *arguments, patience=0.0):
    """The value in a list, or the share done."""
    try:
        return [runner.value_of(subscriber, function, arguments, patience)]
    except Pending as pending:
        return pending.share_done


def until_done(runner, *call):
    return wait_until(lambda: isinstance(found := poll(runner, *call), list) and found, 20)[0]


def test_a_long_job_reports_progress_and_equal_calls_share_it(make_services, gate):
    runner = make_services().runner
    for subscriber in "abc":
        wait_until(lambda subscriber=subscriber: poll(runner, subscriber, "gate", "x") == 0.25)
    gate.open.set()
    assert [until_done(runner, subscriber, "gate", "x") for subscriber in "abcd"] == ["x"] * 4
    assert gate.started == ["x"]


def test_a_newer_call_stops_the_older_unless_someone_else_wants_it(make_services, gate):
    runner = make_services().runner
    for subscriber, name in [("a", "own"), ("b", "shared"), ("c", "shared")]:
        poll(runner, subscriber, "gate", name)
    wait_until(lambda: len(gate.started) == 2)
    runner.cancel("b")
    poll(runner, "a", "gate", "newer")
    wait_until(lambda: gate.stopped and "newer" in gate.started)
    time.sleep(0.2)
    assert gate.stopped == ["own"]
    runner.cancel("c")
    assert wait_until(lambda: gate.stopped[1:]) == ["shared"]


def test_a_job_that_nobody_polls_stops(make_services, gate, monkeypatch):
    monkeypatch.setattr(runner_module, "_UNPOLLED", 1)
    poll(make_services().runner, "closed tab", "gate", "x")
    assert wait_until(lambda: gate.stopped) == ["x"]


def test_a_job_that_no_worker_takes_up_ends_in_an_error(make_services, gate, monkeypatch):
    monkeypatch.setattr(runner_module, "_UNTOUCHED", 0.3)
    monkeypatch.setattr(runner_module, "_ONE_LOSS_SECONDS", 0)
    runner = make_services().runner
    monkeypatch.setattr(runner.queues, "send", lambda *_: None)
    with pytest.raises(InputError, match="stopped three times"):
        until_done(runner, "a", "gate", "x")


def test_a_job_that_a_busy_worker_holds_in_reserve_is_not_lost(make_services, gate, monkeypatch):
    monkeypatch.setattr(runner_module, "_UNTOUCHED", 0.3)
    runner, reserved = make_services().runner, []
    poll(runner, "first", "gate", "a")
    wait_until(lambda: "a" in gate.started)
    monkeypatch.setattr(runner.queues, "send", lambda *sent: reserved.append(sent))
    for _ in range(20):
        poll(runner, "first", "gate", "a")
        poll(runner, "second", "gate", "b", patience=0.05)
    assert len(reserved) == 1


def test_a_worker_whose_processes_fall_silent_one_by_one_is_one_loss(
    make_services, gate, monkeypatch
):
    runner, names = make_services().runner, list("abcde")
    monkeypatch.setattr(runner.queues, "workers", lambda: list(names))
    while names:
        for _ in range(2):
            with pytest.raises(runner_module.Pending):
                runner.value_of("page", "gate", ["x"], 0)
        names.pop()


def test_a_short_job_overtakes_long_ones_that_fill_their_queue(make_services, gate, register):
    runner = make_services().runner
    register("short", lambda: (len(gate.started), len(gate.stopped)))
    for number in range(100):
        poll(runner, f"page {number}", "gate", number)
    wait_until(lambda: gate.started)
    started, stopped = until_done(runner, "other", "short")
    assert started < 100
    assert stopped == 0


def test_jobs_in_parts_take_turns(make_services, register):
    order = []

    def in_parts(name, count):
        expect(5, [lambda: (time.sleep(0.01), order.append(name))] * count)
        return order.count(name)

    register("parts", in_parts)
    runner = make_services().runner
    poll(runner, "a", "parts", "large", 100_000, patience=0.05)
    assert until_done(runner, "b", "parts", "small", 7) == 7
    assert 0 < order.count("large") < 100_000
    runner.cancel("a")


def test_a_job_ends_when_another_has_done_its_parts_meanwhile(make_services, register):
    done = []
    register("parts", lambda: expect(5, [] if done else [partial(done.append, 1)] * 9) or "whole")
    assert until_done(make_services().runner, "a", "parts") == "whole"


def test_a_crash_is_an_error_and_its_log_holds_no_data(make_services, register, caplog):
    register("crash", float)
    secret = "confidential"
    with pytest.raises(CrashError) as crash:
        until_done(make_services().runner, "a", "crash", secret)
    assert "ValueError raised at" in caplog.text
    assert secret not in caplog.text + str(crash.value)


def test_a_full_queue_turns_work_away(make_services, gate):
    runner = make_services(max_queue=2).runner
    with pytest.raises(UnavailableError, match="GOU_MAX_QUEUE"):
        [poll(runner, f"page {number}", "gate", number, 0) for number in range(500)]


def test_a_job_that_far_outruns_its_estimate_is_stopped(make_services, gate):
    with pytest.raises(InputError, match="GOU_MAX_JOB_SECONDS"):
        until_done(make_services(max_job_seconds=0.01).runner, "a", "gate", "x", 0)
    assert gate.stopped == ["x"]
