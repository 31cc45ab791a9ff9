"""A user's own dates with their names, from typed or pasted lines: "2014-11-27 OPEC meeting"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from gou_core.data.labels import dates_of, position_of, span_of_label
from gou_core.errors import InputError
from gou_core.io.cells.calendar_words import MONTHS
from gou_core.io.cells.header_words import fold
from gou_core.io.dates.typed import ends_of, typed_date

MOST_DATES = 20

_SETTING = "your_dates"
_DAY = r"\d{4}-\d\d(?:-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?)?"
_BETWEEN_DATES = re.compile(rf"\n|[;,] *(?={_DAY}\b(?:[,; ]|$))")
_PARTING = re.compile(r"(?:[,:]?\s+|,(?!\d)|,(?=\d{4}-))[-–—]?\s*")
_STRAY_NUMBER = re.compile(r"^\d+\b|\d \w+$|\d$")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
# The reader would take these as part of the date: a remark, and a number or small word after it.
_START_OF_A_NAME = re.compile(
    r"[(\[]|: |[-./]\d+ \d\d$|\d[ ,]+(?![ap]m$)[a-z ]+$|^\d{4} \d+(st|nd|rd|th)$", re.IGNORECASE
)


class NamedDate(NamedTuple):
    label: str  # as it was written; or the whole line, if that holds no date
    name: str
    span: tuple[int, int] | None  # the first and last observation that it names
    problem: str  # why it has none


def named_dates(text: str, labels: pd.Index) -> list[NamedDate]:
    """A date for each line of the text. One that cannot be placed among the labels says why."""
    lines = [line.strip() for part in text.splitlines() for line in _split(part) if line.strip()]
    found = [_placed(line[:200], labels) for line in lines[:MOST_DATES]]
    if len(lines) > MOST_DATES:
        rest = f"{len(lines) - MOST_DATES:,} more"
        found.append(NamedDate(rest, "", None, f"Only the first {MOST_DATES} dates are used."))
    return found


def _split(line: str) -> list[str]:
    """A line that starts with a date may list more."""
    return _BETWEEN_DATES.split(line) if re.match(rf"\s*{_DAY}", line) else [line]


def _placed(line: str, labels: pd.Index) -> NamedDate:
    label, name, is_dated = line, "", dates_of(labels[:1]) is not None
    try:
        for label, name in _cuts(line):
            if not is_dated and _NUMBER.fullmatch(label):
                return NamedDate(label, name, _span(labels, label, label), "")
            if is_dated and (date := typed_date(label, _SETTING)) is not None:
                return NamedDate(label, name, _span(labels, *ends_of(date)), "")
        label, name = line, ""
        return NamedDate(line, "", _span(labels, line, line), "")  # which says what is wrong
    except InputError as error:
        return NamedDate(label, name, None, str(error))


def _cuts(line: str) -> Iterator[tuple[str, str]]:
    """What may be the date and the name: the longest start of the line first, and then its ends."""
    partings = list(_PARTING.finditer(line))
    cuts = [(line, ""), *((line[: at.start()], line[at.end() :]) for at in partings[::-1])]
    cuts += [(line[at.end() :], line[: at.start()]) for at in partings]
    for date, name in cuts:
        # A month or a year beside a stray number is what is left of a mistyped day.
        is_remnant = name.isdecimal() or (date.isdecimal() and _STRAY_NUMBER.search(name))
        ends_in_a_month = date[:4].isdecimal() and fold(date[4:]) in MONTHS
        if not is_remnant and (ends_in_a_month or not _START_OF_A_NAME.search(date)):
            yield date, name


def _span(labels: pd.Index, first: str, last: str) -> tuple[int, int]:
    """A date with no observation names the one before it."""
    keys, start, _ = span_of_label(labels, first, _SETTING)
    named = np.flatnonzero((keys >= start) & (keys <= span_of_label(labels, last, _SETTING)[2]))
    if not len(named):
        named = np.array([position_of(labels, first, _SETTING)])
    return int(named[0]), int(named[-1])
