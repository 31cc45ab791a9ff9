"""What may come next. `run` is the one way from data and settings to simulated futures."""

from collections.abc import Collection, Mapping
from typing import Any

from gou_core.changes.result import Result
from gou_core.changes.sampling import analysed_rows
from gou_core.data.dataset import Dataset
from gou_core.data.spread import BY_REGIME, FITTED
from gou_core.errors import InputError
from gou_core.forecasting.futures import Futures, Learnt
from gou_core.forecasting.horizon import at_its_recent_pace, steps_ahead
from gou_core.forecasting.record import Record
from gou_core.settings.analysis import Settings, refuse_others
from gou_core.settings.declaration import Taker


def run(
    dataset: Dataset, overrides: Mapping[str, Any], steps: Any = None, until: Any = None
) -> Futures:
    learnt = learnt_from(dataset, overrides)
    return Futures.of(learnt, steps_ahead(learnt.sample, steps, until))


def run_beside(result: Result, steps: Any = None, until: Any = None) -> Futures:
    """For the series, range and scale of a fit, and by default its own horizon."""
    if steps is None and until is None:
        until = result.dataset.until or None
    given = inherited(result.dataset, result.settings, result.analysis.chosen)
    return run(result.dataset, given, steps, until)


def record_of(
    dataset: Dataset, overrides: Mapping[str, Any], steps: int, methods: tuple[str, ...]
) -> Record:
    return Record.of(learnt_from(dataset, overrides), steps, methods)


def learnt_from(dataset: Dataset, overrides: Mapping[str, Any]) -> Learnt:
    """Any regressors are left out, and the notes say so."""
    refuse_others(Taker.OUTLOOK, "An outlook", overrides)
    settings = Settings.of(**overrides)
    if settings.hedge == BY_REGIME:
        raise InputError(
            'An outlook has no regimes. Give the hedge as a number, or "fit".', "hedge"
        )
    in_range = at_its_recent_pace(dataset.taken(analysed_rows(dataset.series.index, settings)))
    return Learnt.of(in_range, {k: v for k, v in overrides.items() if k not in ("start", "end")})


def inherited(dataset: Dataset, settings: Settings, chosen: Collection[str]) -> dict[str, Any]:
    """The settings of a fit that say which series is meant, and its seed. No other counts."""
    names = [name for name in ("start", "end", "dt", "seed", "log") if name not in chosen]
    kept = {name: getattr(settings, name) for name in names}
    if dataset.against is None:
        return kept
    hedge = FITTED if settings.hedge == BY_REGIME else settings.hedge
    return kept | {"log": settings.log, "hedge": hedge}
