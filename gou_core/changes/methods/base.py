"""All that depends on how the changes were found. No other code asks which method it has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.regimes import Estimates
from gou_core.changes.story import Finding, Story
from gou_core.inference.calibration import Significance


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """A method's answer for one series: the same data and settings always give the same one."""

    analysis: Analysis  # refitted under the story
    story: Story

    has_own_opinion: ClassVar[bool]  # whether its search alone says what holds up
    no_change: ClassVar[str]  # the headline, if it finds none
    beside_the_minimum: ClassVar[str]  # why its own m may not have the lowest IC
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
    def findings(self) -> list[Finding]:
        """Each change point with its kind and its p-value, which is NaN for a known one."""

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

    @property
    @abstractmethod
    def steady_between(self) -> Points:
        """The points between which it takes the volatility to be steady, but for spells."""

    @property
    @abstractmethod
    def name(self) -> str:
        """For the list of settings."""

    @property
    @abstractmethod
    def chooser(self) -> str:
        """What chooses the number of changes, as the subject of a sentence."""

    @property
    @abstractmethod
    def on_no_change(self) -> str:
        """What follows the headline, if the search found none."""

    @property
    @abstractmethod
    def on_choice(self) -> str:
        """What a change must do in order to count, if that is calibrated."""
