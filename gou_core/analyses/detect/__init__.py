"""Change points in one series. `run` is the one way from data and settings to a result."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from gou_core.analyses.detect.analysis import Analysis, Cache
from gou_core.analyses.detect.methods import solved
from gou_core.analyses.detect.model import analysed
from gou_core.analyses.detect.result import Result, result_of
from gou_core.data.dataset import Dataset
from gou_core.settings.analysis import Settings


def run(dataset: Dataset, settings: Settings, cache: Cache | None = None) -> Result:
    """Find the change points. With a `cache`, earlier regressions and searches are used again."""
    return result_of(solved(Analysis.prepare(dataset, settings, cache)))


def settings_for(dataset: Dataset, given: Mapping[str, Any]) -> Settings:
    """The settings as the page and the command complete them: a positive series gets logs."""
    settings = Settings.of(**given)
    if "log" in given or dataset.against is not None:
        return settings
    return settings.changed(log=suits_logs(dataset.series, settings))


def suits_logs(series: pd.Series, settings: Settings) -> bool:
    return bool((analysed(series, settings) > 0).all())
