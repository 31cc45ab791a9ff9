"""Has a series changed since a date? `run` splits it there, into a history and new values."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Integers
from gou_core.changes.analysis import Cache
from gou_core.data.dataset import Dataset
from gou_core.data.labels import dates_of, label_text, span_of_label
from gou_core.data.sample import within_range
from gou_core.errors import InputError
from gou_core.monitoring.history import History
from gou_core.monitoring.watch import Watch
from gou_core.settings.monitoring import Monitoring

_FEWEST_WATCHED, _MOST_WATCHED = 24, 250


@dataclass(frozen=True, eq=False)
class Split:
    """A series cut at a date, into a history and the new values that follow it."""

    history: Dataset
    new: pd.Series
    against: pd.Series | None  # the new values of a spread's second leg
    positions: Integers  # in the whole series, of the history and then the new values

    @classmethod
    def of(cls, dataset: Dataset, since: str | None, start: str | None, end: str | None) -> "Split":
        numbered = pd.Series(np.arange(len(dataset.series)), dataset.series.index)
        positions = within_range(numbered, start, end).to_numpy()
        labels = dataset.series.index[positions]
        at = _default_split(labels) if since is None else _split_at(labels, since)
        new = dataset.taken(positions[at:])
        history = replace(dataset.taken(positions[:at]), shared=len(dataset.series))
        return cls(history, new.series, new.against, positions)

    def watched(
        self,
        overrides: Mapping[str, Any],
        asked: Monitoring,
        cache: Cache | None = None,
        until: int | None = None,
        among: int = 1,
    ) -> Watch:
        """A watch of the history that has taken the new values, or only the first `until` of them.

        The test level is shared `among` this many series.
        """
        overrides = {
            name: value for name, value in overrides.items() if name not in ("start", "end")
        }
        history = History.of(
            self.history, overrides, asked.horizon, (), cache, asked.last_regime, among
        )
        watch = Watch(history)
        watch.update(
            self.new.iloc[:until], None if self.against is None else self.against.iloc[:until]
        )
        return watch


def run(
    dataset: Dataset, monitoring: Monitoring, overrides: Mapping[str, Any], among: int = 1
) -> Watch:
    split = Split.of(dataset, monitoring.since, overrides.get("start"), overrides.get("end"))
    return split.watched(overrides, monitoring, among=among)


def position_from(watch: Watch, date: str | None) -> int:
    """That of the first new value at this date or later."""
    if date is None or not watch.count:
        return 0
    keys, first, _ = span_of_label(watch.values.index, date, "new_since")
    return int(np.sum(keys < first))


def _split_at(labels: pd.Index, since: str) -> int:
    keys, first, _ = span_of_label(labels, since, "since")
    at = int(np.sum(keys < first))
    if not at:
        raise InputError(
            f"Nothing comes before {since}, so there is no history: the series begins at "
            f"{label_text(labels[0])}. Start watching later.",
            "since",
        )
    return at


def _default_split(labels: pd.Index) -> int:
    dates = dates_of(labels)
    last_year = (
        len(labels) if dates is None else int((dates > dates[-1] - pd.DateOffset(years=1)).sum())
    )
    return len(labels) - min(max(last_year, _FEWEST_WATCHED), _MOST_WATCHED, len(labels) // 3)
