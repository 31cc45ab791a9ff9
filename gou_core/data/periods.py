"""Series that have a value a month, a quarter or a year, whichever day they date it by."""

from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Integers
from gou_core.data.labels import wall_clock

YEARS, QUARTERS, MONTHS = 12, 3, 1  # in months
_UNDER_A_MONTH = pd.Timedelta(days=27)


def months_a_step(labels: pd.Index) -> int | None:
    """YEARS, QUARTERS or MONTHS if no two observations share one of those; else None."""
    if labels.dtype.kind == "M" and len(labels) > 2 and labels[2] - labels[0] < _UNDER_A_MONTH:
        return None  # as for most series, and quickly
    if len(labels) < 2 or (dates := wall_clock(labels)) is None:
        return None
    months = _months(dates)
    if not np.diff(months).all():
        return None
    return next(unit for unit in (YEARS, QUARTERS, MONTHS) if np.diff(months // unit).all())


def periods_of_both(first: pd.Index, second: pd.Index) -> list[pd.Index] | None:
    """The number of each label's period, if both have a value for the same kind of period."""
    if not (unit := months_a_step(first)) or months_a_step(second) != unit:
        return None
    return [pd.Index(_months(wall_clock(labels)) // unit) for labels in (first, second)]


def _months(dates: Any) -> Integers:
    return np.asarray(dates).astype("M8[M]").astype(int)
