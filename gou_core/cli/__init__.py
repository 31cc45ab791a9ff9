"""The `gou` command."""

import sys

import typer

from gou_core.cli.compare import screen
from gou_core.cli.detect import detect
from gou_core.cli.inspect import inspect
from gou_core.cli.monitor import monitor
from gou_core.cli.serve import serve, worker
from gou_core.cli.study import study
from gou_core.cli.terminal import REFUSED, complain
from gou_core.errors import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.callback(invoke_without_command=True)(serve)
for command in (detect, monitor, screen, inspect, study, worker):
    app.command()(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a legacy code page has no μ
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="gou")
    except InputError as error:
        complain(str(error))
        sys.exit(REFUSED)
