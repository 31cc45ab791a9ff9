"""The `gou` command."""

import gc
import importlib
import os
import sys
from collections.abc import Collection

import typer

from gou_core.cli.serve import serve
from gou_core.cli.terminal import REFUSED, complain
from gou_core.errors import InputError

# Each command's module, and its line in the list.
COMMANDS = {
    "detect": ("detect", "Find the change points of a series, a spread, or several series."),
    "monitor": ("monitor", "Say whether a series has changed since a date."),
    "outlook": ("outlook", "Say where a series may go next."),
    "screen": ("compare", "Say which of many series changed."),
    "inspect": ("inspect", "Say how a file is read."),
    "study": ("study", "Simulate a scenario many times, and see how well its changes are found."),
    "worker": ("serve", "Run jobs for dashboards that share a Redis."),
}


def command_line(named: Collection[str] = COMMANDS) -> typer.Typer:
    """A command that is not `named` is only listed: loading it would load the whole library."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(serve)
    for name, (module, line) in COMMANDS.items():
        loaded = importlib.import_module(f"{__name__}.{module}") if name in named else None
        app.command(name, short_help=line)(getattr(loaded, name) if loaded else lambda: None)
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # Windows gives a pipe a legacy code page, which has neither μ nor most names.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        command_line(sys.argv[1:])(prog_name="gou")
    except InputError as error:
        complain(str(error))
        sys.exit(REFUSED)


def launch() -> None:
    """`main` as a process of its own. Most of its objects come from imports, and are no garbage."""
    gc.set_threshold(200_000)
    # The matrices are small, and BLAS's idle threads would spin on cores that other work wants.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        main()
    finally:
        gc.freeze()  # or the exit would look through them all once more
