"""How many steps ahead an outlook looks: by default, up to a date, or for a length of time."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gou_core import checks
from gou_core.changes.prediction import future
from gou_core.data.dataset import Dataset
from gou_core.data.labels import DAYS_PER_YEAR, dates_of, label_text, span_of_label
from gou_core.data.sample import ANOTHER_PACE, LONG_GAP, UNDATED_STEP, Sample, years_since_origin
from gou_core.errors import InputError
from gou_core.forecasting.futures import FEWEST_VALUES
from gou_core.io.dates.typed import ends_of, typed_date
from gou_core.settings.text import without_thousands

MOST_STEPS = 5000

_DAY = 1 / DAYS_PER_YEAR
_YEARS = {"year": 1.0, "quarter": 1 / 4, "month": 1 / 12, "week": 7 * _DAY, "day": _DAY}
_YEARS |= {"hour": _DAY / 24, "minute": _DAY / 1440, "second": _DAY / 86_400}
_COUNTS = "one two three four five six seven eight nine ten eleven twelve"
_AMOUNTS = {word: k for k, word in enumerate(_COUNTS.split(), 1)} | {"a": 1, "an": 1, "half a": 0.5}
_LENGTH = re.compile(rf"(\d{{1,9}}(?:\.\d+)?|(?:{'|'.join(_AMOUNTS)})\b)[ -]*(%|[a-z]+)\.?")
_CALENDAR_YEARS = (1000, 2200)
_USUAL_STEPS = (4, 250)


def steps_ahead(sample: Sample, steps: Any, until: Any) -> int:
    if steps is not None and until is not None:
        raise InputError("Give either the number of steps or until when, not both.", "until")
    if steps is not None:
        count = checks.whole_number(steps, 1, "The number of steps", "steps")
    elif until is None:
        count = _usual(sample)
    elif length := _length(label_text(until)):
        count = max(_lasting(sample, *length), 1)
    else:
        count = _up_to(sample, until)
    if count > MOST_STEPS:
        raise InputError(
            f"An outlook can look at most {MOST_STEPS:,} steps ahead. Choose a nearer horizon, or "
            "a coarser series.",
            "until" if steps is None else "steps",
        )
    return count


def at_its_recent_pace(dataset: Dataset) -> Dataset:
    """If the series is now observed less often, its past is thinned; if more often, dropped."""
    if (dates := dates_of(dataset.series.index)) is None or len(dates) <= FEWEST_VALUES:
        return dataset
    times = years_since_origin(dates)
    steps = np.diff(times)
    latest, usual = steps[-ANOTHER_PACE:], np.quantile(steps, 0.25)
    recent = float(np.median(latest))
    if latest.min() > LONG_GAP * usual > 0:
        grid = times[-1] - recent * np.arange((times[-1] - times[0]) // recent + 1)
        kept = np.unique(times.searchsorted(grid - usual / 2))
        return dataset.taken(np.union1d(kept, np.flatnonzero(steps > LONG_GAP * usual) + 1))
    # No weekend or holiday makes so many long steps in a row.
    runs = sliding_window_view(steps, 2 * ANOTHER_PACE).min(axis=1) > LONG_GAP * latest.max()
    first = np.flatnonzero(runs).max(initial=-2 * ANOTHER_PACE) + 2 * ANOTHER_PACE
    is_enough = first > 0 and len(times) - first >= FEWEST_VALUES
    return dataset.taken(slice(int(first), None)) if is_enough else dataset


def _length(text: str) -> tuple[float, str] | None:
    """Such as "six months", "6m", "30 min" or "1,000 steps"."""
    text = " ".join(without_thousands(text).lower().split())
    if not (found := _LENGTH.fullmatch(text)):
        return None
    word = re.sub(r"^(y|qt|h)r$|^(w)k$|^(m)th$", lambda w: w[0][0], found[2].removesuffix("s"))
    unit = next((each for each in (*_YEARS, "step", "%") if each.startswith(word or "s")), None)
    return (_AMOUNTS.get(found[1]) or float(found[1]), unit) if unit else None


def _undated_step(sample: Sample, otherwise: float) -> float:
    """In years. Unless Δt was given, labels such as 1871 and 1872 are taken for years."""
    labels = sample.labels
    if sample.knows_years or labels.dtype.kind not in "iuf":
        return otherwise
    is_years = _CALENDAR_YEARS[0] <= labels[0] < labels[-1] <= _CALENDAR_YEARS[1]
    return float(labels[-1] - labels[0]) / sample.n if is_years else otherwise


def _usual(sample: Sample) -> int:
    """A week of hourly data, six months of daily or weekly data, and a year of monthly data."""
    step = _undated_step(sample, UNDATED_STEP) if sample.dates is None else sample.step
    years = _YEARS["week"] if step < 0.9 * _DAY else 0.5 if step < 20 * _DAY else 1.0
    return min(int(np.clip(_lasting(sample, years, "year", step), *_USUAL_STEPS)), sample.n // 5)


def _lasting(sample: Sample, amount: float, unit: str, undated_step: float | None = None) -> int:
    if unit == "step":
        return round(amount)
    if unit == "%":  # of the series' own length
        return int(amount * sample.n // 100)
    years = amount * _YEARS[unit]
    if sample.dates is None:
        return round(years / (undated_step or _undated_step(sample, sample.dt)))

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
        why = str(error)
        if sample.dates is None:  # the range that the error names is only the part tried so far
            why = f"This series has no dates. Use a number above {label_text(sample.labels[-1])}."
        raise InputError(f'{why} A length, such as "30 steps", also does.', "until") from None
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
