"""Values kept in this process: bounded in bytes, and forgotten in time."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from cachetools import Cache, TLRUCache


class _Entry(NamedTuple):
    value: Any
    expiry: float


class Memory:
    """A thread-safe LRU cache with the methods of a flask-caching backend."""

    def __init__(self, capacity: float, size_of: Callable[[Any], int] = len) -> None:
        self._entries: TLRUCache[Hashable, _Entry] = TLRUCache(
            capacity,
            ttu=lambda _key, entry, _now: entry.expiry,
            # A value that is too large stays all the same: someone is about to use it.
            getsizeof=lambda entry: min(size_of(entry.value), capacity),
        )
        self._lock = threading.RLock()

    def get(self, key: Hashable) -> Any:
        """It never waits for the lock, for which every thread of a busy server would queue."""
        try:
            entry: _Entry = Cache.__getitem__(self._entries, key)  # a plain look-up
        except KeyError:
            return None
        if self._lock.acquire(blocking=False):
            try:
                self._entries.get(key)  # which counts as a use
            finally:
                self._lock.release()
        return entry.value if time.monotonic() < entry.expiry else None

    def set(self, key: Hashable, value: Any, timeout: float) -> bool:
        with self._lock:
            self._entries[key] = _Entry(value, time.monotonic() + timeout)
        return True

    def add(self, key: Hashable, value: Any, timeout: float) -> bool:
        with self._lock:
            return self.get(key) is None and self.set(key, value, timeout)

    def inc(self, key: Hashable) -> int:
        with self._lock:
            entry = self._entries.get(key) or _Entry(b"0", time.monotonic() + 60)
            count = int(entry.value) + 1
            self._entries[key] = entry._replace(value=b"%d" % count)
            return count

    def delete(self, key: Hashable) -> bool:
        with self._lock:
            self._entries.pop(key, None)
        return True

    def names(self) -> list[Any]:
        with self._lock:
            return list(self._entries)

    def sweep(self, unwanted: Callable[[Any], bool] = lambda key: False) -> None:
        with self._lock:
            self._entries.expire()
            for key in list(filter(unwanted, self._entries)):
                self.delete(key)
