"""Batches spread over the cores. Threads suffice, since the kernels release the GIL."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from gou_core import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


_inside_batch = threading.local()


def map_over_cores(
    work: Callable[[Item], Outcome], items: Sequence[Item], workers: int | None = None
) -> list[Outcome]:
    """`work` on every item, in order, with progress. The first failure stops the rest."""
    watcher = progress.current_watcher()
    nested = getattr(_inside_batch, "active", False)
    workers = 1 if nested else min(workers or core_count(), len(items))
    outcomes: dict[int, Outcome] = {}
    waiting = iter(enumerate(items))
    stop = threading.Event()

    def report(_share_of_item: float) -> None:
        watcher(len(outcomes) / len(items))

    def drain() -> None:
        _inside_batch.active = True
        try:
            with progress.watching(report):
                for index, item in waiting:
                    if stop.is_set():
                        return
                    outcomes[index] = work(item)
                    report(1.0)
        except BaseException:
            stop.set()
            raise
        finally:
            _inside_batch.active = nested

    with ThreadPoolExecutor(max(workers - 1, 1)) as pool:
        others = [pool.submit(drain) for _ in range(workers - 1)]
        drain()
        for other in others:
            other.result()
    return [outcomes[index] for index in range(len(items))]
