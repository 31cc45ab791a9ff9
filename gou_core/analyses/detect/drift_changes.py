"""The automatic model's changes of drift: testing for more, dating them, or calling it a trend."""

import math

import numpy as np

from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.story import DRIFT, Finding, Story
from gou_core.arrays import Points
from gou_core.inference.drift import DriftTest, drift_test
from gou_core.inference.likelihood import RESIDUAL, Likelihood
from gou_core.model.noise import Noise
from gou_core.model.weights import Weights

_NORMAL_KURTOSIS = 3.5  # the most that passes for normal noise of steady size, which has 3
# Penalties in units of ln n. Each change pays about what it would gain in noise. A trend pays
# less, and so wins a near tie.
_FOR_TREND, _FOR_LEVEL, _FOR_DRIFT = 0.8, 1.45, 1.95


def with_more_drift(analysis: Analysis, story: Story, share: float) -> Story:
    """The story after one more test of the drift, which has this `share` of the test level.

    Changes that hold up are added, or else a trend that explains them. The best change that does
    not hold up becomes a candidate.
    """
    settings, length = analysis.settings, analysis.searcher.min_length
    likelihood = _likelihood_of(analysis, story, story.points)
    if likelihood.problem(length).most_changes == len(story.points):
        return story
    # However few replicates are asked for, this kind's share of the test level must be in reach.
    replicates = max(settings.replicates, math.ceil(1 / (settings.level * share)))
    test = drift_test(likelihood, length, settings.level * share, replicates, settings.seed)
    p_value = min(test.p_value / share, 1.0)
    p_error = math.sqrt(settings.level * (1 / share - settings.level) / test.replicates)
    if p_value > settings.level:
        best = _model_for(likelihood, test.shares_speed).problem(length, exact=False).one_more()
        added = set(best.points) - set(story.points)
        return story.adding([Finding(at, DRIFT, p_value, p_error) for at in added], settings.level)
    placed = _with_drift_dated(analysis, story, test, Finding(0, DRIFT, p_value, p_error))
    if _is_a_trend(analysis, story, placed):
        trending = story._replace(trend=Finding(0, DRIFT, p_value, p_error))
        # A trend that itself needs changes is no simpler an account.
        if (further := with_more_drift(analysis, trending, share)).points == story.points:
            return further
    return placed


def _likelihood_of(analysis: Analysis, story: Story, known: Points) -> Likelihood:
    """The likelihood refitted under the story, with these points known.

    Weights cost power, so noise that looks normal gets none.
    """
    model = analysis.under(story).model
    likelihood, squares = model.likelihood, model.plain_residuals(story.points) ** 2
    if np.mean(squares**2) > _NORMAL_KURTOSIS * squares.mean() ** 2:
        return likelihood.with_known(known)
    return Likelihood(likelihood.design.unweighted(), Noise(Weights()), RESIDUAL, known)


def _model_for(likelihood: Likelihood, shares_speed: bool) -> Likelihood:
    return likelihood.sharing_speed() if shares_speed else likelihood


def _with_drift_dated(analysis: Analysis, story: Story, test: DriftTest, new: Finding) -> Story:
    """The story with the test's new changes of drift, and all its changes of drift dated anew.

    It adds `test.changes`, or more if the test's penalty keeps more, each with the p-value of
    `new`. The weights under no change discount the very steps that show a change, so the dates are
    found a second time, once the weights are refitted.
    """
    length = analysis.searcher.min_length
    old = story.of_kind(DRIFT)
    others = story._replace(changes=[each for each in story.changes if each.kind != DRIFT])
    shares_speed = test.shares_speed and (story.shares_speed or not old)
    count = len(story.points) + test.changes
    for _ in range(2):
        likelihood = _likelihood_of(analysis, story, others.points)
        # However the test counted them, they are at least as many as its penalty keeps.
        whole = likelihood.problem(length, exact=False)
        variance = whole.curve(count)[-1].cost / analysis.model.n  # of the residuals
        points = whole.penalised(test.penalty * variance).points
        shares_speed &= len(points) <= count
        if len(points) <= count:
            problem = _model_for(likelihood, shares_speed).problem(length, exact=False)
            points = problem.curve(count)[-1].points
        found = [
            next((each for each in old if abs(each.point - at) < length / 2), new)._replace(
                point=at
            )
            for at in points
            if at not in others.points
        ]
        story = others._replace(shares_speed=shares_speed).adding(found, 1.0)
    return story


def _is_a_trend(analysis: Analysis, before: Story, after: Story) -> bool:
    """Whether one steady trend fits as well as the new changes do."""
    basis, n, added = analysis.model.basis, analysis.model.n, len(after.points) - len(before.points)
    if before.trend or basis.trends or basis.functions or analysis.settings.changing == "speed":
        return False
    shortest = np.diff([0, *before.points, n]).min()
    if shortest < analysis.model.shortest_regime + 2 or before.of_kind(DRIFT):
        return False
    likelihood = _likelihood_of(analysis, before, before.points)
    design = likelihood.design.with_shared("mu_0", np.arange(n) / n)

    def score(model: Likelihood, points: Points, charge: float) -> float:
        return n * math.log(sum(each.sse for each in model.segments(points))) + charge * math.log(n)

    return score(Likelihood(design, likelihood.noise), before.points, _FOR_TREND) <= min(
        score(likelihood, after.points, _FOR_DRIFT * added),
        score(likelihood.sharing_speed(), after.points, _FOR_LEVEL * added),
    )
