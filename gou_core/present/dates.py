"""Dates for reading, as fine as the series has them: "1898", "Q1 1984", "Dec 2010" or a day.

Data files and fields of the address hold `label_text` instead, which can be read back.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from gou_core.data.labels import label_text
from gou_core.data.periods import MONTHS, QUARTERS, YEARS, months_a_step
from gou_core.data.sample import Sample
from gou_core.present.formatting import duration, trading_time

DateWriter = Callable[[Any], str]

_YEARS_FOR_MONTHS, _YEARS_FOR_DAYS = 4, 0.05  # from which a rough date needs no finer unit


def date_writer(labels: pd.Index) -> DateWriter:
    """A function that writes these labels as finely as their spacing calls for."""
    unit = months_a_step(labels)
    return label_text if unit is None else partial(_period_text, unit)


def _period_text(unit: int, label: Any) -> str:
    date = label.start_time if isinstance(label, pd.Period) else pd.Timestamp(label)
    part = {YEARS: "", QUARTERS: f"Q{date.quarter} ", MONTHS: f"{date.month_name()[:3]} "}[unit]
    return f"{part}{date.year}"


def span(sample: Sample, steps: float) -> str:
    """So many steps as a time in words. Bars in market hours count only trading time."""
    if sample.calendar and sample.calendar.has_trading_hours:
        return trading_time(steps * sample.calendar.usual_step.total_seconds())
    return duration(steps * sample.step)


def when(sample: Sample, point: int) -> str:
    """An observation's date, or "step 12" in a series that has no labels."""
    label = sample.labels[point]
    if sample.dates is None and label == point:
        return f"step {point}"
    return date_writer(sample.labels)(label)


def roughly(sample: Sample, point: int) -> str:
    """Such as "Apr 2020", in a series of many years."""
    is_long = sample.dates is not None and sample.n * sample.step > _YEARS_FOR_MONTHS
    if is_long and not months_a_step(sample.labels):
        return _period_text(MONTHS, sample.labels[point])
    return when(sample, point)


def roughly_between(sample: Sample, first: int, last: int) -> str:
    """Such as "Sep 2008 to Apr 2009", for a stretch whose ends are not sharp."""
    texts = [when(sample, first), when(sample, last)]
    if sample.dates is not None and not months_a_step(sample.labels):
        ends, years = (sample.labels[first], sample.labels[last]), sample.n * sample.step
        months, days = [_period_text(MONTHS, end) for end in ends], [text[:10] for text in texts]
        if years > _YEARS_FOR_MONTHS and months[0] != months[1]:
            texts = months
        elif years > _YEARS_FOR_DAYS and days[0] != days[1]:
            texts = days
    return " to ".join(texts)
