"""`gou detect`: change points in one series, or in many."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import typer

from gou_core import progress
from gou_core.cli import batch, read_flags
from gou_core.cli import detect_flags as flags
from gou_core.cli.extras import Extras
from gou_core.cli.terminal import REFUSED, number_or_word, print_json, progress_bar, write_table
from gou_core.errors import InputError
from gou_core.export.saved import is_saved_file
from gou_core.export.spreadsheets import as_csv
from gou_core.fit import Fit
from gou_core.io import ReadOptions
from gou_core.settings import Settings
from gou_core.study.published import BRENT_SETTINGS


def detect(
    files: flags.Files,
    columns: flags.Columns = None,
    all_columns: flags.AllColumns = False,
    log: flags.Log = None,
    start: flags.Start = None,
    end: flags.End = None,
    basis: flags.Basis = None,
    volatility: flags.Volatility = None,
    dt: flags.Dt = None,
    sigma: flags.Sigma = None,
    uneven_steps: flags.UnevenSteps = None,
    paper: flags.Paper = False,
    min_length: flags.MinLength = None,
    penalty: flags.Penalty = None,
    method: flags.Method = None,
    n_changes: flags.Changes = None,
    max_changes: flags.MaxChanges = None,
    change_points: flags.At = None,
    significance: flags.Significance = False,
    level: flags.Level = None,
    replicates: flags.Replicates = None,
    seed: flags.Seed = None,
    intervals: flags.Intervals = False,
    bias_corrected: flags.BiasCorrected = False,
    sensitivity: flags.Sensitivity = False,
    diagnostics: flags.Diagnostics = False,
    as_json: flags.Json = False,
    report: flags.Report = None,
    save: flags.Save = None,
    workbook: flags.Workbook = None,
    output: flags.Output = None,
    sheet: read_flags.Sheet = None,
    date_column: read_flags.DateColumn = None,
    date_order: read_flags.DateOrder = None,
    decimal: read_flags.Decimal = None,
    frequency: read_flags.Frequency = None,
    duplicates: read_flags.Duplicates = None,
    separator: read_flags.Separator = None,
    encoding: read_flags.Encoding = None,
    header_row: read_flags.HeaderRow = None,
    series_column: read_flags.SeriesColumn = None,
    value_column: read_flags.ValueColumn = None,
    layout: read_flags.Layout = None,
) -> None:
    """Find the change points of a series. Several files or columns give one table."""
    # The flags bear the names of the fields that they set.
    values = locals() | {"penalty": number_or_word(penalty), "sigma": number_or_word(sigma)}
    given = (BRENT_SETTINGS if paper else {}) | _set_among(values, Settings)
    Settings.of(**given)  # a bad flag is refused once, not for every file
    extras = Extras(**_set_among(values, Extras))
    options = ReadOptions(**_set_among(values, ReadOptions))
    items = [
        batch.Item(path, replace(options, column=column))
        for path in files
        for column in columns or [None]  # type: ignore[list-item]
    ]
    if all_columns:
        items = [item for path in files for item in batch.Item(path, options).every_column()]
    _protect(files, [report, workbook, output], save)

    if len(items) > 1 or all_columns or output:
        if report or save or workbook:
            raise InputError(
                "--report, --save and --workbook describe one series. Give one file and column, "
                "or use --output alone for a table of many."
            )
        _detect_many(items, given, extras, as_json, output)
        return

    with progress_bar("Searching"):
        fit, source = items[0].analyse(given)
        answer = extras.as_dict(fit) if as_json else extras.as_text(fit)
        for path, write in (
            (save, fit.save),
            (workbook, fit.save_workbook),
            (report, fit.save_report),
        ):
            if path:
                write(path, source)
    (print_json if as_json else typer.echo)(answer)


def _detect_many(
    items: list[batch.Item],
    given: dict[str, Any],
    extras: Extras,
    as_json: bool,
    output: Path | None,
) -> None:
    def describe(fit: Fit) -> dict[str, Any]:
        row = batch.table_row(fit, extras.tests(fit))
        return row | {"json": extras.as_dict(fit)} if as_json else row

    rows = []
    with progress_bar(f"{len(items)} series"):
        for index, item in enumerate(items):
            with progress.stage(index / len(items), (index + 1) / len(items)):
                rows.append(batch.outcome_of(item, given, describe))
                progress.report(1.0)

    answers = [
        {k: row[k] for k in ("file", "column", "error")} | row.pop("json", {}) for row in rows
    ]
    if output:
        write_table(output, "Series", batch.as_table(rows, output.suffix.lower() != ".xlsx"))
    if as_json:
        print_json(answers)
    elif not output:
        typer.echo(as_csv(batch.as_table(rows, dates_as_text=True)).replace("\r\n", "\n"), nl=False)
    if any(row["error"] for row in rows):
        raise typer.Exit(REFUSED)


def _set_among(values: dict[str, Any], kind: Any) -> dict[str, Any]:
    return {f.name: values[f.name] for f in fields(kind) if values.get(f.name) is not None}


def _protect(files: list[Path], outputs: list[Path | None], save: Path | None) -> None:
    """No output may replace an input, except a saved analysis its own earlier self."""
    inputs = {path.resolve() for path in files}
    for path in [*outputs, None if save and is_saved_file(save) else save]:
        if path and path.resolve() in inputs:
            raise InputError(
                f"{str(path)!r} is also an input, and would be lost. Choose another name."
            )
