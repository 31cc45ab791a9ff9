"""Several named series, each with its own dates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd

from gou_core.data.dataset import Dataset, as_series
from gou_core.data.labels import aligned, dates_of
from gou_core.data.sample import within_range
from gou_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Collection:
    series: Mapping[str, pd.Series]  # without missing values
    refused: Mapping[str, str] = field(default_factory=dict)  # why each other one cannot be used
    source: str | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)  # why other columns are no series
    about: str = ""  # which sheets were read
    other_sheets: tuple[str, ...] = ()  # of its file, which were not
    warnings: tuple[str, ...] = ()  # the reader's
    # The reader's questions about the refused series: by option, each answer's value and label.
    questions: Mapping[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Any, source: str | None = None) -> "Collection":
        """Collect the series of a DataFrame, a mapping, or an array with a column a series."""
        if isinstance(table, pd.Series) or (isinstance(table, np.ndarray) and table.ndim in (1, 2)):
            table = pd.DataFrame(table)
        if not isinstance(table, pd.DataFrame | Mapping) or not len(table.keys()):
            raise InputError(
                "Pass a table with a column a series, such as gou.read_table returns.", "data"
            )
        series, refused = {}, {}
        for name, (_, column) in zip(distinct(map(str, table.keys())), table.items(), strict=True):
            try:
                series[name] = as_series(column).dropna().rename(name)
            except InputError as error:
                series[name], refused[name] = pd.Series(dtype=float, name=name), str(error)
        return cls(series, refused, source)

    @classmethod
    def joined(cls, parts: list["Collection"]) -> "Collection":
        """The series of several files. A name that recurs, or stands alone, gains its file's."""
        if len(parts) == 1:
            return parts[0]
        own = [(part, name) for part in parts for name in part.series]
        counts = pd.Series([name for _, name in own]).value_counts()
        names = distinct(
            name if counts[name] == 1 < len(part.series) else f"{name} ({part.source})"
            for part, name in own
        )
        pairs = list(zip(names, own, strict=True))
        others = [(f"{k} ({part.source})", v) for part in parts for k, v in part.left_out.items()]
        other_names = distinct([*names, *(name for name, _ in others)])[len(names) :]
        return cls(
            {new: part.series[old].rename(new) for new, (part, old) in pairs},
            {new: part.refused[old] for new, (part, old) in pairs if old in part.refused},
            ", ".join(str(part.source) for part in parts),
            {new: reason for new, (_, reason) in zip(other_names, others, strict=True)},
            " ".join(f"{part.source}: {part.about}" for part in parts if part.about),
            warnings=tuple(f"{part.source}: {text}" for part in parts for text in part.warnings),
            questions={name: each for part in parts for name, each in part.questions.items()},
        )

    @property
    def names(self) -> list[str]:
        return list(self.series)

    def dataset(self, name: str) -> Dataset:
        if name in self.refused:
            raise InputError(self.refused[name], "data")
        return Dataset(self.series[name], self.source)

    def only(self, names: Iterable[str]) -> "Collection":
        kept = {name: self.series[name] for name in names}
        return Collection(kept, {k: v for k, v in self.refused.items() if k in kept}, self.source)

    def within(self, start: str | None, end: str | None) -> "Collection":
        """Each series in this range. One that it leaves too little of is empty."""

        def cut(series: pd.Series) -> pd.Series:
            try:
                return within_range(series, start, end)
            except InputError:
                return series.iloc[:0]

        return replace(self, series={name: cut(each) for name, each in self.series.items()})

    @cached_property
    def table(self) -> pd.DataFrame:
        """The series on all of their labels, with NaN. It is very large if they share few."""
        filled = self._filled()
        return (aligned(filled) if filled else pd.DataFrame()).reindex(columns=self.names)

    @cached_property
    def label_count(self) -> int:
        """How many rows `table` has, without building it."""
        counts = [index.value_counts(sort=False) for index in _different_labels(self._filled())]
        return int(pd.concat(counts).groupby(level=0, sort=False).max().sum()) if counts else 0

    def complete_rows(self) -> pd.DataFrame:
        """The rows of `table` that have no NaN, without building the others."""
        filled = self._filled()
        if not filled or len(filled) < len(self.series):
            return pd.DataFrame(columns=self.names)
        shared = reduce(lambda one, other: one[one.isin(other)], _different_labels(filled))
        longest = max(filled, key=len)  # it stays whole, since text labels take its order
        cut = [each if each is longest else each[each.index.isin(shared)] for each in filled]
        return aligned(cut).dropna().reindex(columns=self.names)

    @cached_property
    def key(self) -> list[list[str]]:
        """The cache key of the values and their labels. Names and refusals are no part of it."""
        return [Dataset(series).key for series in self.series.values()]

    def _filled(self) -> list[pd.Series]:
        """The series that have values, if their labels can be matched."""
        filled = [series for series in self.series.values() if len(series)]
        kinds = {
            (dates_of(s.index[:1]) is None, getattr(s.index, "tz", None) is None) for s in filled
        }
        if len(kinds) > 1:
            raise InputError(
                "Some of the series have dates, or a time zone, and others do not, so they have no "
                "dates in common. Label them alike.",
                "data",
            )
        return filled


def _different_labels(series: list[pd.Series]) -> list[pd.Index]:
    """The series' indexes, less those that only repeat the first."""
    first = [each.index for each in series[:1]]
    return first + [each.index for each in series[1:] if not each.index.equals(first[0])]


def distinct(names: Iterable[str]) -> list[str]:
    """The names, each repeat followed by its place in brackets."""
    found: dict[str, None] = {}
    for number, name in enumerate(names, 1):
        while name in found:
            name = f"{name} ({number})"
        found[name] = None
    return list(found)
