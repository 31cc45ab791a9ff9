"""`gou` and `gou worker`: the two commands that run the dashboard's code."""

import importlib
import sys
from pathlib import Path
from types import ModuleType
from typing import Annotated

import typer

from gou_core._version import __version__


def serve(
    context: typer.Context,
    host: Annotated[
        str, typer.Option(help="The address to listen on.", envvar="GOU_HOST")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port.", envvar="GOU_PORT")
    ] = 8050,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Find when a mean-reverting series changed. With no command, serve the dashboard."""
    if version:
        typer.echo(f"gou {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        dashboard("callbacks.runtime.serving").serve(dashboard("app").server, host, port, browser)


def worker(
    processes: Annotated[
        int | None, typer.Option(min=1, help="For each of the two queues; by default one a core.")
    ] = None,
) -> None:
    """Run jobs for dashboards that share the Redis in GOU_REDIS_URL."""
    dashboard("callbacks.runtime.worker").work(dashboard("app").services, processes)


def dashboard(module: str) -> ModuleType:
    """The dashboard is inside the package when installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_dashboard"
    folder = str(installed if (installed / "app.py").exists() else package.parent)
    if sys.path[0] != folder:  # first, so that a user's own app.py is not taken for ours
        sys.path.insert(0, folder)
    return importlib.import_module(module)
