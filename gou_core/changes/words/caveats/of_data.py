"""Caveats on the series and the dates that were given: what was left out, moved or assumed."""

import math

import pandas as pd

from gou_core.changes.model import known_within
from gou_core.changes.result import Result
from gou_core.data.labels import label_text, span_of_label
from gou_core.data.spread import BY_REGIME, least_squares_ratio
from gou_core.phrases import counted, listed
from gou_core.present.caveat import Caveat
from gou_core.present.dates import date_writer
from gou_core.present.formatting import number

_OTHER_RATIO = 0.1  # the relative difference from which two hedge ratios are not the same
_OTHER_FREQUENCY = 2  # values left out for each that is kept
_MOSTLY_FLAT = 0.7
_MOST_LISTED = 6


def positions_or_labels(result: Result) -> Caveat | None:
    labels = result.model.sample.labels
    if labels.dtype.kind not in "iuf":
        return None
    given = (point for point in _given_points(result) if isinstance(point, int))
    point = next((p for p in given if p in labels and labels[p] != p), None)
    if point is None:
        return None
    return Caveat(
        f"The change point {point} was taken as a position from the first observation analysed, so "
        f'it is at the label {label_text(labels[point])}. For the label itself, write "{point}".'
    )


def bad_values(result: Result) -> Caveat | None:
    if not len((sample := result.model.sample).left_out):
        return None
    return on_bad_values(sample.series.iloc[sample.left_out], sample.labels)


def on_bad_values(values: pd.Series, labels: pd.Index, of: str = "") -> Caveat | None:
    """The note that lists them, for a fit, a monitor or an outlook."""
    if values.empty:
        return None
    written = date_writer(labels)
    each = [f"{number(value)} at {written(label)}" for label, value in values.items()]
    subject = f"{counted(len(each), 'bad value')}{of} {'are' if each[1:] else 'is'}"
    text = f"{subject} left out, far from the values around: {listed(each, _MOST_LISTED)}."
    return Caveat(text, {"keep_bad_values": True}, "Keep them in")


def known_beyond(result: Result) -> Caveat | None:
    used = known_within(result.dataset, result.settings)
    if not (left := [str(each) for each in result.settings.known_dates or () if each not in used]):
        return None
    return Caveat(f"A known change outside the range, or at its edge, is left out: {listed(left)}.")


def moved_dates(result: Result) -> Caveat | None:
    model, moved = result.model, []
    for given in _given_points(result):
        if isinstance(given, str):
            keys, first, last = span_of_label(model.sample.labels, given, "change_points")
            if not first <= keys[point := model.positions((given,))[0]] <= last:
                moved.append(f"{given} became {label_text(model.sample.labels[point])}")
    if not moved:
        return None
    return Caveat(
        f"Where no observation has the date given, the one before counts: {listed(moved)}."
    )


def _given_points(result: Result) -> list[int | str]:
    return [*(result.settings.change_points or ()), *known_within(result.dataset, result.settings)]


def unmatched(result: Result) -> Caveat | None:
    first, second = result.dataset.unmatched
    if not first and not second:
        return None
    shared = result.dataset.shared or len(result.dataset.series)
    remedy = " If their frequencies differ, read both at the lower one."
    return Caveat(
        f"The two series share {counted(shared, 'date')}. Left out for want of a partner: "
        f"{first:,} of the first and {second:,} of the second."
        + (remedy if max(first, second) > _OTHER_FREQUENCY * shared else "")
    )


def by_the_clock(result: Result) -> Caveat | None:
    if not result.dataset.by_the_clock:
        return None
    return Caveat(
        "The series differ in their time zone, or one has none, so they were matched by the clock. "
        "If that is wrong, convert them to one zone."
    )


def lacking(result: Result) -> Caveat | None:
    if not (count := result.dataset.lacking):
        return None
    return Caveat(
        f"Left out, as a regressor has no value there: {counted(count, 'observation')} of "
        f"{count + len(result.dataset.series):,}."
    )


def swapped_legs(result: Result) -> Caveat | None:
    spread = result.model.sample.spread
    if spread is None or spread.fitted_leg is None:
        return None
    second = spread.fitted_leg
    swapped = least_squares_ratio(second, result.model.sample.x + spread.hedge * second)
    if abs(swapped * spread.hedge - 1) < _OTHER_RATIO:
        return None
    return Caveat(
        f"The fitted ratio is {number(spread.hedge)}, but swapping the legs implies "
        f"{number(1 / swapped if swapped else math.inf)}. They are only loosely tied, so the "
        "verdict may depend on their order. Give the ratio that you trade, or let it change with "
        "the regime.",
        {"hedge": BY_REGIME},
        "Let it change",
    )


def by_period(result: Result) -> Caveat | None:
    if not result.dataset.by_period:
        return None
    return Caveat(
        "The series date their values on different days of each month, quarter or year, so they "
        "were matched by that period."
    )


def logs_of_one_side(result: Result) -> Caveat | None:
    if not (result.model.sample.log and result.dataset.follows_a_price):
        return None
    return Caveat(
        "Logs are taken of the series, and not of its regressors. If those are prices too, that "
        "bends their tie, which can pass for changes.",
        {"log": False},
        "Take no logs",
    )


def stepped(result: Result) -> Caveat | None:
    if (flat := 1 - result.model.likelihood.design.moved.mean()) < _MOSTLY_FLAT:
        return None
    return Caveat(
        f"The series stands still on {flat:.0%} of its steps. If it is rounded or stale, a lower "
        "frequency shows its speed. If it is set in steps, as a policy rate is, it has none."
    )


def undated(result: Result) -> Caveat | None:
    if result.model.sample.dates is not None or result.settings.dt is not None:
        return None
    return Caveat(
        "The series has no dates, so a step counts as one trading day, 1/252 of a year. Speeds and "
        "half-lives depend on that: set the time step Δt if it is wrong."
    )
