"""The two methods: the paper's search, and the automatic model."""

from gou_core.changes.analysis import Analysis
from gou_core.changes.methods.automatic import AutomaticModel
from gou_core.changes.methods.base import Method
from gou_core.changes.methods.paper import PaperSearch
from gou_core.settings.analysis import Settings


def method_for(settings: Settings) -> type[Method]:
    return AutomaticModel if settings.is_automatic else PaperSearch


def solved(analysis: Analysis) -> Method:
    """The answer of the method that the settings ask for."""
    return method_for(analysis.settings).solved(analysis)
