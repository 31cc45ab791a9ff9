"""The paper's method: the partition with the lowest criterion, by an exact search."""

from dataclasses import replace
from typing import Any, Self

from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.event import DRIFT, JUMP, Event
from gou_core.changes.inference.date_sets import Profile, profiles
from gou_core.changes.methods.base import Method
from gou_core.changes.regimes import Estimates
from gou_core.changes.story import Story
from gou_core.inference.calibration import Significance
from gou_core.inference.criteria import CALIBRATED

_PAST = 0.7  # of the penalty: it then finds more changes, which carry a long curve past its minimum


class PaperSearch(Method):
    searches_for_each_h = 1

    @classmethod
    def solved(cls, analysis: Analysis) -> Self:
        return cls.of(*analysis.settled())

    @classmethod
    def of(cls, analysis: Analysis, points: Points) -> Self:
        """These change points, with the model as it is."""
        known = analysis.model.known
        return cls(analysis, Story(known, [Event(at) for at in points if at not in known]))

    def at(self, n_changes: int | None) -> Self:
        if n_changes is None and not self.analysis.searcher.most_changes:  # h leaves no room
            given = {"n_changes": None, "change_points": None, "max_changes": 0}
            return self.of(self.analysis.tested.changed(**given), ())
        if n_changes is not None:  # one search then serves every m
            self.analysis.tested.searcher.curve(self.analysis.settings.reach)
        return super().at(n_changes)

    def partitions(self, reach: int) -> dict[int, Points]:
        analysis, searcher = self.analysis, self.analysis.searcher
        curve = searcher.curve(reach)
        if analysis.settings.change_points is None:
            curve.setdefault(len(self.story.points), self.story.points)
        if len(self.story.points) > reach and analysis.settings.max_changes is None:
            past = searcher.penalised(analysis.likelihood.cost_of_change(_PAST * analysis.penalty))
            curve.setdefault(len(past), past)
        return dict(sorted(curve.items()))

    def at_min_length(self, min_length: int) -> Points:
        """With φ and any weights held as they are."""
        held = {"penalty": self.analysis.penalty, "change_points": None, "min_length": min_length}
        return replace(self.analysis.changed(**held), pelt_first=True).solve()

    def significance(self, **test_settings: Any) -> Significance:
        penalty = self.analysis.penalty
        return self.analysis.changed(penalty=penalty, **test_settings).tested.significance()

    def profiles(self, regimes: list[Estimates]) -> list[Profile]:
        analysis = self.analysis
        return profiles(analysis.likelihood, self.story.points, analysis.searcher.min_length)

    def holding_up(self) -> Method:
        tested = self.analysis.tested
        if 2 * tested.searcher.min_length > tested.model.n:
            return self.of(tested, ())
        search = {"penalty": CALIBRATED, "method": "pelt", "n_changes": None, "change_points": None}
        return self.solved(tested.changed(**search))

    @property
    def shares(self) -> dict[str, float]:
        """At a date, a jump is told as what it is, though the search takes it for drift."""
        return {JUMP: 1.0, DRIFT: 1.0}
