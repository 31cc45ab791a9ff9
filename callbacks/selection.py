"""What Analyse, Monitor and Compare share on the way from their fields to the library."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

from callbacks.runtime.loading import Source
from callbacks.runtime.services import services
from callbacks.runtime.sources import SourceCache
from gou_core.settings.text import Fields
from layouts.fields import as_fields


class Selection:
    """The series and settings that a page's fields name. Each page's subclass runs its analysis."""

    defaults: ClassVar[Fields]

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.fields = as_fields(values, self.defaults)

    @cached_property
    def source(self) -> Source:
        return services().sources.source(self.fields)

    @cached_property
    def cache(self) -> SourceCache:
        return services().sources.cache(self.source, self.fields)

    def suited(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given settings, with a simulation's own Δt, and no hedge ratio without a spread."""
        scenario, is_spread = self.source.scenario, self.source.dataset.against is not None
        kept = {name: value for name, value in given.items() if is_spread or name != "hedge"}
        return ({"log": False, "dt": scenario.dt} if scenario else {}) | kept
