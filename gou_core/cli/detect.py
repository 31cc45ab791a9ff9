"""`gou detect`: change points in one series, or in many."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from gou_core import progress
from gou_core.cli import batch, flags
from gou_core.cli.compare import detect_common
from gou_core.cli.extras import Extras
from gou_core.cli.sources import others_named, protect
from gou_core.cli.terminal import REFUSED, print_json, progress_bar
from gou_core.errors import InputError
from gou_core.exports.latex import TABLES
from gou_core.exports.pictures import picture_paths, save_pictures
from gou_core.exports.spreadsheets import as_csv, write_table
from gou_core.fit import Fit
from gou_core.formats.files import write_atomically
from gou_core.formats.saved import is_saved_file
from gou_core.settings.analysis import Settings
from gou_core.settings.reading import ReadOptions
from gou_core.studies.published import BRENT_SETTINGS

_reading = partial(flags.flag, "Reading the file")
_model = partial(flags.flag, "Model")
_sure = partial(flags.flag, "How sure")
_output = partial(flags.flag, "Output")


@flags.with_flags(Settings, ReadOptions, without=["column"])
def detect(
    files: Annotated[list[Path], flags.files("FILE...", "Price files, or saved analyses.")],
    columns: Annotated[list[str] | None, flags.COLUMNS] = None,
    all_columns: Annotated[bool, _reading("--all-columns", "Analyse every series.")] = False,
    data: Annotated[list[Path] | None, flags.DATA] = None,
    automatic: Annotated[
        bool, _model("--auto", "Use the automatic model, which suits real data.")
    ] = False,
    against: Annotated[str | None, flags.AGAINST] = None,
    regressors: Annotated[
        list[str] | None,
        _model(
            "--regressors",
            "An outside variable: a column or a file. Repeat it for several.",
            "COLUMN_OR_FILE",
        ),
    ] = None,
    shared_regressors: Annotated[
        list[str] | None,
        _model(
            "--shared-regressors",
            "A regressor with one coefficient for all regimes.",
            "COLUMN_OR_FILE",
        ),
    ] = None,
    common: Annotated[
        bool, _model("--common", "Find the changes that all the series share.")
    ] = False,
    coupled: Annotated[
        bool,
        _model("--coupled", "As --common, with every level pulling on every series."),
    ] = False,
    paper: Annotated[
        bool, _model("--paper", "As --published, with the range, h and Δt of its Brent study.")
    ] = False,
    significance: Annotated[
        bool, _sure("--significance", "Say which changes hold up against noise.")
    ] = False,
    intervals: Annotated[
        bool, _sure("--intervals", "Add 95% intervals for the parameters.")
    ] = False,
    bias_corrected: Annotated[
        bool, _sure("--bias-corrected", "Add them with α corrected for bias.")
    ] = False,
    sensitivity: Annotated[
        bool, _sure("--sensitivity", "Add what other penalties and h find.")
    ] = False,
    replay: Annotated[
        bool, _sure("--replay", "Add what would have been found at past dates.")
    ] = False,
    diagnostics: Annotated[bool, _sure("--diagnostics", "Add checks of the residuals.")] = False,
    test_at: Annotated[
        list[str] | None,
        _sure("--test-at", "Test for a change at a date chosen beforehand.", "DATE"),
    ] = None,
    break_tests: Annotated[
        bool, _sure("--break-tests", "Add Bai and Perron's supF and UDmax tests.")
    ] = False,
    as_json: Annotated[bool, flags.JSON] = False,
    report: Annotated[Path | None, _output("--report", "Write an HTML report.", "FILE")] = None,
    save: Annotated[Path | None, flags.SAVE] = None,
    workbook: Annotated[
        Path | None, _output("--workbook", "Write every table as xlsx.", "FILE")
    ] = None,
    latex: Annotated[
        Path | None, _output("--latex", "Write the tables for a paper.", "FILE")
    ] = None,
    figures: Annotated[
        Path | None,
        _output("--figures", "Write the charts: a.png or a.svg gives a-series and so on.", "FILE"),
    ] = None,
    output: Annotated[
        Path | None, _output("--output", "Write a row for each series, as CSV or xlsx.", "FILE")
    ] = None,
    **settings: Any,
) -> None:
    """Find the change points of a series. Several files or columns give one table.

    A flag that is left out keeps its default, or its value in a saved analysis.
    """
    given = (BRENT_SETTINGS if paper else {}) | flags.given_among(settings, Settings)
    if not any(map(is_saved_file, files)):  # whose own settings may be what makes a flag valid
        Settings.of(**given)  # a bad flag is refused once, not for every file
    if "kinds" in given and not automatic:
        raise InputError("--kinds is for the automatic model. Add --auto.")
    extras = Extras(
        significance,
        intervals,
        bias_corrected,
        sensitivity,
        diagnostics,
        test_at or [],
        break_tests,
        replay,
    )
    others = others_named(
        against=against, regressors=regressors, shared_regressors=shared_regressors
    )
    options = ReadOptions(**flags.given_among(settings, ReadOptions))
    pictures = picture_paths(figures) if figures else []
    protect(
        [*files, *(data or ()), *(Path(name) for _, name in others)],
        [report, workbook, output, latex, *pictures],
        save,
    )
    if common or coupled:
        added = [
            intervals,
            bias_corrected,
            sensitivity,
            diagnostics,
            test_at,
            break_tests,
            replay,
            data,
        ]
        if any([others, report, workbook, latex, figures, *added]):
            raise InputError("--common goes with the model's flags, --json, --output and --save.")
        detect_common(
            files, options, columns, given, coupled, automatic, significance, as_json, output, save
        )
        return
    items = []
    for path in files:
        item = batch.Item(path, options, automatic, others, newer=data or [])
        if all_columns:
            items += item.every_column()
        else:
            items += [item.of_column(name) for name in columns] if columns else [item]
    if len(items) > 1 or all_columns or output:
        if report or save or workbook or latex or figures:
            raise InputError(
                "--report, --save, --workbook, --latex and --figures describe one series. Give one "
                "file and column, or use --output alone for a table of many."
            )
        _detect_many(items, given, extras, as_json, output)
        return

    with progress_bar("Searching"):
        fit = items[0].analyse(given)
        answer = extras.as_dict(fit) if as_json else extras.as_text(fit)
        if save:
            fit.save(save)
        if workbook:
            fit.save_workbook(workbook)
        if report:
            fit.save_report(report)
        if latex:
            tables = [name for name in TABLES if name != "break_tests" or break_tests]
            write_atomically(latex, "\n".join(map(fit.to_latex, tables)).encode())
        if figures:
            save_pictures(fit, figures)
    (print_json if as_json else typer.echo)(answer)


def _detect_many(
    items: list[batch.Item],
    given: dict[str, Any],
    extras: Extras,
    as_json: bool,
    output: Path | None,
) -> None:
    def describe(fit: Fit) -> dict[str, Any]:
        row = batch.table_row(fit, extras.as_columns(fit))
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
