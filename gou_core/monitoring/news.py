"""What anyone would see in a monitor's chart, whether or not it has raised an alarm."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core.changes.automatic import automatic_settings
from gou_core.changes.event import Event
from gou_core.changes.model import Model
from gou_core.changes.moves import extent, moves_in
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.monitoring.watch import Watch

_CONTEXT = 250  # values of the history. Its own old crashes must not outrank the new moves


class Move(NamedTuple):
    date: Any
    before: float
    after: float


class Excursion(NamedTuple):
    """When the series first left its band, and the value that has been farthest out since."""

    since: Any
    date: Any
    value: float
    lower: float  # the band at that date
    upper: float
    is_back: bool  # whether the last value is within the band


def move_at(watch: Watch, position: int) -> Move:
    """The move at a new value: from the one before, to this or the next, whichever is farther."""
    values = watch.values
    before = values.iloc[position - 1] if position else watch.history.result.series.iloc[-1]
    after = max(values.iloc[position : position + 2], key=lambda value: abs(value - before))
    return Move(values.index[[position]].tolist()[0], float(before), float(after))


def unconfirmed_move(watch: Watch, start: int = 0) -> Move | None:
    position = watch.unconfirmed_at
    return None if position is None or position < start else move_at(watch, position)


def excursion(watch: Watch, start: int = 0) -> Excursion | None:
    """Among the departures from the band at this position or later."""
    if (first := next((at for at in watch.departures if at >= start), None)) is None:
        return None
    trace = watch.trace.iloc[first:]
    values, lower, upper = trace[["value", "lower", "upper"]].to_numpy().T
    beyond = np.maximum(lower - values, values - upper)
    at = int(beyond.argmax())
    since, date = trace.index[[0, at]].tolist()
    value, low, high = trace[["value", "lower", "upper"]].iloc[at].tolist()
    return Excursion(since, date, value, low, high, bool(beyond[-1] <= 0))


def largest_move(watch: Watch, start: int = 0) -> tuple[Model, Event] | None:
    """As Analyse finds moves, among those that end at this position or later."""
    past = watch.history.result.series.set_axis(watch.history_labels).iloc[-_CONTEXT:]
    whole = Dataset(pd.concat([past, watch.values]))
    model = watch.stages[-1].history.result.model
    given = {"lags": 0, "log": model.sample.log, "seasons": "auto" if model.seasons.terms else None}
    try:
        model = Model.prepare(whole, automatic_settings(whole, given))
    except InputError:  # as for a series with no noise
        return None
    watched = [each for each in moves_in(model) if each.last >= len(past) + start]
    move = max(watched, key=lambda each: extent(each, model.sample.log), default=None)
    return None if move is None else (model, move)
