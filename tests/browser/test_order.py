"""The newest request wins, in whatever order the answers come."""

from functools import partial

import pytest
from playwright.sync_api import expect

from app import server
from tests.browser.conftest import WTI

pytestmark = pytest.mark.slow


def answered_backwards(app, output, changes):
    """Holds back the calls for an output, then lets the newest through first."""
    held, answers = [], []

    def hold(route):
        if not answers and output in route.request.post_data_json["output"]:
            held.append(route)
        else:
            route.continue_()

    app.page.route("**/_dash-update-component*", hold)
    for count, change in enumerate(changes, 1):
        change()
        for _ in range(400):
            if len(held) >= count:
                break
            app.page.wait_for_timeout(50)
    assert len(held) >= len(changes)
    while len(answers) < len(held):
        answers.append(held[len(answers)].fetch())
    for route, answer in zip(held[::-1], answers[::-1], strict=True):
        route.fulfill(response=answer)
        app.page.wait_for_timeout(500)
    return app.settle()


def said(app, panel):
    return app.verdict, app.page.locator(f'[data-status="{panel}"]').get_attribute("data-state")


@pytest.mark.parametrize(
    ("path", "panel", "label", "older", "newer"),
    [
        (WTI, "fit", "Shortest regime h", "63", "2000"),
        (WTI, "fit", "From", "2030", "2005"),
        ("/monitor?start=2000", "monitor", "Watch since", "2005", "2010"),
    ],
)
def test_a_late_answer_does_not_replace_a_newer_one(visit, path, panel, label, older, newer):
    app = visit(path)
    first, second = (said(app.type(label, text), panel) for text in (older, newer))
    assert first != second

    typing = [partial(app.control(label).fill, text) for text in (older, newer)]
    answered_backwards(app, f"{panel}-message", typing)
    assert said(app, panel) == second
    expect(app.page.locator("[aria-invalid=true]")).to_have_count(0)


def test_no_callback_on_the_server_has_a_varying_number_of_outputs():
    """Dash's renderer keeps the overtaken calls of such a callback, and shows their answers."""
    callbacks = server.test_client().get("_dash-dependencies").get_json()
    varying = [
        each["output"]
        for each in callbacks
        if not each["clientside_function"] and '["ALL"]' in each["output"]
    ]
    assert [output for output in varying if "preset" not in output] == []  # a page has one at most


def test_pause_is_heard_when_a_frame_of_the_replay_comes_with_it(visit):
    app = visit("/monitor?since=2010")
    app.click("Replay", settle=False).shows("This is a replay")
    app.page.evaluate(
        """() => {
            gou.setProps("monitor-shown", {data: {replay: "0"}});
            document.getElementById("replay-button").click();
        }"""
    )
    assert "replay" in app.settle().fields
    app.shows("Replay")


def test_a_result_does_not_undo_a_move_of_the_slider_made_while_it_is_drawn(visit):
    app = visit()
    app.page.evaluate(
        """() => {
            const draw = gou.afterDrawing;
            gou.afterDrawing = (...values) => {
                gou.afterDrawing = draw;
                gou.setProps("h-slider", {value: 3});
                return draw(...values);
            };
        }"""
    )
    app.type("Shortest regime h", 200)
    assert app.control("Shortest regime h").input_value() == "20"
    thumb = app.page.locator("#h-slider [role=slider]")
    expect(thumb).to_have_attribute("aria-valuetext", "20")
    app.type("Shortest regime h", 300)
    expect(thumb).to_have_attribute("aria-valuetext", "300")
