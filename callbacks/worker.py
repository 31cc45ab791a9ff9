"""`gou worker`: a Celery worker for each lane, which start and stop together."""

import multiprocessing
import os
import signal
import sys
import threading
from multiprocessing.connection import wait

from callbacks.runtime.config import Config
from callbacks.runtime.lanes import LONG, LONG_NICENESS, QUICK
from callbacks.runtime.services import Services
from callbacks.tasks import TASKS
from gou_core.errors import InputError
from gou_core.parallel import core_count
from gou_core.search.warm import warm_kernels


def work(processes: int | None) -> None:
    config = Config.from_environment()
    if not config.redis_url:
        raise InputError("A worker needs GOU_REDIS_URL, such as redis://127.0.0.1:6379/0.")
    services = Services(config, TASKS)
    warm_kernels()  # before the fork, so that every process has them
    forking = multiprocessing.get_context("fork")
    lanes = [
        forking.Process(target=_serve, args=(services, lane, processes or core_count()))
        for lane in (QUICK, LONG)
    ]
    for process in lanes:
        process.start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    print("The worker is running (Ctrl+C stops it)", flush=True)
    try:
        wait([process.sentinel for process in lanes])
        sys.exit("A queue's worker stopped.")
    finally:
        for process in lanes:  # no need to wait: the web processes send lost work again
            process.kill()


def _serve(services: Services, lane: str, processes: int) -> None:
    from celery.signals import worker_process_init

    from callbacks.runtime.cluster import CeleryLanes

    lanes = services.runner.lanes
    assert isinstance(lanes, CeleryLanes)

    def begin(**_details: object) -> None:
        lanes.start_beating()
        services.start()

    worker_process_init.connect(begin, weak=False)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    if lane == LONG:
        os.nice(LONG_NICENESS)
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
    name = f"{lane}-{os.getpid()}@%h"
    lanes.celery.worker_main(
        [
            "--quiet",
            "worker",
            f"--queues={lane}",
            f"--concurrency={processes}",
            f"--hostname={name}",
            *options,
        ]
    )


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        threading.Event().wait(0.5)
    os._exit(1)
