"""A series' large lasting moves, on the automatic model's scale and less its seasons."""

from collections.abc import Iterable

import numpy as np

from gou_core.changes.event import MOVE, Event
from gou_core.changes.inference.ramps import MOST_RAMPS, lasting_moves
from gou_core.changes.model import Model
from gou_core.inference.jumps import LASTS

_SHOWS = 1 / 3  # of the series' sd


def moves_in(model: Model) -> list[Event]:
    found = []
    for start, end, *values, p_value, is_fresh in lasting_moves(model.likelihood.design.x):
        before, after = model.sample.in_data_units(np.array(values)).tolist()
        move = Event(start, MOVE, p_value, first=start + 1, last=end, is_fresh=bool(is_fresh))
        found.append(move._replace(values=(before, after)))
    return found


def large_steps(model: Model, shocks: Iterable[int], reach: int) -> list[Event]:
    """The shocks that show on the chart of the whole series, and are still there `reach` later."""
    x, values, found = model.likelihood.design.x, model.sample.series.to_numpy(), []
    for at in shocks:
        step, after = x[at] - x[at - 1], x[at : at + reach]
        if len(after) == reach and abs(step) > _SHOWS * x.std():
            move = Event(at - 1, MOVE, first=at, last=at, values=(values[at - 1], values[at]))
            found += [move] if (np.median(after) - x[at - 1]) / step > LASTS else []
    return found[:MOST_RAMPS]


def largest(events: Iterable[Event], log: bool) -> Event | None:
    """The largest of `moves_in` that has lasted."""
    lasting = (e for e in events if e.kind == MOVE and not (e.is_fresh or np.isnan(e.p_value)))
    return max(lasting, key=lambda each: extent(each, log), default=None)


def extent(move: Event, log: bool) -> float:
    return float(abs(np.log(move.values[1] / move.values[0]) if log else move.size))
