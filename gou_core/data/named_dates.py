"""A user's own dates with their names, from typed or pasted lines: "2014-11-27 OPEC meeting"."""

import calendar
import re
from typing import NamedTuple

import pandas as pd

from gou_core.data.labels import position_of
from gou_core.errors import InputError

MOST_DATES = 20

_DAY = r"\d{4}-\d\d(?:-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?)?"
_MONTHS = [name.lower() for name in calendar.month_abbr]
_PERIOD = rf"(?:q[1-4]|{'|'.join(_MONTHS[1:])}) \d{{4}}"
_PARTING = r"(?:[,:]?\s+|,(?!\d))[-–—]?\s*"
_DATE_FIRST = re.compile(
    rf"(?P<date>{_DAY}|{_PERIOD}|\d+(?:\.\d+)?)(?:{_PARTING}(?P<name>.*))?", re.IGNORECASE
)
_DATE_LAST = re.compile(rf"(?P<name>.*?)[,:]?[\s,](?P<date>{_DAY})")
_BETWEEN_DATES = re.compile(rf"\n|[;,] *(?={_DAY}\b(?:[,; ]|$))")


class NamedDate(NamedTuple):
    label: str  # as `known_dates` takes it; or the whole line, if that holds no date
    name: str
    point: int | None  # its position in the series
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
    match = _DATE_FIRST.fullmatch(line) or _DATE_LAST.fullmatch(line)
    label, name = (_as_iso(match["date"]), (match["name"] or "").strip()) if match else (line, "")
    if label.isdecimal() and re.match(
        r"\d|(q[1-4]|" + "|".join(_MONTHS[1:]) + r")\b", name.lower()
    ):
        label, name = line, ""  # "2014 Nov 27" is no year with a name
    try:
        return NamedDate(label, name, position_of(labels, label, "your_dates"), "")
    except InputError as error:
        return NamedDate(label, name, None, str(error))


def _as_iso(date: str) -> str:
    """The page writes "Dec 2010" and "Q1 1984", and so must read them."""
    if date[0].isdecimal():
        return date
    part, year = date.lower().split()
    month = 3 * int(part[1]) - 2 if part[0] == "q" else _MONTHS.index(part)
    return f"{year}-{month:02}"
