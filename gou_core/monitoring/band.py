"""Whether new values left the band that the history predicts, by more than they should."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core.changes.prediction import forecast
from gou_core.monitoring.history import History

_BAND = 1.96  # sd
_TOO_FAR = 4.0  # sd
_BEYOND_THE_PAST = 1.5  # times as far as the history strayed
_RECENT = 1000  # values of the history, so that a crash long ago excuses nothing


class Excursion(NamedTuple):
    """The first stay outside the 95% band that went too far, and the farthest value since."""

    since: Any
    date: Any
    value: float
    lower: float  # the band at that date
    upper: float
    is_back: bool  # whether the last value is within the band


def excursion(history: History, values: pd.Series) -> Excursion | None:
    """It depends on past values alone, so once there is one, there always is."""
    if values.empty:
        return None
    band = forecast(history.result, len(values)).iloc[1:]
    table = np.array([values, band["median"], band["upper_95"]])
    x, median, upper = np.log(table) if history.result.model.sample.log else table
    gaps, sd = np.abs(x - median), (upper - median) / _BAND
    is_far = (gaps > _TOO_FAR * sd) & (gaps > _BEYOND_THE_PAST * _strayed(history, len(values)))
    if not is_far.any():
        return None
    is_inside, first = gaps <= _BAND * sd, int(is_far.argmax())
    since = int(np.flatnonzero(np.append(True, is_inside[:first]))[-1])
    at = int(np.where(is_far, gaps, 0).argmax())
    began, date = values.index[[since, at]].tolist()
    lowest, highest = band[["lower_95", "upper_95"]].iloc[at]
    return Excursion(began, date, float(values.iloc[at]), lowest, highest, bool(is_inside[-1]))


def _strayed(history: History, count: int) -> np.ndarray:
    """For each number of steps ahead, how far the recent history went in as many.

    Real noise has wild spells and heavy tails, of which a normal band knows nothing.
    """
    x = history.design.x[history.start :][-_RECENT:]
    spans = 2 ** np.arange(int(np.log2(len(x) / 2)) + 1)
    farthest = np.maximum.accumulate([np.abs(x[span:] - x[:-span]).max() for span in spans])
    farthest = farthest.clip(max=np.abs(x - np.median(x)).max())
    return np.asarray(np.interp(np.arange(1, count + 1), spans, farthest))
