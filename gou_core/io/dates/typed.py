"""One date that a user typed, in any form that the reader takes in a file."""

import re

import numpy as np
import pandas as pd

from gou_core.errors import InputError
from gou_core.io.cells.date_patterns import Precision, date_pattern
from gou_core.io.dates.date_parsing import DateGroup, days_in_order, time_of_day

_PERIODS = {Precision.WEEK: "W", Precision.MONTH: "M", Precision.QUARTER: "Q", Precision.YEAR: "Y"}


def typed_date(text: str, setting: str) -> pd.Period | pd.Timestamp | None:
    """A period, or with a time of day an instant. None if the text is no date."""
    if re.fullmatch(r"[12]\d{3}", text):
        return pd.Period(text, "Y")
    if not (pattern := date_pattern(re.sub("[0-9]", "0", text))):
        return None
    digits = np.array([[int(each) for each in re.findall("[0-9]", text)]], np.uint8)
    group = DateGroup(pattern, np.zeros(1, np.int64), digits)
    orders = ["dmy"] if pattern.style in (".", "name") else list(pattern.readings)
    days = (days_in_order([group], 1, order)[0] for order in orders)
    readings = sorted({pd.Timestamp(day) for day in days if not np.isnat(day)})
    if len(readings) > 1:
        meant = " or ".join(day.date().isoformat() for day in readings)
        raise InputError(f"{text} may be {meant}. Write the one that you mean.", setting)
    if readings and pattern.clock:
        clock, valid = time_of_day(digits, pattern.clock)
        return readings[0] + pd.Timedelta(microseconds=int(clock[0])) if valid[0] else None
    return readings[0].to_period(_PERIODS.get(pattern.precision, "D")) if readings else None


def ends_of(date: pd.Period | pd.Timestamp) -> tuple[str, str]:
    """Its first and last day in ISO form; or twice the instant."""
    if isinstance(date, pd.Period):
        return date.start_time.date().isoformat(), date.end_time.date().isoformat()
    return date.isoformat(" "), date.isoformat(" ")
