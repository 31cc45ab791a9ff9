"""A result in plain sentences: the verdict, its caveats and the settings behind it."""

from dataclasses import dataclass, field
from typing import Any

from gou_core.analyses.detect.result import Result
from gou_core.data.labels import label_text
from gou_core.inference.criteria import NAMES, penalty_name
from gou_core.present.formatting import counted, duration, fixed, listed, number

_MOST_DATES_LISTED = 12
_DRIFT_AS_NOISE = 1.5  # realised against residual variance
_ROUNDING_THAT_MATTERS = 1e-3  # in 2 logℓ


@dataclass(frozen=True)
class Caveat:
    text: str
    remedy: dict[str, Any] = field(default_factory=dict)  # the settings that would remove it


def headline(result: Result) -> str:
    if not result.n_changes:
        return "No change point"
    return counted(result.n_changes, "change point")


def when(result: Result) -> str:
    if not result.n_changes:
        if result.optimum is not result:
            return "one regime, as you asked."
        return f"by {penalty_name(result.settings.penalty)}, one regime describes the whole series."
    dates = [label_text(label) for label in result.change_dates]
    if len(dates) > _MOST_DATES_LISTED:
        return f"the first at {dates[0]} and the last at {dates[-1]}."
    if result.model.sample.dates is None:
        if result.change_dates != result.change_points:
            return f"at {listed(dates)}."
        return f"at {'step' if len(dates) == 1 else 'steps'} {listed(dates)}."
    return f"{listed(dates)}."


def verdict(result: Result) -> str:
    return f"{headline(result)}: {when(result)}"


def comparison(result: Result) -> str | None:
    """How a fit that the user chose stands against the search's own."""
    best = result.optimum
    if best is result:
        return None
    name = penalty_name(result.settings.penalty)
    if best.change_points == result.change_points:
        return f"This is also what {name} chooses."
    gain = _change(result.log_likelihood - best.log_likelihood)
    text = (
        f"{name[0].upper()}{name[1:]} itself chooses {headline(best).lower()}. This fit's logℓ is "
        f"{gain}, and its IC {_change(result.ic - best.ic)} (a lower IC is better)."
    )
    if min(segment.length for segment in result.segments) < result.min_length:
        text += " It has a regime shorter than h, which the search may not use."
    return text


def _change(difference: float) -> str:
    return f"{fixed(abs(difference))} {'higher' if difference > 0 else 'lower'}"


def caveats(result: Result) -> list[Caveat]:
    checks = (_at_cap, _at_min_length, _moved_dates, _drift_as_noise, _rounding, _undated)
    return [caveat for check in checks if (caveat := check(result))]


def model_warnings(result: Result) -> list[str]:
    return [caveat.text for check in (_drift_as_noise, _rounding) if (caveat := check(result))]


def settings_rows(result: Result) -> list[tuple[str, str]]:
    settings, sample = result.settings, result.model.sample
    rule = NAMES[settings.penalty] if isinstance(settings.penalty, str) else "given"
    if rule == "calibrated":
        rule += f" at {settings.level:.3g}, {settings.replicates} replicates, seed {settings.seed}"
    sigma_rule = {None: "realised", "residual": "residual"}.get(settings.sigma, "given")  # type: ignore[arg-type]
    first, last = label_text(sample.labels[0]), label_text(sample.labels[-1])
    return [
        ("Series", f"{result.dataset.name}, {'in logs' if settings.log else 'no logs'}"),
        ("Observations", f"{sample.n + 1:,}, from {first} to {last}"),
        ("Basis", settings.basis.describe()),
        (
            "Volatility",
            f"{result.model.likelihood.noise.description}; σ {number(result.sigma)}, {sigma_rule}",
        ),
        (
            "Time step Δt",
            f"{number(result.dt, 4)} years{', uneven' if settings.uneven_steps else ''}",
        ),
        (
            "Shortest regime h",
            f"{result.min_length:,} ({duration(result.min_length * sample.step)})",
        ),
        ("Penalty φ", f"{number(result.penalty)} ({rule})"),
        ("Search", _search_name(result)),
    ]


def _search_name(result: Result) -> str:
    settings = result.settings
    if settings.change_points is not None:
        return "none: the change points were given"
    if settings.n_changes is not None:
        return f"known m = {settings.n_changes}"
    if settings.method == "pelt":
        return "PELT"
    return f"SNS, m up to {min(settings.max_changes, result.analysis.searcher.most_changes)}"


def _at_cap(result: Result) -> Caveat | None:
    settings = result.settings
    if result.optimum is not result or not result.n_changes:
        return None
    if result.n_changes == result.analysis.searcher.most_changes:
        return Caveat(
            f"No more changes fit with h = {result.min_length:,}; a lower h may find more."
        )
    if settings.method == "sns" and result.n_changes == settings.max_changes:
        return Caveat(
            f"The search reached its cap of {settings.max_changes} changes, so there may be more. "
            "PELT has no cap.",
            remedy={"method": "pelt"},
        )
    return None


def _at_min_length(result: Result) -> Caveat | None:
    if result.settings.change_points is not None:
        return None
    bounds = (0, *result.change_points, result.model.n)
    pinned = [k for k in range(1, len(bounds)) if bounds[k] - bounds[k - 1] == result.min_length]
    if not pinned or not result.n_changes:
        return None
    if len(pinned) > _MOST_DATES_LISTED:
        subject = f"{len(pinned):,} regimes are"
    else:
        numbers = listed([str(k) for k in pinned])
        subject = f"Regimes {numbers} are" if len(pinned) > 1 else f"Regime {numbers} is"
    return Caveat(f"{subject} exactly h long, so h may be setting the dates. Try a lower h.")


def _moved_dates(result: Result) -> Caveat | None:
    model, moved = result.model, []
    for given in result.settings.change_points or ():
        used = label_text(model.sample.labels[model.positions((given,))[0]])
        if isinstance(given, str) and not used.startswith(given.strip().replace("T", " ")):
            moved.append(f"{given} became {used}")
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
    if likelihood.sigma_rule is not None or likelihood.noise.parameters or ratio < _DRIFT_AS_NOISE:
        return None
    times = f"{number(ratio, 2)} times" if ratio < 1e6 else "far above"
    return Caveat(
        f"The default σ counts drift as noise: its variance is {times} the residuals', which can "
        'hide changes. Use the residual σ (sigma="residual").',
        remedy={"sigma": "residual"},
    )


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
    searched = table.total(result.change_points)
    error = abs(searched - result.sse / table.unit) * likelihood.deviance_per_cost
    if error > _ROUNDING_THAT_MATTERS and error > 1e-6 * searched * likelihood.deviance_per_cost:
        return Caveat(
            "The series spans so many orders of magnitude that rounding may have moved the change "
            "points. Take logs, or analyse a shorter range."
        )
    return None
