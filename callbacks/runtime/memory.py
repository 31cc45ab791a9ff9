"""Values kept in this process: bounded in bytes, and forgotten in time."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple


class _Entry(NamedTuple):
    value: Any
    size: int
    expiry: float


class Memory:
    """The least recently used values go first. The methods are those of a flask-caching cache."""

    def __init__(self, capacity: float, size_of: Callable[[Any], int] = len) -> None:
        self._capacity = capacity
        self._size_of = size_of
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._size = 0
        self._lock = threading.RLock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None or entry.expiry < time.monotonic():
                return None
            self._entries.move_to_end(key)
            return entry.value

    def set(self, key: Hashable, value: Any, timeout: float) -> bool:
        with self._lock:
            self.delete(key)
            entry = self._entries[key] = _Entry(
                value, self._size_of(value), time.monotonic() + timeout
            )
            self._size += entry.size
            # The newest value stays even if it is too large: someone is about to use it.
            while self._size > self._capacity and len(self._entries) > 1:
                self.delete(next(iter(self._entries)))
        return True

    def add(self, key: Hashable, value: Any, timeout: float) -> bool:
        with self._lock:
            return self.get(key) is None and self.set(key, value, timeout)

    def inc(self, key: Hashable) -> int:
        with self._lock:
            entry = self._entries.get(key) or _Entry(b"0", 0, time.monotonic() + 60)
            count = int(entry.value) + 1
            self.set(key, b"%d" % count, entry.expiry - time.monotonic())
            return count

    def delete(self, key: Hashable) -> bool:
        with self._lock:
            if entry := self._entries.pop(key, None):
                self._size -= entry.size
        return True

    def sweep(self, unwanted: Callable[[Any], bool] = lambda key: False) -> None:
        with self._lock:
            now = time.monotonic()
            for key, entry in list(self._entries.items()):
                if entry.expiry < now or unwanted(key):
                    self.delete(key)
