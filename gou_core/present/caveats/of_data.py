"""Caveats on the series and the dates that were given: what was left out, moved or assumed."""

import math

from gou_core.analyses.detect.large_steps import before_its_move
from gou_core.analyses.detect.model import known_within
from gou_core.analyses.detect.result import Result
from gou_core.data.labels import label_text, span_of_label
from gou_core.data.spread import BY_REGIME, least_squares_ratio
from gou_core.phrases import counted, listed
from gou_core.present.caveats.caveat import Caveat
from gou_core.present.formatting import number

_OTHER_RATIO = 0.1  # the relative difference from which two hedge ratios are not the same
_OTHER_FREQUENCY = 2  # values left out for each that is kept
_MOSTLY_FLAT = 0.7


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


def known_beyond(result: Result) -> Caveat | None:
    used = known_within(result.dataset, result.settings)
    if not (left := [str(each) for each in result.settings.known_dates or () if each not in used]):
        return None
    return Caveat(f"A known change outside the range, or at its edge, is left out: {listed(left)}.")


def after_its_move(result: Result) -> Caveat | None:
    model = result.model
    for given in known_within(result.dataset, result.settings):
        (point,) = model.positions((given,))
        earlier = before_its_move(model.sample.x, point)
        if earlier != point and point not in model.likelihood.design.jumps:
            date, before = map(label_text, model.sample.labels_at((point, earlier)))
            dates = [
                before if each == given else each for each in result.settings.known_dates or ()
            ]
            return Caveat(
                f"The large move into {date} counts in the regime before it, since a change point "
                f"is that regime's last value. If the move is the change, give {before}.",
                {"known_dates": dates},
                "Do so",
            )
    return None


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
    shared = len(result.dataset.series)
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


def stretched(result: Result) -> Caveat | None:
    settings, sample = result.settings, result.model.sample
    if settings.dt is not None or settings.uneven_steps or not (usual := sample.step_without_gaps):
        return None
    dt = float(f"{usual:.4g}")
    return Caveat(
        f"Gaps in the dates make the mean step {number(sample.dt / dt, 2)} times the usual one, "
        "and half-lives that much too long. Set the time step Δt to the usual one "
        f"(dt={dt:g}).",
        {"dt": dt},
        "Do so",
    )


def stepped(result: Result) -> Caveat | None:
    if (flat := 1 - result.model.likelihood.design.moved.mean()) < _MOSTLY_FLAT:
        return None
    return Caveat(
        f"The series stands still on {flat:.0%} of its steps, as a policy rate or a coarsely "
        "rounded one does. The model expects small moves at every step: try a lower frequency."
    )


def irregular(result: Result) -> Caveat | None:
    calendar = result.model.sample.calendar
    if result.settings.uneven_steps or not calendar or not calendar.is_irregular:
        return None
    return Caveat(
        "The observations are unevenly spaced, but each counts as one mean step. Speeds and "
        "half-lives need uneven time steps.",
        {"uneven_steps": True},
    )


def undated(result: Result) -> Caveat | None:
    if result.model.sample.dates is not None or result.settings.dt is not None:
        return None
    return Caveat(
        "The series has no dates, so a step counts as one trading day, 1/252 of a year. Speeds and "
        "half-lives depend on that: set the time step Δt if it is wrong."
    )
