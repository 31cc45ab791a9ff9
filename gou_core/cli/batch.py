"""From files and columns to fits, and from many fits to one table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from gou_core.changes.automatic import carried_over, given_behind, run_automatic
from gou_core.changes.newer import dates_that_hold, what_is_new
from gou_core.changes.running import run, run_given
from gou_core.cli.sources import Others, read_dataset, saved_series, with_newer_data
from gou_core.cli.terminal import complain
from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK, Dataset
from gou_core.data.labels import label_text
from gou_core.errors import InputError
from gou_core.fit import Fit, as_fit
from gou_core.forecasting import running as outlook
from gou_core.formats.saved import is_saved_file
from gou_core.io import OpenFile, ReadOptions, open_file
from gou_core.settings.analysis import completed


@dataclass(frozen=True)
class Item:
    """One series to analyse."""

    path: Path
    options: ReadOptions
    automatic: bool
    others: Others
    file: OpenFile | None = None  # parsed already, for all its series
    newer: Sequence[Path] = ()  # copies of a saved analysis's files

    def analyse(self, given: dict[str, Any]) -> Fit:
        """Read and fit the series. `given` holds the settings that flags set."""
        if self.newer:
            return self._carried_on(given)
        if is_saved_file(self.path):
            dataset, saved, chosen = saved_series(self.path, self.others)
            if not self.automatic:
                given = overriding(completed(given))
                return as_fit(run(dataset, saved.changed(**given), chosen=chosen - given.keys()))
            carried = carried_over(dataset, saved)
            given = {name: carried[name] for name in carried.keys() - chosen} | given
        else:
            dataset = read_dataset(self.path, self.options, self.others, self.file)
        return as_fit((run_automatic if self.automatic else run_given)(dataset, given))

    def _carried_on(self, given: dict[str, Any]) -> Fit:
        """The saved analysis on its newer data. What was left to the data is chosen anew."""
        if not is_saved_file(self.path):
            raise InputError(
                "--data brings a saved analysis up to date. Name one, as --save writes."
            )
        old = replace(self, newer=()).analyse(given)
        dataset = with_newer_data(old.dataset, list(self.newer), self.options)
        dataset = _without_lapsed(dataset, old)
        given = given_behind(old.dataset, old.settings, old.analysis.chosen)
        new = (run_automatic if old.settings.is_automatic else run_given)(dataset, given)
        found = {"": (old.change_dates, new.change_dates)}
        holding, reach = (dates_that_hold(old), dates_that_hold(new)), new.min_length // 2
        line = what_is_new(old.dataset.series, dataset.series, found, "change", reach, holding)
        complain(line, "Note")
        return as_fit(new)

    def every_column(self) -> list["Item"]:
        try:
            file = open_file(self.path, self.options)
            names = file.names()
        except InputError:
            return [self]  # whose row will hold the error
        taken = [name for _, name in self.others]
        own = [name for name in names if name not in taken] or names
        return [replace(self, file=file).of_column(name) for name in own]

    def of_column(self, name: str) -> "Item":
        return replace(self, options=self.options.changed(column=name))


def overriding(given: dict[str, Any]) -> dict[str, Any]:
    """Settings to lay over saved ones, where a given m replaces given dates and the reverse."""
    if given.keys() & {"n_changes", "change_points"}:
        return {"n_changes": None, "change_points": None} | given
    return given


def outcome_of(
    item: Item, given: dict[str, Any], describe: Callable[[Fit], dict[str, Any]]
) -> dict[str, Any]:
    """The item's row of the table. A refusal goes in `error`, so that the other series go on."""
    known = {"file": str(item.path), "column": item.options.column}
    try:
        return known | describe(item.analyse(given)) | {"error": None}
    except InputError as error:
        complain(f"{item.path}: {error}")
        return known | {"error": str(error)}


def table_row(fit: Fit, extras: dict[str, Any]) -> dict[str, Any]:
    labels = fit.series.index
    return {
        "column": fit.dataset.column or fit.name,
        "observations": len(labels),
        "first": labels[0],
        "last": labels[-1],
        "log": fit.settings.log,
        "min_length": fit.min_length,
        "m": fit.n_changes,
        "dates": "; ".join(map(label_text, fit.change_dates)),
        "change_points": "; ".join(map(str, fit.change_points)),
        "log_likelihood": fit.log_likelihood,
        "ic": fit.ic,
        "sigma": fit.sigma,
        **extras,
        "notes": " ".join(fit.notes),
    }


def as_table(rows: list[dict[str, Any]], dates_as_text: bool) -> pd.DataFrame:
    columns = max((list(row) for row in rows), key=len)
    cells = [[row.get(name) for name in columns] for row in rows]
    table = pd.DataFrame(cells, columns=columns, dtype=object)
    if dates_as_text:
        for name in table.columns.intersection(["first", "last"]):
            table[name] = table[name].map(label_text, na_action="ignore")
    return table


def _without_lapsed(newer: Dataset, old: Fit) -> Dataset:
    """A horizon, floor or cap that the new rows have passed must not stop the update."""
    model = outlook.inherited(newer, old.settings, old.analysis.chosen)
    try:
        if newer.until or newer.floor or newer.cap:
            outlook.run(newer, model, until=newer.until or None)
    except InputError as error:
        if (name := error.setting or "") in ASKED_OF_AN_OUTLOOK:
            what = "horizon" if name == "until" else name
            complain(f"The series has passed the saved {what}, which is left out.", "Note")
            cleared: dict[str, Any] = {name: ""}
            return _without_lapsed(replace(newer, **cleared), old)
    return newer
