"""`gou monitor`: has a series changed since a date?"""

from pathlib import Path
from typing import Annotated, Any

import typer

from gou_core.cli import flags
from gou_core.cli.sources import others_named, read_collection, read_dataset, saved_series
from gou_core.cli.terminal import REFUSED, print_json, progress_bar
from gou_core.data.collection import Collection
from gou_core.errors import InputError
from gou_core.formats.saved import is_saved_file
from gou_core.monitoring import watchlist, words
from gou_core.monitoring.running import run
from gou_core.monitoring.several import watch_each
from gou_core.monitoring.watch import Watch
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import Taker
from gou_core.settings.monitoring import Monitoring, inherited
from gou_core.settings.reading import ReadOptions

ALARM = 3

_ALL_COLUMNS = flags.flag("Reading the file", "--all-columns", "Watch every series of each file.")


@flags.with_flags(Monitoring, Settings, ReadOptions, without=flags.not_taken_by(Taker.MONITOR))
def monitor(
    files: Annotated[list[Path], flags.files("FILE...", "Price files, or a saved analysis.")],
    against: Annotated[str | None, flags.AGAINST] = None,
    all_columns: Annotated[bool, _ALL_COLUMNS] = False,
    as_json: Annotated[bool, flags.JSON] = False,
    **settings: Any,
) -> None:
    """Replay a file from a date, and say whether it has left the regime of its history.

    It keeps no state. The exit status is 0 when all is quiet, and 3 on an alarm. Several series get
    a row each, and share --level.
    """
    asked = Monitoring(**flags.given_among(settings, Monitoring))
    if asked.since is None:  # a date that moved with each run would break the promise
        raise InputError("Say from when to watch, as in --since 2024-01-01.")
    overrides = flags.given_among(settings, Settings)
    options = ReadOptions(**flags.given_among(settings, ReadOptions))
    if len(files) == 1 and not all_columns:
        raise typer.Exit(_one(files[0], options, against, asked, overrides, as_json))
    if against:
        raise InputError("--against makes one spread. Give one file, and no --all-columns.")
    if all_columns and options.column:
        raise InputError("Give either --column or --all-columns.")
    collection = read_collection(files, options, None if all_columns else [options.column])
    raise typer.Exit(_several(collection, asked, overrides, as_json))


def _one(
    file: Path,
    options: ReadOptions,
    against: str | None,
    asked: Monitoring,
    overrides: dict[str, Any],
    as_json: bool,
) -> int:
    others = others_named(against=against)
    if is_saved_file(file):
        dataset, saved, chosen = saved_series(file, others)
        overrides = inherited(saved, chosen) | overrides
    else:
        dataset = read_dataset(file, options, others)
    with progress_bar("Simulating"):
        watch = run(dataset, asked, overrides)
    if as_json:
        print_json(words.as_dict(watch))
    else:
        typer.echo(words.summary(watch))
    return ALARM if watch.alarm else 0


def _several(
    collection: Collection, asked: Monitoring, overrides: dict[str, Any], as_json: bool
) -> int:
    """A series that cannot be watched must not hide another's alarm, so that comes first."""
    level = Settings.of(**overrides).level
    with progress_bar(f"{len(collection.series)} series"):
        outcomes = watch_each(collection, asked, overrides)
    if as_json:
        print_json(watchlist.as_records(outcomes))
    else:
        typer.echo(watchlist.summary(outcomes, level, asked.horizon))
    if any(isinstance(each, Watch) and each.alarm for each in outcomes.values()):
        return ALARM
    return REFUSED if any(isinstance(each, str) for each in outcomes.values()) else 0
