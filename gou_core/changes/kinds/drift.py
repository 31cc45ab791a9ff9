"""A change of drift, as a kind: found together with others, and then tested given them."""

import math
from dataclasses import dataclass, field

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.event import DRIFT, Event, Pair
from gou_core.changes.inference import breaks
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.inference.drift import DriftTest, drift_test
from gou_core.changes.kinds.base import Kind
from gou_core.changes.model import Model, automatic_min_length
from gou_core.changes.story import Story
from gou_core.inference.likelihood import RESIDUAL, Likelihood
from gou_core.model.noise import Noise
from gou_core.model.scale import rounding
from gou_core.model.weights import Weights
from gou_core.search.problem import Problem

_NORMAL_KURTOSIS = 3.5  # the most that passes for normal noise of steady size, which has 3
_MOST_ROUNDS = 6  # of asking whether there are more changes
# Penalties in units of ln n. Each change pays about what it would gain in noise. A trend pays
# as a level does, and within `_NEAR_TIE` of it neither wins.
_FOR_LEVEL, _FOR_DRIFT, _NEAR_TIE = 1.45, 1.95, 0.65


class DriftKind(Kind):
    name = DRIFT
    share = 0.7

    def find(self, analysis: Analysis, story: Story, share: float) -> Story:
        return DriftSearch(analysis, share).found(story)

    def at_date(self, unchanged: Analysis, point: int, share: float) -> Event:
        return Event(point, DRIFT, min(chow_test(unchanged, point)[1] / share, 1.0))

    def profile(self, model: Model, story: Story, found: Event, of_drift: Profile) -> Profile:
        return of_drift

    def values(self, model: Model, story: Story, found: Event) -> Pair:
        """The averages just before and just after, since whole regimes may span years."""
        at, reach = found.point, automatic_min_length(model.n, 1)
        (start, end), x = story.around(at, model.n), model.likelihood.design.x
        first, last = max(at - reach, start), min(at + reach, end)
        means = np.array([x[first : at + 1].mean(), x[at + 1 : last + 1].mean()])
        before, after = model.sample.in_data_units(means).tolist()
        return before, after

    def is_clear(self, found: Event) -> bool:
        return any(found.difference._replace(course=False, half_lives=None, noise=0, log=False))


def chow_test(unchanged: Analysis, point: int) -> list[float]:
    """F for a change at this point beside the known ones, and its p-value."""
    replicates, seed = unchanged.settings.replicates, unchanged.settings.seed
    return list(
        unchanged.searcher.remember(
            f"at {point} seed={seed} {replicates}",
            lambda: list(breaks.at_date(unchanged.likelihood, point, replicates, seed)),
        )
    )


