"""What every command shares: messages, output and the progress bar."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

from gou_core import progress
from gou_core.phrases import printable

REFUSED = 2


def complain(message: str, kind: str = "Error") -> None:
    typer.echo(f"{kind}: {printable(message)}", err=True)


def print_json(value: Any) -> None:
    typer.echo(json.dumps(value, indent=2, allow_nan=False))


@contextmanager
def progress_bar(title: str) -> Iterator[None]:
    """Shown on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console  # slow to import, and often not needed
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=1.0)
        with progress.listening(lambda share: bar.update(task, completed=share)):
            yield
