"""Batches spread over the cores. Threads suffice, since the kernels release the GIL."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from gou_core import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


_MOST_UNDER_WAY = 1000  # calls, which keeps a cluster busy and bounds what waits in its memory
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


def map_on(
    executor: Executor, work: Callable[..., Outcome], calls: Iterable[tuple[Any, ...]], count: int
) -> list[Outcome]:
    """`work` with each of `count` sets of arguments, in order, with progress."""
    outcomes: list[Outcome] = []
    under_way: deque[Future[Outcome]] = deque()

    def collect(down_to: int) -> None:
        while len(under_way) > down_to:
            outcomes.append(under_way.popleft().result())
            progress.report(len(outcomes) / count)

    try:
        for arguments in calls:
            under_way.append(executor.submit(work, *arguments))
            collect(_MOST_UNDER_WAY)
        collect(0)
    finally:
        for future in under_way:
            future.cancel()
    return outcomes
