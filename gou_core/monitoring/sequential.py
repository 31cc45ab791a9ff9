"""The evidence that a series has left its history's regime, one step at a time.

Each step is judged by the past alone. Its residual under the history's drift is divided by a
running scale and bounded. The evidence is the largest score statistic over a geometric grid of
recent windows: a window-limited test (Lai 1995) of a fixed history (Chu, Stinchcombe and White
1996).
"""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.jit import kernel
from gou_core.model.scale import ECHO, ECHO_FADES, SHOCK

KINDS = ("drift", "volatility")
LEVEL, FASTER, SLOWER = "level", "faster", "slower"
SHORTEST_WINDOW = 6

_GROWTH = 2**0.5  # from one window to the next
_BOUND = 2.5  # of a residual, in local σ
_ROUNDS = 4  # of fitting the history
_MEMORY = 30  # steps, of the running scale
_LARGEST_MOVE = 9.0  # the most that one step adds to it, in local variances
_QUIETEST = 0.02  # of the history's variance
PULL_BIAS = 3.0  # n α̂Δt is too high by about this
# The share of α's error that is allowed for. With all of it, a new level hides behind a slower
# speed; with none, the threshold near a random walk is far higher than elsewhere.
_SHARE_OF_ALPHA_ERROR = 0.25
_SPEED_WEIGHT = 0.8  # of a speed's score against a level's
# In 2 logℓ: by how much "level" must beat "speed", or the reverse, to be named alone. Even in a
# random walk, the run that raises an alarm favours a new level by this much once in fifty.
_CLEAR_LEAD = 10.0
# Windows shorter than these count for less: short ones are many, and wild spells pass.
_SHORT_FOR_DRIFT, _SHORT_FOR_VOLATILITY = 4, 60
# In typical moves: one keeps the log of a move finite, and one keeps a few bad ticks from alarming.
_SMALL_MOVE, _LARGE_MOVE = 0.3, 7.0

# The columns of the running sums.
_PUSH, _PULL, _WEIGHT, _GAP, _GAP_SQUARED, _ROUGHNESS, _SIZE = range(7)
SUMS = 7


class Baseline(NamedTuple):
    """The history's drift, push − pull × (x − centre), and how its noise stood at the end."""

    push: float
    pull: float
    centre: float
    push_precision: float
    pull_precision: float
    typical_move: float  # from one residual to the next
    typical_size: float  # the mean log of such moves
    variance: float
    residual: float
    echo: float


def fit_baseline(levels: Floats, steps: Floats) -> Baseline:
    """Fit the history. `steps` are its increments less any lags, and start from `levels`."""
    centre = float(levels.mean())
    return _fit(levels - centre, steps, centre)


def initial_state(baseline: Baseline) -> Floats:
    """The running variance, the last residual, the last bounded one, and the echo of shocks."""
    return np.array([baseline.variance, baseline.residual, 0.0, baseline.echo])


@kernel()
def _fit(gaps: Floats, steps: Floats, centre: float) -> Baseline:
    """Least squares, reweighted in rounds by the running scale and Huber's (1964) weights."""
    n = len(steps)
    push = pull = middle = total = gap_squares = typical = variance = last = echo = 0.0
    for round_ in range(_ROUNDS):
        total = by_gap = by_square = by_step = by_both = moves = echo = 0.0
        variance, last = math.pi / 4 * typical**2, steps[0] - push + pull * gaps[0]
        for i in range(n):
            residual, weight = steps[i] - push + pull * gaps[i], 1.0
            if round_:
                doubt = variance + echo
                weight = min(1.0, _BOUND * math.sqrt(doubt) / (abs(residual) + 1e-300)) / doubt
                echo = _next_echo(echo, residual, doubt)
                variance = _next_variance(variance, residual - last, typical)
            total += weight
            by_gap += weight * gaps[i]
            by_square += weight * gaps[i] ** 2
            by_step += weight * steps[i]
            by_both += weight * gaps[i] * steps[i]
            moves += abs(residual - last)
            last = residual
        middle, typical = by_gap / total, moves / (n - 1) + 1e-150
        gap_squares = by_square - by_gap * middle + 1e-300
        pull = (by_step * middle - by_both) / gap_squares
        push = by_step / total + pull * middle
    size = 0.0
    for i in range(1, n):
        size += _size(steps[i] - steps[i - 1] + pull * (gaps[i] - gaps[i - 1]), typical) / (n - 1)
    fair_pull = max(pull - PULL_BIAS / n, 0.0)
    return Baseline(
        push - pull * middle,
        fair_pull,
        centre + middle,
        total,
        gap_squares,
        typical,
        size,
        variance,
        last,
        echo,
    )


@kernel(inner=True)
def _next_variance(variance: float, move: float, typical: float) -> float:
    """The running variance after a `move` from one residual to the next.

    It follows differences of residuals, so that a new level does not raise it and so hide itself.
    """
    raised = variance + (min(move**2 / 2, _LARGEST_MOVE * variance) - variance) / _MEMORY
    return max(raised, _QUIETEST * typical**2)


