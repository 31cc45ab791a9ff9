"""How a series may go on: many OU processes, each weighed by how well it has predicted so far.

In a candidate, y closes the share `pull` of its gap to a level at each step, and the share `wander`
of the noise's variance moves that level for good. No wander is the plain OU process, and no pull a
random walk. A Kalman filter follows each one's level, so old regimes fade with no search for them.
Each comes with and without a steady drift.
"""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.jit import kernel
from gou_core.model.scale import NORMAL_SCALE, robust_variances

_WANDERS = (0.0, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75)
_FASTEST, _PULLS_APART = 0.95, 1.25
_WALK, _PLAIN = 0.25, 0.5  # before the data; the wandering levels share the rest
# No candidate is the truth, so the likelihood overstates how sure the choice among them is.
_TEMPER = 2 / 3
_MOST_SIGMAS = 3.0  # that one step can count for
_STRONGEST_LAG = 0.9
_NO_NOISE = 1e-16  # the least variance of a step, as a share of the squared range
_STEPS_A_LOG = 8  # a log is slow, and a product of this many variances cannot overflow


class Mix(NamedTuple):
    """The candidates for y_t = x_t − `lag` × x_{t−1}, each an entry of the arrays."""

    lag: float
    weights: Floats
    pulls: Floats
    wanders: Floats
    gaps: Floats  # of today's level above y
    doubts: Floats  # the variance of that level
    drifts: Floats  # for a step
    drift_errors: Floats
    gaps_per_drift: Floats  # how a gap changes with the drift
    surprises: Floats  # of the likeliest candidate, for each step

    def drawn(self, count: int) -> Integers:
        """So many candidates, each as often as its weight says."""
        shares = (np.arange(count) + 0.5) / count
        return np.searchsorted(self.weights.cumsum(), shares).clip(max=len(self.weights) - 1)


def fit_mix(x: Floats, moved: np.ndarray) -> Mix:
    """Weigh the candidates on x. `moved` says which of its steps are no repeat of a value."""
    x = (x - x[-1]) / (unit := float(np.ptp(x)) or 1.0)
    lag, variances = _lag_and_variances(x, moved)
    y, n = x[1:] - lag * x[:-1], len(x) - 2
    pulls, wanders, priors = _candidates(n)
    gaps, time_gaps, doubts, logs, squares, products, times = _filtered(
        y, variances, pulls, wanders
    )

    # A drift as large as a typical step is thought possible, so one must be clear to count.
    typical = float(np.median(variances) + np.median(np.diff(y)) ** 2)
    information = times + 1 / typical
    drifts = np.append(np.zeros(len(pulls)), products / information)
    squares = np.append(squares, squares - products**2 / information).clip(min=1e-24 * n)
    deviances = n * np.log(squares) + np.append(logs, logs + np.log(information * typical))
    weights = np.tile(priors, 2) * np.exp(-0.5 * _TEMPER * (deviances - deviances.min()))
    scales, best = squares / n, int(deviances.argmin())
    pulls, wanders, time_gaps = (np.tile(each, 2) for each in (pulls, wanders, time_gaps))
    detrended = y - drifts[best] * np.arange(n + 1)
    return Mix(
        lag,
        weights / weights.sum(),
        pulls,
        wanders,
        (np.tile(gaps, 2) - drifts * time_gaps) * unit,
        np.tile(doubts, 2) * scales * unit**2,
        drifts * unit,
        np.sqrt(scales * np.append(np.zeros(len(priors)), 1 / information)) * unit,
        -time_gaps,
        _surprises(detrended, variances, pulls[best], wanders[best]) * unit,
    )


def _candidates(n: int) -> tuple[Floats, Floats, Floats]:
    """Pulls, wanders and prior weights. The walk comes first."""
    speeds = _FASTEST / _PULLS_APART ** np.arange(math.log(n * _FASTEST, _PULLS_APART))
    shares = [_PLAIN, *[(1 - _WALK - _PLAIN) / (len(_WANDERS) - 1)] * (len(_WANDERS) - 1)]
    return (
        np.append(0.0, np.tile(speeds, len(_WANDERS))),
        np.append(1.0, np.repeat(_WANDERS, len(speeds))),
        np.append(_WALK, np.repeat(shares, len(speeds)) / len(speeds)),
    )


