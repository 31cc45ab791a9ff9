"""Batches spread over the cores. Threads suffice, since the kernels release the GIL."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from gou_core import progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


_MOST_UNDER_WAY = 1000  # calls, which keeps a cluster busy and bounds what waits in its memory


def core_count() -> int:
    """The cores that this process may use, within any affinity mask or container's quota."""
    from loky import cpu_count  # slow to import, and often not needed

    return int(cpu_count())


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
    listener = progress.current_listener()
    workers = 1 if _on_one_core.get() else min(workers or core_count(), len(items))
    outcomes: dict[int, Outcome] = {}
    waiting = iter(enumerate(items))
    failures: list[BaseException] = []

    def report(_share_of_item: float) -> None:
        if failures:
            raise failures[0]
        listener(len(outcomes) / len(items))

    def drain() -> None:
        try:
            with progress.listening(report), on_one_core():
                for index, item in waiting:
                    if failures:
                        return
                    outcomes[index] = work(item)
                    report(1.0)
        except BaseException as error:
            failures.append(error)

    # The interpreter would wait at its exit for an executor's threads, and joblib adds 10 ms.
    others = [threading.Thread(target=drain, daemon=True) for _ in range(workers - 1)]
    for other in others:
        other.start()
    drain()
    for other in others:
        other.join()
    if failures:
        raise failures[0]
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
