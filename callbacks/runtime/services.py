"""The runtime's parts, put together for one process or for a cluster."""

import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from callbacks.runtime.backends import FolderBackend, redis_backend
from callbacks.runtime.config import MB, Config
from callbacks.runtime.datasets import Datasets
from callbacks.runtime.jobs import Runner
from callbacks.runtime.lanes import ThreadLanes
from callbacks.runtime.memory import Memory
from callbacks.runtime.store import Store
from callbacks.runtime.uploads import Uploads
from callbacks.runtime.work import Work
from gou_core.errors import InputError
from gou_core.search.warm import warm_kernels

_BOARD_BYTES = 512 * MB
_SWEEP_SECONDS = 5
_FOLDER_SWEEP_SECONDS = 60

Task = Callable[["Services", Any], Work]


class Services:
    def __init__(self, config: Config, tasks: Mapping[str, Task]) -> None:
        self.config = config
        self.warm = threading.Event()
        self._sweeps: list[tuple[Callable[[], None], float]] = []
        lanes: Any = ThreadLanes
        if config.redis_url:
            lanes = _celery_lanes(config.redis_url)
            self.store = board = Store(redis_backend(config.redis_url))
        else:
            folder, memory = FolderBackend(config), Memory(_BOARD_BYTES)
            self.store, board = Store(folder), Store(memory)
            every = min(_FOLDER_SWEEP_SECONDS, config.cache_seconds)
            self._sweeps += [(folder.sweep, every), (memory.sweep, _SWEEP_SECONDS)]
        self.uploads = Uploads(self.store, config)
        self.datasets = Datasets(self.store, self.uploads, config)
        self._sweeps.append((self.datasets.sweep, _SWEEP_SECONDS))
        self.runner = Runner(board, config, lambda task, given: tasks[task](self, given), lanes)
        self._started = threading.Lock()

    def start(self) -> None:
        """Begin the background work, once: warming the kernels, and removing what is old."""
        if not self._started.acquire(blocking=False):
            return
        threading.Thread(target=self._warm, name="gou-warm", daemon=True).start()
        for sweep in self._sweeps:
            threading.Thread(target=_repeat, args=sweep, name="gou-upkeep", daemon=True).start()

    def _warm(self) -> None:
        if not self.config.redis_url:  # in a cluster only the workers search
            warm_kernels()
        self.warm.set()


def _repeat(action: Callable[[], None], seconds: float) -> None:
    while True:
        action()
        time.sleep(seconds)


def _celery_lanes(url: str) -> Any:
    if not url.startswith(("redis://", "rediss://")):
        raise InputError("GOU_REDIS_URL must start with redis:// or rediss://.")
    try:
        from callbacks.runtime.cluster import CeleryLanes
    except ImportError:
        raise InputError(
            'GOU_REDIS_URL is set, but Celery is missing. Install it with pip install ".[cluster]".'
        ) from None
    return partial(CeleryLanes, url)
