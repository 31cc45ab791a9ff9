"""Processes for work that is thousands of small NumPy calls: short surveys, and records.

In a thread such work would hold the GIL, and every first result would wait for it. A long survey
spends its time in kernels, which release the GIL.
"""

import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from callbacks.runtime.backends import FolderBackend
from callbacks.runtime.config import Config
from callbacks.runtime.queues import LONG_NICENESS
from callbacks.runtime.sources import SourceCache, source_memory
from callbacks.runtime.store import Store
from gou_core import progress
from gou_core.changes.automatic import run_automatic
from gou_core.changes.survey import Survey
from gou_core.changes.surveying import survey_of
from gou_core.data.dataset import Dataset
from gou_core.parallel import core_count, on_one_core
from gou_core.warm import warm_kernels

_MOST_PROCESSES = 4
_CANCEL_SECONDS = 0.1  # how soon a waiting job notices that it is unwanted
_TICKETS_KEPT = 1024

Outcome = TypeVar("Outcome")

_shared: dict[str, Any] = {}  # in each process of the pool


class SideProcesses:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._pool: ProcessPoolExecutor | None = None
        self._tickets = itertools.count(1)
        self._unwanted: Any = None  # the latest tickets of cancelled calls, shared with the pool

    def start(self) -> None:
        """Returns once the processes are ready, or have failed to start."""
        count = min(max(core_count() // 2, 1), _MOST_PROCESSES)
        with suppress(OSError, RuntimeError):
            spawning = multiprocessing.get_context("spawn")
            self._unwanted = spawning.RawArray("q", _TICKETS_KEPT)
            pool = ProcessPoolExecutor(count, spawning, _begin, (self._unwanted,))
            for started in [pool.submit(os.getpid) for _ in range(count)]:
                started.result()
            self._pool = pool

    def survey(self, dataset: Dataset, overrides: Mapping[str, Any]) -> Survey | None:
        """None while there are no processes: the caller then uses its own thread and cache."""
        return self._in_a_process(partial(_survey, dataset, overrides, self._config))

    def outcome_of(self, work: Callable[[], Outcome]) -> Outcome:
        """In a process if there is one, and else in this thread. `work` must pickle."""
        return self._in_a_process(work) or work()

    def _in_a_process(self, work: Callable[[], Outcome]) -> Outcome | None:
        if (pool := self._pool) is None:
            return None
        try:
            ticket = next(self._tickets)
            future = pool.submit(_unless_unwanted, work, ticket)
            try:
                while wait([future], _CANCEL_SECONDS).not_done:
                    progress.report(0.0)
            finally:
                future.cancel()  # which stops no running call
                self._unwanted[ticket % _TICKETS_KEPT] = ticket
            return future.result()
        except BrokenExecutor:  # a process was killed, perhaps for want of memory
            self._pool = None
            return None


def _begin(unwanted: Any) -> None:
    _shared["unwanted"] = unwanted
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(LONG_NICENESS)
    warm_kernels()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _unless_unwanted(work: Callable[[], Outcome], ticket: int) -> Outcome:
    def stop_if_unwanted(_share: float) -> None:
        if _shared["unwanted"][ticket % _TICKETS_KEPT] == ticket:
            raise CancelledError

    with on_one_core(), progress.listening(stop_if_unwanted):
        return work()


def _survey(dataset: Dataset, overrides: Mapping[str, Any], config: Config) -> Survey:
    """Its searches go to the server's file cache. No observation outlives the call."""
    cache = SourceCache(source_memory(), Store(FolderBackend(config)), config)
    return survey_of(run_automatic(dataset, overrides, cache))
