"""`gou inspect`: how a file is read."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gou_core.cli import flags
from gou_core.io import Decision, Preview, Reading, ReadOptions, read_file
from gou_core.phrases import printable

_LISTED_CHOICES = 12
_PREVIEW_COLUMNS = 7


@flags.with_flags(ReadOptions)
def inspect(
    file: Annotated[Path, flags.files("FILE", "A price file, in any format that is read.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
    **options: Any,
) -> None:
    """Say how a file is read: what was decided, what was dropped and what needs a look."""
    reading = read_file(file, ReadOptions(**options))
    if as_json:
        typer.echo(json.dumps(reading.report(), indent=2))
    else:
        _print_reading(reading)


def _print_reading(reading: Reading) -> None:
    console, series = Console(highlight=False), reading.series

    def say(line: str, style: str = "") -> None:
        console.print(_plain(line, style), soft_wrap=True)

    say(f"{series.name}: {len(series):,} observations", "bold")
    ends = zip(("first", "last"), reading.end_labels, series.iloc[[0, -1]], strict=True)
    for end, date, value in ends:
        say(f"  {end:<5}  {'' if date is None else f'{date}  '}{value:.10g}")
    say(reading.summary)
    for warning in reading.warnings:
        say(f"Warning: {warning}", "yellow")
    for note in reading.notes:
        say(f"Note: {note}")
    for dropped in reading.dropped:
        lines = ", ".join(map(str, dropped.lines))
        more = ", ..." if dropped.count > len(dropped.lines) else ""
        say(f"Dropped {dropped.count:,}: {dropped.reason} (line {lines}{more})")
    console.print(_decisions(reading.decisions))
    names = [value for value, _ in reading.columns]
    if len(names) > _LISTED_CHOICES:
        names[_LISTED_CHOICES:] = [f"and {len(names) - _LISTED_CHOICES} more (see --json)"]
    if len(names) > 1:
        say(f"--column takes: {' | '.join(names)}")
    console.print(_preview(reading.preview))


def _decisions(decisions: tuple[Decision, ...]) -> Table:
    table = Table(title="Decisions", title_justify="left")
    for heading in ("What", "Choice", "Why"):
        table.add_column(heading, overflow="fold")
    table.add_column("Flag", no_wrap=True)
    for decision in decisions:
        choice = dict(decision.choices)[decision.value]
        flag = "--" + decision.option.replace("_", "-")
        table.add_row(*map(_plain, (decision.label, choice, decision.reason, flag)))
    return table


def _preview(preview: Preview) -> Table:
    is_cut = len(preview.header) > _PREVIEW_COLUMNS
    title = f"Preview (first {_PREVIEW_COLUMNS} columns)" if is_cut else "Preview"
    table = Table(title=title, title_justify="left", padding=0)
    for heading in ("Line", *preview.header[:_PREVIEW_COLUMNS]):
        table.add_column(_plain(heading), overflow="fold")
    rows = preview.head + preview.tail
    for position, (line, row) in enumerate(zip(preview.lines, rows, strict=True), start=1):
        cells = map(_plain, (str(line), *row[:_PREVIEW_COLUMNS]))
        table.add_row(*cells, end_section=position == len(preview.head))
    return table


def _plain(text: str, style: str = "") -> Text:
    """Text that carries no markup or control code, and that this terminal can encode."""
    encoding = sys.stdout.encoding or "utf-8"
    return Text(printable(text).encode(encoding, "replace").decode(encoding), style)
