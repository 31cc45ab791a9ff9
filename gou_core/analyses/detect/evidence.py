"""The evidence for each change point, what changed at it, and the shocks that are no change."""

import math
from dataclasses import dataclass

import numpy as np

from gou_core import progress
from gou_core.analyses.detect.regimes import Estimates, level_is_seen
from gou_core.analyses.detect.result import Result
from gou_core.arrays import Points
from gou_core.data.spread import LEG, LEG_STEP
from gou_core.inference.calibration import p_value_of
from gou_core.inference.parameters import alpha_bias
from gou_core.model.columns import ALPHA
from gou_core.model.scale import Shocks, find_shocks, robust_variances
from gou_core.search.searcher import Searcher

_CLEAR = 2.5  # standard errors


@dataclass(frozen=True)
class Difference:
    """Between the regimes on either side of a change. What is not clear is None or 0."""

    levels: tuple[float, float] | None  # in the data's units
    speed: int  # 1 if the later one reverts faster, −1 if slower
    noise: int  # 1 if it is wilder, −1 if calmer
    effects: tuple[str, ...] = ()  # the regressors whose coefficient differs
    hedges: tuple[float, float] | None = None


@dataclass(frozen=True)
class Evidence:
    point: int
    p_value: float
    firm: bool
    difference: Difference


def evidence(result: Result) -> list[Evidence]:
    """A change's p-value is the share of series with none whose statistic reaches its strength.

    Its strength is the largest penalty at which the search still keeps a change near its date.
    A known change is firm, and has no p-value.
    """
    if not result.change_points:
        return []
    null, likelihood = np.array(result.analysis.tested.null_statistics()), result.model.likelihood
    strengths = np.zeros(result.n_changes)
    lowest = likelihood.cost_of_change(float(null.min()))
    for cost, points in _penalty_path(result.analysis.searcher, lowest):
        for index in matches(result.change_points, points, result.min_length):
            strengths[index] = max(strengths[index], likelihood.penalty_for(cost))
    p_values = [
        math.nan if point in result.model.known else p_value_of(strength, null)
        for point, strength in zip(result.change_points, strengths, strict=True)
    ]
    return [
        Evidence(point, p, not p > result.settings.level, difference(result, k))
        for k, (point, p) in enumerate(zip(result.change_points, p_values, strict=True))
    ]


def matches(points: Points, others: Points, reach: int) -> set[int]:
    """The indices of those `points` that are the nearest to one of `others`, and within reach."""
    if not points or not others:
        return set()
    after = np.searchsorted(points, others).clip(1, len(points)) - 1
    ends = np.array(points)[[after, (after + 1).clip(max=len(points) - 1)]]
    distances = np.abs(ends - others)
    return set((after + distances.argmin(axis=0))[distances.min(axis=0) <= reach].tolist())


def shocks(result: Result) -> Shocks:
    design = result.model.likelihood.design
    residuals = np.concatenate([segment.residuals(design) for segment in result.segments])
    residuals *= design.row_scale() / np.sqrt(design.row_steps())
    return find_shocks(residuals, robust_variances(residuals, design.moved), np.diff(design.x))


def _penalty_path(searcher: Searcher, lowest: float) -> list[tuple[float, Points]]:
    """Each partition that wins at a penalty above `lowest`, with the largest at which it does."""
    path: list[tuple[float, Points]] = []
    coarser: list[Points] = [searcher.problem.known]
    finer = searcher.penalised(lowest)
    most = len(finer)
    while coarser and finer != searcher.problem.known:
        fewer = coarser[-1]
        gain = searcher.problem.total(fewer) - searcher.problem.total(finer)
        tie = gain / (len(finer) - len(fewer))
        between = searcher.penalised(tie) if len(finer) > len(fewer) + 1 else fewer
        if len(fewer) < len(between) < len(finer):
            coarser.append(between)
        else:
            path.append((tie, finer))
            finer = coarser.pop()
            progress.report(1 - len(finer) / most)
    return path


def difference(result: Result, change: int) -> Difference:
    """At the change point with this index."""
    before, after = pair = result.estimates[change : change + 2]
    levels, errors = zip(*(_level(result, regime, pair) for regime in pair), strict=True)
    moved = abs(levels[1] - levels[0]) > _CLEAR * math.hypot(*errors)
    speeds = [regime.segment.alpha - alpha_bias(regime.segment, result.dt) for regime in pair]
    speed_error = math.hypot(*(_own_error(result, regime, ALPHA) for regime in pair))
    sigmas = [math.log(regime.residual_sigma or 1e-300) for regime in pair]
    sigma_error = math.hypot(*((2 / regime.segment.freedom) ** 0.5 for regime in pair))
    effects = tuple(
        name
        for name in before.segment.columns.regressors
        if name not in (LEG, LEG_STEP)
        and abs(after.coefficients[name] - before.coefficients[name])
        > _CLEAR * math.hypot(*(_own_error(result, regime, name) for regime in pair))
    )
    rehedged = abs(after.hedge - before.hedge) > _CLEAR * math.hypot(
        before.hedge_error, after.hedge_error
    )
    return Difference(
        tuple(result.model.sample.in_data_units(np.array(levels)).tolist()) if moved else None,
        _sign(speeds[1] - speeds[0], _CLEAR * speed_error) * (before.segment.alpha_regimes == 1),
        _sign(sigmas[1] - sigmas[0], max(_CLEAR * sigma_error, math.log(1.5))),
        effects,
        (before.hedge, after.hedge) if rehedged else None,
    )


def _level(result: Result, regime: Estimates, pair: list[Estimates]) -> tuple[float, float]:
    """The long-run mean and its standard error; NaN unless the series shows that level.

    Regressors stand at their mean over both regimes of the pair, so that their own moves are not
    taken for a change.
    """
    segment, design = regime.segment, result.model.likelihood.design
    if not level_is_seen(result.model, regime):
        return math.nan, math.nan
    size, both = design.columns.basis_size, slice(pair[0].segment.start, pair[1].segment.end)
    terms = np.append(segment.steady[:size], design.terms[size:, both].mean(axis=1))
    above = float(terms @ segment.local.mu) / segment.alpha
    return segment.origin + above, segment.own_sigma(design.dt) * segment.ratio_error(terms, above)


def _own_error(result: Result, regime: Estimates, name: str) -> float:
    """A coefficient's standard error, by the regime's own noise."""
    segment = regime.segment
    return segment.columns.by_name(segment.standard_errors(segment.own_sigma(result.dt)))[name]


def _sign(difference: float, margin: float) -> int:
    return int(difference > margin) - int(difference < -margin)
