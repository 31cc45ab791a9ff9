"""Users' files. Each is stored under a random token of its own, which is the only way to it."""

import io
import json
import re
import secrets
import time
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from callbacks.runtime.config import MB, Config
from callbacks.runtime.errors import UnavailableError
from callbacks.runtime.store import Store, code_version, digest
from gou_core.data.collection import Collection
from gou_core.data.labels import YEAR, label_text
from gou_core.errors import InputError
from gou_core.formats.saved import Saved, SavedComparison, from_bytes, looks_saved
from gou_core.io import OpenFile, RawGrid, Reading, ReadOptions, raw_grid, read_bytes
from gou_core.present.formatting import duration

_TOKEN = re.compile(r"[0-9a-f]{32}")
_PARTS = ("name", "content", "series", "last")
_LONGEST_NAME = 200


class GoneError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "This server no longer has the uploaded file. Drop it on the page again: your "
            "settings are kept.",
            "upload",
        )


class Uploads:
    def __init__(self, store: Store, config: Config) -> None:
        self._store, self._config = store, config

    def keep(self, name: str, content: bytes) -> str:
        self._config.read_limits.check_size(len(content))
        if len(content) > self._config.cache_mb * MB / 2:
            raise InputError("The file is too large for this server's cache. Upload a smaller one.")
        token = secrets.token_hex(16)
        seconds = self._config.cache_seconds
        self._store.set_bytes(_key(token, "content"), content, seconds)
        about = {"name": name[:_LONGEST_NAME], "came": time.time(), "expiry": time.time() + seconds}
        self._store.set(_key(token, "name"), about, seconds)
        return token

    def name(self, token: str) -> str:
        return str(self._about(token)["name"])

    def _about(self, token: str) -> dict[str, Any]:
        about = self._store.get(_key(token, "name"))
        if about is None:
            raise GoneError
        # Earlier versions stored the name alone.
        return about if isinstance(about, dict) else {"name": about, "expiry": 0}

    def about(self, token: str) -> str:
        """When it came, and its last date, as far as those are known."""
        came, last = self._about(token).get("came"), self._store.get(_key(token, "last"))
        age = came and duration(max(time.time() - came, 1) / YEAR.total_seconds())
        return " ".join(filter(None, [age and f"Came {age} ago.", last and f"Ends at {last}."]))

    def has(self, token: str) -> bool:
        try:
            self.name(token)
        except GoneError:
            return False
        return True

    def is_saved_analysis(self, token: str) -> bool:
        return self.has(token) and looks_saved(self._content(token)[:4096], self.name(token))

    def delete(self, token: str) -> None:
        for part in _PARTS:
            self._store.delete(_key(token, part))
        if self._store.get_bytes(_key(token, "content")) is not None:
            raise UnavailableError("The server could not delete the file: its cache is read-only.")

    def read(self, token: str, options: dict[str, str]) -> Reading | Saved | SavedComparison:
        name = self.name(token)
        if known := self._known_reading(token, options):
            return known
        content = self._content(token)
        if looks_saved(content[:4096], name):
            saved = from_bytes(content, name)
            held = saved.dataset.series if isinstance(saved, Saved) else saved.collection.table
            self._config.read_limits.check_observations(len(held))
            with suppress(UnavailableError):
                self._keep(token, "last", _last_of(held.index))
            return saved
        reading = read_bytes(content, ReadOptions(**options), self._config.read_limits)
        with suppress(UnavailableError):
            self._keep_reading(token, options, reading)
        return reading

    def collection(
        self, token: str, options: dict[str, str], all_columns: bool = False
    ) -> Collection | Saved | SavedComparison:
        name, content = self.name(token), self._content(token)
        if not looks_saved(content[:4096], name):
            file = OpenFile(content, ReadOptions(**options), self._config.read_limits)
            return file.collection(name, all_columns)
        return from_bytes(content, name)

    def raw(self, token: str, options: dict[str, str]) -> RawGrid:
        content = self._content(token)
        if looks_saved(content[:4096], self.name(token)):
            raise InputError("A saved analysis has no grid of cells.")
        return raw_grid(content, ReadOptions(**options), self._config.read_limits)

    def _content(self, token: str) -> bytes:
        content = self._store.get_bytes(_key(token, "content"))
        if content is None:
            self.delete(token)
            raise GoneError
        return content

    def _keep_reading(self, token: str, options: dict[str, str], reading: Reading) -> None:
        """One reading for each upload, so that deleting the upload can find it."""
        series, file = reading.series, io.BytesIO()
        about = json.dumps({"column": series.name, "report": reading.report()})
        np.savez(file, about=about, values=series.to_numpy(), labels=series.index.to_numpy())
        self._keep(token, "series", _stamp(options) + file.getvalue())
        self._keep(token, "last", _last_of(series.index))

    def _keep(self, token: str, part: str, content: bytes) -> None:
        seconds_left = self._about(token)["expiry"] - time.time()  # it must not outlive the file
        self._store.set_bytes(_key(token, part), content, max(int(seconds_left), 1))
        if not self.has(token):  # deleted while it was being read
            self.delete(token)

    def _known_reading(self, token: str, options: dict[str, str]) -> Reading | None:
        stored = self._store.get_bytes(_key(token, "series"))
        if stored is None or not stored.startswith(_stamp(options)):
            return None
        arrays = np.load(io.BytesIO(stored.removeprefix(_stamp(options))), allow_pickle=False)
        about = json.loads(str(arrays["about"]))
        series = pd.Series(arrays["values"], index=arrays["labels"], name=about["column"])
        return Reading.from_report(series, about["report"])


def _last_of(labels: pd.Index) -> bytes:
    return json.dumps(label_text(labels[-1])).encode()


def _stamp(options: dict[str, str]) -> bytes:
    """A stored reading starts with this. One made by other code or options is read afresh."""
    return digest(code_version(), options).encode()


def _key(token: str, part: str) -> str:
    if not _TOKEN.fullmatch(token):
        raise GoneError
    return f"upload:{token}:{part}"
