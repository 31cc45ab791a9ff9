"""Many series watched at once, which share one chance of a false alarm."""

from collections.abc import Mapping
from typing import Any

from gou_core import progress
from gou_core.data.collection import Collection
from gou_core.errors import InputError
from gou_core.monitoring.running import run
from gou_core.monitoring.watch import Watch
from gou_core.settings.monitoring import Monitoring


def watch_each(
    collection: Collection, asked: Monitoring, overrides: Mapping[str, Any]
) -> dict[str, Watch | str]:
    """By name, each series' watch, or the reason why it has none. They share the test level."""
    count = len(collection.series)
    among = count - len(collection.refused)
    outcomes: dict[str, Watch | str] = {}
    for number, name in enumerate(collection.names):
        try:
            with progress.stage(number / count, (number + 1) / count):
                outcomes[name] = run(collection.dataset(name), asked, overrides, among)
        except InputError as error:
            outcomes[name] = str(error)
    return outcomes
