"""The queues on Celery and Redis, for many web processes and workers."""

import logging
import secrets
import ssl
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import redis
from celery import Celery
from kombu.exceptions import OperationalError

from callbacks.runtime.backends import REDIS_TIMEOUTS
from callbacks.runtime.errors import UnavailableError
from callbacks.runtime.queues import Message

_WORKERS = "gou:workers"
_BEAT_SECONDS, _SILENT_SECONDS = 1, 8
_VERIFIED = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
_DOWN = "The server's job queue is not answering."


class CeleryQueues:
    parts_at_once = 16
    check_seconds = 0.01

    def __init__(self, url: str, handle: Callable[[Message], None]) -> None:
        self._redis: Any = redis.Redis.from_url(url, decode_responses=True, **REDIS_TIMEOUTS)
        self._name = ""
        self.celery = Celery("gou", broker=url, set_as_current=False)
        self.celery.conf.update(
            # Without this, kombu checks no certificate.
            broker_use_ssl=url.startswith("rediss://") and _VERIFIED,
            accept_content=["json"],
            task_serializer="json",
            task_ignore_result=True,  # the runner keeps the outcomes
            task_publish_retry=False,
            # An acknowledgement that fails while Redis is down would hold its prefetch slot for
            # good, and the worker would take nothing more. The web processes resend lost work.
            broker_transport_options=REDIS_TIMEOUTS
            | {"max_retries": 0, "ack_emulation": False, "queue_order_strategy": "sorted"},
            broker_connection_max_retries=None,
            broker_connection_retry_on_startup=True,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
        )

        def step(message: Message) -> None:
            try:
                handle(message)
            except UnavailableError:  # the step is lost; under a new name, it will be sent again
                self._name = secrets.token_hex(8)
                logging.getLogger("gou").warning("A step was lost: Redis is not answering.")

        self._step = self.celery.task(step, name="gou.step", shared=False, lazy=False)

    def send(self, queue: str, message: Message) -> None:
        try:
            # The arguments hold an upload's token, which must stay out of the workers' logs.
            self._step.apply_async([message], queue=queue, argsrepr="(...)")
        except (OperationalError, redis.RedisError) as error:
            raise UnavailableError(_DOWN) from error

    def waiting(self, queue: str) -> int:
        try:
            return int(self._redis.llen(queue))
        except redis.RedisError as error:
            raise UnavailableError(_DOWN) from error

    def give_way(self) -> None:
        """Long work has processes of its own, so their priorities see to it."""

    def workers(self) -> list[str]:
        try:
            return list(map(str, self._redis.zrangebyscore(_WORKERS, self._now(), "+inf")))
        except redis.RedisError as error:
            raise UnavailableError(_DOWN) from error

    def start_beating(self) -> None:
        """Tell the web processes, for as long as this process lives, that it takes jobs."""
        self._name = secrets.token_hex(8)

        def beat() -> None:
            while True:
                with suppress(redis.RedisError):
                    now = self._now()
                    self._redis.zadd(_WORKERS, {self._name: now + _SILENT_SECONDS})
                    self._redis.zremrangebyscore(_WORKERS, "-inf", now)
                time.sleep(_BEAT_SECONDS)

        threading.Thread(target=beat, name="gou-beat", daemon=True).start()

    def _now(self) -> int:
        """By Redis's clock, since the machines' own may differ."""
        return int(self._redis.time()[0])
