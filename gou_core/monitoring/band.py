"""The band that a history predicts: a calm series stays within it for a whole horizon."""

import numpy as np

from gou_core.arrays import Floats
from gou_core.changes.prediction import forecast, future
from gou_core.monitoring.history import History

_WIDTH = 4.0  # sd
# Real noise has wild spells and heavy tails, of which a normal band knows nothing. So it is also
# this many times as wide as the history strayed: from its end, and from any value.
_BEYOND_THE_PAST, _BEYOND_ANY_RUN = 1.5, 1.75
_RUN = 16  # steps
_RECENT = 1000  # values of the history, so that a crash long ago excuses nothing


def band_of(history: History, values: Floats, seasons: Floats) -> Floats:
    """Its ends at each new value. They have `seasons` by their own dates, as one may be missing.

    A walk's fan soon holds any move, so the band also keeps near the value `_RUN` steps before.
    """
    model, count = history.result.model, len(values)
    ends = np.vstack(
        [forecast(history.result, count)[["median", "upper_95"]].to_numpy()[1:].T, values]
    )
    median, upper, x = np.log(ends) if model.sample.log else ends
    normal, ahead = _WIDTH * (upper - median) / 1.96, np.arange(1, count + 1)
    median += seasons - model.season_at(future(model.sample, count)[1][1:], model.n + ahead)

    past = _once_settled(history.design.x[history.start :][-_RECENT:])
    spans = 2 ** np.arange(int(np.log2(len(past) / 2)) + 1)
    strayed = np.maximum.accumulate([np.abs(past[span:] - past[:-span]).max() for span in spans])
    usual = np.interp(ahead, spans, strayed).clip(max=np.abs(past - np.median(past)).max())
    above = np.maximum(normal, _BEYOND_THE_PAST * usual)
    below = above.copy()
    if count > _RUN:
        run = max(_BEYOND_ANY_RUN * np.interp(_RUN, spans, strayed), normal[_RUN - 1])
        earlier = (x - median).clip(-above, above)[:-_RUN]  # or a stray value would echo
        above[_RUN:] = (run + earlier).clip(0, above[_RUN:])
        below[_RUN:] = (run - earlier).clip(0, below[_RUN:])
    return np.asarray(model.sample.in_data_units(np.c_[median - below, median + above]))


def _once_settled(x: Floats) -> Floats:
    """Without any opening approach to its level, which is the change before it."""
    gaps = x - np.median(x)
    is_approach = np.abs(gaps).argmax() < _RUN / 4
    return x[min(int(np.argmax(gaps * gaps[0] <= 0)), len(x) // 2) :] if is_approach else x
