"""Progress and cancellation for long work, without a callback in every signature."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float], None]

_listener: ContextVar[Listener] = ContextVar("listener", default=lambda share: None)


def report(share: float) -> None:
    """Tell the listener what share of the work is done. It may raise, to stop the work."""
    _listener.get()(share)


def current_listener() -> Listener:
    return _listener.get()


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Count the work inside as the part of the whole from `start` to `end`."""
    outer = _listener.get()
    with listening(lambda share: outer(start + share * (end - start))):
        yield
