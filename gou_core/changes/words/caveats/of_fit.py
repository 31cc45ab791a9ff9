"""Caveats on a fit: where the model or the search does not suit the series."""

from collections.abc import Callable

import numpy as np

from gou_core.changes.edges import hidden_changes
from gou_core.changes.event import DRIFT
from gou_core.changes.regimes import Estimates
from gou_core.changes.result import Result
from gou_core.phrases import listed
from gou_core.present.caveat import Caveat

_MOST_LISTED = 12
_ROUNDING_THAT_MATTERS = 1e-3  # in 2 logℓ
_WELL_SCALED = 0.01  # a share that costs prefix sums four of their digits at most
_MANY_SHIFTS = 4


def _regimes_where(result: Result, holds: Callable[[Estimates], bool]) -> str:
    """Such as "regimes 2 and 5", or "" for none."""
    numbers = [str(k) for k, regime in enumerate(result.estimates, 1) if holds(regime)]
    if len(numbers) > _MOST_LISTED:
        return f"{len(numbers):,} regimes"
    return f"regime{'s' if len(numbers) > 1 else ''} {listed(numbers)}" if numbers else ""


def many_shifts(result: Result) -> Caveat | None:
    level = result.settings.level
    count = sum(each.p_value <= level for each in result.analysis.story.of_kind(DRIFT))
    if count < _MANY_SHIFTS:
        return None
    return Caveat(
        f"{count} changes of drift hold up. So many cannot well be told from long memory, which "
        "river flows and climate records have."
    )


def near_an_end(result: Result) -> Caveat | None:
    ends = [
        end for end, found in zip(("start", "end"), hidden_changes(result), strict=True) if found
    ]
    if not ends:
        return None
    which = " and the ".join(ends)
    return Caveat(
        f"A change or a jump lies within h = {result.min_length:,} steps of the {which}, where the "
        "search cannot put one. The regime there may mix two, which distorts its estimates. If so "
        "short a stretch counts as a regime for you, lower h."
    )


def at_min_length(result: Result) -> Caveat | None:
    if result.settings.change_points is not None or not result.n_changes:
        return None
    if not (where := _regimes_where(result, lambda r: r.segment.length == result.min_length)):
        return None
    subject = f"{where.capitalize()} {'are' if 'regimes' in where else 'is'}"
    return Caveat(
        f"{subject} exactly h long, so h may be setting the dates. If a shorter stretch counts as "
        "a regime for you, lower h."
    )


def _is_well_scaled(result: Result) -> bool:
    """Whether the regression is plain, and no regime's values are a sliver of the whole range."""
    design, starts = result.model.likelihood.design, [0, *result.change_points]
    ranges = np.maximum.reduceat(design.x[:-1], starts) - np.minimum.reduceat(design.x[:-1], starts)
    is_plain = len(design.terms) == 1 and design.scale is None
    return bool(is_plain and ranges.min() > _WELL_SCALED * np.ptp(design.x))


def rounding(result: Result) -> Caveat | None:
    """Prefix sums lose digits where regressors are nearly collinear. Say so when it shows."""
    likelihood, length = result.model.likelihood, result.min_length
    table = likelihood.table
    if length < table.resolved_length and not table.resolves(length):
        return Caveat(
            f"Over h = {length:,} steps the basis terms can hardly be told apart, so short regimes "
            "get a reduced fit. Raise h, or use fewer terms."
        )
    if table.sums.variance_floor:  # the cost is then no SSE to compare with
        return None
    searched = likelihood.problem(length).total(result.change_points)
    if searched > _WELL_SCALED * table.n and _is_well_scaled(result):
        return None  # and the refit below, which takes as long as the search, is spared
    error = (
        abs(searched - result.sse / likelihood.variances.residual) * likelihood.deviance_per_cost
    )
    if error > _ROUNDING_THAT_MATTERS and error > 1e-6 * searched * likelihood.deviance_per_cost:
        return Caveat(
            "The series spans so many orders of magnitude that rounding may have moved the change "
            "points. Take logs, or analyse a shorter range."
        )
    return None
