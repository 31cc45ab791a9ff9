import threading
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.harness.processes import wait_until
from callbacks.redraw import redrawn
from callbacks.runtime import runner as runner_module
from callbacks.runtime.jobs import expect
from callbacks.runtime.queues import BRIEF, LONG, SERVED_FIRST, THEN
from callbacks.runtime.runner import FUNCTIONS, Pending
from layouts import ids
from tests.runtime.asking import ask


def start(runner, name, *arguments, **more):
    try:
        return runner.value_of(f"page {name} {arguments}", name, arguments, 0.0, **more)
    except Pending:
        return None


@pytest.fixture
def services(make_services):
    return make_services()


@pytest.fixture
def held(services, monkeypatch):
    """The job "held" takes up its thread until it is let go."""
    turns = threading.Semaphore(0)

    def hold(_number, seconds=0):
        expect(seconds)
        return turns.acquire(timeout=30)

    monkeypatch.setitem(FUNCTIONS, "held", hold)
    yield turns
    turns.release(1000)
    # Or its jobs would take the next test's turns.
    wait_until(lambda: not any(map(services.runner.queues.waiting, SERVED_FIRST)))


def fill_the_threads(runner):
    for number in range(1000):
        start(runner, "held", number, queue=THEN)
        time.sleep(0.01)
        if runner.queues.waiting(THEN) >= 20:
            return
    raise AssertionError("No line formed.")


def test_a_first_result_goes_before_the_followers_that_came_earlier(services, held, monkeypatch):
    runner = services.runner
    monkeypatch.setitem(FUNCTIONS, "first", lambda: runner.queues.waiting(THEN))
    fill_the_threads(runner)
    start(runner, "first")
    held.release()
    assert wait_until(lambda: start(runner, "first"), 10) == 20


def test_brief_work_goes_before_the_long_work_that_came_earlier(services, held, monkeypatch):
    runner = services.runner
    monkeypatch.setitem(FUNCTIONS, "brief", lambda: expect(1) or runner.queues.waiting(LONG))
    for number in range(200):
        start(runner, "held", number, 5)
    start(runner, "brief")
    wait_until(lambda: runner.queues.waiting(BRIEF))
    held.release()
    assert wait_until(lambda: start(runner, "brief"), 10) > 100


def test_a_page_in_a_long_line_says_so_and_asks_less_often(services, held):
    services.start()
    services.warm.wait()
    fill_the_threads(services.runner)
    reply = ask(services, "curve", seconds=0, example="nile")
    assert reply[f"{reply.panel}-message"]["children"][0].startswith("The server is busy")
    assert reply.seconds_to_wait > 0.5
    held.release(1000)
    assert ask(services, "curve", example="nile").state == "ready"


def test_a_job_is_not_lost_by_waiting_in_line(services, held, monkeypatch):
    monkeypatch.setattr(runner_module, "_UNTOUCHED", 0.5)
    monkeypatch.setattr(runner_module, "_ONE_LOSS_SECONDS", 0)
    runner = services.runner
    fill_the_threads(runner)
    for _ in range(100):  # four times as long as an untouched job lives
        start(runner, "held", "last", queue=THEN)
        time.sleep(0.02)
    assert runner.queues.waiting(THEN) == 21


def patched(figure, patch):
    """As Dash documents its operations."""
    if isinstance(patch, dict) and "operations" not in patch:
        return patch
    figure = figure | {"data": list(figure["data"])}
    for each in (patch if isinstance(patch, dict) else patch.to_plotly_json())["operations"]:
        if each["operation"] == "Delete":
            del figure["data"][each["location"][1]]
        elif each["operation"] == "Insert":
            figure["data"].insert(each["params"]["index"], each["params"]["value"])
        else:
            figure[each["location"][0]] = each["params"]["value"]
    return figure


@given(st.lists(st.integers(0, 5)), st.lists(st.integers(0, 5)))
def test_a_patch_turns_any_chart_into_the_next(before, after):
    old, new = ({"data": [{"y": k} for k in ks], "layout": {"of": ks}} for ks in (before, after))
    assert patched(old, redrawn(new, redrawn(old, None)[1])[0]) == new


def test_another_h_does_not_send_the_series_again(services):
    first = ask(services, "fit", example="wti", min_length=63)
    stores = {ids.SHOWN_DETAILS: first[ids.SHOWN_DETAILS]["data"]}
    whole, patch = (
        ask(services, "fit", known, example="wti", min_length=300)[ids.SERIES_CHART]["figure"]
        for known in ({}, stores)
    )
    assert patched(first[ids.SERIES_CHART]["figure"], patch) == whole
    assert len(str(patch)) < len(str(whole)) / 5
