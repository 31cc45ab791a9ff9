"""F tests of change: at a given date (Chow 1960), and at unknown ones (Bai and Perron 1998).

Their tables of critical values assume a series that clearly reverts and noise of steady size. Here
every p-value comes from series simulated like the data.
"""

from collections.abc import Callable

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Points
from gou_core.inference.calibration import p_value_of
from gou_core.inference.likelihood import Likelihood
from gou_core.parallel import map_over_cores
from gou_core.search.penalised import Optimum
from gou_core.search.problem import Problem

Statistics = Callable[[Likelihood], list[float]]

_BRIEF_STEPS = 10_000  # to search in a replicate; below that, threads only queue for the GIL


def at_date(likelihood: Likelihood, point: int, replicates: int, seed: int) -> tuple[float, float]:
    """F for one more change, at `point`, beside the likelihood's known ones; and its p-value."""
    points = tuple(sorted([*likelihood.known, point]))

    def statistic(series: Likelihood) -> list[float]:
        problem = series.problem(1)
        return [_f(series, problem, Optimum(points, problem.total(points)))]

    (f,) = statistic(likelihood)
    return f, p_value_of(f, _simulated(likelihood, statistic, 1, replicates, seed)[:, 0])


def at_unknown_dates(
    likelihood: Likelihood, min_length: int, partitions: list[Points], replicates: int, seed: int
) -> list[list[float]]:
    """Bai and Perron's tests, as a row for each of `partitions` but the first.

    `partitions` are the best for each m, starting with the known points alone. A row holds supF
    against that first one, supF against the one before, and UDmax, each followed by its p-value.
    """
    problem, rows = likelihood.problem(min_length), []

    def against_none(series: Likelihood) -> list[float]:
        own = series.problem(min_length, exact=False)
        return [_f(series, own, best) for best in own.curve(len(partitions[-1]))[1:]]

    def one_more(series: Likelihood) -> list[float]:
        own = series.problem(min_length, exact=False)
        return [_f(series, own, own.one_more())]

    sup_f = [_f(likelihood, problem, Optimum(p, problem.total(p))) for p in partitions[1:]]
    with progress.stage(0.0, 0.6):
        null = _simulated(likelihood, against_none, len(sup_f), replicates, seed)
    ud_max = [max(sup_f), p_value_of(max(sup_f), null.max(axis=1))]
    for k, fewer in enumerate(partitions[:-1]):
        row = [sup_f[k], p_value_of(sup_f[k], null[:, k])]
        if k:
            held = likelihood.with_known(fewer)
            with progress.stage(0.6 + 0.4 * k / len(sup_f), 0.6 + 0.4 * (k + 1) / len(sup_f)):
                null_of_next = _simulated(held, one_more, 1, replicates, seed)[:, 0]
            (f,) = one_more(held)
            row += [f, p_value_of(f, null_of_next)]
        rows.append((row if k else row * 2) + ud_max)
    return rows


def _f(likelihood: Likelihood, problem: Problem, found: Optimum) -> float:
    """The Wald statistic for each added change, on the scale of Bai and Perron's tables.

    That is the textbook F times the number of coefficients that change. With a σ for each regime
    it is the likelihood ratio.
    """
    added = max(len(found.points) - len(problem.known), 1)
    gain = max(problem.total(problem.known) - found.cost, 0.0) / added
    if likelihood.noise.by_regime:
        return gain
    design = likelihood.design
    fitted = (len(found.points) + 1) * likelihood.parameters + design.columns.shared_count
    return gain * (design.n - fitted - len(design.lags)) / max(found.cost, 1e-12)


def _simulated(
    likelihood: Likelihood, statistics: Statistics, count: int, replicates: int, seed: int
) -> Floats:
    """The `count` statistics of each simulated series, which has only the known changes."""
    without_change = likelihood.without_change()

    def replicate(number: int) -> list[float]:
        series = without_change([seed, number])
        return statistics(series) if series else [0.0] * count

    is_brief = count * likelihood.design.n < _BRIEF_STEPS
    return np.array(map_over_cores(replicate, range(replicates), 1 if is_brief else None))
