"""Change points in one series. `run` is the one way from data and settings to a result."""

from collections.abc import Mapping
from typing import Any

from gou_core.analyses.detect.analysis import Analysis, Cache
from gou_core.analyses.detect.result import Result
from gou_core.arrays import Points
from gou_core.data.dataset import Dataset
from gou_core.data.sample import suits_logs
from gou_core.settings.analysis import Settings

_MOST_REFITS = 5


def run(dataset: Dataset, settings: Settings, cache: Cache | None = None) -> Result:
    """With a `cache`, the regression and the searches of earlier runs are used again."""
    analysis = Analysis.prepare(dataset, settings, cache)
    points = analysis.solve()
    # What the regimes share was fitted under no change. Refit and search until it settles.
    tried: set[Points] = {()}
    while analysis.model.follows_partition and points not in tried and len(tried) <= _MOST_REFITS:
        tried.add(points)
        refitted = analysis.refitted(points)
        if found := refitted.solve():
            analysis, points = refitted, found
    return Result(analysis, points)


def settings_for(dataset: Dataset, given: Mapping[str, Any]) -> Settings:
    """As the page and the command choose them: unless told, they take logs of positive values."""
    settings = Settings.of(**given)
    if "log" in given:
        return settings
    return settings.changed(log=suits_logs(dataset.series, settings.start, settings.end))
