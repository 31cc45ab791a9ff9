"""`gou monitor`: has a series changed since a date?"""

from pathlib import Path
from typing import Annotated, Any

import typer

from gou_core.analyses.monitor import run
from gou_core.cli import flags
from gou_core.cli.sources import others_named, read_dataset, saved_series
from gou_core.cli.terminal import print_json, progress_bar
from gou_core.errors import InputError
from gou_core.formats.saved import is_saved_file
from gou_core.present import monitoring
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import Taker
from gou_core.settings.monitoring import Monitoring, inherited
from gou_core.settings.reading import ReadOptions

ALARM = 3


@flags.with_flags(Monitoring, Settings, ReadOptions, without=flags.not_taken_by(Taker.MONITOR))
def monitor(
    file: Annotated[Path, flags.files("FILE", "A price file, or a saved analysis.")],
    against: Annotated[str | None, flags.AGAINST] = None,
    as_json: Annotated[bool, flags.JSON] = False,
    **settings: Any,
) -> None:
    """Replay a file from a date, and say whether it has left the regime of its history.

    It keeps no state. The exit status is 0 when all is quiet, and 3 on an alarm.
    """
    asked = Monitoring(**flags.given_among(settings, Monitoring))
    if asked.since is None:  # a date that moved with each run would break the promise
        raise InputError("Say from when to watch, as in --since 2024-01-01.")
    model = flags.given_among(settings, Settings)
    others = others_named(against=against)
    if is_saved_file(file):
        dataset, saved = saved_series(file, others)
        model = inherited(saved) | model
    else:
        dataset = read_dataset(
            file, ReadOptions(**flags.given_among(settings, ReadOptions)), others
        )
    with progress_bar("Simulating"):
        watch = run(dataset, asked, model)
    if as_json:
        print_json(monitoring.as_dict(watch))
    else:
        typer.echo(monitoring.summary(watch))
    if watch.alarm:
        raise typer.Exit(ALARM)
