"""A newer copy of a series: known by its content, and what is new in it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gou_core.changes.event import HOLDS_UP
from gou_core.changes.result import Result
from gou_core.changes.surveying import events_of
from gou_core.data.companions import joined
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.phrases import counted, listed
from gou_core.present.dates import date_writer

_FEWEST_SHARED = 5
_SAME_STEPS = 0.9999  # their correlation, as when past prices are adjusted for a dividend
_MOST_NAMED = 3


def continues(old: pd.Series, new: pd.Series) -> bool:
    """Whether most of the values at their shared dates agree, and the new one ends no earlier."""
    before, after = _shared(old, new)
    if len(before) < min(_FEWEST_SHARED, len(old)) or old.index[-1] > new.index[-1]:
        return False
    if np.isclose(before, after, rtol=1e-6, atol=0).mean() > 0.5:
        return True
    with np.errstate(all="ignore"):
        is_alike = np.corrcoef(np.diff(before), np.diff(after))[0, 1] > _SAME_STEPS
        return bool(is_alike and np.median(np.abs(after / before - 1)) < 0.05)


def successor(old: pd.Series, candidates: Iterable[pd.Series]) -> pd.Series | None:
    """The one that continues it. One of the same name comes first."""
    ranked = sorted(candidates, key=lambda each: each.name != old.name)
    return next((each for each in ranked if continues(old, each)), None)


def carried_on(old: Dataset, candidates: Sequence[pd.Series]) -> Dataset:
    """The dataset with its series, and each companion, replaced by the newer copy."""

    def newer(series: pd.Series) -> pd.Series:
        if (found := successor(series, candidates)) is None:
            raise InputError(
                f"No series there continues {str(series.name)!r}: a newer copy has the same values "
                "at the dates that they share, and ends no earlier. If it has a file of its own, "
                "give --data again.",
                "data",
            )
        return found

    first = newer(old.as_in_its_file).rename(old.series.name)  # type: ignore[call-overload]
    dataset = replace(old, series=first, companions=(), planted=(), unmatched=(0, 0), lacking=0)
    for role, series in old.companions:
        dataset = joined(dataset, role, newer(series).rename(str(series.name)))
    return dataset


def what_is_new(
    old: pd.Series,
    new: pd.Series,
    found: Mapping[str, tuple[Sequence[Any], Sequence[Any]]],
    noun: str,
    reach: int = 0,
    holding: tuple[Sequence[Any], Sequence[Any]] = ((), ()),
) -> str:
    """In one line. `found` has, by series, the dates of its changes or alarms before and after.

    One that has moved by up to `reach` steps is the same. `holding` has `dates_that_hold` likewise.
    """
    written, (before, after) = date_writer(new.index), _shared(old, new)
    added, lost = len(new) - len(after), len(old) - len(before)
    parts = [
        f"{counted(added, 'row')} added, to {written(new.index[-1])}" if added else "no row added"
    ]
    if revised := int(np.sum(~np.isclose(before, after, rtol=1e-6, atol=0))):
        parts.append(f"{counted(revised, 'past value')} revised")
    if lost:
        parts.append(f"{counted(lost, 'row')} no longer there")

    def only_in(these: Sequence[Any], those: Sequence[Any]) -> list[str]:
        others = new.index.searchsorted(list(those)) if len(those) else np.array([np.inf])
        return [
            written(e) for e in these if np.abs(others - new.index.searchsorted(e)).min() > reach
        ]

    differing = []
    for verb, way in (("came", -1), ("went", 1)):
        dates = [
            date + (name and f" in {name}")
            for name, pair in found.items()
            for date in only_in(*pair[::way])
        ]
        if dates:
            differing.append(f"{counted(len(dates), noun)} {verb}, at {listed(dates, _MOST_NAMED)}")
    for verb, way in (("now", -1), ("no longer", 1)):
        if dates := only_in(*holding[::way]):
            holds = "holds" if len(dates) == 1 else "hold"
            differing.append(f"{listed(dates, _MOST_NAMED)} {verb} {holds} up")
    return f"A newer copy: {'; '.join([*parts, *(differing or [f'no {noun} came or went'])])}."


def dates_that_hold(result: Result) -> Sequence[Any]:
    """In or outside a fit of the paper's model. The automatic model's are its change points."""
    events = () if result.settings.is_automatic else events_of(result, however_long=False).events
    points = sorted(each.point for each in events if each.status == HOLDS_UP)
    return result.model.sample.labels_at(tuple(points))


def _shared(old: pd.Series, new: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Their values at the labels that both have. One that repeats counts by its turn."""

    def keyed(series: pd.Series) -> pd.Series:
        if old.index.is_unique and new.index.is_unique:
            return series
        return series.set_axis([series.index, series.groupby(level=0).cumcount().to_numpy()])

    first, second = keyed(old), keyed(new)
    places = second.index.get_indexer(first.index)
    return first.to_numpy()[places >= 0], second.to_numpy()[places[places >= 0]]
