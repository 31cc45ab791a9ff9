"""Where the last value stands: against its regime's usual spread, and against the past."""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.changes.inference.volatility import spells
from gou_core.changes.model import Model
from gou_core.changes.regimes import Estimates, level_at, level_is_seen
from gou_core.model.bad_values import end_ticks
from gou_core.model.scale import MEDIAN_SIZE, SHOCK, rounding

_LONG_AGO = 0.1  # of the series
_NEAR = 0.1  # of a range


class State(NamedTuple):
    """Where the last observation stands in its regime; NaN if the regime shows no level."""

    level: float  # in the data's units
    half_life: float
    distance: float  # of the value above the level, in the usual sd; NaN if there is no noise
    reverts: bool  # whether that is sure


class Extreme(NamedTuple):
    is_high: bool
    since: int | None  # the last observation that was as far out; None if there is none


def last_trusted(model: Model) -> int:
    """The position of the last value, or of the one before if that may be a bad tick."""
    sample = model.sample
    return model.n - (model.n in sample.left_out or model.n in end_ticks(sample.x).positions)


def present_state(model: Model, regime: Estimates) -> State:
    if not level_is_seen(model, regime) or not regime.transition.settles:
        return State(math.nan, math.nan, math.nan, False)
    at = last_trusted(model)
    level = float(level_at(model, regime.segment, np.array([at]))[0])
    deviation = regime.transition.stationary_variance**0.5 * _usual_share(model, regime)
    has_noise = deviation > rounding(model.sample.x)
    return State(
        float(model.sample.in_data_units(level)),
        regime.half_life,
        float(model.sample.x[at] - level) / deviation if has_noise else math.nan,
        regime.mean_reliable,
    )


def extreme(model: Model) -> Extreme | None:
    """Whether the last value is the highest or the lowest for a long time."""
    x = model.sample.x[: last_trusted(model) + 1]
    for is_high, as_far in ((True, x[:-1] >= x[-1]), (False, x[:-1] <= x[-1])):
        since = int(np.flatnonzero(as_far)[-1]) if as_far.any() else None
        if since is None or len(x) - since > _recent_count(x):
            return Extreme(is_high, since)
    return None


def edge(model: Model) -> int:
    """1 if the last value lies near the top of its recent range, −1 near the bottom; else 0."""
    x = model.sample.x[: last_trusted(model) + 1]
    recent = x[-int(_recent_count(x)) :]
    near = _NEAR * np.ptp(recent)
    return int(recent.max() - x[-1] < near) - int(x[-1] - recent.min() < near)


def _recent_count(x: Floats) -> float:
    return max(_LONG_AGO * len(x), 20)


def _noise(model: Model, regime: Estimates) -> Floats:
    design, segment = model.likelihood.design, regime.segment
    noise = segment.residuals(design) * design.row_scale(*segment.ends)
    noise /= np.sqrt(design.row_steps(*segment.ends))
    return np.where(design.moved[slice(*segment.ends)], noise, 0.0)


def _usual_share(model: Model, regime: Estimates) -> float:
    """The usual σ as a share of the regime's: that of its steps less wild spells and shocks."""
    noise = _noise(model, regime)
    is_usual = np.ones(len(noise), bool)
    for start, end, ratio in spells(noise):
        is_usual[start:end] = ratio < 1
        if ratio < 1 and end == len(noise):  # what came before it has passed
            is_usual[:start] = False
    sizes = np.abs(noise[is_usual & (noise != 0)])
    if not len(sizes):
        return 0.0
    is_usual &= np.abs(noise) <= SHOCK * np.median(sizes) / MEDIAN_SIZE
    if is_usual.all():
        return 1.0
    return (
        min(float(np.mean(noise[is_usual] ** 2) / (regime.transition.variance or math.inf)), 1.0)
        ** 0.5
    )
