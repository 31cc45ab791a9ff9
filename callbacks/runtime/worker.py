"""`gou worker`: a Celery worker for short work and one for long, which start and stop together."""

import multiprocessing
import os
import signal
import sys
import threading
from multiprocessing.connection import wait

from callbacks.runtime.queues import LINES, LONG, LONG_NICENESS
from callbacks.runtime.services import Services
from gou_core.errors import InputError
from gou_core.parallel import core_count
from gou_core.warm import warm_kernels


def work(services: Services, processes: int | None) -> None:
    if not services.config.redis_url:
        raise InputError("A worker needs GOU_REDIS_URL, such as redis://127.0.0.1:6379/0.")
    warm_kernels()  # before the fork, so that every process has them
    forking = multiprocessing.get_context("fork")
    consumers = [
        forking.Process(target=_serve, args=(services, queue, processes or core_count()))
        for queue in LINES
    ]
    for process in consumers:
        process.start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    print("The worker is running (Ctrl+C stops it)", flush=True)
    try:
        wait([process.sentinel for process in consumers])
        sys.exit("A queue's worker stopped.")
    finally:
        for process in consumers:  # no need to wait: the web processes send lost work again
            process.kill()


def _serve(services: Services, queue: str, processes: int) -> None:
    import billiard
    from celery.signals import worker_process_init

    from callbacks.runtime.cluster import CeleryQueues

    # On macOS it would spawn, and the new processes would know neither the jobs nor `begin`.
    billiard.set_start_method("fork", force=True)
    queues = services.runner.queues
    assert isinstance(queues, CeleryQueues)

    def begin(**_details: object) -> None:
        queues.start_beating()
        services.start()

    worker_process_init.connect(begin, weak=False)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    if queue == LONG:
        os.nice(LONG_NICENESS)
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
    name = f"{queue}-{os.getpid()}@%h"
    queues.celery.worker_main(
        [
            "--quiet",
            "worker",
            f"--queues={','.join(LINES[queue])}",
            f"--concurrency={processes}",
            f"--hostname={name}",
            *options,
        ]
    )


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        threading.Event().wait(0.5)
    os._exit(1)
