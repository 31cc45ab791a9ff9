"""Two queues, so that long work never stands in front of short work."""

import os
import sys
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Protocol

from gou_core.parallel import core_count

QUICK, LONG = "gou-quick", "gou-long"
LONG_NICENESS = 10

Message = dict[str, Any]


class Lanes(Protocol):
    parts_at_once: int  # of one job; the rest follow one by one, so that jobs take turns
    check_seconds: float  # how often a request looks for its answer

    def send(self, lane: str, message: Message) -> None: ...

    def waiting(self, lane: str) -> int: ...

    def workers(self) -> list[str]:
        """Names for the workers alive now. One that lost work comes back under a new name."""
        ...


class ThreadLanes:
    """The default: threads of this process. They are daemons, so that Ctrl+C is prompt."""

    check_seconds = 1.0  # they signal instead

    def __init__(self, handle: Callable[[Message], None], cores: int | None = None) -> None:
        cores = cores or core_count()
        self.parts_at_once = cores
        self._handle = handle
        self._queues: dict[str, SimpleQueue[Message]] = {QUICK: SimpleQueue(), LONG: SimpleQueue()}
        self._threads = {QUICK: cores + 2, LONG: cores + 1}
        self._started: Counter[str] = Counter()
        self._lock = threading.Lock()

    def send(self, lane: str, message: Message) -> None:
        self._queues[lane].put(message)
        with self._lock:  # started late, so that a server may fork after importing the app
            while self._started[lane] < self._threads[lane]:
                self._started[lane] += 1
                threading.Thread(target=self._serve, args=[lane], name=lane, daemon=True).start()

    def waiting(self, lane: str) -> int:
        return self._queues[lane].qsize()

    def workers(self) -> list[str]:
        return ["this process"]

    def _serve(self, lane: str) -> None:
        if (
            lane == LONG and sys.platform == "linux"
        ):  # only there does a thread have its own priority
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), LONG_NICENESS)
        while True:
            self._handle(self._queues[lane].get())
