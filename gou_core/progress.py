"""Progress and cancellation for long work, without a callback in every signature."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float], None]

_watcher: ContextVar[Watcher] = ContextVar("watcher", default=lambda share: None)


def report(share: float) -> None:
    """Tell the watcher what share of the work is done. It may raise, to stop the work."""
    _watcher.get()(share)


def current_watcher() -> Watcher:
    return _watcher.get()


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Count the work inside as the part of the whole from `start` to `end`."""
    outer = _watcher.get()
    with watching(lambda share: outer(start + share * (end - start))):
        yield
