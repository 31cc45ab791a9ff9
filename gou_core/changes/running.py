"""Change points in one series. `run` is the one way from data and settings to a result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from gou_core.changes.analysis import Analysis, Cache
from gou_core.changes.methods import solved
from gou_core.changes.result import Result, result_of
from gou_core.changes.sampling import analysed, plain_sample, suits_logs
from gou_core.data.dataset import Dataset
from gou_core.settings.analysis import Settings


def run(
    dataset: Dataset, settings: Settings, cache: Cache | None = None, chosen: Iterable[str] = ()
) -> Result:
    """Find the change points. With a `cache`, earlier regressions and searches are used again.

    `chosen` names the settings whose values the data decided beforehand.
    """
    analysis = Analysis.prepare(dataset, settings, cache)
    return result_of(solved(replace(analysis, chosen=analysis.chosen.union(chosen))))


def run_given(dataset: Dataset, given: Mapping[str, Any], cache: Cache | None = None) -> Result:
    """Run the paper's model as the page and the command do."""
    return run(dataset, settings_for(dataset, given), cache, {"log"} - given.keys())


def settings_for(dataset: Dataset, given: Mapping[str, Any]) -> Settings:
    """The settings as the page and the command complete them, which choose logs too."""
    settings = Settings.of(**given)
    if "log" in given or dataset.against is not None:
        return settings
    if settings.published:
        return settings.changed(log=bool((analysed(dataset.series, settings) > 0).all()))
    return settings.changed(log=suits_logs(dataset, plain_sample(dataset, settings)))
