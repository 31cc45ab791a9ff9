"""A series together with the record of how it was read."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Integers
from gou_core.data.dataset import UNLABELLED
from gou_core.data.matching import is_numbered
from gou_core.errors import InputError

Choices = tuple[tuple[str, str], ...]


class AmbiguityError(InputError):
    """The file can be read in several ways, and only its user knows the right one.

    `setting` is the option that settles it, and `choices` its (value, label) pairs.
    """

    def __init__(self, message: str, setting: str | None = None, choices: Choices = ()) -> None:
        super().__init__(message, setting)
        self.choices = choices


@dataclass(frozen=True)
class Decision:
    """One thing the reader settled. Setting `option` to one of `choices` overrides it."""

    option: str
    label: str
    value: str
    choices: Choices
    reason: str


@dataclass(frozen=True)
class Dropped:
    """Rows left out for one reason; `lines` holds the first few, counted from 1."""

    reason: str
    count: int
    lines: tuple[int, ...]


@dataclass(frozen=True)
class Preview:
    """The table's first and last rows as written; `lines` numbers them, head then tail."""

    header: tuple[str, ...]
    head: tuple[tuple[str, ...], ...]
    tail: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Reading:
    """A finite, ascending series. `warnings` need a look; `notes` are neutral."""

    series: pd.Series[float]
    decisions: tuple[Decision, ...]
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    preview: Preview
    summary: str  # what was taken and what was left, in one line
    places: dict[str, int]  # the index of each column used, by the option that chooses it
    # The line of each observation, which the report leaves out.
    lines: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    remarks: tuple[str, ...] = ()  # those of the warnings that are about the data themselves

    def __post_init__(self) -> None:
        if is_numbered(self.series.index):  # the numbers skip no blank, so they match no other's
            self.series.attrs[UNLABELLED] = True

    @property
    def doubts(self) -> list[str]:
        """The warnings that the reading may be wrong."""
        return [text for text in self.warnings if text not in self.remarks]

    @property
    def columns(self) -> Choices:
        """The series that the file offers."""
        return next((d.choices for d in self.decisions if d.option == "column"), ())

    @property
    def end_labels(self) -> list[str | float | None]:
        """The first and the last date, as JSON. An undated series has nulls."""
        index = self.series.index
        if isinstance(index, pd.DatetimeIndex):
            ends = (index[0], index[-1])
            return [(end.date() if index.is_normalized else end).isoformat() for end in ends]
        if isinstance(index, pd.RangeIndex):
            return [None, None]
        return [index[0].item(), index[-1].item()]

    def report(self) -> dict[str, Any]:
        """Everything but the series, as plain JSON."""
        first_date, last_date = self.end_labels
        return {
            "observations": len(self.series),
            "column": str(self.series.name),
            "first_date": first_date,
            "first_value": float(self.series.iloc[0]),
            "last_date": last_date,
            "last_value": float(self.series.iloc[-1]),
            "summary": self.summary,
            "warnings": list(self.warnings),
            "remarks": list(self.remarks),
            "notes": list(self.notes),
            "decisions": _with_sequences(list, [asdict(decision) for decision in self.decisions]),
            "dropped": _with_sequences(list, [asdict(dropped) for dropped in self.dropped]),
            "places": self.places,
            "preview": _with_sequences(list, asdict(self.preview)),
        }

    @classmethod
    def from_report(cls, series: pd.Series[float], report: dict[str, Any]) -> Reading:
        report = _with_sequences(tuple, report)
        return cls(
            series,
            tuple(Decision(**decision) for decision in report["decisions"]),
            tuple(Dropped(**dropped) for dropped in report["dropped"]),
            report["warnings"],
            report["notes"],
            Preview(**report["preview"]),
            report["summary"],
            report["places"],
            remarks=report["remarks"],
        )


def _with_sequences(sequence: type, value: Any) -> Any:
    """A copy of `value` in which every list or tuple, however nested, is of type `sequence`."""
    if isinstance(value, dict):
        return {key: _with_sequences(sequence, item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return sequence(_with_sequences(sequence, item) for item in value)
    return value
