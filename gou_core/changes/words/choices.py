"""Why each setting that was left to the data came out as it did."""

from collections.abc import Callable

from gou_core.changes.inference.seasons import cycles_in
from gou_core.changes.result import Result
from gou_core.changes.words.wording import span_of
from gou_core.phrases import counted, listed


def choices(result: Result) -> dict[str, str]:
    """A sentence for each setting that was left to the data, by the setting's name."""
    found = {name: why(result) for name, why in _REASONS.items() if name in result.analysis.chosen}
    return {name: sentence for name, sentence in found.items() if sentence}


def _log(result: Result) -> str:
    if (
        result.settings.log
        and result.settings.published
        and "min_length" not in result.analysis.chosen
    ):
        return "Logs are taken, since every value is positive."
    if result.settings.log:
        return "Logs are taken, since the moves grow with the level."
    if result.model.sample.spread:
        return "No logs: the spread is a difference of the two series as they are."
    if result.model.sample.x.min() <= 0:
        return "No logs, since a value is 0 or less."
    if result.dataset.follows_a_price:
        return "No logs, since the regressors are taken as they are."
    return "No logs, since the moves do not clearly grow with the level."


def _seasons(result: Result) -> str:
    found = cycles_in(result.model.seasons)
    if not found:
        return "No seasons, since no cycle stands out from the noise."
    return f"The series has {listed(found)}, which all regimes share."


def _lags(result: Result) -> str:
    if lags := len(result.model.likelihood.design.lags):
        return f"{counted(lags, 'lag')}, since each step depends on those before it."
    return "No lags, since earlier steps add nothing to the level's pull."


def _min_length(result: Result) -> str:
    length = result.min_length
    return (
        f"Regimes last at least {length:,} steps ({span_of(result, length)}), to suit the length."
    )


def _dt(result: Result) -> str:
    return "Δt is the usual step, since the dates have long gaps." if result.settings.dt else ""


def _uneven_steps(result: Result) -> str:
    is_uneven = result.settings.uneven_steps
    return "Each step lasts as long as its dates say, since they are uneven." if is_uneven else ""


def _volatility(_result: Result) -> str:
    return "Wild spells and jumps weigh less, so that they do not pass for changes of drift."


def _penalty(result: Result) -> str:
    chance = f"{100 * result.settings.level:.3g}%"
    if result.settings.is_automatic:
        return f"A change must hold up against noise, with a {chance} chance of any false alarm."
    return (
        f"The penalty φ = {result.penalty:.3g} finds a change in {chance} of simulated series "
        "that have none."
    )


_REASONS: dict[str, Callable[[Result], str]] = {
    "log": _log,
    "seasons": _seasons,
    "lags": _lags,
    "dt": _dt,
    "uneven_steps": _uneven_steps,
    "min_length": _min_length,
    "volatility": _volatility,
    "penalty": _penalty,
}
