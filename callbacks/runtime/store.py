"""Storage that never returns a damaged value, or one that was stored under another key."""

import hashlib
import json
from collections.abc import Callable, Iterator, MutableMapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import gou_core
from callbacks.runtime.errors import UnavailableError

_SEAL = hashlib.sha256().digest_size


def digest(*parts: Any) -> str:
    """A key for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@cache
def code_version() -> str:
    """Whatever is computed is stored with this, and is a miss once the library's code differs."""
    hashed = hashlib.sha256()
    for folder in (Path(gou_core.__file__).parent, Path(__file__).parent):
        for source in sorted(folder.rglob("*.py")):
            hashed.update(source.read_bytes())
    return hashed.hexdigest()


class Store:
    def __init__(self, backend: Any) -> None:
        self._backend = backend

    def get_bytes(self, key: str) -> bytes | None:
        sealed = self._call(self._backend.get, key) or b""
        value = sealed[_SEAL:]
        return value if sealed[:_SEAL] == _seal(key, value) else None

    def set_bytes(self, key: str, value: bytes, seconds: int) -> None:
        self._call(self._backend.set, key, _seal(key, value) + value, seconds)

    def get(self, key: str) -> Any:
        value = self.get_bytes(key)
        return None if value is None else json.loads(value)

    def set(self, key: str, value: Any, seconds: int) -> None:
        self.set_bytes(key, json.dumps(value).encode(), seconds)

    def add(self, key: str, value: Any, seconds: int) -> bool:
        """Set a key unless it is set. Of several callers at once, one succeeds."""
        content = json.dumps(value).encode()
        return bool(self._call(self._backend.add, key, _seal(key, content) + content, seconds))

    def count(self, key: str, seconds: int) -> int:
        """1 for the first caller, 2 for the next, and so on."""
        self._call(self._backend.add, key, b"0", seconds)
        return int(self._call(self._backend.inc, key))

    def delete(self, key: str) -> bool:
        return bool(self._call(self._backend.delete, key))

    @staticmethod
    def _call(operation: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return operation(*arguments)
        except Exception as error:  # each backend has errors of its own
            raise UnavailableError("The server's storage is not answering, or is full.") from error


class CachedAnswers(MutableMapping[str, Any]):
    """A memo whose answers outlive the request. A failure of the store is only a miss.

    Users of one dataset share its answers, which also outlive an upload. So they are positions and
    statistics, never observations, and text is refused: it could quote a file.
    """

    def __init__(self, store: Store, seconds: int, *subject: Any) -> None:
        self._store, self._seconds = store, seconds
        self._subject = digest(code_version(), *subject)
        self._seen: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._seen:
            with suppress(UnavailableError):
                if (answer := self._store.get(self._key(name))) is not None:
                    self._seen[name] = answer
        return self._seen[name]

    def __setitem__(self, name: str, answer: Any) -> None:
        if _holds_text(answer):
            raise TypeError("A shared answer must hold no text.")
        self._seen[name] = answer
        with suppress(UnavailableError):
            self._store.set(self._key(name), answer, self._seconds)

    def __delitem__(self, name: str) -> None:
        self._store.delete(self._key(name))
        del self._seen[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._seen)

    def __len__(self) -> int:
        return len(self._seen)

    def _key(self, name: str) -> str:
        return f"result:{digest(self._subject, name)}"


def _holds_text(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, dict) else value
    return any(map(_holds_text, items)) if isinstance(items, list | tuple) else type(value) is str


def _seal(key: str, value: bytes) -> bytes:
    seal = hashlib.sha256(key.encode())
    seal.update(value)
    return seal.digest()
