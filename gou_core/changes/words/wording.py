"""A result in plain sentences: the verdict, and the settings behind it."""

import math
from collections.abc import Collection

from gou_core.changes.result import Result, beyond_the_cap, scores_at
from gou_core.data.spread import BY_REGIME, LEG, LEG_STEP
from gou_core.inference.criteria import CALIBRATED, NAMES, penalty_name
from gou_core.inference.likelihood import REALISED, RESIDUAL
from gou_core.phrases import counted, listed
from gou_core.present.dates import date_writer, span
from gou_core.present.formatting import duration, fixed, half_life, number
from gou_core.settings.analysis import KINDS, PUBLISHED

_MOST_DATES_LISTED = 4
_LONGEST_LIST = 50  # characters


def count_of(result: Result) -> str:
    return counted(result.n_changes, "change point") if result.n_changes else "no change point"


def headline(result: Result) -> str:
    if result.n_changes or _was_asked_for(result):
        return count_of(result).capitalize()
    return "No change is proven" if result.settings.is_automatic else "No change point"


def _was_asked_for(result: Result) -> bool:
    return result.settings.n_changes is not None or result.settings.change_points is not None


def when(result: Result) -> str:
    if not result.n_changes:
        return _on_no_change(result)
    if optimum := beyond_the_cap(result):
        return f"{_dates(result)} Without the cap on m there are {optimum:,}."
    return _dates(result)


def _on_no_change(result: Result) -> str:
    story = result.analysis.story
    if _was_asked_for(result):
        return "one regime, as you asked."
    if result.settings.is_automatic:
        is_trend = story.trend and not story.rivals
        return "a steady trend describes it." if is_trend else "none stands out from the noise."
    if result.settings.cap == 0:
        return "none was looked for, as the cap on their number is 0."
    return f"by {_chooser(result)}, one regime describes the whole series."


def _chooser(result: Result) -> str:
    settings = result.settings
    return "the automatic model" if settings.is_automatic else penalty_name(settings.penalty)


def _search(result: Result) -> str:
    settings = result.settings
    if settings.is_automatic:
        kinds = listed([KINDS[kind].lower() for kind in settings.kinds or KINDS])
        given = "" if settings.n_changes is None else f", with m = {settings.n_changes}"
        return f"automatic, for {kinds}{given}"
    if settings.change_points is not None:
        return "none: the change points were given"
    if settings.n_changes is not None:
        return f"known m = {settings.n_changes}"
    if settings.cap is None:
        return "PELT" if settings.method == "pelt" else "exact, over every m"
    return f"SNS, m up to {min(settings.cap, result.analysis.searcher.most_changes)}"


def _dates(result: Result) -> str:
    sample = result.model.sample
    dates = list(map(date_writer(sample.labels), result.change_dates))
    fit_a_line = len(dates) <= _MOST_DATES_LISTED and len("".join(dates)) <= _LONGEST_LIST
    if result.change_points == result.model.known:
        return f"{listed(dates, len(dates) if fit_a_line else 1)}, as you said, and no other."
    if not fit_a_line:
        return f"the first at {dates[0]} and the last at {dates[-1]}."
    if sample.dates is None:
        if result.change_dates != result.change_points:
            return f"at {listed(dates)}."
        return f"at {'step' if len(dates) == 1 else 'steps'} {listed(dates)}."
    return f"{listed(dates)}."


def verdict(result: Result) -> str:
    return f"{headline(result)}: {when(result)}"


def first_line(result: Result) -> tuple[str, str]:
    """What is stressed, as in "Best fit: 2 change points,", and the rest."""
    if not result.n_changes:
        return f"{headline(result)}:", when(result)
    return f"{'Your' if _was_asked_for(result) else 'Best'} fit: {count_of(result)},", when(result)


