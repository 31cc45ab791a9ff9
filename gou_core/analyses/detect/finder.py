"""The automatic model's search: jumps that last, then changes of volatility and of drift.

One event makes one change. A jump has the sharpest date, so the other kinds take it as known.
"""

import math
from dataclasses import replace

import numpy as np

from gou_core import progress
from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.model import Model
from gou_core.analyses.detect.story import DRIFT, JUMP, SHARES, VOLATILITY, Finding, Story
from gou_core.arrays import Floats, Points
from gou_core.inference.drift import DriftTest, drift_test
from gou_core.inference.jumps import lasting_jumps
from gou_core.inference.likelihood import RESIDUAL, Likelihood
from gou_core.inference.volatility import sigma_of, volatility_steps
from gou_core.model.noise import Noise
from gou_core.model.weights import Weights
from gou_core.settings.analysis import Settings

_NORMAL_KURTOSIS = 3.5  # the most that passes for normal noise of steady size, which has 3
# In units of ln n, what a trend must gain; then a change of level; then one of the whole drift. A
# change pays about what it gains in noise. The trend pays less, and so wins a near tie.
_CHARGES = (0.8, 1.45, 1.95)
_ORDINARY = 3.5  # σ, the most that passes for noise in the steps of a move
_MOST_ROUNDS = 6  # of asking whether the drift has more changes


def with_story(analysis: Analysis) -> Analysis:
    """Refitted under what the automatic model finds."""
    story = story_of(analysis)
    return replace(_under(analysis.tested, story), story=story)


def story_of(analysis: Analysis) -> Story:
    tested, settings = analysis.tested, analysis.settings
    key = f"story {settings.kinds} {settings.level} {settings.replicates} seed={settings.seed}"
    return Story.from_json(tested.searcher.remember(key, lambda: find(tested).as_json()))


def shares_of_level(settings: Settings) -> dict[str, float]:
    """A jump is a new level, so none is looked for if the regimes share theirs."""
    kinds = [k for k in settings.kinds or () if k != JUMP or settings.changing != "speed"]
    return {kind: SHARES[kind] / sum(SHARES[each] for each in kinds) for kind in kinds}


def find(analysis: Analysis, rounds: int = _MOST_ROUNDS) -> Story:
    story, shares = (
        Story(analysis.model.known, [], [], False, None),
        shares_of_level(analysis.settings),
    )
    level, length = analysis.settings.level, analysis.searcher.min_length
    if JUMP in shares:
        story = _with_jumps(analysis, story, shares[JUMP])
    steps = []
    if VOLATILITY in shares:
        residuals = _under(analysis, story).model.plain_residuals(story.points)
        steps = volatility_steps(residuals, length, story.points, level * shares[VOLATILITY])
    # The weights allow for any volatility, and a regime more would only cost this test power.
    for number in range(rounds if DRIFT in shares else 0):
        with progress.stage(1 - 0.5**number, 1 - 0.5 ** (number + 1)):
            before, story = story, _with_more_drift(analysis, story, shares[DRIFT])
        if story.points == before.points:
            break
    for point, p_value in steps:
        step = Finding(point, VOLATILITY, min(p_value / shares[VOLATILITY], 1.0))
        story = _merged(story, step, level, max(length / 2, analysis.model.shortest_regime + 2))
    return story


def _with_jumps(analysis: Analysis, story: Story, share: float) -> Story:
    model, level, length = analysis.model, analysis.settings.level, analysis.searcher.min_length
    for point, first, last, p_value in lasting_jumps(
        without_regressors(model), length, level * share
    ):
        found = Finding(point, JUMP, min(p_value / share, 1.0), 0.0, first, last)
        if point in story.known or _has_room(model, story, found, length):
            if found.p_value <= level and point not in story.known:
                found = _as_drift(analysis, story, found) or found
            story = _with(story, [found], level)
    return story


def _as_drift(analysis: Analysis, story: Story, jump: Finding) -> Finding | None:
    """The same event as a change of drift, if the pull of a new level explains its steps."""
    if DRIFT not in (analysis.settings.kinds or ()):
        return None
    moved = _with(story, [Finding(jump.first - 1, DRIFT, jump.p_value)], 1.0)
    model = _under(analysis, moved).model
    bounds = (0, *moved.points, model.n)
    start, _, end = bounds[(k := moved.points.index(jump.first - 1)) : k + 3]
    first, last = max(jump.first - 3, start + model.shortest_regime + 1), jump.point
    point = first + int(model.likelihood.table.split_costs(start, end, first, last).argmin())
    drift = Finding(point, DRIFT, jump.p_value)
    moved = _with(story, [drift], 1.0)
    residuals = _under(analysis, moved).model.plain_residuals(moved.points)
    during = residuals[first : jump.last] / sigma_of(residuals[start:end])
    is_explained = (
        np.abs(during).max() < _ORDINARY and abs(during.sum()) < _ORDINARY * len(during) ** 0.5
    )
    return drift if is_explained else None


