"""How many steps ahead an outlook looks: by default, up to a date, or for a length of time."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from gou_core import checks
from gou_core.changes.prediction import future
from gou_core.data.labels import DAYS_PER_YEAR, label_text, span_of_label
from gou_core.data.sample import UNDATED_STEP, Sample
from gou_core.errors import InputError
from gou_core.io.dates.typed import ends_of, typed_date

MOST_STEPS = 5000

_DAY = 1 / DAYS_PER_YEAR
_YEARS = {"hour": _DAY / 24, "day": _DAY, "week": 7 * _DAY, "month": 1 / 12, "year": 1.0}
_LENGTH = re.compile(rf"(\d{{1,9}}(?:\.\d+)?) *(%|step|{'|'.join(_YEARS)})s?", re.IGNORECASE)
_USUAL_STEPS = (4, 250)


def steps_ahead(sample: Sample, steps: Any, until: Any) -> int:
    if steps is not None and until is not None:
        raise InputError("Give either the number of steps or until when, not both.", "until")
    if steps is not None:
        count = checks.whole_number(steps, 1, "The number of steps", "steps")
    elif until is None:
        count = _usual(sample)
    elif length := _LENGTH.fullmatch(label_text(until).strip()):
        count = max(_lasting(sample, float(length[1]), length[2].lower()), 1)
    else:
        count = _up_to(sample, until)
    if count > MOST_STEPS:
        raise InputError(
            f"An outlook can look at most {MOST_STEPS:,} steps ahead. Choose a nearer horizon, or "
            "a coarser series.",
            "until" if steps is None else "steps",
        )
    return count


def _usual(sample: Sample) -> int:
    """A week of hourly data, six months of daily or weekly data, and a year of monthly data."""
    step = UNDATED_STEP if sample.dates is None else sample.step
    years = _YEARS["week"] if step < 0.9 * _DAY else 0.5 if step < 20 * _DAY else 1.0
    return min(int(np.clip(_lasting(sample, years, "year", step), *_USUAL_STEPS)), sample.n // 5)


def _lasting(sample: Sample, amount: float, unit: str, undated_step: float | None = None) -> int:
    if unit == "step":
        return round(amount)
    if unit == "%":  # of the series' own length
        return int(amount * sample.n // 100)
    years = amount * _YEARS[unit]
    if sample.dates is None:
        return round(years / (undated_step or sample.dt))

    def within(reach: int) -> int:
        times = future(sample, reach)[1]
        return int(np.sum(times[1:] - times[0] <= years + np.diff(times).min() / 2))

    return _counted(within)


def _up_to(sample: Sample, until: Any) -> int:
    """A month or a year counts to its end."""
    typed = typed_date(until, "until") if sample.calendar and isinstance(until, str) else None
    end = until if typed is None else ends_of(typed)[1]

    def within(reach: int) -> int:
        keys, _, last = span_of_label(future(sample, reach)[0], end, "until")
        return int(np.sum(keys[1:] <= last))

    try:
        count = _counted(within)
    except InputError as error:
        raise InputError(f'{error} A length, such as "30 steps", also does.', "until") from None
    if not count:
        last, following = map(label_text, future(sample, 1)[0])
        raise InputError(
            f"{label_text(until)} is not ahead of the series, which ends at {last}. Choose "
            f"{following} or later.",
            "until",
        )
    return count


def _counted(within: Callable[[int], int]) -> int:
    """Continue the calendar ever further, until `within` counts fewer steps than it was given."""
    reach = 20
    while (count := within(reach)) == reach and reach <= MOST_STEPS:
        reach *= 4
    return count
