"""All that a callback needs to know of jobs: `job`, `expect`, `meanwhile` and `subscribed`."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec

from callbacks.runtime import runner
from callbacks.runtime.queues import QUICK, THEN
from callbacks.runtime.services import services
from gou_core.errors import InputError
from gou_core.formats.links.analysis import tokens_in

_LONGEST_ARGUMENTS = 50_000

Arguments = ParamSpec("Arguments")

_subscriber: ContextVar[tuple[str, str]] = ContextVar("subscriber")


def job(function: Callable[Arguments, Any]) -> Callable[Arguments, Any]:
    """Run a function on the queues, where equal calls share one run, and an unwanted one stops.

    Its arguments go by position and its value comes back, both as JSON. A call that takes over
    300 ms raises `Pending`, and can be repeated until the value is there.
    """
    name = f"{function.__module__}.{function.__name__}"
    runner.FUNCTIONS[name] = function

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if len(json.dumps(arguments)) > _LONGEST_ARGUMENTS:
            raise InputError("The settings are too long. Use fewer regimes, terms or dates.")
        for fields in arguments:
            if isinstance(fields, dict) and fields.get("upload"):
                uploads = {key: str(fields.get(key) or "") for key in ("upload", "more")}
                for token in tokens_in(uploads):
                    services().uploads.name(token)  # a deleted upload's last values go with it
        services().start()
        subscriber, queue = _subscriber.get()
        return services().runner.value_of(subscriber, name, arguments, queue=queue)

    return call  # type: ignore[return-value]


def expect(seconds: float, parts: Sequence[Callable[[], object]] = ()) -> None:
    """Say, once in a job, about how many seconds of one core the rest of it will take.

    Long work moves to the long queue, where the function runs again from its start. `parts` only
    fill a cache for the rest, so any worker may take any. Outside a job this does nothing.
    """
    if schedule := runner.scheduler.get(None):
        schedule(seconds, parts)


def meanwhile(make: Callable[[], Any]) -> None:
    """Offer a partial answer as `Pending.so_far`, so that a request need compute nothing itself.

    Call it before `expect`: every part of a long job then passes here. `make` runs at most once a
    second.
    """
    if publish := runner.publisher.get(None):
        publish(make)


@contextmanager
def subscribed(subscriber: str, follows: bool = False) -> Iterator[None]:
    """Jobs called inside are for this one panel of one open page, and replace its earlier one.

    Those of a panel that `follows` wait while anyone's first result does.
    """
    token = _subscriber.set((subscriber, THEN if follows else QUICK))
    try:
        yield
    finally:
        _subscriber.reset(token)
