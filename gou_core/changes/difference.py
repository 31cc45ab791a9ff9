"""What differs between the regimes on either side of a change, and by how much."""

import math
from collections.abc import Sequence

import numpy as np

from gou_core.arrays import Floats
from gou_core.changes.event import DRIFT, JUMP, Difference, Event, Pair
from gou_core.changes.inference.parameters import alpha_bias
from gou_core.changes.inference.sizes import values_across
from gou_core.changes.inference.volatility import CLEAR_RATIO, robust_sigma
from gou_core.changes.kinds import KINDS
from gou_core.changes.regimes import Estimates, error_sigma
from gou_core.changes.result import Result
from gou_core.data.spread import LEG, LEG_STEP
from gou_core.model.columns import ALPHA
from gou_core.model.scale import rounding

_CLEAR = 2.5  # standard errors
_AROUND = 10  # steps, at least, by which a course is judged
_EXPLOSIVE = -1.3  # α's t statistic, which a random walk passes less than once in 500


def described(result: Result, found: Event, others: Sequence[Event] = ()) -> Event:
    """One of the result's change points, with its values.

    They reach across none of the `others`: a jump, or a move in one step.
    """
    change = result.change_points.index(found.point)
    before, after = pair = result.estimates[change : change + 2]
    speeds = [regime.segment.alpha - alpha_bias(regime.segment, result.dt) for regime in pair]
    speed = _sign(speeds, [_error(result, regime, ALPHA) for regime in pair])
    speed *= before.segment.alpha_regimes == 1
    if speed * (after.half_life - before.half_life) > 0:  # the table would say the opposite
        speed = 0
    turn = _turn(result, pair, speed)
    levels, errors = zip(*(_level(result, regime, pair) for regime in pair), strict=True)
    is_pulled = all(r.segment.alpha > _CLEAR * _error(result, r, ALPHA) for r in pair)
    has_moved = _sign(levels, errors)
    if is_pulled and has_moved:  # reversion that is only unproven has not stopped
        turn = ""
    moved = _in_units(result, levels) if has_moved and not turn else None
    least = rounding(result.model.sample.x) / result.dt**0.5
    sigmas = [math.log(max(regime.residual_sigma, least)) for regime in pair]
    noise = _sign(sigmas, [(2 / regime.segment.freedom) ** 0.5 for regime in pair])
    noise *= abs(sigmas[1] - sigmas[0]) > math.log(CLEAR_RATIO)
    effects = tuple(
        name
        for name in before.segment.columns.regressors
        if name not in (LEG, LEG_STEP)
        and _sign([r.coefficients[name] for r in pair], [_error(result, r, name) for r in pair])
    )
    hedges, slopes = (before.hedge, after.hedge), _slopes(result, pair)
    reverts = before.mean_reliable and after.mean_reliable
    difference = Difference(
        levels=moved,
        speed=speed,
        half_lives=(before.half_life, after.half_life) if reverts else None,
        noise=noise,
        turn=turn,
        slopes=slopes,
        effects=effects,
        hedges=hedges if _sign(hedges, [before.hedge_error, after.hedge_error]) else None,
        log=result.model.sample.log,
    )
    if found.kind != DRIFT:
        if math.isnan(found.size):
            values = KINDS[found.kind].values(result.model, result.analysis.story, found)
            found = found._replace(values=values)
        return found._replace(difference=difference)
    x, at = result.model.likelihood.design.x, found.point
    apart = [e for e in others if e.kind == JUMP or (e.first == e.last and e.distance(at, at) > 1)]
    first = max([(before.segment.start + at) // 2, *(e.last for e in apart if e.last <= at)])
    last = min([after.segment.end, *(e.first - 1 for e in apart if e.first > at + 1)])
    start, end, is_clear = _course(x, first, at, last)
    around = max((end - start) // 4, _AROUND)
    values = values_across(x, start, end, max(start - around, first), min(end + around, last))
    is_told = moved or slopes or effects or difference.hedges
    course = not is_told and (is_clear or not (turn or speed or noise))
    return found._replace(
        first=start + 1,
        last=end,
        values=moved or _in_units(result, values),
        difference=difference._replace(course=bool(course)),
    )


def _course(x: Floats, first: int, at: int, last: int) -> tuple[int, int, bool]:
    """The ends of the move out of a change point, or else into it, and whether it is clear.

    A clear one goes further than a walk would, or spans the sd of a series that wanders widely.
    """
    found = []
    for side, path in ((1, x[at : last + 1]), (-1, x[first : at + 1][::-1])):
        if len(path) > 1:
            # Between the farthest value, which may come years later, and the steepest step.
            steps = int((np.abs(path[1:] - path[0]) / np.arange(1, len(path)) ** 0.25).argmax()) + 1
            chance = robust_sigma(np.diff(path)) * math.sqrt(max(steps, _AROUND))
            size = abs(path[steps] - path[0])
            is_clear = bool(size > _CLEAR * chance or size > x.std() > chance)
            found.append((min(at, at + side * steps), max(at, at + side * steps), is_clear))
    return max(found, key=lambda each: each[2])


def _error(result: Result, regime: Estimates, name: str) -> float:
    """By the regime's own noise even where a fit assumes a σ, which may not be the true one."""
    segment = regime.segment
    errors = segment.standard_errors(error_sigma(result.model.likelihood.design, [segment]))
    return segment.columns.by_name(errors)[name] if name in segment.identified else math.nan


def _turn(result: Result, pair: list[Estimates], speed: int) -> str:
    """Words for a change to or from a regime that explodes or does not revert; else ""."""
    exploding = [r.segment.alpha < _EXPLOSIVE * _error(result, r, ALPHA) for r in pair]
    if exploding[0] != exploding[1]:
        start, end = result.model.sample.x[list(pair[exploding[1]].segment.ends)]
        return f"{'a bubble' if end > start else 'a slump'} {'starts' if exploding[1] else 'ends'}"
    slower, faster = pair[::speed] if speed else pair
    if speed and faster.mean_reliable and not slower.mean_reliable:
        return "reversion starts" if speed > 0 else "reversion stops"
    return ""


def _level(result: Result, regime: Estimates, pair: list[Estimates]) -> Pair:
    """The long-run level and its standard error; NaN unless the series shows that level.

    A trend stands where it does at the change, and regressors at their mean over both regimes, so
    that their own moves are not taken for a shift.
    """
    segment, design = regime.segment, result.model.likelihood.design
    x = design.x[slice(*segment.ends)]
    if not (regime.mean_reliable or abs(regime.long_run_mean - x.mean()) < x.std()):
        return math.nan, math.nan
    size, both = design.columns.basis_size, slice(pair[0].segment.start, pair[1].segment.end)
    terms = np.append(pair[0].segment.steady[:size], design.terms[size:, both].mean(axis=1))
    above = float(terms @ segment.local.mu) / segment.alpha
    return segment.origin + above, segment.own_sigma(design.dt) * segment.ratio_error(terms, above)


def _slopes(result: Result, pair: list[Estimates]) -> Pair | None:
    if not result.model.basis.trends:
        return None
    slopes, errors = zip(*(trend_of(result, regime) for regime in pair), strict=True)
    return (slopes[0], slopes[1]) if _sign(slopes, errors) else None


def trend_of(result: Result, regime: Estimates) -> Pair:
    """How much a regime's level rises in a year, and the standard error of that."""
    segment, design = regime.segment, result.model.likelihood.design
    yearly, trends = np.zeros(len(design.terms)), list(design.trends)
    yearly[trends] = (
        (design.terms[trends, -1] - design.terms[trends, 0]) / (design.n - 1) / design.dt
    )
    if not segment.alpha > 0:
        return math.nan, math.nan
    slope = float(yearly @ segment.local.mu) / segment.alpha
    error = segment.own_sigma(design.dt) * segment.ratio_error(yearly, slope)
    if result.model.sample.log:
        return math.expm1(min(slope, 99)), error * math.exp(min(slope, 99))
    return slope, error


def _in_units(result: Result, pair: Sequence[float] | Floats) -> Pair:
    before, after = result.model.sample.in_data_units(np.array(pair)).tolist()
    return before, after


def _sign(pair: Sequence[float], errors: Sequence[float]) -> int:
    """The sign of the later value less the earlier one; 0 if that is within their errors."""
    margin = _CLEAR * math.hypot(*errors)
    return int(pair[1] - pair[0] > margin) - int(pair[1] - pair[0] < -margin)
