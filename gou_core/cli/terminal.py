"""What every command shares: messages, output and the progress bar."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import typer
from rich.console import Console
from rich.progress import Progress

from gou_core import progress
from gou_core.formats.files import write_atomically
from gou_core.present.export.spreadsheets import as_csv_file, as_workbook
from gou_core.present.formatting import printable

REFUSED = 2


def complain(message: str, kind: str = "Error") -> None:
    typer.echo(f"{kind}: {printable(message)}", err=True)


def print_json(value: Any) -> None:
    typer.echo(json.dumps(value, indent=2, allow_nan=False))


def write_table(path: Path, title: str, table: pd.DataFrame) -> None:
    is_workbook = path.suffix.lower() == ".xlsx"
    write_atomically(path, as_workbook({title: table}) if is_workbook else as_csv_file(table))


@contextmanager
def progress_bar(title: str) -> Iterator[None]:
    """Shown on standard error, if that is a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=1.0)
        with progress.watching(lambda share: bar.update(task, completed=share)):
            yield