def _lag_and_variances(x: Floats, moved: np.ndarray) -> tuple[float, Floats]:
    """The effect of the step before, if SIC wants it, and the variance around each later step."""
    steps = np.diff(x)[1:]
    columns = np.array([np.ones(len(steps)), x[1:-1], np.diff(x)[:-1]])
    residuals = steps - np.median(steps)
    for _ in range(2):
        local = robust_variances(residuals, moved[1:]) / NORMAL_SCALE**2
        variances = np.maximum(local, (residuals / _MOST_SIGMAS) ** 2).clip(min=_NO_NOISE)
        inverse = np.linalg.pinv((columns / variances) @ columns.T, hermitian=True)
        coefficients = inverse @ (columns @ (steps / variances))
        residuals = steps - coefficients @ columns
    error = inverse[2, 2] * np.mean((residuals**2 + _NO_NOISE) / variances)
    is_clear = coefficients[2] ** 2 > math.log(len(steps)) * error
    return float(np.clip(is_clear * coefficients[2], -_STRONGEST_LAG, _STRONGEST_LAG)), variances


def _first_doubts(variance: float, pulls: Floats, wanders: Floats) -> Floats:
    """The stationary variance of the gap."""
    return variance * (1 - wanders) / np.maximum(pulls * (2 - pulls), 1e-12)


def _filtered(y: Floats, variances: Floats, pulls: Floats, wanders: Floats) -> Floats:
    """The filter's last state and its sums, run on y and on time itself: a column a candidate."""
    state = np.zeros((8, len(pulls)))
    state[2], state[7] = _first_doubts(variances[0], pulls, wanders), 1.0
    _filter(np.diff(y), variances, pulls, wanders, state, _STEPS_A_LOG)
    return state[:7]


@kernel()
def _filter(
    steps: Floats, variances: Floats, pulls: Floats, wanders: Floats, state: Floats, often: int
) -> None:
    gaps, time_gaps, doubts, logs = state[0], state[1], state[2], state[3]
    squares, products, times, ratios = state[4], state[5], state[6], state[7]
    for t in range(len(steps)):
        step, variance, precision = steps[t], variances[t], 1 / variances[t]
        for k in range(len(pulls)):
            pull, lasting = pulls[k], wanders[k] * variance
            total = pull * pull * doubts[k] + variance
            inverse = 1 / total
            gain = (pull * doubts[k] + lasting) * inverse
            surprise, in_time = step - pull * gaps[k], 1 - pull * time_gaps[k]
            gaps[k] += gain * surprise - step
            time_gaps[k] += gain * in_time - 1
            doubts[k] += lasting - gain * gain * total
            squares[k] += surprise * surprise * inverse
            products[k] += surprise * in_time * inverse
            times[k] += in_time * in_time * inverse
            ratios[k] *= total * precision
        if t % often == 0 or t == len(steps) - 1:
            for k in range(len(pulls)):
                logs[k] += math.log(ratios[k])
                ratios[k] = 1.0


def _surprises(y: Floats, variances: Floats, pull: float, wander: float) -> Floats:
    steps = np.diff(y)
    doubt = _first_doubts(variances[0], np.array([pull]), np.array([wander]))[0]
    _replace_by_surprises(steps, variances, pull, wander, doubt)
    return steps


@kernel()
def _replace_by_surprises(
    steps: Floats, variances: Floats, pull: float, wander: float, doubt: float
) -> None:
    """Each less the part that the doubt about the level explains."""
    gap = 0.0
    for t in range(len(steps)):
        total = pull * pull * doubt + variances[t]
        gain = (pull * doubt + wander * variances[t]) / total
        surprise = steps[t] - pull * gap
        gap += gain * surprise - steps[t]
        doubt += wander * variances[t] - gain * gain * total
        steps[t] = surprise * math.sqrt(variances[t] / total)
