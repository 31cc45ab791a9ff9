"""`gou inspect`: how a file is read."""

import json
import sys
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gou_core.cli import read_flags as flags
from gou_core.io import ReadOptions, read_file

_LISTED_CHOICES = 12
_PREVIEW_COLUMNS = 7


def inspect(
    file: flags.File,
    column: flags.Column = None,
    sheet: flags.Sheet = None,
    date_column: flags.DateColumn = None,
    date_order: flags.DateOrder = None,
    decimal: flags.Decimal = None,
    frequency: flags.Frequency = None,
    duplicates: flags.Duplicates = None,
    separator: flags.Separator = None,
    encoding: flags.Encoding = None,
    header_row: flags.HeaderRow = None,
    series_column: flags.SeriesColumn = None,
    value_column: flags.ValueColumn = None,
    layout: flags.Layout = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
) -> None:
    """Say how a file is read: what was decided, what was dropped and what needs a look."""
    options = ReadOptions(
        sheet=sheet,
        column=column,
        date_column=date_column,
        date_order=date_order,
        decimal=decimal,
        frequency=frequency,
        duplicates=duplicates,
        separator=separator,
        encoding=encoding,
        header_row=header_row,
        series_column=series_column,
        value_column=value_column,
        layout=layout,
    )
    report = read_file(file, options).report()
    if as_json:
        typer.echo(json.dumps(report, indent=2))
    else:
        _print_report(report)


def _print_report(report: dict[str, Any]) -> None:
    console = Console(highlight=False)

    def say(line: str, style: str = "") -> None:
        console.print(_plain(line, style), soft_wrap=True)

    say(f"{report['column']}: {report['observations']:,} observations", "bold")
    for end in ("first", "last"):
        date = report[f"{end}_date"]
        say(f"  {end:<5}  {'' if date is None else f'{date}  '}{report[f'{end}_value']:.10g}")
    for warning in report["warnings"]:
        say(f"Warning: {warning}", "yellow")
    for note in report["notes"]:
        say(f"Note: {note}")
    for dropped in report["dropped"]:
        lines = ", ".join(map(str, dropped["lines"]))
        more = ", ..." if dropped["count"] > len(dropped["lines"]) else ""
        say(f"Dropped {dropped['count']:,}: {dropped['reason']} (line {lines}{more})")
    console.print(_decisions(report["decisions"]))
    for decision in report["decisions"]:
        names = [value for value, _ in decision["choices"]]
        if decision["option"] == "column" and len(names) > 1:
            more = f" | and {len(names) - _LISTED_CHOICES} more (see --json)"
            listed = " | ".join(names[:_LISTED_CHOICES]) + more * (len(names) > _LISTED_CHOICES)
            say(f"--column takes: {listed}")
    console.print(_preview(report["preview"]))


def _decisions(decisions: list[dict[str, Any]]) -> Table:
    table = Table(title="Decisions", title_justify="left")
    for heading in ("What", "Choice", "Why"):
        table.add_column(heading, overflow="fold")
    table.add_column("Flag", no_wrap=True)
    for decision in decisions:
        choice = dict(decision["choices"])[decision["value"]]
        flag = "--" + decision["option"].replace("_", "-")
        table.add_row(*map(_plain, (decision["label"], choice, decision["reason"], flag)))
    return table


def _preview(preview: dict[str, Any]) -> Table:
    width = len(preview["header"])
    title = "Preview" + f" (first {_PREVIEW_COLUMNS} columns)" * (width > _PREVIEW_COLUMNS)
    table = Table(title=title, title_justify="left", padding=0)
    for heading in ("Line", *preview["header"][:_PREVIEW_COLUMNS]):
        table.add_column(_plain(heading), overflow="fold")
    rows = preview["head"] + preview["tail"]
    for position, (line, row) in enumerate(zip(preview["lines"], rows, strict=True), start=1):
        cells = map(_plain, (str(line), *row[:_PREVIEW_COLUMNS]))
        table.add_row(*cells, end_section=position == len(preview["head"]))
    return table


def _plain(text: str, style: str = "") -> Text:
    """Text that carries no markup or control code, and that this terminal can encode."""
    encoding = sys.stdout.encoding or "utf-8"
    printable = "".join(char if char.isprintable() else " " for char in text)
    return Text(printable.encode(encoding, "replace").decode(encoding), style)
