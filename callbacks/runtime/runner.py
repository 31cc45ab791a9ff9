"""The job runner, alike for one process and for many.

A job is named by the hash of its call, so equal calls share one. A subscriber (one panel of one
open page) has one job at a time; a job with no subscriber stops. All state is in a store, and
calling again is always safe: whatever is missing is started anew.
"""

import secrets
import threading
import time
from collections.abc import Callable, Sequence
from contextvars import ContextVar, copy_context
from typing import Any
from weakref import WeakValueDictionary

from plotly.io.json import to_json_plotly

from callbacks.runtime import limits
from callbacks.runtime.config import Config
from callbacks.runtime.errors import CrashError, UnavailableError, log_crash
from callbacks.runtime.queues import BRIEF, LONG, QUICK, SERVED_FIRST, Message, Queues
from callbacks.runtime.store import Store, digest
from gou_core import AmbiguityError, InputError, progress
from gou_core.parallel import on_one_core

PATIENCE = 0.3  # seconds that a call waits for its value
BRIEF_SECONDS = 1.0

_QUICK_SECONDS = 0.2
_SHORT_LINE = 8  # jobs
_LISTEN_SECONDS = 0.05
_OVERRUN = 2  # times the limit on estimated work, after which a job is stopped
_MOST_RESTARTS = 2
_ONE_LOSS_SECONDS = 4
# How long the store keeps things, in seconds.
_VALUE, _FAILURE, _REPUBLISH = 10, 2, 1
_UNPOLLED = 90  # browsers slow a hidden tab's timers to one a minute
_UNTOUCHED, _DAY = 60, 24 * 3600

_BUSY = "The server is busy: too much work is waiting (GOU_MAX_QUEUE)."

Parts = Sequence[Callable[[], object]]

FUNCTIONS: dict[str, Callable[..., Any]] = {}  # web processes and workers import the same ones
scheduler: ContextVar[Callable[[float, Parts], None]] = ContextVar("scheduler")
publisher: ContextVar[Callable[[Callable[[], Any]], None]] = ContextVar("publisher")


class Pending(Exception):
    def __init__(self, share_done: float, so_far: Any, waited: float, in_line: int) -> None:
        self.share_done = share_done
        self.so_far = so_far  # what the job last gave to `meanwhile`
        self.waited = waited  # seconds, since the job was first asked for
        self.in_line = in_line  # how many jobs wait with it for a worker; 0 if it has one
        self.outputs: Sequence[Any] | None = None  # what a callback can show in the meantime


class _Unwanted(Exception):
    pass


class _Deferred(Exception):
    """The job goes on in other messages."""


