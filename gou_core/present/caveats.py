"""What a reader should know before trusting a result, the gravest first."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gou_core.analyses.detect.edges import hidden_changes
from gou_core.analyses.detect.large_steps import before_its_move
from gou_core.analyses.detect.model import known_within
from gou_core.analyses.detect.regimes import Estimates
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import DRIFT
from gou_core.data.labels import label_text, span_of_label
from gou_core.data.spread import BY_REGIME, least_squares_ratio
from gou_core.inference.reversion import OVERSHOOTS
from gou_core.phrases import counted, listed
from gou_core.present.formatting import number
from gou_core.present.wording import is_at_cap

_MOST_LISTED = 12
_DRIFT_AS_NOISE = 1.5  # realised against residual variance
_ROUNDING_THAT_MATTERS = 1e-3  # in 2 logℓ
_WELL_SCALED = 0.01  # a share that costs prefix sums four of their digits at most
_OTHER_RATIO = 0.1  # the relative difference from which two hedge ratios are not the same
_MANY_SHIFTS = 4
_MOSTLY_FLAT = 0.7
_UNEQUAL_NOISE = 1.5  # the largest residual σ against the smallest, beyond what chance explains


@dataclass(frozen=True)
class Caveat:
    text: str
    remedy: dict[str, Any] = field(default_factory=dict)  # the settings that would remove it
    action: str = "Try it"  # the label of a button that applies them
    is_on_estimates: bool = False  # and not on the change points, so it belongs by their table


def caveats(result: Result) -> list[Caveat]:
    return _found(
        result,
        [
            _positions_or_labels,
            _known_beyond,
            _after_its_move,
            unmatched,
            _by_the_clock,
            _lacking,
            _swapped_legs,
            _stretched,
            _stepped,
            _missed_season,
            _many_shifts,
            _near_an_end,
            _of_volatility,
            _unequal_noise,
            _at_cap,
            _at_min_length,
            _moved_dates,
            _drift_as_noise,
            _rounding,
            _overshoots,
            _irregular,
            _coarse,
            _undated,
        ],
    )


def model_warnings(result: Result) -> list[str]:
    """The caveats that the library also raises as warnings. They must be quick to check."""
    of_the_data = [_positions_or_labels, unmatched, _by_the_clock, _lacking, _swapped_legs]
    checks = [*of_the_data, _stretched, _drift_as_noise, _rounding]
    return [each.text for each in _found(result, checks)]


def _found(result: Result, checks: Iterable[Callable[[Result], Caveat | None]]) -> list[Caveat]:
    return [caveat for check in checks if (caveat := check(result))]


def _regimes_where(result: Result, holds: Callable[[Estimates], bool]) -> str:
    """Such as "regimes 2 and 5", or "" for none."""
    numbers = [str(k) for k, regime in enumerate(result.estimates, 1) if holds(regime)]
    if len(numbers) > _MOST_LISTED:
        return f"{len(numbers):,} regimes"
    return f"regime{'s' if len(numbers) > 1 else ''} {listed(numbers)}" if numbers else ""


def unmatched(result: Result) -> Caveat | None:
    first, second = result.dataset.unmatched
    if not first and not second:
        return None
    return Caveat(
        f"The two series share {counted(len(result.dataset.series), 'date')}. Left out for want of "
        f"a partner: {first:,} of the first and {second:,} of the second."
    )


def _by_the_clock(result: Result) -> Caveat | None:
    if not result.dataset.by_the_clock:
        return None
    return Caveat(
        "The series differ in their time zone, or one has none, so they were matched by the clock. "
        "If that is wrong, convert them to one zone."
    )


def _stretched(result: Result) -> Caveat | None:
    settings, sample = result.settings, result.model.sample
    if settings.dt is not None or settings.uneven_steps or not (usual := sample.step_without_gaps):
        return None
    dt = float(f"{usual:.4g}")
    return Caveat(
        f"Gaps in the dates make the mean step {number(sample.dt / dt, 2)} times the usual one, "
        "and half-lives that much too long. Set the time step Δt to the usual one "
        f"(dt={dt:g}).",
        {"dt": dt},
        "Do so",
    )


def _lacking(result: Result) -> Caveat | None:
    if not (count := result.dataset.lacking):
        return None
    return Caveat(
        f"Left out, as a regressor has no value there: {counted(count, 'observation')} of "
        f"{count + len(result.dataset.series):,}."
    )


def _swapped_legs(result: Result) -> Caveat | None:
    spread = result.model.sample.spread
    if spread is None or spread.fitted_leg is None:
        return None
    second = spread.fitted_leg
    swapped = least_squares_ratio(second, result.model.sample.x + spread.hedge * second)
    if abs(swapped * spread.hedge - 1) < _OTHER_RATIO:
        return None
    return Caveat(
        f"The fitted ratio is {number(spread.hedge)}, but swapping the legs implies "
        f"{number(1 / swapped if swapped else math.inf)}. They are only loosely tied, so the "
        "verdict may depend on their order. Give the ratio that you trade, or let it change with "
        "the regime.",
        {"hedge": BY_REGIME},
        "Let it change",
    )


def _missed_season(result: Result) -> Caveat | None:
    if result.model.seasons.terms or not (seasons := result.model.missed_seasons):
        return None
    text = (
        f"The series has {listed([season.describe() for season in seasons])} that the model lacks, "
        "so its highs and lows can pass for changes."
    )
    return Caveat(f"{text} Let all regimes share it.", {"seasons": "auto"}, "Do so")


def _many_shifts(result: Result) -> Caveat | None:
    level = result.settings.level
    count = sum(each.p_value <= level for each in result.analysis.story.of_kind(DRIFT))
    if count < _MANY_SHIFTS:
        return None
    return Caveat(
        f"{count} changes of drift hold up. So many cannot well be told from long memory, which "
        "river flows and climate records have."
    )


def _stepped(result: Result) -> Caveat | None:
    if (flat := 1 - result.model.likelihood.design.moved.mean()) < _MOSTLY_FLAT:
        return None
    return Caveat(
        f"The series stands still on {flat:.0%} of its steps, as a policy rate or a coarsely "
        "rounded one does. The model expects small moves at every step: try a lower frequency."
    )


def _near_an_end(result: Result) -> Caveat | None:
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


def _of_volatility(result: Result) -> Caveat | None:
    if not result.model.likelihood.mostly_volatility(result.change_points):
        return None
    return Caveat(
        "What changes here is mostly the volatility, as when calm and wild spells alternate. "
        "Local volatility looks for changes of drift alone.",
        {"volatility": "local"},
    )


def _overshoots(result: Result) -> Caveat | None:
    if not (where := _regimes_where(result, lambda regime: regime.reversion == OVERSHOOTS)):
        return None
    return Caveat(
        f"No OU process fits {where}: each step reaches or overshoots the level (the AR(1) "
        "coefficient is 0 or less). The data are too coarse, or too noisy, to show a speed."
    )


def _unequal_noise(result: Result) -> Caveat | None:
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


def _irregular(result: Result) -> Caveat | None:
    calendar = result.model.sample.calendar
    if result.settings.uneven_steps or not calendar or not calendar.is_irregular:
        return None
    return Caveat(
        "The observations are unevenly spaced, but each counts as one mean step. Speeds and "
        "half-lives need uneven time steps.",
        {"uneven_steps": True},
    )


def _coarse(result: Result) -> Caveat | None:
    if not (where := _regimes_where(result, lambda r: r.is_coarse and r.mean_reliable)):
        return None
    return Caveat(
        f"In {where} a step is long beside the half-life, so the paper's α is too low. The regime "
        "table also has the exact α and σ.",
        is_on_estimates=True,
    )


def _given_points(result: Result) -> list[int | str]:
    return [*(result.settings.change_points or ()), *known_within(result.dataset, result.settings)]


def _known_beyond(result: Result) -> Caveat | None:
    used = known_within(result.dataset, result.settings)
    if not (left := [str(each) for each in result.settings.known_dates or () if each not in used]):
        return None
    return Caveat(f"A known change outside the range, or at its edge, is left out: {listed(left)}.")


def _after_its_move(result: Result) -> Caveat | None:
    model = result.model
    for given in known_within(result.dataset, result.settings):
        (point,) = model.positions((given,))
        earlier = before_its_move(model.sample.x, point)
        if earlier != point and point not in model.likelihood.design.jumps:
            date, before = map(label_text, model.sample.labels_at((point, earlier)))
            dates = [
                before if each == given else each for each in result.settings.known_dates or ()
            ]
            return Caveat(
                f"The large move into {date} counts in the regime before it, since a change point "
                f"is that regime's last value. If the move is the change, give {before}.",
                {"known_dates": dates},
                "Do so",
            )
    return None


def _positions_or_labels(result: Result) -> Caveat | None:
    labels = result.model.sample.labels
    if labels.dtype.kind not in "iuf":
        return None
    given = (point for point in _given_points(result) if isinstance(point, int))
    point = next((p for p in given if p in labels and labels[p] != p), None)
    if point is None:
        return None
    return Caveat(
        f"The change point {point} was taken as a position from the first observation analysed, so "
        f'it is at the label {label_text(labels[point])}. For the label itself, write "{point}".'
    )


def _at_cap(result: Result) -> Caveat | None:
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


def _at_min_length(result: Result) -> Caveat | None:
    if result.settings.change_points is not None or not result.n_changes:
        return None
    if not (where := _regimes_where(result, lambda r: r.segment.length == result.min_length)):
        return None
    subject = f"{where.capitalize()} {'are' if 'regimes' in where else 'is'}"
    return Caveat(f"{subject} exactly h long, so h may be setting the dates. Try a lower h.")


def _moved_dates(result: Result) -> Caveat | None:
    model, moved = result.model, []
    for given in _given_points(result):
        if isinstance(given, str):
            keys, first, last = span_of_label(model.sample.labels, given, "change_points")
            if not first <= keys[point := model.positions((given,))[0]] <= last:
                moved.append(f"{given} became {label_text(model.sample.labels[point])}")
    if not moved:
        return None
    return Caveat(
        f"Where no observation has the date given, the one before counts: {listed(moved)}."
    )


def _undated(result: Result) -> Caveat | None:
    if result.model.sample.dates is not None or result.settings.dt is not None:
        return None
    return Caveat(
        "The series has no dates, so a step counts as one trading day, 1/252 of a year. Speeds and "
        "half-lives depend on that: set the time step Δt if it is wrong."
    )


def _drift_as_noise(result: Result) -> Caveat | None:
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


def _rounding(result: Result) -> Caveat | None:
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
