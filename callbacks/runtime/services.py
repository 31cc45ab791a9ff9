"""The runtime's parts, put together for one process or for a cluster."""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Any

from flask import current_app

from callbacks.runtime.backends import FolderBackend, redis_backend
from callbacks.runtime.config import MB, Config
from callbacks.runtime.memory import Memory
from callbacks.runtime.queues import ThreadQueues
from callbacks.runtime.runner import Runner
from callbacks.runtime.side_processes import SideProcesses
from callbacks.runtime.sources import Sources
from callbacks.runtime.store import Store
from callbacks.runtime.uploads import Uploads
from gou_core.errors import InputError
from gou_core.warm import warm_kernels, warm_search

_JOB_STATE_BYTES = 512 * MB
_SWEEP_SECONDS = 5
_FOLDER_SWEEP_SECONDS = 60

Sweep = tuple[Callable[[], None], float]  # and the seconds between two

_of_job: ContextVar["Services"] = ContextVar("services")


def services() -> "Services":
    """The services of the running job, or of the server that is answering a request."""
    return _of_job.get(None) or current_app.extensions["gou"]


class Services:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.warm = threading.Event()
        self._sweeps: list[Sweep] = []
        queues: Any = ThreadQueues
        if config.redis_url:
            queues = _celery_queues(config.redis_url)
            self.store = job_state = Store(redis_backend(config.redis_url))
        else:
            folder, memory = FolderBackend(config), Memory(_JOB_STATE_BYTES)
            self.store, job_state = Store(folder), Store(memory)
            self._sweeps += [self._sweep_of(folder), (memory.sweep, _SWEEP_SECONDS)]
        self.uploads = Uploads(self.store, config)
        self.sources = Sources(self.store, self.uploads, config)
        self._sweeps.append((self.sources.sweep, _SWEEP_SECONDS))
        self.runner = Runner(job_state, config, queues, partial(_of_job.set, self))
        self.side_processes = SideProcesses(config)
        self._started = threading.Lock()

    def start(self, may_spawn: bool = False) -> None:
        """Begin the background work, once: warming the kernels, and removing what is old.

        With `may_spawn`, the side processes start too. Another WSGI server manages its own.
        """
        if not self._started.acquire(blocking=False):
            return
        threading.Thread(target=self._warm, args=[may_spawn], name="gou-warm", daemon=True).start()
        for sweep in self._sweeps:
            _in_background(sweep)

    def sweep_even_if_idle(self) -> None:
        """A WSGI server never calls `start` until its first job, but old uploads must go anyway.

        This sweep shares no lock with the rest, so the server may still fork.
        """
        if not self.config.redis_url:  # Redis expires its keys itself
            _in_background(self._sweep_of(FolderBackend(self.config)))

    def _sweep_of(self, folder: FolderBackend) -> Sweep:
        return folder.sweep, min(_FOLDER_SWEEP_SECONDS, self.config.cache_seconds)

    def _warm(self, may_spawn: bool) -> None:
        if self.config.redis_url:  # in a cluster only the workers search
            self.warm.set()
            return
        warm_search()
        self.warm.set()
        warm_kernels()
        if may_spawn:  # last, so that they find the compiled kernels on disk
            self.side_processes.start()


def _in_background(sweep: Sweep) -> None:
    threading.Thread(target=_repeat, args=sweep, name="gou-upkeep", daemon=True).start()


def _repeat(action: Callable[[], None], seconds: float) -> None:
    while True:
        action()
        time.sleep(seconds)


def _celery_queues(url: str) -> Any:
    if not url.startswith(("redis://", "rediss://")):
        raise InputError("GOU_REDIS_URL must start with redis:// or rediss://.")
    try:
        from callbacks.runtime.cluster import CeleryQueues
    except ImportError:
        raise InputError(
            'GOU_REDIS_URL is set, but Celery is missing. Install it with pip install ".[cluster]".'
        ) from None
    return partial(CeleryQueues, url)
