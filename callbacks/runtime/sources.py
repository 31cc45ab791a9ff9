"""The series that pages have open, kept in memory, and the cache that their analyses share."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar
from weakref import WeakValueDictionary

from callbacks.runtime.config import MB, Config
from callbacks.runtime.errors import UnavailableError
from callbacks.runtime.loading import Several, Source, load_several, load_source
from callbacks.runtime.memory import Memory
from callbacks.runtime.store import CachedAnswers, Store, digest
from callbacks.runtime.uploads import Uploads
from gou_core import progress
from gou_core.changes.model import Model
from gou_core.forecasting.futures import Learnt
from gou_core.formats.links import analysis as link
from gou_core.formats.links import check_version
from gou_core.search.searcher import Memo
from gou_core.settings.forms import Switch
from gou_core.settings.text import Fields

_IN_MEMORY = 768 * MB
_MEMORY_SECONDS = 600

Kept = TypeVar("Kept")

_MAKING: WeakValueDictionary[object, threading.Semaphore] = WeakValueDictionary()


@dataclass(frozen=True)
class SourceCache:
    """The `Cache` of one source. Its models hold observations, so they go with their upload."""

    memory: Memory
    store: Store
    config: Config
    upload: str = ""
    name: str = ""

    def model(self, key: object, prepare: Callable[[], Model]) -> Model:
        return self.kept(key, prepare)

    def kept(self, key: object, make: Callable[[], Kept]) -> Kept:
        return _remembered(self.memory, (self.upload, digest(self.name, key)), make)

    def memo(self, key: object) -> Memo:
        return CachedAnswers(self.store, self.config.cache_seconds, key)


class Sources:
    def __init__(self, store: Store, uploads: Uploads, config: Config) -> None:
        self._store, self._uploads, self._config = store, uploads, config
        self._memory = source_memory()

    def source(self, fields: Fields) -> Source:
        return _remembered(
            self._memory,
            self._key(fields, "one"),
            partial(load_source, fields, self._uploads, self._config),
        )

    def several(self, fields: Fields) -> Several:
        fields = {"all_columns": "no", **fields, "column": "", "against": ""}
        all_columns = Switch().read(fields, "all_columns") is True
        return _remembered(
            self._memory,
            self._key(fields, "all columns" if all_columns else "all series"),
            partial(load_several, fields, self._uploads, self._config, all_columns),
        )

    def cache(self, source: Source, fields: Fields) -> SourceCache:
        uploads, dataset = ",".join(link.tokens_in(fields)), source.dataset
        names = [dataset.name, *(str(each.series.name) for each in dataset.companions)]
        return SourceCache(self._memory, self._store, self._config, uploads, str(names))

    def memo(self, *subject: object) -> Memo:
        return CachedAnswers(self._store, self._config.cache_seconds, *subject)

    def sweep(self) -> None:
        """Forget what is old, and what came from an upload that any process has deleted."""
        tokens = {token for key in self._memory.names() for token in key[0].split(",") if token}
        gone = set()
        with suppress(UnavailableError):
            gone = {token for token in tokens if not self._uploads.has(token)}
        self._memory.sweep(lambda key: not gone.isdisjoint(key[0].split(",")))

    def _key(self, fields: Fields, kind: str) -> tuple[str, str]:
        check_version(fields)
        for token in (tokens := link.tokens_in(fields)):
            self._uploads.name(token)  # it may have been deleted, or have expired
        texts = [fields.get(name, "") for name in (*link.SOURCE_DEFAULTS, *link.REGRESSOR_DEFAULTS)]
        return ",".join(tokens), digest(kind, texts)


def source_memory() -> Memory:
    return Memory(_IN_MEMORY, _bytes_of)


def _remembered(memory: Memory, key: tuple[str, str], make: Callable[[], Kept]) -> Kept:
    """The value under `key`, made if missing. Jobs that want it at once wait for one making."""
    lock = _MAKING.setdefault((id(memory), *key), threading.Semaphore())
    while not lock.acquire(timeout=0.05):
        progress.report(0.0)
    try:
        value: Kept = memory.get(key) or make()
        memory.set(key, value, _MEMORY_SECONDS)
    finally:
        lock.release()
    return value


def _bytes_of(value: object) -> int:
    if isinstance(value, Source):
        return 24 * len(value.dataset.series) * (1 + len(value.dataset.companions)) + 50_000
    if isinstance(value, Several):
        return 24 * sum(map(len, value.collection.series.values())) + 50_000
    if isinstance(value, Learnt):  # some twenty arrays, and its own copy of the whole series
        return 160 * value.sample.n + 16 * len(value.dataset.series) + 100_000
    if not isinstance(value, Model):
        return MB
    # Beside the table there are the series, its design and the regimes fitted so far.
    return 2 * value.likelihood.table.sums.prefix.nbytes + MB
