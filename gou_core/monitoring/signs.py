"""What anyone would see in a monitor's chart, whether or not it has raised an alarm."""

from typing import Any, NamedTuple

from gou_core.changes.prediction import forecast
from gou_core.monitoring.watch import Watch

_FAR = 0.5  # beyond the 95% band, as a share of its half-width: about 3 sd from the forecast


class Move(NamedTuple):
    date: Any
    before: float
    after: float


class Outside(NamedTuple):
    value: float
    lower: float
    upper: float


def move_at(watch: Watch, position: int) -> Move:
    """The move at a new value: from the one before, to this or the next, whichever is farther."""
    values = watch.trace["value"]
    before = values.iloc[position - 1] if position else watch.history.result.series.iloc[-1]
    after = max(values.iloc[position : position + 2], key=lambda value: abs(value - before))
    return Move(values.index[[position]].tolist()[0], float(before), float(after))


def unconfirmed_move(watch: Watch) -> Move | None:
    position = watch.unconfirmed_at
    return None if position is None else move_at(watch, position)


def far_outside(watch: Watch) -> Outside | None:
    """The last value and the band that the history predicts for it, if they are far apart."""
    if not watch.count:
        return None
    value = watch.trace["value"].iloc[-1]
    band = forecast(watch.history.result, watch.count).iloc[-1]
    lower, median, upper = band[["lower_95", "median", "upper_95"]]
    is_far = value < lower - _FAR * (median - lower) or value > upper + _FAR * (upper - median)
    return Outside(float(value), lower, upper) if is_far else None
