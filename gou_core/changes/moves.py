"""A series' large lasting moves. They are the same whichever model or settings fitted it."""

from contextlib import suppress

import numpy as np

from gou_core.changes.analysis import Analysis
from gou_core.changes.automatic import automatic_settings, carried_over
from gou_core.changes.inference.ramps import Ramp, lasting_moves
from gou_core.changes.model import Model
from gou_core.changes.result import Result, method_of
from gou_core.errors import InputError


def moves(result: Result) -> list[Ramp]:
    """On the automatic model's scale and less its seasons, with the values in the series' units."""
    model, dataset = result.analysis.tested.model, result.dataset
    if not method_of(result).has_own_opinion:
        given = carried_over(dataset, result.settings)
        with suppress(InputError):  # as for a series with no noise
            settings = automatic_settings(dataset, given)
            model = Analysis.prepare(dataset, settings, result.analysis.cache).model
    return moves_in(model)


def moves_in(model: Model) -> list[Ramp]:
    found = []
    for each in lasting_moves(model.likelihood.design.x):
        before, after = model.sample.in_data_units(np.array([each.before, each.after])).tolist()
        found.append(each._replace(before=before, after=after))
    return found


def largest(found: list[Ramp], log: bool) -> Ramp | None:
    def size(move: Ramp) -> float:
        return float(abs(np.log(move.after / move.before) if log else move.after - move.before))

    return max(found, key=size, default=None)