class Runner:
    """Runs jobs on the queues. Each step has its own context, and starts with `set_up()`."""

    def __init__(
        self,
        state: Store,
        config: Config,
        queues: Callable[[Callable[[Message], None]], Queues],
        set_up: Callable[[], object],
    ) -> None:
        self._state, self._config, self._set_up = state, config, set_up
        self._signals: WeakValueDictionary[str, threading.Event] = WeakValueDictionary()
        self.queues = queues(self._handle)

    def value_of(
        self,
        subscriber: str,
        function: str,
        arguments: Sequence[Any],
        patience: float = PATIENCE,
        queue: str = QUICK,
    ) -> Any:
        """What the function returns or raises; or, after `patience`, `Pending`.

        Only a first result is waited for in a long line, or waiting would take up every thread.
        """
        key = digest(function, arguments)
        finished = self._signals.setdefault(key, threading.Event())
        if self._state.get(f"subscriber:{subscriber}") != key:
            self.cancel(subscriber)
        attempt = self._state.get(f"job:{key}")  # first: it outlasts the writing of the outcome
        if outcome := self._state.get(f"outcome:{key}"):
            return _unpacked(outcome)
        call = {"key": key, "function": function, "arguments": list(arguments)}
        attempt, waited = self._keep_going(subscriber, call, attempt, queue)
        if queue != QUICK and self._in_line(attempt) > _SHORT_LINE:
            patience = 0.0

        deadline = time.monotonic() + patience
        while (left := deadline - time.monotonic()) > 0:
            signalled = finished.wait(min(left, self.queues.check_seconds))
            if outcome := self._state.get(f"outcome:{key}"):
                return _unpacked(outcome)
            if signalled:
                break
        share = self._state.get(f"share:{attempt}") or 0.0
        raise Pending(share, self._state.get(f"so far:{attempt}"), waited, self._in_line(attempt))

    def cancel(self, subscriber: str) -> None:
        """The subscriber no longer wants its job. Others may."""
        key = self._state.get(f"subscriber:{subscriber}")
        if key is None:
            return
        self._state.delete(f"subscriber:{subscriber}")
        demand = self._state.get(f"demand:{key}") or {"subscribers": []}
        if others := [other for other in demand["subscribers"] if other != subscriber]:
            self._state.set(f"demand:{key}", demand | {"subscribers": others}, _UNPOLLED)
        else:
            self._state.delete(f"demand:{key}")
            self._state.delete(f"job:{key}")

    def _keep_going(
        self, subscriber: str, call: Message, attempt: str | None, queue: str
    ) -> tuple[str, float]:
        """Note the subscriber, and start the job unless a live worker has it.

        Returns the attempt, and for how many seconds the job has been wanted.
        """
        key, workers = call["key"], self.queues.workers()
        if not workers:
            raise UnavailableError(
                "No worker is running. The server's owner starts one with `gou worker`."
            )
        demand = self._state.get(f"demand:{key}") or {"subscribers": [], "losses": 0}
        # A job is lost if no worker has touched it for long, or if one is gone that may have held
        # a part of it. Finished parts are cached.
        holders = demand.pop("workers", None)
        if holders and not (attempt and set(holders) <= set(workers)):
            self._state.delete(f"job:{key}")
            # A killed worker's processes fall silent a beat or two apart, and that is one loss.
            is_new = time.time() - demand.get("lost_at", 0) > _ONE_LOSS_SECONDS
            attempt, demand["losses"] = None, demand["losses"] + is_new
            demand["lost_at"] = time.time() if is_new else demand["lost_at"]
        if demand["losses"] > _MOST_RESTARTS:
            self._state.delete(f"demand:{key}")
            raise InputError("This job's worker stopped three times. Try a smaller job.")
        demand["subscribers"] = sorted({subscriber, *demand["subscribers"]})
        if attempt:
            demand["workers"] = workers
            if self._in_line(attempt):  # to wait is not to be lost
                self._state.set(f"job:{key}", attempt, _UNTOUCHED)
        waited = time.time() - demand.setdefault("since", time.time())
        self._state.set(f"demand:{key}", demand, _UNPOLLED)
        self._state.set(f"subscriber:{subscriber}", key, _UNPOLLED)
        return attempt or self._start(call, queue), waited

    def _in_line(self, attempt: str) -> int:
        """A busy Celery worker holds a message in reserve for each process, in no queue."""
        if (queue := self._state.get(f"waits in:{attempt}")) is None:
            return 0
        return sum(map(self.queues.waiting, SERVED_FIRST[queue])) or self._state.get("busy") or 0

    def _start(self, call: Message, queue: str) -> str:
        self._check_room(queue)
        attempt = secrets.token_hex(8)
        if self._state.add(f"job:{call['key']}", attempt, _UNTOUCHED):
            try:
                self._state.set(f"waits in:{attempt}", queue, _DAY)
                self.queues.send(queue, call | {"attempt": attempt})
            except UnavailableError:
                self._state.delete(f"job:{call['key']}")
                raise
        return attempt

    def _handle(self, message: Message) -> None:
        """Take one step of a job: its start, one of its parts, or the whole of a long one."""
        key, lifetime = message["key"], _FAILURE
        try:
            content = to_json_plotly({"value": copy_context().run(self._call, message)})
            lifetime = _VALUE
        except _Deferred:
            return
        except _Unwanted:
            content = None
        except Exception as error:
            content = to_json_plotly(_packed(error))
            lifetime = _VALUE if isinstance(error, InputError) else _FAILURE
        if content:
            self._state.set_bytes(f"outcome:{key}", content.encode("utf-8", "replace"), lifetime)
            if finished := self._signals.pop(key, None):
                finished.set()
        if self._state.get(f"job:{key}") == message["attempt"]:
            self._state.delete(f"demand:{key}")
            self._state.delete(f"job:{key}")

    def _call(self, message: Message) -> Any:
        self._state.delete(f"waits in:{message['attempt']}")
        self._touch(message)
        scheduler.set(lambda seconds, parts: self._schedule(message, seconds, parts))
        publisher.set(lambda make: self._publish(message["attempt"], make))
        self._set_up()
        with progress.listening(self._listener(message)):
            return FUNCTIONS[message["function"]](*message["arguments"])

    def _publish(self, attempt: str, make: Callable[[], Any]) -> None:
        if self._state.add(f"published:{attempt}", True, _REPUBLISH):
            content = to_json_plotly(make()).encode("utf-8", "replace")
            self._state.set_bytes(f"so far:{attempt}", content, _VALUE)

    def _schedule(self, message: Message, seconds: float, parts: Parts) -> None:
        """Carry out `expect`: send long work to its queue, or run this message's part of it.

        It returns only in the step that is to finish the job, and raises `_Deferred` in the others.
        """
        at_once, attempt = self.queues.parts_at_once, message["attempt"]
        if "part" not in message and seconds > _QUICK_SECONDS:
            limits.check_work(self._config, seconds)
            queue = LONG if parts or seconds > BRIEF_SECONDS else BRIEF
            self._check_room(queue)
            self._state.delete(f"share:{attempt}")  # which was that of reading the file
            self._state.set(f"waits in:{attempt}", queue, _DAY)
            for first in range(min(len(parts), at_once)) or [None]:
                self.queues.send(queue, message | {"part": first, "parts": len(parts)})
            raise _Deferred
        if (part := message.get("part")) is None:
            return
        if part < len(parts):  # another job may have filled the cache since, leaving no parts
            with on_one_core():
                parts[part]()
        if part + at_once < message["parts"]:
            self._state.set(f"waits in:{attempt}", LONG, _DAY)
            self.queues.send(LONG, message | {"part": part + at_once})
        done = self._state.count(f"done:{attempt}", _DAY)
        self._state.set(f"share:{attempt}", done / message["parts"], _UNPOLLED)
        if done < message["parts"]:
            raise _Deferred
        self._state.delete(f"done:{attempt}")

    def _listener(self, message: Message) -> progress.Listener:
        started = looked = time.monotonic()

        def listen(share: float) -> None:
            nonlocal looked
            if "part" in message:
                self.queues.give_way()
            if (now := time.monotonic()) - looked < _LISTEN_SECONDS:
                return
            looked = now
            self._touch(message)
            if now - started > _OVERRUN * self._config.max_job_seconds + 1:
                limits.check_work(self._config, (now - started) / max(share, 0.1))
            if message.get("part") is None:  # parts report by their count
                self._state.set(f"share:{message['attempt']}", share, _UNPOLLED)

        return listen

    def _touch(self, message: Message) -> None:
        """Stop if the job is unwanted or was started anew. Else show that it is alive."""
        key, attempt = message["key"], message["attempt"]
        if self._state.get(f"job:{key}") != attempt or not self._state.get(f"demand:{key}"):
            raise _Unwanted
        self._state.set(f"job:{key}", attempt, _UNTOUCHED)
        self._state.set("busy", 1, _UNTOUCHED)

    def _check_room(self, queue: str) -> None:
        if self.queues.waiting(queue) >= self._config.max_queue:
            raise UnavailableError(_BUSY)


def _packed(error: Exception) -> dict[str, Any]:
    if isinstance(error, InputError):
        return {"refused": [str(error), error.setting, getattr(error, "choices", ())]}
    if isinstance(error, UnavailableError):
        return {"unavailable": str(error)}
    log_crash(error)
    return {"crashed": True}


def _unpacked(outcome: dict[str, Any]) -> Any:
    if "value" in outcome:
        return outcome["value"]
    if "refused" in outcome:
        message, setting, choices = outcome["refused"]
        raise AmbiguityError(message, setting, choices) if choices else InputError(message, setting)
    raise UnavailableError(outcome["unavailable"]) if "unavailable" in outcome else CrashError()
