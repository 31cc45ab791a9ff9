"""The labels of observations: dates or numbers, how they are written and how they are found."""

import datetime as dt
import re
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from gou_core import checks
from gou_core.errors import InputError

DAYS_PER_YEAR = 365.25
ORIGIN = np.datetime64("2000-01-01")  # of the time in years
YEAR = pd.Timedelta(days=DAYS_PER_YEAR)

_ISO = re.compile(r"\d{4}(-\d\d(-\d\d([ T]\d\d:\d\d\S*)?)?)?")


def dates_of(index: pd.Index) -> pd.DatetimeIndex | None:
    """The index as dates without a time zone, or None if it holds none."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        kind = index.inferred_type
        is_iso = kind == "string" and len(index) > 0 and _ISO.fullmatch(str(index[0]))
        if kind not in ("date", "datetime") and not is_iso:
            return None
        try:
            index = pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601", utc=True))
        except ValueError:
            return None
    return index if index.tz is None else index.tz_convert(None)


def wall_clock(index: pd.Index) -> pd.DatetimeIndex | None:
    """The index as dates on its own zone's clock, or None if it holds none."""
    return index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else dates_of(index)


def plain_index(index: pd.Index) -> pd.Index:
    """Times that Arrow or a categorical holds become a `DatetimeIndex`, in their own zone."""
    if isinstance(index, pd.CategoricalIndex) and dates_of(index.categories) is not None:
        index = index.astype(index.categories.dtype)
    if isinstance(index.dtype, pd.ArrowDtype) and issubclass(index.dtype.type, dt.datetime):
        return pd.DatetimeIndex(index)
    return index


def zone_name(written: str) -> str:
    """A time zone's name as pandas reads it, from how its object prints. dateutil's print oddly."""
    if found := re.fullmatch(r"tzfile\('(?:.*zoneinfo/)?(.+)'\)", written):
        return found[1]
    if found := re.fullmatch(r"tzoffset\(.*, (-?\d+)\)|pytz\.FixedOffset\((-?\d+)\)", written):
        return str(
            dt.timezone(dt.timedelta(seconds=int(found[1] or 0), minutes=int(found[2] or 0)))
        )
    return "UTC" if written == "tzutc()" else written


def label_text(label: Any) -> str:
    """A date in ISO form, with its time only if it has one; any other label as it is."""
    if label is pd.NaT:
        return ""
    if isinstance(label, dt.datetime):
        if label.time() == dt.time():
            return label.date().isoformat()
        whole_minute = not (label.second or label.microsecond)
        return label.isoformat(" ", "minutes" if whole_minute else "auto")
    if isinstance(label, float | np.floating):
        return f"{label:.15g}"
    return str(label)


def instant_text(label: Any) -> str:
    """As `label_text`, but midnight in a zone stays the instant that it is."""
    is_zoned = isinstance(label, dt.datetime) and label.tzinfo and label.time() == dt.time()
    return label.isoformat(" ", "minutes") if is_zoned else label_text(label)


def plain_label(label: Any) -> str | float | int:
    """A label for JSON: a number stays a number, a date is ISO."""
    if isinstance(label, Integral):
        return int(label)
    if isinstance(label, Real):
        return float(label)
    if isinstance(label, dt.datetime) and label.time() != dt.time():
        return label.isoformat()
    return label_text(label)


def span_of_label(index: pd.Index, label: object, setting: str) -> tuple[Any, Any, Any]:
    """The index as comparable keys, and the first and last instant that `label` names.

    "2008" names a whole year, and "2008-09-25" a whole day. A time in another zone is converted.
    """
    dates = wall_clock(index)
    text = label_text(label).strip()
    if dates is None:
        numbers = index.to_numpy() if index.dtype.kind in "iuf" else np.arange(len(index))
        try:
            number = checks.finite_number(float(text), "A label", setting)
        except ValueError:
            raise InputError(
                f"This series has no dates, so {checks.shown(text)} names no observation. Use a "
                f"number from {label_text(numbers[0])} to {label_text(numbers[-1])}.",
                setting,
            ) from None
        return numbers, number, number
    try:
        if not _ISO.fullmatch(text):
            raise ValueError(text)
        if len(text) <= len("2008-09-25"):
            period = pd.Period(text)
            return dates, period.start_time, period.end_time
        instant, zone = pd.Timestamp(text), getattr(index, "tz", None)
        instant = (instant.tz_convert(zone) if instant.tz and zone else instant).tz_localize(None)
    except ValueError:
        raise InputError(
            f"{checks.shown(text)} is not a date. Write it as year-month-day, such as "
            f"{label_text(dates[len(dates) // 2])}.",
            setting,
        ) from None
    return dates, instant, instant


def position_of(index: pd.Index, label: object, setting: str) -> int:
    """The first observation that `label` names, or else the last one before it."""
    keys, first, last = span_of_label(index, label, setting)
    named = np.flatnonzero((keys >= first) & (keys <= last))
    if len(named):
        return int(named[0])
    if last < keys[0] or first > keys[-1]:
        raise InputError(
            f"{label_text(label)} is outside the series, which runs from {label_text(index[0])} "
            f"to {label_text(index[-1])}.",
            setting,
        )
    return int(np.flatnonzero(keys < first)[-1])


def aligned(series: list[pd.Series]) -> pd.DataFrame:
    """The series as columns, on all their labels. A repeated label is matched repeat by repeat."""
    if all(each.index.equals(series[0].index) for each in series):
        return pd.concat(series, axis=1)
    if all(each.index.is_unique for each in series):
        longest = max(series, key=len).index
        if longest.dtype.kind == "O" and dates_of(longest) is None:  # text has no order but its own
            table = pd.concat(series, axis=1, sort=False)
            return table.reindex(longest.append(table.index.difference(longest, sort=False)))
        return pd.concat(series, axis=1, sort=True)
    numbered = [
        each.set_axis([each.index, each.groupby(level=0).cumcount().to_numpy()]) for each in series
    ]
    table = pd.concat(numbered, axis=1).sort_index()
    labels, repeats = table.index.get_level_values(0), table.index.get_level_values(1)
    if isinstance(labels, pd.DatetimeIndex) and labels.tz is None:
        # When the clocks go back an hour runs twice: 2:00, 2:30, 2:00, 2:30.
        times = [each.index.to_numpy() for each in series]
        rerun = np.concatenate([each[1:][each[1:] < each[:-1]] for each in times]).astype("M8[h]")
        hours = labels.to_numpy().astype("M8[h]")
        table = table.iloc[np.lexsort((repeats, np.where(np.isin(hours, rerun), hours, labels)))]
    return table.droplevel(1)
