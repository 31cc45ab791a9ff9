"""Starting and stopping `gou`, `gou worker` and `redis-server`."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil

GOU = (sys.executable, "-m", "gou_core")
ROOT = Path(__file__).resolve().parents[2]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], Any], seconds: float = 60) -> Any:
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{condition} was not met")
        time.sleep(0.05)
    return outcome


class Process:
    """Ready once its log holds `greeting`. It can be killed and started again."""

    def __init__(
        self,
        command: Sequence[Any],
        log: Path,
        greeting: str,
        environment: Mapping[str, Any] = {},
        folder: Path = ROOT,
    ) -> None:
        inherited = {
            name: value for name, value in os.environ.items() if not name.startswith("GOU_")
        }
        self._environment = inherited | {name: str(value) for name, value in environment.items()}
        self._command, self._greeting, self._folder = list(map(str, command)), greeting, folder
        self.log = log
        self.start()

    def start(self) -> None:
        with self.log.open("wb") as log:
            self._process = subprocess.Popen(
                self._command, stdout=log, stderr=log, env=self._environment, cwd=self._folder
            )
        wait_until(
            lambda: self._greeting in self.log.read_text() or self._process.poll() is not None, 180
        )
        if self._process.poll() is not None:
            raise RuntimeError(self.log.read_text())

    def family(self) -> list[Any]:
        if self._process.poll() is not None:
            return []
        parent = psutil.Process(self._process.pid)
        return [parent, *parent.children(recursive=True)]

    def kill(self) -> None:
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.kill()


class Web(Process):
    def __init__(
        self, scratch: Path, command: Sequence[Any] = GOU, folder: Path = ROOT, **environment: Any
    ) -> None:
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self.cache = Path(environment.setdefault("GOU_CACHE_DIR", scratch / "cache"))
        arguments = [*command, "--no-browser", "--port", port]
        super().__init__(arguments, scratch / f"web-{port}.log", self.url, environment, folder)


class Redis(Process):
    def __init__(self, scratch: Path) -> None:
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, scratch / f"redis-{port}.log", "Ready to accept", folder=scratch)


class Worker(Process):
    def __init__(self, scratch: Path, redis: Redis, processes: int = 1) -> None:
        log = scratch / f"worker-{time.monotonic_ns()}.log"
        command = [*GOU, "worker", "--processes", processes]
        super().__init__(command, log, "The worker is running", {"GOU_REDIS_URL": redis.url})
