"""Batches spread over the cores. Threads suffice, since the kernels release the GIL."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TypeVar

from gou_core import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


_CGROUP = Path("/sys/fs/cgroup")


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(math.ceil(min(cores or 1, _quota(_CGROUP))), 1)


@cache
def _quota(folder: Path) -> float:
    """The cores' worth of time that a container may use, by either version of cgroups."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # "max" is no number, and no limit
            allowed, period = map(
                int, " ".join((folder / name).read_text() for name in names).split()
            )
            if allowed > 0:
                return allowed / period
    return math.inf


_on_one_core: ContextVar[bool] = ContextVar("on_one_core", default=False)


@contextmanager
def on_one_core() -> Iterator[None]:
    """For work that is itself one of many running side by side."""
    token = _on_one_core.set(True)
    try:
        yield
    finally:
        _on_one_core.reset(token)


def map_over_cores(
    work: Callable[[Item], Outcome], items: Sequence[Item], workers: int | None = None
) -> list[Outcome]:
    """`work` on every item, in order, with progress. The first failure stops the rest."""
    watcher = progress.current_watcher()
    workers = 1 if _on_one_core.get() else min(workers or core_count(), len(items))
    outcomes: dict[int, Outcome] = {}
    waiting = iter(enumerate(items))
    stop = threading.Event()

    def report(_share_of_item: float) -> None:
        watcher(len(outcomes) / len(items))

    def drain() -> None:
        try:
            with progress.watching(report), on_one_core():
                for index, item in waiting:
                    if stop.is_set():
                        return
                    outcomes[index] = work(item)
                    report(1.0)
        except BaseException:
            stop.set()
            raise

    with ThreadPoolExecutor(max(workers - 1, 1)) as pool:
        others = [pool.submit(drain) for _ in range(workers - 1)]
        drain()
        for other in others:
            other.result()
    return [outcomes[index] for index in range(len(items))]
