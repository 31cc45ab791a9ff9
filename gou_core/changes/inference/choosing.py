"""How logs and lags are chosen, and whether the seasons that `seasons.py` finds are kept."""

import math
from collections.abc import Callable

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.inference.likelihood import Likelihood
from gou_core.model.shared import normal_equations
from gou_core.search.problem import Problem

MOST_LAGS = 48

_SPAN_FOR_LOGS = 1.5
_LEAST_ELASTICITY = 0.15
_LATELY, _MAGNIFIED = 10, 2.5  # steps; times
_PENALTIES = (1, 2, 4, 8)  # times SIC's, for the partitions under which lags are tried


def moves_grow_with_level(values: Floats) -> bool:
    """Whether a positive series spans enough for logs to matter, and is wilder when higher."""
    low, high = np.quantile(values, [0.02, 0.98])
    if high < _SPAN_FOR_LOGS * low:
        return False
    moves = np.abs(np.diff(values))
    level, size = np.log(values[1:] + values[:-1]), np.log(moves + 0.1 * moves.mean())
    level, size = level - level.mean(), size - size.mean()
    information = float(level @ level) or math.inf
    slope = float(level @ size) / information
    return slope > max(_LEAST_ELASTICITY, 3 * size.std() / math.sqrt(information))


def logs_magnify(values: Floats) -> bool:
    """Whether the latest moves are wild in logs alone, as those of a rate that has neared 0."""
    if values.min() <= 0:
        return False
    moves = np.abs(np.diff([values, np.log(values)]))
    plain, in_logs = moves[:, -_LATELY:].mean(axis=1) / moves.mean(axis=1)
    return bool(in_logs > _MAGNIFIED * max(plain, 1))


def seasons_stand(
    plain: Likelihood, with_seasons: Callable[[Points], Likelihood], terms: int, min_length: int
) -> bool:
    """Whether SIC still wants these seasons once each model has its own best changes.

    With no change allowed, shifts that recur, or a seasonal regressor's new effect, pass for one.
    """
    n = plain.design.n
    per_change = (len(plain.design.columns.names) + 1) * math.log(n)

    def best(likelihood: Likelihood) -> Points:
        return Problem(likelihood.table, min_length, likelihood.known).penalised(per_change).points

    def score(likelihood: Likelihood, points: Points) -> float:
        sse = sum(segment.sse for segment in likelihood.segments(points))
        return n * math.log(max(sse, 1e-300)) + len(points) * per_change

    points = best(with_seasons(plain.known))
    return score(with_seasons(points), points) + terms * math.log(n) < score(plain, best(plain))


def choose_lags(likelihood: Likelihood, min_length: int) -> int:
    """The number of lags, chosen by SIC together with the changes.

    Lags chosen under no change would absorb real shifts. If SIC wants any, AIC says how many, since
    the memory that too few leave in the noise passes for changes. The upper limit is the least of
    Schwert's (1989) rule, n/20 and `MOST_LAGS`.
    """
    design, problem = likelihood.design, Problem(likelihood.table, min_length, likelihood.known)
    n, log_n = design.n, math.log(design.n)
    most = min(int(12 * (n / 100) ** 0.25), n // 20, MOST_LAGS)
    if not most:
        return 0
    per_change = (likelihood.parameters + 1) * log_n
    partitions = {likelihood.known} | {
        problem.penalised(factor * len(design.columns.names) * log_n).points
        for factor in _PENALTIES
    }
    counts, tried = np.arange(most + 1), []
    for points in sorted(partitions, key=len):
        segments = likelihood.segments(points)
        gram, products = normal_equations(design, segments, np.empty((0, n + 1)), most)
        rounded = min(np.linalg.eigvalsh(gram)[0], 0)  # where the regimes explain every step
        gram += np.eye(most) * (1e-10 * abs(np.trace(gram)) - 2 * rounded + 1e-300)
        explained = np.linalg.solve(np.linalg.cholesky(gram), products) ** 2
        sse = sum(segment.sse for segment in segments) - np.append(0.0, explained.cumsum())
        deviances = n * np.log(np.maximum(sse, 1e-300))
        sic = deviances + counts * log_n + len(points) * per_change
        tried.append((sic.min(), sic.argmin(), np.argmin(deviances + 2 * counts)))
    _, by_sic, by_aic = min(tried)
    return int(by_aic) if by_sic else 0
