"""All that depends on how the changes were found."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.regimes import Estimates
from gou_core.changes.story import Story
from gou_core.inference.calibration import Significance


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """A method's answer for one series: the same data and settings always give the same one."""

    analysis: Analysis  # refitted under the story
    story: Story

    searches_for_each_h: ClassVar[int]  # what `at_min_length` costs, roughly

    @classmethod
    @abstractmethod
    def solved(cls, analysis: Analysis) -> Self:
        """Find the changes that the settings ask for."""

    def at(self, n_changes: int | None) -> Self:
        """The answer with this many changes; for None, with as many as the method chooses."""
        return self.solved(self.analysis.tested.changed(n_changes=n_changes, change_points=None))

    @abstractmethod
    def partitions(self, reach: int) -> dict[int, Points]:
        """Its changes for each m up to `reach`."""

    @abstractmethod
    def at_min_length(self, min_length: int) -> Points:
        """Its changes at another h."""

    @abstractmethod
    def significance(self, **test_settings: Any) -> Significance:
        """The test of "no change at all"."""

    @abstractmethod
    def profiles(self, regimes: list[Estimates]) -> list[Profile]:
        """How well each date would fit, for each change point."""

    @abstractmethod
    def holding_up(self) -> "Method":
        """The answer that has just the changes that hold up under this model."""

    @property
    @abstractmethod
    def shares(self) -> dict[str, float]:
        """The kinds that it tests, each with its share of the test level."""
