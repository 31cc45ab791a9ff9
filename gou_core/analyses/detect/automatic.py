"""The automatic model: the same drift and search, with the rest chosen to suit real data."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gou_core.analyses.detect import run
from gou_core.analyses.detect.analysis import Cache
from gou_core.analyses.detect.model import analysed, automatic_min_length
from gou_core.analyses.detect.result import Result
from gou_core.data.dataset import Dataset
from gou_core.data.sample import Sample
from gou_core.data.spread import BY_REGIME
from gou_core.inference.choosing import moves_grow_with_level
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.likelihood import RESIDUAL
from gou_core.model.basis import CALENDAR_PERIODS
from gou_core.settings.analysis import KINDS, Settings, taken_by
from gou_core.settings.declaration import Taker
from gou_core.settings.forms import AUTO

AUTOMATIC: Mapping[str, Any] = {
    "volatility": "robust",
    "sigma": RESIDUAL,
    "seasons": AUTO,
    "lags": AUTO,
    "penalty": CALIBRATED,
    "method": "pelt",
    "kinds": tuple(KINDS),
}
_SHORT_WAVE = 10  # steps


def automatic_settings(dataset: Dataset, overrides: Mapping[str, Any]) -> Settings:
    """The automatic model's settings for this series, wherever `overrides` do not decide.

    Seasons and lags stay "auto" here, and are chosen when the model is prepared.
    """
    settings = Settings.of(**{**AUTOMATIC, **overrides})
    sample = Sample.prepare(analysed(dataset.series, settings), False, None)
    chosen: dict[str, Any] = {} if settings.penalty == CALIBRATED else {"kinds": None}
    if "log" not in overrides and dataset.against is None:
        may_take = bool(sample.x.min() > 0) and not dataset.follows_a_price
        chosen["log"] = may_take and moves_grow_with_level(sample.x)
    if settings.dt is None and not settings.uneven_steps:
        chosen["dt"] = sample.step_without_gaps
    if settings.min_length is None:
        terms = settings.basis.size + len(dataset.regressors) + 2 * (settings.hedge == BY_REGIME)
        # Hourly data over months: a regime should outlast the weekly cycle, and a week's weather.
        weeks = (
            sample.n * sample.step / CALENDAR_PERIODS["weekly"] if sample.dates is not None else 0
        )
        fortnight = min(round(2 * sample.n / weeks), sample.n // 20) if weeks > 8 else 0
        chosen["min_length"] = max(automatic_min_length(sample.n, terms), fortnight)
    return settings.changed(**chosen)


def run_automatic(
    dataset: Dataset, overrides: Mapping[str, Any], cache: Cache | None = None
) -> Result:
    result = run(dataset, automatic_settings(dataset, overrides), cache)
    unset = {"log", "min_length", *AUTOMATIC} - {k for k, v in overrides.items() if v is not None}
    return replace(result, analysis=replace(result.analysis, chosen=result.analysis.chosen | unset))


def overrides_behind(dataset: Dataset, settings: Settings) -> dict[str, Any]:
    """The overrides with which the automatic model has exactly these settings."""
    given = carried_over(dataset, settings)
    own, wanted = automatic_settings(dataset, given).as_dict(), settings.as_dict()
    return given | {name: getattr(settings, name) for name in own if own[name] != wanted[name]}


def carried_over(dataset: Dataset, settings: Settings) -> dict[str, Any]:
    """The settings of a fit that its second opinion keeps, as overrides of the automatic model."""
    names = taken_by(Taker.OPINION)
    if dataset.against is not None:  # a spread in logs is another series than one in levels
        names.append("log")
    terms = settings.basis.terms
    if terms and all(term.unit == "steps" and term.period <= _SHORT_WAVE for term in terms):
        names.append("basis")  # such waves may change with the regime, and any h holds a cycle
    return {name: getattr(settings, name) for name in names}
