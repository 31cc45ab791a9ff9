"""The one rule by which two labelled things are lined up: by label, unless one is a list."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gou_core.arrays import Integers
from gou_core.data.dataset import UNLABELLED
from gou_core.data.labels import aligned, dates_of, wall_clock
from gou_core.data.periods import periods_of_both
from gou_core.errors import InputError


class Match(NamedTuple):
    rows: Integers  # of the first series, at the labels where both have a value
    other_rows: Integers
    labels: pd.Index
    by_the_clock: bool
    by_period: bool


def is_numbered(index: pd.Index) -> bool:
    """Whether the labels are only positions, as those of a list are."""
    return index.equals(pd.RangeIndex(len(index)))


def _is_a_list(series: pd.Series) -> bool:
    """Whether it came with no labels: as a list, an array, or a file with no dates."""
    return is_numbered(series.index) and UNLABELLED in series.attrs


def comparable(first: pd.Index, second: pd.Index) -> tuple[pd.Index, pd.Index, bool]:
    """Keys for both, and whether they are times on the clock since their zones do not agree.

    Times in two zones are instants. A time without a zone is none, and nor is a whole day.
    """
    clocks = wall_clock(first), wall_clock(second)
    if clocks[0] is None or clocks[1] is None:
        return first, second, False
    zones = _zone_of(first), _zone_of(second)
    are_days = clocks[0].is_normalized and clocks[1].is_normalized
    if str(zones[0]) != str(zones[1]) and (None in zones or are_days):
        return clocks[0], clocks[1], True
    own, other = dates_of(first), dates_of(second)
    return first if own is None else own, second if other is None else other, False


def _zone_of(dates: pd.Index) -> object:
    """Dates that are held as text or as objects may have one too."""
    if isinstance(dates, pd.PeriodIndex) or dates.empty:
        return None
    return pd.Timestamp(dates[0]).tz


def matched(first: pd.Series, second: pd.Series, role: str, what: str) -> Match:
    are_lists = [_is_a_list(each) for each in (first, second)]
    are_dated = [dates_of(each.index) is not None for each in (first, second)]
    labels, own, by_the_clock = first.index, np.arange(len(first)), False
    other, by_period = own, False
    if any(are_lists) and len(first) == len(second):
        labels = second.index if are_lists[0] else labels
    elif any(are_lists) or are_dated[0] != are_dated[1]:
        raise InputError(
            f"The {what} have {len(first):,} and {len(second):,} values, and they do not both "
            "have dates to match. Give both their dates, or one as a list of the same length.",
            role,
        )
    elif not labels.equals(second.index):
        *keys, by_the_clock = comparable(first.index, second.index)
        pairs = _pairs(keys)
        if periods := periods_of_both(first.index, second.index):
            by_period = len(more := _pairs(periods)) > len(pairs)
            pairs = more if by_period else pairs
        own, other = pairs.T
    kept = first.notna().to_numpy()[own] & second.notna().to_numpy()[other]
    labels = labels if len(labels) == kept.sum() else labels[own[kept]]
    return Match(own[kept], other[kept], labels, by_the_clock and not by_period, by_period)


def _pairs(keys: list[pd.Index]) -> Integers:
    """The rows at which two indexes have the same key, in the order of the first."""
    places = aligned([pd.Series(np.arange(len(index)), index) for index in keys]).dropna()
    return np.asarray(places.to_numpy(int)[np.argsort(places.iloc[:, 0].to_numpy())])


def following(past: pd.Series, coming: pd.Series) -> pd.Series:
    """The values of `coming` that go on from `past`, in order and as far as they keep its pace.

    Their dates need not be those of its timetable, which knows no holidays.
    """
    keys, later, _ = comparable(past.index, coming.index)
    kinds = {"M" if each.dtype.kind == "M" else each.dtype.kind in "iuf" for each in (keys, later)}
    if is_numbered(coming.index) or len(kinds) > 1 or False in kinds:  # by position
        repeats_the_past = np.array_equal(coming.iloc[: len(past)], past)
        return coming.iloc[len(past) if repeats_the_past else 0 :]
    rows = np.flatnonzero(later > keys[-1])
    rows = rows[later[rows].argsort(kind="stable")]
    usual = np.diff(keys.to_numpy())
    steps = np.diff(np.append(keys.to_numpy()[-1:], later.to_numpy()[rows]))
    # Where steps are uneven, as over weekends, a holiday may make one longer than any so far.
    is_even = usual.max() <= 1.5 * np.median(usual)
    longest = max((1.5 if is_even else 5) * np.median(usual), np.quantile(usual, 0.999))
    is_off = (steps > longest) | (steps < usual.min() / 2)
    return coming.iloc[rows[: is_off.argmax() if is_off.any() else None]]
