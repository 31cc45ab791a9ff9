"""`gou monitor`: has a series changed since a date?"""

from pathlib import Path
from typing import Annotated, Any

import typer

from gou_core.cli import flags
from gou_core.cli.sources import (
    others_named,
    read_collection,
    read_dataset,
    saved_series,
    with_newer_data,
)
from gou_core.cli.terminal import REFUSED, print_json, progress_bar
from gou_core.data.collection import Collection
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.formats.saved import is_saved_file
from gou_core.monitoring import watchlist, words
from gou_core.monitoring.running import position_from, run
from gou_core.monitoring.several import watch_each
from gou_core.monitoring.watch import ALARM, OUTSIDE, QUIET, Watch
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import Taker
from gou_core.settings.monitoring import Monitoring, inherited
from gou_core.settings.reading import ReadOptions

EXIT_STATUS = {ALARM: 3, OUTSIDE: 4, QUIET: 0}

_ALL_COLUMNS = flags.flag("Reading the file", "--all-columns", "Watch every series of each file.")
_NEW_SINCE = flags.flag(
    "Monitor", "--new-since", "Report only what came at this date or later.", "DATE"
)


@flags.with_flags(Monitoring, Settings, ReadOptions, without=flags.not_taken_by(Taker.MONITOR))
def monitor(
    files: Annotated[list[Path], flags.files("FILE...", "Price files, or a saved analysis.")],
    against: Annotated[str | None, flags.AGAINST] = None,
    all_columns: Annotated[bool, _ALL_COLUMNS] = False,
    new_since: Annotated[str | None, _NEW_SINCE] = None,
    data: Annotated[list[Path] | None, flags.DATA] = None,
    as_json: Annotated[bool, flags.JSON] = False,
    **settings: Any,
) -> None:
    """Replay a file from a date, and say whether it has left the regime of its history.

    It keeps no state. The exit status is 0 when all is quiet, 3 on an alarm, and 4 outside the
    band. Several series get a row each, and share --level.
    """
    asked = Monitoring(**flags.given_among(settings, Monitoring))
    if asked.since is None:  # a date that moved with each run would break the promise
        raise InputError("Say from when to watch, as in --since 2024-01-01.")
    overrides = flags.given_among(settings, Settings)
    options = ReadOptions(**flags.given_among(settings, ReadOptions))
    if len(files) == 1 and not all_columns:
        others = others_named(against=against)
        if data or is_saved_file(files[0]):
            dataset, saved, chosen = saved_series(files[0], others)
            dataset = with_newer_data(dataset, data, options) if data else dataset
            overrides = inherited(saved, chosen) | overrides
        else:
            dataset = read_dataset(files[0], options, others)
        raise typer.Exit(_one(dataset, asked, overrides, new_since, as_json))
    if against or data:
        raise InputError(
            "--against and --data are for one series. Give one file, and no --all-columns."
        )
    if all_columns and options.column:
        raise InputError("Give either --column or --all-columns.")
    collection = read_collection(files, options, None if all_columns else [options.column])
    raise typer.Exit(_several(collection, asked, overrides, new_since, as_json))


def _one(
    dataset: Dataset,
    asked: Monitoring,
    overrides: dict[str, Any],
    new_since: str | None,
    as_json: bool,
) -> int:
    with progress_bar("Simulating"):
        watch = run(dataset, asked, overrides)
    start = position_from(watch, new_since)
    if as_json:
        print_json(words.as_dict(watch, start))
    else:
        typer.echo(words.summary(watch, start))
    return EXIT_STATUS[watch.state_from(start)]


def _several(
    collection: Collection,
    asked: Monitoring,
    overrides: dict[str, Any],
    new_since: str | None,
    as_json: bool,
) -> int:
    """A series that cannot be watched must not hide another's alarm, so that comes first."""
    level = Settings.of(**overrides).level
    with progress_bar(f"{len(collection.series)} series"):
        outcomes = watch_each(collection, asked, overrides)
    if as_json:
        print_json(watchlist.as_records(outcomes, new_since))
    else:
        typer.echo(watchlist.summary(outcomes, level, asked.horizon, new_since))
    watches = [each for each in outcomes.values() if isinstance(each, Watch)]
    states = {each.state_from(position_from(each, new_since)) for each in watches}
    if worst := next((each for each in (ALARM, OUTSIDE) if each in states), None):
        return EXIT_STATUS[worst]
    return REFUSED if len(watches) < len(outcomes) else 0