@kernel(inner=True)
def _next_echo(echo: float, residual: float, variance: float) -> float:
    """The variance that shocks add to the next step, as in the robust weights."""
    is_shock = residual**2 > SHOCK**2 * variance
    return ECHO_FADES**2 * echo + (ECHO**2 * residual**2 if is_shock else 0.0)


@kernel(inner=True)
def _size(move: float, typical: float) -> float:
    """The log of a move's size in typical moves, bounded on both sides."""
    return math.log(min(abs(move) / typical, _LARGE_MOVE) + _SMALL_MOVE)


@kernel()
def advance(
    base: Baseline,
    state: Floats,
    levels: Floats,
    steps: Floats,
    done: int,
    sums: Floats,
    evidence: Floats,
) -> None:
    """Take in new steps, after `done` earlier ones, in O(log t) each.

    It updates `state` in place, and fills a row of `sums` and of `evidence` for each step.
    """
    for i in range(len(steps)):
        gap, end = levels[i] - base.centre, done + i + 1
        residual, variance = steps[i] - base.push + base.pull * gap, state[0] + state[3]
        sigma = math.sqrt(variance)
        bounded, move = min(max(residual / sigma, -_BOUND), _BOUND), residual - state[1]
        terms = (
            bounded / sigma,
            bounded / sigma * gap,
            1 / variance,
            gap / variance,
            gap**2 / variance,
            (bounded - state[2]) ** 2 / 2,
            _size(move, base.typical_move) - base.typical_size,
        )
        for column in range(SUMS):
            sums[end, column] = sums[end - 1, column] + terms[column]
        state[0] = _next_variance(state[0], move, base.typical_move)
        state[1], state[2], state[3] = residual, bounded, _next_echo(state[3], residual, variance)

        drift = volatility = 0.0
        window = float(SHORTEST_WINDOW)
        while end >= SHORTEST_WINDOW and window < end * _GROWTH:
            start = max(end - int(window), 0)
            drift = max(drift, _drift(base, sums, start, end))
            change, length = sums[end, _SIZE] - sums[start, _SIZE], end - start
            volatility = max(volatility, change**2 / (length * (length + _SHORT_FOR_VOLATILITY)))
            window *= _GROWTH
        evidence[end - 1, 0], evidence[end - 1, 1] = math.sqrt(drift), math.sqrt(volatility)


@kernel(inner=True)
def _drift(base: Baseline, sums: Floats, start: int, end: int) -> float:
    """The larger squared score of a window: for another level, or for another speed."""
    length = end - start
    weight, gap = sums[end, _WEIGHT] - sums[start, _WEIGHT], sums[end, _GAP] - sums[start, _GAP]
    square = sums[end, _GAP_SQUARED] - sums[start, _GAP_SQUARED]
    # While the scale catches up with a wild spell, the residuals are larger than it says.
    rough = max((sums[end, _ROUGHNESS] - sums[start, _ROUGHNESS]) / length, 1.0)
    by_push, by_pull = 1 / base.push_precision, _SHARE_OF_ALPHA_ERROR / base.pull_precision
    level = (sums[end, _PUSH] - sums[start, _PUSH]) ** 2
    level /= weight * rough + weight**2 * by_push + gap**2 * by_pull
    speed = (sums[end, _PULL] - sums[start, _PULL]) ** 2
    speed /= square * rough + gap**2 * by_push + square**2 * by_pull + 1e-300
    return max(level, _SPEED_WEIGHT * speed) * length / (length + _SHORT_FOR_DRIFT)


class Onset(NamedTuple):
    """When the change behind an alarm probably began, and what it was."""

    step: int
    upward: bool
    suspects: tuple[str, ...] = ()  # of a drift: `LEVEL`, a speed, or both if either fits


def volatility_onset(sums: Floats, end: int) -> Onset:
    """The likeliest start of a change of volatility, given the `end` steps up to the alarm."""
    sizes = sums[end, _SIZE] - sums[:end, _SIZE]
    start = int(np.argmax(sizes**2 / np.arange(end, 0, -1)))
    return Onset(start, bool(sizes[start] > 0))


def drift_onset(base: Baseline, sums: Floats, end: int) -> Onset:
    """The likeliest start of a change of drift, and whether the level or the speed changed.

    A series that stays far from its old level fits a new level and a slower speed alike.
    """
    since = sums[end] - sums[:end]
    level = since[:, _PUSH] ** 2 / since[:, _WEIGHT]
    speed = since[:, _PULL] ** 2 / (since[:, _GAP_SQUARED] + 1e-300)
    start = int(np.argmax(np.maximum(level, _SPEED_WEIGHT * speed)))
    is_slower = since[speed.argmax(), _PULL] > 0
    scores = {LEVEL: level.max()}
    if base.pull or not is_slower:  # nothing is slower than a random walk
        scores[SLOWER if is_slower else FASTER] = speed.max()
    best = max(scores.values())
    suspects = tuple(name for name, score in scores.items() if score > best - _CLEAR_LEAD)
    return Onset(start, bool(since[start, _PUSH] > 0), suspects)