@dataclass
class DriftSearch:
    """The search for one series' changes of drift, with this `share` of the test level."""

    analysis: Analysis
    share: float
    # The test that lets a change in often has the same null as the test of that change alone.
    _drawn: dict[object, list[Floats]] = field(default_factory=dict)

    def found(self, story: Story) -> Story:
        """The story with the changes of drift that stand, or with a trend that explains them."""
        level, joint = self.analysis.settings.level, None
        for number in range(_MOST_ROUNDS):
            if self._problem(story, story).most_changes == len(story.points):
                break
            with progress.stage(1 - 0.5**number, 1 - 0.75 * 0.5**number):
                new, test = self._test(story, False)
            shares_speed = test.shares_speed and (story.shares_speed or not number)
            more = story._replace(shares_speed=shares_speed)
            if new.p_value > level:
                (point,) = set(self._problem(story, more).one_more().points) - set(story.points)
                return story.adding([new._replace(point=point)], level)
            more = self._dated(more, len(story.points) + test.changes)
            # Weights under no change hide some, so SIC may propose more than were counted.
            if (count := self._kept_by_sic(more)) > len(more.points):
                more = self._dated(more, count)
            joint = joint or new  # the test of whether anything changed
            with progress.stage(1 - 0.75 * 0.5**number, 1 - 0.5 ** (number + 1)):
                more = self._standing(more, joint, len(story.points))
            if not number and (lead := self._lead_of_a_trend(story, more)) >= -_NEAR_TIE:
                trending = self.found(story._replace(trend=True))
                if trending.points == story.points:  # else it is no simpler an account
                    steps = tuple(at for at in more.points if at not in story.points)
                    return trending._replace(rivals=steps if lead < _NEAR_TIE else ())
            if len(more.points) == len(story.points):
                return story._replace(candidates=more.candidates)
            story = more
        return story

    def _given_the_others(self, story: Story, change: Event, among: int) -> Event:
        """A change with its own p-value. Regimes of one speed tell it better together.

        The test has enough replicates to share its level `among` so many changes.
        """
        others, whole = story.without([change]), self._likelihood(story, story.points, False)
        may_share = self.analysis.settings.changing == "all"
        shares_speed = story.shares_speed or (may_share and _have_one_speed(whole))
        own, _ = self._test(
            others, shares_speed, others.around(change.point, whole.design.n), among
        )
        return own._replace(point=change.point)

    def _standing(self, story: Story, joint: Event, fewest: int) -> Story:
        """The story less the changes that do not stand by themselves, down to the `fewest`.

        False changes flatter each other, so those that come together share the test level.
        """
        if not (new := len(story.points) - fewest):
            return story
        problem, level = self._problem(story, story), self.analysis.settings.level
        changes, tested = story.of_kind(DRIFT), []
        for change in sorted(changes, key=lambda each: problem.total(story.without([each]).points)):
            own = self._given_the_others(story, change, new)
            if own.p_value * new > level:
                fewer = self._dated(story, len(story.points) - 1)
                fewer = fewer.adding([own] if new == 1 else [], level)
                return self._standing(fewer, joint, fewest)
            # No change is surer than the test that let it in.
            tested.append(own if own.p_value > joint.p_value else joint._replace(point=own.point))
        return story.without(changes).adding(tested)

    def _dated(self, story: Story, count: int) -> Story:
        """The story with its changes of drift dated anew, so that it has `count` in all.

        Weights discount the very steps that show a change that they do not know. So the dates are
        found a second time, once the weights are refitted.
        """
        others = story.without(story.of_kind(DRIFT))
        for _ in range(2):
            points = self._problem(story, others).curve(count)[-1].points
            story = others.adding([Event(at) for at in points if at not in others.points])
        return story

    def _kept_by_sic(self, story: Story) -> int:
        problem = self._problem(story, story.without(story.of_kind(DRIFT)))
        n, columns = problem.table.n, len(self.analysis.likelihood.design.columns.names)
        cost = columns * math.log(n) * problem.total(story.points) / n
        return len(problem.penalised(cost).points)

    def _lead_of_a_trend(self, before: Story, after: Story) -> float:
        """By how much one steady trend fits better than the new changes do, in units of ln n."""
        model, added = self.analysis.model, len(after.points) - len(before.points)
        shortest, n = np.diff([0, *before.points, model.n]).min(), model.n
        has_own = before.trend or model.basis.trends or model.basis.functions
        is_ruled_out = self.analysis.settings.changing == "speed"
        if has_own or is_ruled_out or shortest < model.shortest_regime + 2:
            return -math.inf
        likelihood = self._likelihood(before, before.points, False)
        design = likelihood.design.with_shared("mu_0", np.arange(n) / n)

        def score(fit: Likelihood, points: Points, charge: float) -> float:
            sse = sum(each.sse for each in fit.segments(points))
            return n * math.log(sse or 1e-300) / math.log(n) + charge

        return min(
            score(likelihood, after.points, _FOR_DRIFT * added),
            score(likelihood.sharing_speed(), after.points, _FOR_LEVEL * added),
        ) - score(Likelihood(design, likelihood.noise), before.points, _FOR_LEVEL)

    def _likelihood(self, weighted_by: Story, known: Points, shares_speed: bool) -> Likelihood:
        """Weights cost power, so noise that looks normal gets none."""
        model = self.analysis.under(weighted_by).model
        likelihood, squares = model.likelihood, model.plain_residuals(weighted_by.points) ** 2
        if np.mean(squares**2) <= _NORMAL_KURTOSIS * squares.mean() ** 2:
            likelihood = Likelihood(likelihood.design.unweighted(), Noise(Weights()), RESIDUAL)
        return (likelihood.sharing_speed() if shares_speed else likelihood).with_known(known)

    def _problem(self, weighted_by: Story, held: Story) -> Problem:
        likelihood = self._likelihood(weighted_by, held.points, held.shares_speed)
        return likelihood.problem(self.analysis.searcher.min_length, exact=False)

    def _test(
        self, held: Story, shares_speed: bool, within: Points = (), among: int = 1
    ) -> tuple[Event, DriftTest]:
        settings, length = self.analysis.settings, self.analysis.searcher.min_length
        level = settings.level * self.share
        replicates = max(settings.replicates, math.ceil(among / level))  # so the level is in reach
        likelihood = self._likelihood(held, held.points, shares_speed)
        null = held.points, held.jumps, held.trend, shares_speed and bool(held.points)
        drawn = self._drawn.setdefault(null, [])
        test = drift_test(likelihood, length, level, replicates, settings.seed, within, drawn)
        own = min(level, test.p_value)  # one that no replicate neared is surer than that
        p_error = math.sqrt(own * (1 - own) / (len(test.scores) - 1)) / self.share
        p_value = min(round(test.p_value / self.share, 12), 1.0)
        return Event(0, DRIFT, p_value, p_error, scores=test.scores), test


def _have_one_speed(likelihood: Likelihood) -> bool:
    """Whether SIC prefers one α for all the known regimes to one for each."""
    known, n = likelihood.known, likelihood.design.n
    own, shared = (
        sum(each.sse for each in model.segments(known))
        for model in (likelihood, likelihood.sharing_speed())
    )
    return bool(shared <= own * n ** (len(known) / n) + n * rounding(likelihood.design.x) ** 2)
