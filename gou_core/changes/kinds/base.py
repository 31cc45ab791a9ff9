"""What every kind of change can do."""

from abc import ABC, abstractmethod

from gou_core.changes.analysis import Analysis
from gou_core.changes.event import Event, Pair
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.model import Model
from gou_core.changes.story import Story


class Kind(ABC):
    """Finds, dates, sizes and tests one kind of change.

    A `share` is the part of the test level that it may spend, and its p-values allow for that.
    """

    name: str
    share: float  # if every kind is sought

    @abstractmethod
    def find(self, analysis: Analysis, story: Story, share: float) -> Story:
        """The story with the changes of this kind that stand by themselves, and any candidates."""

    @abstractmethod
    def at_date(self, unchanged: Analysis, point: int, share: float) -> Event | None:
        """The evidence at a date that was chosen beforehand, beside the known changes."""

    @abstractmethod
    def profile(self, model: Model, story: Story, found: Event, of_drift: Profile) -> Profile:
        """How well each date would fit. `of_drift` is the profile by the paper's likelihood."""

    @abstractmethod
    def values(self, model: Model, story: Story, found: Event) -> Pair:
        """What gives the change its size, before and after, in the series' units."""

    def is_clear(self, found: Event) -> bool:
        """Whether a change that has been described is worth a word, if it does not hold up."""
        return True
