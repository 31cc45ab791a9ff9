"""The job runner, alike for one process and for many.

A job is named by the hash of its request, so identical requests share one. A slot (one panel of
one open page) wants one job at a time; a job that no slot wants stops. All state is on the board,
and asking again is always safe: whatever is missing is started anew.
"""

import secrets
import threading
import time
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary

from plotly.io.json import to_json_plotly

from callbacks.runtime import limits
from callbacks.runtime.config import Config
from callbacks.runtime.lanes import LONG, QUICK, Lanes, Message
from callbacks.runtime.store import Store, UnavailableError, digest
from callbacks.runtime.work import CRASHED, Answer, Work, failure, log_crash, refusal
from gou_core import progress
from gou_core.errors import InputError
from gou_core.parallel import on_one_core

PATIENCE = 0.3  # seconds that a request waits for its answer before the page polls

_QUICK_SECONDS = 0.2
_WATCH_SECONDS = 0.05
_OVERRUN = 2  # times the limit on estimated work, after which a job is stopped
_MOST_RESTARTS = 2
# How long the board keeps things, in seconds.
_ANSWER, _FAILURE = 10, 2
_UNPOLLED = 90  # browsers slow a hidden tab's timers to one a minute
_UNTOUCHED = 60

_BUSY = "The server is busy: too much work is waiting (GOU_MAX_QUEUE)."


class _UnwantedError(Exception):
    pass


