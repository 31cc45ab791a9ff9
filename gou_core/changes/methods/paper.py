"""The paper's method: the partition with the lowest criterion, by an exact search."""

import math
from dataclasses import replace
from typing import Any, Self

import numpy as np

from gou_core import progress
from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.inference.date_sets import Profile, profiles
from gou_core.changes.methods.base import Method
from gou_core.changes.regimes import Estimates
from gou_core.changes.story import DRIFT, JUMP, Finding, Story, matches
from gou_core.inference.calibration import Significance, p_value_of
from gou_core.inference.criteria import CALIBRATED, penalty_name
from gou_core.search.searcher import Searcher

_PAST = 0.7  # of the penalty: it then finds more changes, which carry a long curve past its minimum


class PaperSearch(Method):
    has_own_opinion = False
    no_change = "No change point"
    beside_the_minimum = "where the refitted weights left it"
    searches_for_each_h = 1

    @classmethod
    def solved(cls, analysis: Analysis) -> Self:
        return cls.of(*analysis.settled())

    @classmethod
    def of(cls, analysis: Analysis, points: Points) -> Self:
        """These change points, with the model as it is."""
        known = analysis.model.known
        return cls(analysis, Story(known, [Finding(at) for at in points if at not in known]))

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

    def findings(self) -> list[Finding]:
        """A change's strength is the largest penalty at which the search keeps one near its date.

        Its p-value is the share of series with no change whose statistic reaches that.
        """
        analysis, points = self.analysis, self.story.points
        if not points:
            return []
        null, likelihood = np.array(analysis.tested.null_statistics()), analysis.likelihood
        strengths, lowest = np.zeros(len(points)), likelihood.cost_of_change(float(null.min()))
        for cost, kept in _penalty_path(analysis.searcher, lowest):
            for index in matches(points, kept, analysis.searcher.min_length):
                strengths[index] = max(strengths[index], likelihood.penalty_for(cost))
        return [
            Finding(at, DRIFT, math.nan if at in self.story.known else p_value_of(strength, null))
            for at, strength in zip(points, strengths, strict=True)
        ]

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

    @property
    def steady_between(self) -> Points:
        """None, since its regimes may be the spells themselves, which would hide them."""
        return ()

    @property
    def name(self) -> str:
        settings = self.analysis.settings
        if settings.change_points is not None:
            return "none: the change points were given"
        if settings.n_changes is not None:
            return f"known m = {settings.n_changes}"
        if settings.cap is None:
            return "PELT" if settings.method == "pelt" else "exact, over every m"
        return f"SNS, m up to {min(settings.cap, self.analysis.searcher.most_changes)}"

    @property
    def chooser(self) -> str:
        return penalty_name(self.analysis.settings.penalty)

    @property
    def on_no_change(self) -> str:
        if self.analysis.settings.cap == 0:
            return "none was looked for, as the cap on their number is 0."
        return f"by {self.chooser}, one regime describes the whole series."

    @property
    def on_choice(self) -> str:
        analysis = self.analysis
        return (
            f"The penalty φ = {analysis.penalty:.3g} finds a change in "
            f"{100 * analysis.settings.level:.3g}% of simulated series that have none."
        )


def _penalty_path(searcher: Searcher, lowest: float) -> list[tuple[float, Points]]:
    """Each partition that wins at a penalty above `lowest`, with the largest at which it does.

    This is CROPS (Haynes, Eckley and Fearnhead 2017).
    """
    path: list[tuple[float, Points]] = []
    coarser: list[Points] = [searcher.problem.known]
    finer = searcher.penalised(lowest)
    most = len(finer)
    while coarser and finer != searcher.problem.known:
        fewer = coarser[-1]
        gain = searcher.problem.total(fewer) - searcher.problem.total(finer)
        tie = gain / (len(finer) - len(fewer))
        between = searcher.penalised(tie) if len(finer) > len(fewer) + 1 else fewer
        if len(fewer) < len(between) < len(finer):
            coarser.append(between)
        else:
            path.append((tie, finer))
            finer = coarser.pop()
            progress.report(1 - len(finer) / most)
    return path
