"""Running a script in an earlier commit's code and in today's, by turns."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.harness.processes import ROOT


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def by_turns(commit: str, script: str, rounds: int) -> tuple[list[str], list[str]]:
    """What the script printed in each round: in that commit, and today."""
    with checkout(commit) as earlier:
        printed = [_run(script, folder) for _ in range(rounds) for folder in (earlier, ROOT)]
    return printed[::2], printed[1::2]


def _run(script: str, folder: Path) -> str:
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "-W", "ignore", "-c", script]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)
