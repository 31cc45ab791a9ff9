"""What differs between the regimes on either side of a change, and by how much."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.changes.inference.parameters import alpha_bias
from gou_core.changes.inference.volatility import CLEAR_RATIO
from gou_core.changes.kinds import KINDS
from gou_core.changes.kinds.base import Pair
from gou_core.changes.regimes import Estimates, error_sigma
from gou_core.changes.result import Result
from gou_core.changes.story import DRIFT, Finding
from gou_core.data.spread import LEG, LEG_STEP
from gou_core.model.columns import ALPHA
from gou_core.model.scale import rounding

_CLEAR = 2.5  # standard errors
_EXPLOSIVE = -1.3  # α's t statistic, which a random walk passes less than once in 500


class Difference(NamedTuple):
    """What differs across a change. Each pair is (before, after), in the series' units.

    A field is None, 0 or empty where the difference is not clear.
    """

    kind: str
    values: Pair  # either side of a jump; σ of a step; or else the level, course or mean
    levels: Pair | None = None
    speed: int = 0  # 1 if the later one reverts faster, −1 if slower
    noise: int = 0  # 1 if it is wilder, −1 if calmer
    turn: str = ""  # such as "reversion stops", or "a bubble starts" if the series runs away
    slopes: Pair | None = None  # of a trend, for a year and in the model's units
    effects: tuple[str, ...] = ()  # the regressors whose coefficient differs
    hedges: Pair | None = None
    log: bool = False
    course: Pair | None = None  # where the later regime starts and ends, if it shows no level

    @property
    def size(self) -> float:
        return self.values[1] - self.values[0]


def difference(result: Result, found: Finding) -> Difference:
    """What differs at one of the result's change points."""
    change = result.change_points.index(found.point)
    before, after = pair = result.estimates[change : change + 2]
    speeds = [regime.segment.alpha - alpha_bias(regime.segment, result.dt) for regime in pair]
    speed = _sign(speeds, [_error(result, regime, ALPHA) for regime in pair])
    speed *= before.segment.alpha_regimes == 1
    if speed * (after.half_life - before.half_life) > 0:  # the table would say the opposite
        speed = 0
    turn = _turn(result, pair, speed)
    levels, errors = zip(*(_level(result, regime, pair) for regime in pair), strict=True)
    moved = _in_units(result, levels) if _sign(levels, errors) and not turn else None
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
    hedges = before.hedge, after.hedge
    values = KINDS[found.kind].values(result.model, result.analysis.story, found)
    slopes, course = _slopes(result, pair), None
    if found.kind == DRIFT:
        course = None if moved or slopes else _course(result, after, values)
        values = moved or course or values
    return Difference(
        found.kind,
        values,
        moved,
        speed,
        noise,
        turn,
        slopes,
        effects,
        hedges if _sign(hedges, [before.hedge_error, after.hedge_error]) else None,
        result.model.sample.log,
        course,
    )


def _course(result: Result, regime: Estimates, averages: Pair) -> Pair | None:
    """Where a regime starts and ends, if it goes on as it began, and further than a walk would.

    A slow regime has hardly left the old level when the `averages` beside the change are taken.
    """
    x = result.model.likelihood.design.x[regime.segment.start : regime.segment.end + 1]
    end = float(np.median(x[-max(len(x) // 20, 3) :]))  # so that no bad tick decides
    chance = np.diff(x).std() * math.sqrt(len(x))
    (before, after), (_, last) = averages, _in_units(result, (end, end))
    goes_on = (after - before) * (last - after) > 0 and abs(end - x[0]) > _CLEAR * chance
    return (before, last) if goes_on else None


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
    return slope, segment.own_sigma(design.dt) * segment.ratio_error(yearly, slope)


def _in_units(result: Result, pair: Sequence[float] | Floats) -> Pair:
    before, after = result.model.sample.in_data_units(np.array(pair)).tolist()
    return before, after


def _sign(pair: Sequence[float], errors: Sequence[float]) -> int:
    """The sign of the later value less the earlier one; 0 if that is within their errors."""
    margin = _CLEAR * math.hypot(*errors)
    return int(pair[1] - pair[0] > margin) - int(pair[1] - pair[0] < -margin)