def comparison(result: Result) -> str | None:
    """How a fit that the user chose stands against the search's own."""
    best = result.optimum
    if best is result:
        return None
    if best.settings.cap == 0 or not best.analysis.searcher.most_changes:
        return None  # no search was possible
    name = _chooser(result)
    if best.change_points == result.change_points:
        return f"This is also what {name} chooses."
    log_likelihood, ic = scores_at(result, best.change_points)
    gain = _change(result.log_likelihood - log_likelihood)
    text = (
        f"{name[0].upper()}{name[1:]} itself chooses {count_of(best)}. The fit shown has a logℓ "
        f"{gain}, and an IC {_change(result.ic - ic)} (a lower IC is better)."
    )
    if min(segment.length for segment in result.segments) < result.min_length:
        text += " It has a regime shorter than h, which the search may not use."
    return text


def _change(difference: float) -> str:
    return f"{fixed(abs(difference))} {'higher' if difference > 0 else 'lower'}"


def assumed_ahead(result: Result, given: Collection[str] = ()) -> str:
    """What a forecast assumes of the regressors whose coming values it was not given."""
    held = [
        "the second series" if each.name == LEG else f"{each.name} ({number(each.held)})"
        for each in result.model.sample.regressors
        if each.name not in (*given, LEG_STEP)
    ]
    return f"The forecast holds {listed(held)} at the last value." if held else ""


def span_of(result: Result, steps: float) -> str:
    sample = result.model.sample
    if "dt" in result.analysis.chosen and result.settings.dt:  # gaps stretch the mean step
        return duration(steps * result.dt)
    return duration(steps * sample.step) if result.settings.uneven_steps else span(sample, steps)


def half_life_of(result: Result, years: float) -> str:
    if result.settings.dt is None and 0 < years < math.inf:
        return span_of(result, years / result.dt)
    return half_life(years)


def settings_rows(result: Result) -> list[tuple[str, str]]:
    settings, sample = result.settings, result.model.sample
    rule = NAMES[settings.penalty] if isinstance(settings.penalty, str) else "given"
    if settings.penalty == CALIBRATED:
        rule += f" at {settings.level:.3g}, {settings.replicates} replicates, seed {settings.seed}"
    sigma_rule = RESIDUAL if settings.sigma == RESIDUAL else REALISED
    sigma_rule = "given" if isinstance(settings.sigma, float) else sigma_rule
    shared = {"all": [], "level": ["the speed α"], "speed": ["the level μ / α"]}[settings.changing]
    shared += [f"the effect of {each.name}" for each in sample.regressors if each.shared]
    shared += [words for _, words in result.model.seasons.groups()]
    changing = [r.name for r in sample.regressors if not r.shared and r.name not in (LEG, LEG_STEP)]
    written = date_writer(sample.labels)
    known = [written(label) for label in sample.labels_at(result.model.known)]
    hedge = "one for each regime" if settings.hedge == BY_REGIME else ""
    if (error := result.hedge_error) is not None:
        hedge = f"{result.hedge:.6g}, fitted, with a standard error of {number(error, 2)}"
    if lags := len(result.model.likelihood.design.lags):
        shared.append(counted(lags, "lag"))
    first, last = written(sample.labels[0]), written(sample.labels[-1])
    is_as_published = all(getattr(settings, k) == value for k, value in PUBLISHED.items())
    published = ", as published" if is_as_published else ", with some settings as published"
    return [
        ("Series", f"{result.name}, {'in logs' if settings.log else 'no logs'}"),
        *([("Hedge ratio", hedge)] if hedge else []),
        ("Observations", f"{sample.n + 1:,}, from {first} to {last}"),
        ("Basis", result.model.basis.describe()),
        *([("Regressors", listed(changing))] if changing else []),
        *([("Known changes", listed(known))] if known else []),
        *([("In all regimes", listed(shared))] if shared else []),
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
            f"{result.min_length:,} ({span_of(result, result.min_length)})",
        ),
        ("Penalty φ", f"{number(result.penalty)} ({rule})"),
        ("Search", _search(result) + (published if settings.published else "")),
    ]