class Runner:
    def __init__(
        self,
        board: Store,
        config: Config,
        plan: Callable[[str, Any], Work],
        lanes: Callable[[Callable[[Message], None]], Lanes],
    ) -> None:
        self._board, self._config, self._plan = board, config, plan
        self._signals: WeakValueDictionary[str, threading.Event] = WeakValueDictionary()
        self.lanes = lanes(self.handle)

    def ask(self, slot: str, task: str, arguments: Any, patience: float = PATIENCE) -> Answer:
        """The answer if it comes within `patience`, and else {"pending": the share done}."""
        key = digest(task, arguments)
        finished = self._signals.setdefault(key, threading.Event())
        if self._board.get(f"slot:{slot}") != key:
            self.cancel(slot)
        attempt = self._board.get(f"job:{key}")  # first: it outlasts the writing of the answer
        if answer := self._board.get(f"answer:{key}"):
            return dict(answer)
        attempt = self._keep_going(
            slot, {"key": key, "task": task, "arguments": arguments}, attempt
        )

        deadline = time.monotonic() + patience
        while (left := deadline - time.monotonic()) > 0:
            signalled = finished.wait(min(left, self.lanes.check_seconds))
            if answer := self._board.get(f"answer:{key}"):
                return dict(answer)
            if signalled:
                break
        return {"pending": self._board.get(f"share:{attempt}") or 0.0}

    def cancel(self, slot: str) -> None:
        """The slot no longer wants its job. Other slots may."""
        key = self._board.get(f"slot:{slot}")
        if key is None:
            return
        self._board.delete(f"slot:{slot}")
        wish = self._board.get(f"wish:{key}") or {"slots": []}
        if others := [other for other in wish["slots"] if other != slot]:
            self._board.set(f"wish:{key}", wish | {"slots": others}, _UNPOLLED)
        else:
            self._board.delete(f"wish:{key}")
            self._board.delete(f"job:{key}")

    def handle(self, message: Message) -> None:
        """Take one step of a job: its start, one of its parts, or the whole of a long one."""
        key, lifetime = message["key"], _ANSWER
        try:
            answer = self._step(message)
            if answer is None:
                return
            content = to_json_plotly(answer)
        except _UnwantedError:
            content = None
        except InputError as error:
            content, lifetime = to_json_plotly(refusal(error)), _FAILURE
        except UnavailableError as error:
            content, lifetime = to_json_plotly({"unavailable": str(error)}), _FAILURE
        except Exception as error:
            log_crash(error)
            content, lifetime = to_json_plotly(failure(CRASHED)), _FAILURE
        if content:
            self._board.set_bytes(f"answer:{key}", content.encode("utf-8", "replace"), lifetime)
            if finished := self._signals.pop(key, None):
                finished.set()
        if self._board.get(f"job:{key}") == message["attempt"]:
            self._board.delete(f"job:{key}")

    def _keep_going(self, slot: str, request: Message, attempt: str | None) -> str | None:
        """Note the slot's wish, and start the job unless it is in good hands."""
        key, workers = request["key"], self.lanes.workers()
        if not workers:
            raise UnavailableError(
                "No worker is running. The server's owner starts one with `gou worker`."
            )
        wish = self._board.get(f"wish:{key}") or {"slots": [], "workers": [], "restarts": 0}
        # Any worker that is gone may have held a piece of this job. Finished pieces are cached.
        if attempt and not set(wish["workers"]) <= set(workers):
            self._board.delete(f"job:{key}")
            attempt, wish["restarts"] = None, wish["restarts"] + 1
        if wish["restarts"] > _MOST_RESTARTS:
            self._board.delete(f"wish:{key}")
            raise InputError("This job's worker stopped three times. Try a smaller job.")
        wish |= {"slots": sorted({slot, *wish["slots"]}), "workers": workers}
        self._board.set(f"wish:{key}", wish, _UNPOLLED)
        self._board.set(f"slot:{slot}", key, _UNPOLLED)
        if attempt:
            return attempt

        self._check_room(QUICK)
        attempt = secrets.token_hex(8)
        if self._board.add(f"job:{key}", attempt, _UNTOUCHED):
            try:
                self.lanes.send(QUICK, request | {"attempt": attempt})
            except UnavailableError:
                self._board.delete(f"job:{key}")
                raise
        return attempt

    def _step(self, message: Message) -> Answer | None:
        """The answer, or None if the job goes on in other messages."""
        part = message.get("part")
        self._touch(message)
        work = self._plan(message["task"], message["arguments"])
        if "part" not in message and work.seconds > _QUICK_SECONDS:
            limits.check_work(self._config, work.seconds)
            self._check_room(LONG)
            for first in range(min(len(work.parts), self.lanes.parts_at_once)) or [None]:
                self.lanes.send(LONG, message | {"part": first})
            return None

        if part is not None:
            with progress.watching(self._watcher(message, reports=False)), on_one_core():
                work.parts[part]()
            if (following := part + self.lanes.parts_at_once) < len(work.parts):
                self.lanes.send(LONG, message | {"part": following})
            done = self._board.count(f"done:{message['attempt']}", 24 * 3600)
            self._board.set(f"share:{message['attempt']}", done / len(work.parts), _UNPOLLED)
            if done < len(work.parts):
                return None
            self._board.delete(f"done:{message['attempt']}")
        with progress.watching(self._watcher(message, reports=part is None)):
            return work.finish()

    def _watcher(self, message: Message, reports: bool) -> progress.Watcher:
        started = looked = time.monotonic()

        def watch(share: float) -> None:
            nonlocal looked
            if "part" in message:
                self.lanes.give_way()
            if (now := time.monotonic()) - looked < _WATCH_SECONDS:
                return
            looked = now
            self._touch(message)
            if now - started > _OVERRUN * self._config.max_job_seconds + 1:
                limits.check_work(self._config, (now - started) / max(share, 0.1))
            if reports:
                self._board.set(f"share:{message['attempt']}", share, _UNPOLLED)

        return watch

    def _touch(self, message: Message) -> None:
        """Stop if the job is unwanted or was started anew. Else show that it is alive."""
        key, attempt = message["key"], message["attempt"]
        if self._board.get(f"job:{key}") != attempt or not self._board.get(f"wish:{key}"):
            raise _UnwantedError
        self._board.set(f"job:{key}", attempt, _UNTOUCHED)

    def _check_room(self, lane: str) -> None:
        if self.lanes.waiting(lane) >= self._config.max_queue:
            raise UnavailableError(_BUSY)
