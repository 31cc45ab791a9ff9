"""The automatic model: the same drift and search, with the rest chosen to suit real data."""

from collections.abc import Collection, Mapping
from typing import Any

from gou_core.changes.analysis import Analysis, Cache
from gou_core.changes.model import automatic_min_length
from gou_core.changes.result import Result
from gou_core.changes.running import run, settings_for
from gou_core.changes.sampling import clock_for, plain_sample, suits_logs
from gou_core.data.dataset import Dataset
from gou_core.data.spread import BY_REGIME
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.likelihood import RESIDUAL
from gou_core.model.basis import CALENDAR_PERIODS
from gou_core.settings.analysis import AUTOMATIC_MODEL, KINDS, Settings, given_among, taken_by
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
    "model": AUTOMATIC_MODEL,
}
_SHORT_WAVE = 10  # steps


def automatic_settings(dataset: Dataset, overrides: Mapping[str, Any]) -> Settings:
    """The automatic model's settings for this series, wherever `overrides` do not decide.

    Seasons and lags stay "auto" here, and are chosen when the model is prepared.
    """
    settings = Settings.of(**{**AUTOMATIC, **given_among(overrides)})
    sample = plain_sample(dataset, settings)
    chosen: dict[str, Any] = {} if settings.is_automatic else {"kinds": None}
    if "log" not in overrides:
        chosen["log"] = suits_logs(dataset, sample)
    chosen |= clock_for(sample, settings)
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
    chosen = {"log", "min_length", "dt", "uneven_steps", *AUTOMATIC} - given_among(overrides).keys()
    return run(dataset, automatic_settings(dataset, overrides), cache, chosen)


def given_behind(dataset: Dataset, settings: Settings, chosen: Collection[str]) -> dict[str, Any]:
    """The keywords with which the page arrives at exactly these settings.

    What was `chosen` is left to the data again, unless today's rules would choose otherwise.
    """
    own, automatic = vars(settings), settings.is_automatic
    fixed = carried_over(dataset, settings) if automatic else own
    fixed = {name: value for name, value in fixed.items() if name not in chosen}
    asked = {} if automatic else {name: AUTO for name in ("seasons", "lags") if name in chosen}
    while True:  # one choice bears on the next, as logs do on seasons
        first = (automatic_settings if automatic else settings_for)(dataset, asked | fixed)
        found = vars(Analysis.prepare(dataset, first, None).settings)
        differing = next((k for k in own if found[k] != own[k] and k not in fixed), None)
        if differing is None:
            return asked | fixed
        fixed[differing] = own[differing]


def carried_over(dataset: Dataset, settings: Settings) -> dict[str, Any]:
    """The settings of a fit that its survey keeps, as overrides of the automatic model."""
    names = taken_by(Taker.SURVEY)
    if dataset.against is not None:  # a spread in logs is another series than one in levels
        names.append("log")
    terms = settings.basis.terms
    if terms and all(term.unit == "steps" and term.period <= _SHORT_WAVE for term in terms):
        names.append("basis")  # such waves may change with the regime, and any h holds a cycle
    return {name: getattr(settings, name) for name in names}
