"""`gou outlook`: where may a series go next?"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from gou_core.cli import flags
from gou_core.cli.sources import others_named, read_dataset, saved_series, with_newer_data
from gou_core.cli.terminal import print_json, progress_bar
from gou_core.forecasting import words
from gou_core.forecasting.as_json import outlook_as_dict
from gou_core.forecasting.bounds import bound_text
from gou_core.forecasting.record import Record
from gou_core.forecasting.running import inherited, run
from gou_core.formats.saved import is_saved_file
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import Taker
from gou_core.settings.reading import ReadOptions

_UNTIL = flags.flag("Outlook", "--until", 'A date, or a length such as "3 months".', "WHEN")
_STEPS = flags.flag("Outlook", "--steps", "A number of steps, in place of --until.", "N")
_ABOVE = flags.flag("Outlook", "--above", "Give the chances of a rise to this level.", "LEVEL")
_BELOW = flags.flag("Outlook", "--below", "Give the chances of a fall to this level.", "LEVEL")
_FLOOR = flags.flag("Outlook", "--floor", "What no future falls below: a number, or none.", "LEVEL")
_CAP = flags.flag("Outlook", "--cap", "What no future rises above.", "LEVEL")
_RECORD = flags.flag("Outlook", "--record", "Say how such forecasts have fared on this series.")


@flags.with_flags(Settings, ReadOptions, without=flags.not_taken_by(Taker.OUTLOOK))
def outlook(
    file: Annotated[Path, flags.files("FILE", "A price file, or a saved analysis.")],
    data: Annotated[list[Path] | None, flags.DATA] = None,
    until: Annotated[str | None, _UNTIL] = None,
    steps: Annotated[int | None, _STEPS] = None,
    above: Annotated[float | None, _ABOVE] = None,
    below: Annotated[float | None, _BELOW] = None,
    floor: Annotated[str | None, _FLOOR] = None,
    cap: Annotated[str | None, _CAP] = None,
    record: Annotated[bool, _RECORD] = False,
    against: Annotated[str | None, flags.AGAINST] = None,
    as_json: Annotated[bool, flags.JSON] = False,
    **settings: Any,
) -> None:
    """Simulate what may come next: by default, for about six months of daily data.

    It is no advice to trade.
    """
    overrides, others = flags.given_among(settings, Settings), others_named(against=against)
    options = ReadOptions(**flags.given_among(settings, ReadOptions))
    if data or is_saved_file(file):
        dataset, saved, chosen = saved_series(file, others)
        dataset = with_newer_data(dataset, data, options) if data else dataset
        overrides = inherited(dataset, saved, chosen) | overrides
    else:
        dataset = read_dataset(file, options, others)
    dataset = replace(
        dataset,
        floor=bound_text(floor or dataset.floor, "floor"),
        cap=bound_text(cap or dataset.cap, "cap"),
    )
    futures = run(dataset, overrides, steps, until or (steps is None and dataset.until) or None)
    with progress_bar("Past forecasts"):
        past = Record.of(futures.learnt, futures.steps) if record else None
    asked = {k: v for k, v in (("above", above), ("below", below)) if v is not None}
    if not asked and dataset.reach is not None:
        asked = {"above" if dataset.reach > futures.last else "below": dataset.reach}
    if as_json:
        print_json(outlook_as_dict(futures, past, asked))
    else:
        typer.echo(words.summary(futures, past, asked))
