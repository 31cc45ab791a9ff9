"""From the files that a command names to their series, with what the reader has to say."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gou_core.changes.newer import carried_on, continues
from gou_core.cli.terminal import complain
from gou_core.data.collection import Collection, distinct
from gou_core.data.companions import joined
from gou_core.data.dataset import AGAINST, Dataset, named_after_its_file
from gou_core.errors import InputError
from gou_core.formats.saved import Saved, SavedComparison, is_saved_file, read_saved
from gou_core.io import OpenFile, Reading, ReadOptions, open_file
from gou_core.settings.reading import as_another_file

Others = Sequence[tuple[str, str]]  # each companion's role, and its column or file


def others_named(**by_role: str | list[str] | None) -> Others:
    lists = {role: [names] if isinstance(names, str) else names for role, names in by_role.items()}
    return [(role, name) for role, names in lists.items() for name in names or ()]


def saved_series(path: Path, others: Others = ()) -> Saved:
    if others:
        raise InputError(
            f"A saved analysis has its own series, and takes no {_flag(others[0][0])}."
        )
    saved = read_saved(path)
    if isinstance(saved, SavedComparison):
        command = "screen" if saved.analysis == "screen" else "detect --common"
        raise InputError(f"{path.name!r} holds several series. Open it with gou {command}.")
    dataset = named_after_its_file(saved.dataset)
    return saved._replace(dataset=replace(dataset, source=dataset.source or path.name))


def with_newer_data(dataset: Dataset, paths: list[Path], options: ReadOptions) -> Dataset:
    readings = [(path, each) for path in paths for each in open_file(path, options).read_all()[0]]
    newer = carried_on(dataset, [reading.series for _, reading in readings])
    used = [dataset.series, *(each.series for each in dataset.companions)]
    for path, reading in readings:
        if any(continues(own, reading.series) for own in used):
            _pass_on(path, reading)
    return replace(newer, source=paths[0].name)


def read_dataset(
    path: Path, options: ReadOptions, others: Others, file: OpenFile | None = None
) -> Dataset:
    """Read a series with its companions, each a column of this file or else another file.

    `file` is `path` if that is open already.
    """
    is_one_of_many, file = file is not None, file or open_file(path, options)
    reading = file.read(options.column)
    if not is_one_of_many:
        complain(f"{path}: {reading.summary}", "Note")
    _pass_on(path, reading)
    dataset = Dataset(reading.series, path.name)
    # Within one file, the columns' own names tell the legs apart.
    if not any(role == AGAINST and name in file.names() for role, name in others):
        dataset = named_after_its_file(dataset, dict(reading.columns))
    for role, name in others:
        try:
            holder, other = path, file.read(name)
        except InputError as error:
            if not Path(name).expanduser().is_file():
                raise InputError(
                    f"{_flag(role)} names neither a file nor a series. {error}"
                ) from None
            holder, other = Path(name), as_another_file(vars(options), partial(_read_with, name))
            complain(f"{holder}: {other.summary}", "Note")
        _pass_on(holder, other)
        companion = Dataset(other.series, holder.name)
        if role == AGAINST and holder != path:
            companion = named_after_its_file(companion, dict(other.columns))
        dataset = joined(dataset, role, companion.series)
    return dataset


def _flag(role: str) -> str:
    return "--" + role.replace("_", "-")


def _read_with(name: str, options: dict[str, str]) -> Reading:
    return open_file(name, ReadOptions(**options)).read()


def read_collection(
    paths: list[Path],
    options: ReadOptions,
    columns: Sequence[str | None] | None,
    all_columns: bool = True,
) -> Collection:
    """The series of these files. Of several files, an unreadable one becomes a series in error.

    Without `columns` all series are read, and with `all_columns` all other numbers too. A column
    that is None stands for a file's main series.
    """
    parts = []
    for path in paths:
        try:
            parts.append(_series_in(path, options, columns, all_columns))
        except InputError as error:
            if len(paths) == 1:
                raise
            parts.append(
                replace(Collection.of({path.name: []}, path.name), refused={path.name: str(error)})
            )
    return Collection.joined(parts)


def saved_comparison(
    paths: list[Path], columns: list[str] | None, analysis: str
) -> SavedComparison | None:
    saved = read_saved(paths[0]) if len(paths) == 1 and is_saved_file(paths[0]) else None
    if not isinstance(saved, SavedComparison):
        return None
    if unknown := set(columns or ()) - set(saved.collection.names):
        raise InputError(f"The saved comparison has no series {min(unknown)!r}.")
    collection = saved.collection.only(columns) if columns else saved.collection
    return saved._replace(collection=collection, given=saved.given_for(analysis))


def _series_in(
    path: Path, options: ReadOptions, columns: Sequence[str | None] | None, all_columns: bool
) -> Collection:
    if is_saved_file(path):
        return read_saved(path).collection
    file = open_file(path, options)
    if not columns:
        found = file.collection(path.name, all_columns)
        count = len(found.series) - len(found.refused)
        complain(f"{path}: Read {count:,} series. {found.about}".strip(), "Note")
        for warning in found.warnings:
            complain(f"{path}: {warning}", "Warning")
        return found
    readings = [file.read(column) for column in columns]
    for reading in readings:
        _pass_on(path, reading)
    names = distinct(str(reading.series.name) for reading in readings)
    return Collection.of(dict(zip(names, (r.series for r in readings), strict=True)), path.name)


def _pass_on(path: Path, reading: Reading) -> None:
    for warning in reading.warnings:
        complain(f"{path}: {warning}", "Warning")
    if reading.dropped:
        counts = "; ".join(f"{rows.reason}: {rows.count:,}" for rows in reading.dropped)
        complain(f"{path}: rows were dropped ({counts}).", "Note")


def protect(files: list[Path], outputs: list[Path | None], save: Path | None) -> None:
    """Refuse outputs that would replace an input or each other. A saved analysis may be resaved."""
    named = [path.resolve() for path in [*outputs, save] if path]
    if twice := next((path for path in named if named.count(path) > 1), None):
        raise InputError(f"Two outputs are named {twice.name!r}. Give each a file of its own.")
    inputs = {path.resolve() for path in files}
    for path in [*outputs, None if save and is_saved_file(save) else save]:
        if path and path.resolve() in inputs:
            raise InputError(
                f"{str(path)!r} is also an input, and would be lost. Choose another name."
            )
