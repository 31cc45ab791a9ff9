"""`gou screen` and `gou detect --common`: many series at once."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gou_core.changes.running import settings_for
from gou_core.cli import flags
from gou_core.cli.batch import overriding
from gou_core.cli.sources import protect, read_collection, saved_comparison
from gou_core.cli.terminal import REFUSED, complain, print_json, progress_bar
from gou_core.comparing import common, words
from gou_core.comparing.result import as_common
from gou_core.comparing.screen import Screening
from gou_core.exports.as_json import significance_as_dict
from gou_core.exports.spreadsheets import write_table
from gou_core.formats.files import write_atomically
from gou_core.formats.saved import SavedComparison
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import Taker
from gou_core.settings.reading import ReadOptions

_ALL_COLUMNS = flags.flag(
    "Reading the file", "--all-columns", "Test volumes, ids, flags, opens, highs and lows too."
)


@flags.with_flags(Settings, ReadOptions, without=["column", *flags.not_taken_by(Taker.SCREEN)])
def screen(
    files: Annotated[list[Path], flags.files("FILE...", "Price files, or one saved comparison.")],
    columns: Annotated[list[str] | None, flags.COLUMNS] = None,
    all_columns: Annotated[bool, _ALL_COLUMNS] = False,
    as_json: Annotated[bool, flags.JSON] = False,
    output: Annotated[
        Path | None, flags.flag("Output", "--output", "Write the table as CSV or xlsx.", "FILE")
    ] = None,
    save: Annotated[Path | None, flags.SAVE] = None,
    **settings: Any,
) -> None:
    """Say which of many series changed. --level is the false-discovery rate.

    A series that cannot be tested gets its message. The rest go on, and the exit status is 2.
    """
    protect(files, [output], save)
    given = flags.given_among(settings, Settings)
    if saved := saved_comparison(files, columns, "screen"):
        collection, given = saved.collection, {**saved.given, **given}
    else:
        options = ReadOptions(**flags.given_among(settings, ReadOptions))
        collection = read_collection(files, options, columns, all_columns)
    screening = Screening(collection, given)
    with progress_bar(f"{len(collection.series)} series"):
        table = words.with_left_out(screening.table(), collection)
    if save:
        write_atomically(save, SavedComparison("screen", collection, given).as_bytes())
    if output:
        write_table(output, "Series", words.screen_sheet(table))
    if as_json:
        print_json(words.screen_records(table))
    else:
        typer.echo(str(words.screen_verdict(table, screening.settings.level)))
        if not output:
            typer.echo(f"\n{words.screen_text(table, collection).as_text()}")
    for name, error in table["error"].dropna().items():
        complain(f"{name}: {error}")
    if table["error"].notna().any():
        raise typer.Exit(REFUSED)


def detect_common(
    files: list[Path],
    options: ReadOptions,
    columns: list[str] | None,
    given: dict[str, Any],
    coupled: bool,
    automatic: bool,
    significance: bool,
    as_json: bool,
    output: Path | None,
    save: Path | None,
) -> None:
    if saved := saved_comparison(files, columns, "common"):
        collection, given = saved.collection, {**saved.given, **overriding(given)}
        coupled, automatic = coupled or saved.coupled, automatic or saved.automatic
    else:
        collection = read_collection(files, options, columns)
        if not automatic and "log" not in given:
            usable = (name for name in collection.names if name not in collection.refused)
            given["log"] = all(settings_for(collection.dataset(k), given).log for k in usable)
            if given["log"]:
                complain(
                    "Logs are taken, as they suit each series. --no-log turns them off.", "Note"
                )
    with progress_bar("Searching"):
        found = as_common(common.run(common.CommonRequest(collection, given, coupled, automatic)))
        answer: Any = found.to_dict() if as_json else found.summary()
        if significance and as_json:
            answer["significance"] = significance_as_dict(found.significance())
        elif significance:
            answer += f"\n{found.significance().summary()}"
    if save:
        found.save(save)
    if output:
        write_table(output, "Common changes", found.moved)
    (print_json if as_json else typer.echo)(answer)
