"""A Dash callback whose work may be slow, refused or cancelled, and whose panel says so."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import dash_mantine_components as dmc
from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    html,
    no_update,
)

from callbacks.runtime.errors import CRASHED, UnavailableError, log_crash
from callbacks.runtime.jobs import subscribed
from callbacks.runtime.runner import Pending
from callbacks.runtime.services import services
from gou_core.errors import InputError
from gou_core.formats.links.analysis import field_at_fault
from layouts import ids
from layouts.controls import options
from layouts.panel import Panel
from layouts.parts import Component, setter

_POLL_MS, _RETRY_MS = 60, 2000
_LONGEST_POLL_MS, _LONGEST_IN_LINE_MS = 300, 5000
_JOB_MS = 30  # about what a short job takes on a busy server
_IN_LINE = "The server is busy. This is waiting for its turn."
_MOST_BUTTONS = 8

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass
class Refusal(Exception):
    """An error with further advice, and with values for the outputs all the same."""

    error: InputError
    advice: Sequence[Component] = ()
    outputs: Sequence[Any] | None = None


@dataclass
class _Status:
    state: str
    message: list[Component] = field(default_factory=list)
    share_done: float = 0.0
    again_in_ms: int = 0
    error: dict[str, str | None] | None = None


def panel_callback(panel: Panel, *dependencies: Any, **more: Any) -> Callable[[Function], Function]:
    """`dash.callback`, for a function that calls a `job` or may raise an `InputError`.

    The function returns a value for each Output. It is not called while its first argument is None.
    While its job is pending the panel's timer calls it again, and the outputs stay as they are.
    """
    outputs = [each for each in dependencies if isinstance(each, Output)]
    inputs = [each for each in dependencies if not isinstance(each, Output)]
    status_outputs = {
        "state": Output(panel.status_id, "data-state"),
        "busy": Output(panel.status_id, "aria-busy"),
        "message": Output(panel.id("message"), "children"),
        "share_done": Output(panel.id("progress"), "value"),
        "retry_label": Output(panel.id("retry"), "children"),
        "cancel_clicks": Output(panel.id("cancel"), "n_clicks"),
        "wait": Output(panel.id("timer"), "interval"),
        "last_tick": Output(panel.id("timer"), "max_intervals"),
        "error": Output(panel.id("error"), "data"),
    }
    status_inputs = {
        "ticks": Input(panel.id("timer"), "n_intervals"),
        "cancel_clicks": Input(panel.id("cancel"), "n_clicks"),
        "retry_clicks": Input(panel.id("retry"), "n_clicks"),
        "state": State(panel.status_id, "data-state"),
        "visit": State(ids.VISIT, "data"),
    }

    def register(function: Function) -> Function:
        @callback(
            output={"values": outputs, "status": status_outputs},
            inputs={"arguments": inputs, "before": status_inputs},
            **more,
        )
        def update(arguments: list[Any], before: dict[str, Any]) -> dict[str, Any]:
            # A tick can overtake the click on Cancel, or come just after its answer.
            own_triggers = {panel.id("cancel"), panel.id("timer")}
            is_cancelled = bool(before["cancel_clicks"]) or before["state"] == "cancelled"
            triggers = list(ctx.triggered_prop_ids.values())
            is_own = bool(triggers) and all(str(each) in own_triggers for each in triggers)
            cancels = is_cancelled and is_own
            subscriber = f"{str(before['visit'])[:32]}:{panel.name}"
            values, status = _attempt(panel, function, arguments, subscriber, cancels)
            unchanged: dict[str, Any] = dict.fromkeys(status_outputs, no_update)
            return {
                "values": [no_update] * len(outputs) if values is None else list(values),
                "status": unchanged | _status_changes(status, before),
            }

        return function

    return register


# In the browser, since Dash shows the late answer to an overtaken call that has an ALL output.
clientside_callback(
    ClientsideFunction("gou", "copyToAll"),
    *(Output(ids.panel_result(MATCH, ALL), mark) for mark in ("data-state", "aria-busy")),
    *(Input(ids.panel_status(MATCH), mark) for mark in ("data-state", "aria-busy")),
    prevent_initial_call=True,
)


def _attempt(
    panel: Panel, function: Callable[..., Any], arguments: list[Any], subscriber: str, cancels: bool
) -> tuple[Sequence[Any] | None, _Status]:
    try:
        if cancels:
            services().runner.cancel(subscriber)
            return None, _Status("cancelled", [html.Span("Cancelled.")])
        with subscribed(subscriber, panel.follows):
            return (None if arguments[0] is None else function(*arguments)), _Status("ready")
    except Pending as pending:
        return pending.outputs, _busy(panel, pending)
    except InputError as error:
        return None, _refused(error, arguments[0])
    except Refusal as refusal:
        return refusal.outputs, _refused(refusal.error, arguments[0], *refusal.advice)
    except UnavailableError as error:
        message = [_alert(f"{error} The page keeps trying.")]
        return None, _Status("unavailable", message, again_in_ms=_RETRY_MS)
    except Exception as error:
        log_crash(error)
        return None, _Status("crashed", [_alert(CRASHED)])


def _busy(panel: Panel, pending: Pending) -> _Status:
    """The longer the wait or the line, the less often a page asks: asking is work too."""
    text, again_in_ms = panel.working, min(50 * pending.waited, _LONGEST_POLL_MS)
    if not services().warm.is_set():
        text = "Compiling the search. This happens only once."
    elif not pending.share_done and (wait_ms := _JOB_MS * pending.in_line) > _LONGEST_POLL_MS:
        text, again_in_ms = _IN_LINE, min(max(wait_ms, 300 * pending.waited), _LONGEST_IN_LINE_MS)
    return _Status("busy", [text], pending.share_done, max(round(again_in_ms), _POLL_MS))


def _refused(error: InputError, fields: Any, *advice: Component) -> _Status:
    name = field_at_fault(error.setting, fields if isinstance(fields, dict) else {})
    choices = dict(getattr(error, "choices", ()))
    ways = [setter(label, {str(name): value}, "") for value, label in choices.items()]
    if len(ways) > _MOST_BUTTONS:
        menu = {"id": ids.named("answer", name), "aria-label": "Choices", "placeholder": "Choose"}
        ways = [dmc.Select(data=options(choices), searchable=True, size="xs", **menu)]
    message = [_alert(str(error)), *ways, *advice]
    return _Status("refused", message, error={"field": name, "message": str(error)})


def _alert(text: str) -> Component:
    return html.Span(text, role="alert")


def _status_changes(status: _Status, before: dict[str, Any]) -> dict[str, Any]:
    """Only what may have changed, since each output costs the browser a pass over the page."""
    changes: dict[str, Any] = {}
    if before["state"] != status.state:
        changes["state"] = status.state
        changes["busy"] = str(bool(status.again_in_ms)).lower()
    elif status.state == "ready":
        return changes
    if status.error or before["state"] == "refused":
        changes["error"] = status.error
    if before["cancel_clicks"]:
        changes["cancel_clicks"] = 0
    return changes | {
        "message": status.message,
        "share_done": str(status.share_done) if status.share_done else None,
        "retry_label": "Run it again" if status.state == "cancelled" else "Try again",
        "wait": status.again_in_ms or no_update,
        "last_tick": (before["ticks"] or 0) + 1 if status.again_in_ms else 0,
    }