def _merged(story: Story, step: Finding, level: float, reach: float) -> Story:
    """A change of volatility close to one of drift is the same change, told by the surer one."""
    near = [each for each in story.changes if abs(each.point - step.point) < reach]
    if step.p_value > level or not near:
        return _with(story, [step], level)
    if any(each.kind != DRIFT or each.p_value <= step.p_value for each in near):
        return story
    others = [each for each in story.changes if each not in near]
    return _with(story._replace(changes=others), [step], level)


def _under(analysis: Analysis, story: Story) -> Analysis:
    if story.points == story.known and not story.jumps and not story.trend:
        return analysis
    return analysis.refitted(story.points, story.jumps, story.trend is not None)


def _with(story: Story, found: list[Finding], level: float) -> Story:
    firm = [each for each in found if each.p_value <= level]
    candidates = [*story.candidates, *(each for each in found if each.p_value > level)]
    return story._replace(changes=sorted([*story.changes, *firm]), candidates=candidates)


def _has_room(model: Model, story: Story, jump: Finding, length: int) -> bool:
    """A jump may come nearer than h to another change, or to an end. Its own steps do not count."""
    least = model.shortest_regime + 3
    gaps = (max(jump.first - other, other - jump.last) for other in (*story.points, *story.jumps))
    is_inside = least <= jump.first and jump.last <= model.n - least
    return is_inside and all(gap >= max(least, length / 2) for gap in gaps)


def without_regressors(model: Model) -> Floats:
    """The series less its seasons and the effect of any regressors."""
    design = model.likelihood.design
    if not model.sample.regressors:
        return design.x
    return design.x - design.path(0, design.n, model.likelihood.segment(0, design.n).local)


def _with_more_drift(analysis: Analysis, story: Story, share: float) -> Story:
    """One round: test for changes beside all found so far, and if any hold up, place them."""
    settings, length = analysis.settings, analysis.searcher.min_length
    likelihood = _likelihood_of(analysis, story, story.points)
    if likelihood.problem(length).most_changes == len(story.points):
        return story
    # However few replicates are asked for, this kind's share of the level must be within reach.
    replicates = max(settings.replicates, math.ceil(1 / (settings.level * share)))
    test = drift_test(likelihood, length, settings.level * share, replicates, settings.seed)
    p_value = min(test.p_value / share, 1.0)
    p_error = math.sqrt(settings.level * (1 / share - settings.level) / test.replicates)
    if p_value > settings.level:
        best = _model_for(likelihood, test.shares_speed).problem(length, exact=False).one_more()
        added = set(best.points) - set(story.points)
        return _with(story, [Finding(at, DRIFT, p_value, p_error) for at in added], settings.level)
    placed = _placed(analysis, story, test, Finding(0, DRIFT, p_value, p_error))
    if _is_a_trend(analysis, story, placed):
        trending = story._replace(trend=Finding(0, DRIFT, p_value, p_error))
        # A trend that itself needs changes is no simpler an account.
        if (further := _with_more_drift(analysis, trending, share)).points == story.points:
            return further
    return placed


def _likelihood_of(analysis: Analysis, story: Story, known: Points) -> Likelihood:
    """Fitted under the story's changes. Weights cost power, so normal-looking noise gets none."""
    model = _under(analysis, story).model
    likelihood, squares = model.likelihood, model.plain_residuals(story.points) ** 2
    if np.mean(squares**2) > _NORMAL_KURTOSIS * squares.mean() ** 2:
        return likelihood.with_known(known)
    return Likelihood(likelihood.design.unweighted(), Noise(Weights()), RESIDUAL, known)


def _model_for(likelihood: Likelihood, shares_speed: bool) -> Likelihood:
    return likelihood.sharing_speed() if shares_speed else likelihood


def _placed(analysis: Analysis, story: Story, test: DriftTest, new: Finding) -> Story:
    """With the changes of drift, old and new, dated together.

    The weights under no change discount the very steps that show a change, so the dates are found
    again once those are refitted.
    """
    length = analysis.searcher.min_length
    old = story.of_kind(DRIFT)
    others = story._replace(changes=[each for each in story.changes if each.kind != DRIFT])
    shares_speed = test.shares_speed and (story.shares_speed or not old)
    count = len(story.points) + test.changes
    for _ in range(2):
        likelihood = _likelihood_of(analysis, story, others.points)
        # However the test counted them, they are at least as many as its penalty keeps.
        points = likelihood.problem(length, exact=False).penalised(test.penalty).points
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
        story = _with(others._replace(shares_speed=shares_speed), found, 1.0)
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

    return score(Likelihood(design, likelihood.noise), before.points, _CHARGES[0]) <= min(
        score(likelihood, after.points, _CHARGES[2] * added),
        score(likelihood.sharing_speed(), after.points, _CHARGES[1] * added),
    )
