"""The spread of two series, and the ratio in which they are held."""

from dataclasses import replace

import numpy as np

from gou_core.arrays import Floats
from gou_core.data.sample import Regressor, Sample, Spread
from gou_core.errors import InputError

FITTED, BY_REGIME = "fit", "regime"
# The regressors that let the ratio change with the regime: the second leg, and its step.
LEG, LEG_STEP = "leg", "leg_step"
_CLEAR_SHIFT = 0.2  # of the sum of squares
_FEWEST_FOR_A_SHIFT = 50


def spread_of(sample: Sample, other: Sample, hedge: float | str) -> Sample:
    """The spread of two samples that have the same labels.

    With a ratio for each regime, it is the spread at one fitted ratio. The second leg is then a
    regressor, whose coefficient says how far a regime's own ratio lies from that.
    """
    log, b = sample.log, other.x
    ratio = least_squares_ratio(sample.x, b) if isinstance(hedge, str) else hedge
    spread = Spread((sample.series, other.series), ratio, log, other.x if hedge == FITTED else None)
    if np.ptp(sample.x - ratio * other.x) <= 1e-10 * np.ptp(sample.x):
        raise InputError(
            "One leg is a multiple of the other, so their spread is constant. Choose another "
            "series to set it against.",
            "against",
        )
    legs = Regressor(LEG, b[:-1], b[-1]), Regressor(LEG_STEP, np.diff(b), 0.0)
    prepared = Sample.prepare(spread.between(*spread.legs), log, sample.dt, sample.left_out)
    regressors = legs if hedge == BY_REGIME else ()
    return replace(prepared, knows_years=sample.knows_years, spread=spread, regressors=regressors)


def least_squares_ratio(first: Floats, second: Floats) -> float:
    """The slope of `first` on `second` (Engle and Granger 1987).

    If one shift of level is clear, the regression includes it (Gregory and Hansen 1996), since the
    slope would otherwise absorb it.
    """
    n, centred = len(first), second - second.mean()
    squares = float(centred @ centred) + 1e-300
    ratio = float(centred @ (first - first.mean())) / squares
    residuals = first - first.mean() - ratio * centred
    before = np.arange(n // 10 + 1, n - n // 10)
    of_residuals, of_second = residuals.cumsum()[before - 1], centred.cumsum()[before - 1]
    shifts = of_residuals / np.maximum(before * (1 - before / n) - of_second**2 / squares, 1e-6)
    gains = shifts * of_residuals
    if n < _FEWEST_FOR_A_SHIFT or gains.max() <= _CLEAR_SHIFT * (residuals @ residuals):
        return ratio
    return ratio - float((shifts * of_second)[gains.argmax()]) / squares
