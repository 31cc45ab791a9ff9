"""Queues in which no work stands in front of shorter or more urgent work."""

import os
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from queue import PriorityQueue
from typing import Any, Protocol

from gou_core.parallel import core_count

QUICK, THEN = "gou-quick", "gou-then"  # first results, and the short work that follows them
BRIEF, LONG = "gou-brief", "gou-long"  # work of up to a second, and longer
# The queues of each set of workers, who take from them in the order of their names.
LINES = {QUICK: (QUICK, THEN), LONG: (BRIEF, LONG)}
SERVED_FIRST = {queue: line[: k + 1] for line in LINES.values() for k, queue in enumerate(line)}
LONG_NICENESS = 10

_LONGEST_PAUSE = 0.02
_BUSY_SECONDS = 0.12  # for this long after a quick job, more are expected
_LONGEST_REST = 2.0

Message = dict[str, Any]


class Queues(Protocol):
    parts_at_once: int  # of one job; the rest follow one by one, so that jobs take turns
    check_seconds: float  # how often a request looks for its answer

    def send(self, queue: str, message: Message) -> None: ...

    def waiting(self, queue: str) -> int: ...

    def give_way(self) -> None:
        """Called often by long work: pauses it briefly if short work needs what it holds."""
        ...

    def workers(self) -> list[str]:
        """Names for the workers alive now. One that lost work comes back under a new name."""
        ...


class ThreadQueues:
    """The default: threads of this process. They are daemons, so that Ctrl+C is prompt."""

    check_seconds = 1.0  # they signal instead

    def __init__(self, handle: Callable[[Message], None]) -> None:
        cores = core_count()
        # A noise test's four parts go together: if all took turns under load, none would finish.
        self.parts_at_once = max(cores, 4)
        self._handle = handle
        self._lines: dict[str, PriorityQueue[tuple[str, int, Message]]]
        self._lines = {QUICK: PriorityQueue(), LONG: PriorityQueue()}
        self._turns = count()
        self._waiting: Counter[str] = Counter()
        self._threads = {QUICK: cores + 2, LONG: cores + 1}
        self._started: Counter[str] = Counter()
        self._lock = threading.Condition()
        self._quick_jobs = 0
        self._busy_until = 0.0
        self._steady_threads = max(cores - 1, 1)

    def send(self, queue: str, message: Message) -> None:
        line = LONG if queue in LINES[LONG] else QUICK
        with self._lock:
            self._waiting[queue] += 1
            self._lines[line].put((queue, next(self._turns), message))
            # Started late, so that a server may fork after importing the app.
            while self._started[line] < self._threads[line]:
                self._started[line] += 1
                spare = line == LONG and self._started[line] > self._steady_threads
                threading.Thread(
                    target=self._serve, args=[line, spare], name=line, daemon=True
                ).start()

    def waiting(self, queue: str) -> int:
        return self._waiting[queue]

    def give_way(self) -> None:
        # A low priority is not enough, since the threads share the GIL.
        if self._quick_jobs:
            with self._lock:
                self._lock.wait_for(lambda: not self._quick_jobs, _LONGEST_PAUSE)

    def workers(self) -> list[str]:
        return ["this process"]

    def _serve(self, line: str, spare: bool) -> None:
        # Only on Linux does a thread have a priority of its own.
        if line == LONG and sys.platform == "linux":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), LONG_NICENESS)
        while True:
            queue, _, message = self._lines[line].get()
            with self._lock:
                self._waiting[queue] -= 1
            self._count_quick(line, 1)
            self._handle(message)
            self._count_quick(line, -1)
            if spare:
                self._rest_while_busy()

    def _rest_while_busy(self) -> None:
        """Leave a core free. A thread that waits for one while it holds the GIL stalls them all."""
        latest = time.monotonic() + _LONGEST_REST
        while (rest := min(self._busy_until, latest) - time.monotonic()) > 0:
            time.sleep(rest)

    def _count_quick(self, line: str, change: int) -> None:
        if line == QUICK:
            with self._lock:
                self._quick_jobs += change
                self._busy_until = time.monotonic() + _BUSY_SECONDS
                self._lock.notify_all()
