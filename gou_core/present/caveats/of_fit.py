"""Caveats on a fit: where the model or the search does not suit the series."""

from collections.abc import Callable

import numpy as np

from gou_core.analyses.detect.edges import hidden_changes
from gou_core.analyses.detect.regimes import Estimates
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import DRIFT
from gou_core.inference.reversion import OVERSHOOTS
from gou_core.phrases import listed
from gou_core.present.caveats.caveat import Caveat
from gou_core.present.formatting import number
from gou_core.present.wording import is_at_cap

_MOST_LISTED = 12
_DRIFT_AS_NOISE = 1.5  # realised against residual variance
_ROUNDING_THAT_MATTERS = 1e-3  # in 2 logℓ
_WELL_SCALED = 0.01  # a share that costs prefix sums four of their digits at most
_MANY_SHIFTS = 4
_UNEQUAL_NOISE = 1.5  # the largest residual σ against the smallest, beyond what chance explains


def _regimes_where(result: Result, holds: Callable[[Estimates], bool]) -> str:
    """Such as "regimes 2 and 5", or "" for none."""
    numbers = [str(k) for k, regime in enumerate(result.estimates, 1) if holds(regime)]
    if len(numbers) > _MOST_LISTED:
        return f"{len(numbers):,} regimes"
    return f"regime{'s' if len(numbers) > 1 else ''} {listed(numbers)}" if numbers else ""


def missed_season(result: Result) -> Caveat | None:
    if result.model.seasons.terms or not (seasons := result.model.missed_seasons):
        return None
    text = (
        f"The series has {listed([season.describe() for season in seasons])} that the model lacks, "
        "so its highs and lows can pass for changes."
    )
    return Caveat(f"{text} Let all regimes share it.", {"seasons": "auto"}, "Do so")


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
        "search cannot put one. The regime there may mix two, which distorts its estimates. Try "
        "a lower h."
    )


def of_volatility(result: Result) -> Caveat | None:
    if not result.model.likelihood.mostly_volatility(result.change_points):
        return None
    return Caveat(
        "What changes here is mostly the volatility, as when calm and wild spells alternate. "
        "Local volatility looks for changes of drift alone.",
        {"volatility": "local"},
    )


def overshoots(result: Result) -> Caveat | None:
    if not (where := _regimes_where(result, lambda regime: regime.reversion == OVERSHOOTS)):
        return None
    return Caveat(
        f"No OU process fits {where}: each step reaches or overshoots the level (the AR(1) "
        "coefficient is 0 or less). The data are too coarse, or too noisy, to show a speed."
    )


def unequal_noise(result: Result) -> Caveat | None:
    noise = result.model.likelihood.noise
    if noise.by_regime or noise.follows_volatility:
        return None
    # Each σ is taken two standard errors toward the others.
    doubts = [(r.residual_sigma, 1 + (2 / r.segment.freedom) ** 0.5) for r in result.estimates]
    wildest = max(sigma / doubt for sigma, doubt in doubts)
    calmest = min(sigma * doubt for sigma, doubt in doubts)
    if wildest <= _UNEQUAL_NOISE * calmest:
        return None
    lowest, highest = (number(pick(sigma for sigma, _ in doubts)) for pick in (min, max))
    return Caveat(
        f"The regimes' own σ runs from {lowest} to {highest}, but the search, the ± errors and the "
        "long-run variances assume one σ for all. Try local volatility.",
        {"volatility": "local"},
        is_on_estimates=True,
    )


def coarse(result: Result) -> Caveat | None:
    if not (where := _regimes_where(result, lambda r: r.is_coarse and r.mean_reliable)):
        return None
    return Caveat(
        f"In {where} a step is long beside the half-life, so the paper's α is too low. The regime "
        "table also has the exact α and σ.",
        is_on_estimates=True,
    )


def at_cap(result: Result) -> Caveat | None:
    settings = result.settings
    if (
        result.optimum is not result
        or result.change_points == result.model.known
        or result.model.missed_seasons
    ):
        return None  # with a season, more changes are no remedy
    if result.n_changes == result.analysis.searcher.most_changes:
        return Caveat(
            f"No more changes fit with h = {result.min_length:,}; a lower h may find more."
        )
    if is_at_cap(result):
        return Caveat(
            f"The search reached its cap of {settings.max_changes} changes, so there may be more. "
            "PELT has no cap.",
            {"method": "pelt"},
            "Use PELT",
        )
    return None


def at_min_length(result: Result) -> Caveat | None:
    if result.settings.change_points is not None or not result.n_changes:
        return None
    if not (where := _regimes_where(result, lambda r: r.segment.length == result.min_length)):
        return None
    subject = f"{where.capitalize()} {'are' if 'regimes' in where else 'is'}"
    return Caveat(f"{subject} exactly h long, so h may be setting the dates. Try a lower h.")


def drift_as_noise(result: Result) -> Caveat | None:
    likelihood = result.model.likelihood
    ratio = likelihood.variances.realised / likelihood.variances.residual
    if likelihood.sigma_rule is not None or likelihood.noise.by_regime or ratio < _DRIFT_AS_NOISE:
        return None
    times = f"{number(ratio, 2)} times" if ratio < 1e6 else "far above"
    what = "the regressors' effect" if result.model.sample.regressors else "drift"
    return Caveat(
        f"The default σ counts {what} as noise: its variance is {times} the residuals', which can "
        'hide changes. Use the residual σ (sigma="residual").',
        {"sigma": "residual"},
        "Use it",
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
