"""The automatic model's search: jumps that last, then changes of volatility and of drift.

One event makes one change. A jump has the sharpest date, so the other kinds take it as known.
"""

from dataclasses import replace

import numpy as np

from gou_core import progress
from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.drift_changes import with_more_drift
from gou_core.analyses.detect.model import Model
from gou_core.analyses.detect.story import DRIFT, JUMP, SHARES, VOLATILITY, Finding, Story
from gou_core.arrays import Floats
from gou_core.inference.jumps import SHORT_MOVES, Jump, lasting_jumps
from gou_core.inference.volatility import clear_among, robust_sigma, volatility_changes
from gou_core.settings.analysis import Settings

_ORDINARY = 3.5  # σ, the most that passes for noise in the steps of a move
_MOST_ROUNDS = 6  # of asking whether the drift has more changes


def with_story(analysis: Analysis) -> Analysis:
    """The analysis with the automatic model's story, and refitted under it."""
    story = story_of(analysis)
    return replace(analysis.tested.under(story), story=story)


def story_of(analysis: Analysis) -> Story:
    """The result of `find`, through the memo."""
    tested, settings = analysis.tested, analysis.settings
    key = f"story {settings.kinds} {settings.level} {settings.replicates} seed={settings.seed}"
    return Story.from_json(tested.searcher.remember(key, lambda: find(tested).as_json()))


def shares_of_test_level(settings: Settings) -> dict[str, float]:
    """Each kind's share of the test level. No jump is sought if the regimes share their level."""
    kinds = [k for k in settings.kinds or () if k != JUMP or settings.changing != "speed"]
    return {kind: SHARES[kind] / sum(SHARES[each] for each in kinds) for kind in kinds}


def find(analysis: Analysis, rounds: int = _MOST_ROUNDS) -> Story:
    """Search for each kind of change in turn, with at most `rounds` tests of the drift."""
    story = Story(analysis.model.known, [], [], False, None)
    shares = shares_of_test_level(analysis.settings)
    test_level, length = analysis.settings.level, analysis.searcher.min_length
    jumps, steps = [], []
    if JUMP in shares:
        jumps = lasting_jumps(without_regressors(analysis.model), length, test_level * shares[JUMP])
        story = _with_jumps(analysis, story, jumps, shares[JUMP])
    if VOLATILITY in shares:
        residuals = analysis.under(story).model.plain_residuals(story.points)
        steps = volatility_changes(residuals, length, story.points, test_level * shares[VOLATILITY])
    # The weights allow for any volatility, and a regime more would only cost this test power.
    for number in range(rounds if DRIFT in shares else 0):
        with progress.stage(1 - 0.5**number, 1 - 0.5 ** (number + 1)):
            before, story = story, with_more_drift(analysis, story, shares[DRIFT])
        if story.points == before.points:
            break
    for point, p_value in steps:
        step = Finding(point, VOLATILITY, min(p_value / shares[VOLATILITY], 1.0))
        story = _merged(
            story, step, test_level, max(length / 2, analysis.model.shortest_regime + 2)
        )
    for change in story.of_kind(VOLATILITY):
        story = _dated_by_a_jump(analysis, story, change, jumps)
    return _without_faint_volatility(analysis, story)


def _with_jumps(analysis: Analysis, story: Story, jumps: list[Jump], share: float) -> Story:
    model, test_level, length = (
        analysis.model,
        analysis.settings.level,
        analysis.searcher.min_length,
    )
    for jump in jumps:
        point, first, last, p_value = jump
        found = Finding(point, JUMP, min(p_value / share, 1.0), 0.0, first, last)
        if point in story.known or _has_room(model, story, jump, length):
            if found.p_value <= test_level and point not in story.known:
                found = _as_drift(analysis, story, found) or found
            story = story.adding([found], test_level)
    return story


def _as_drift(analysis: Analysis, story: Story, jump: Finding) -> Finding | None:
    """The jump as a change of drift, if the pull of a new level explains its steps; else None."""
    if DRIFT not in (analysis.settings.kinds or ()):
        return None
    moved = story.adding([Finding(jump.first - 1, DRIFT, jump.p_value)], 1.0)
    model = analysis.under(moved).model
    bounds = (0, *moved.points, model.n)
    start, _, end = bounds[(k := moved.points.index(jump.first - 1)) : k + 3]
    if min(jump.first - start, end - jump.first) <= analysis.searcher.min_length:
        return None
    first, last = max(jump.first - 3, start + model.shortest_regime + 1), jump.point
    point = first + int(model.likelihood.table.split_costs(start, end, first, last).argmin())
    drift = Finding(point, DRIFT, jump.p_value)
    moved = story.adding([drift], 1.0)
    model, jumped = analysis.under(moved).model, story.adding([jump], 1.0)
    residuals = model.plain_residuals(moved.points)
    sigma = robust_sigma(residuals[start:end])
    during = residuals[first : jump.last] / sigma
    # A short regime takes its speed from the jump itself, so the other steps must agree with it.
    with_it = model.likelihood.segments(moved.points)[k + 1].alpha
    without = analysis.under(jumped).model.likelihood.segments(jumped.points)[k + 1].alpha
    move = model.sample.x[jump.last] - model.sample.x[jump.first - 1]
    by_speed = (with_it - without) * model.sample.dt * move / sigma
    misfits = np.abs([*during, during.sum() / len(during) ** 0.5, by_speed])
    return drift if misfits.max() < _ORDINARY else None


def _merged(story: Story, step: Finding, test_level: float, reach: float) -> Story:
    """The story with a change of volatility added, unless a change within `reach` is that event.

    It replaces nearby changes of drift if it is surer than they are.
    """
    near = [each for each in story.changes if abs(each.point - step.point) < reach]
    if step.p_value > test_level or not near:
        return story.adding([step], test_level)
    if any(each.kind != DRIFT or each.p_value <= step.p_value for each in near):
        return story
    others = [each for each in story.changes if each not in near]
    return story._replace(changes=others).adding([step], test_level)


def _dated_by_a_jump(analysis: Analysis, story: Story, change: Finding, jumps: list[Jump]) -> Story:
    """The story with a change of volatility moved to the sharpest lasting jump within h, if any.

    Clustering blurs the date of such a change. The jump need only stand out among those 2h steps,
    not in the whole series.
    """
    model, length = analysis.model, analysis.searcher.min_length
    others = story._replace(changes=[each for each in story.changes if each != change])
    near = [
        jump
        for jump in jumps
        if jump.last - jump.first < max(SHORT_MOVES.spans)
        and abs(jump.point - change.point) <= length
        and jump.p_value * 2 * length / model.n <= analysis.settings.level
        and _has_room(model, others, jump, length)
    ]
    if not near:
        return story
    sharpest = min(near, key=lambda jump: jump.p_value)
    return others.adding([change._replace(point=sharpest.point)], 1.0)


def _without_faint_volatility(analysis: Analysis, story: Story) -> Story:
    """The story less the changes of volatility that its changes of drift have explained away."""
    if not (story.of_kind(VOLATILITY) and story.of_kind(DRIFT)):
        return story
    others = tuple(set(story.points) - {each.point for each in story.of_kind(VOLATILITY)})
    residuals = analysis.under(story).model.plain_residuals(story.points)
    kept = clear_among(residuals, story.points, others)
    return story._replace(changes=[each for each in story.changes if each.point in kept])


def _has_room(model: Model, story: Story, jump: Jump, length: int) -> bool:
    """Whether a jump is far enough from the ends and the other changes. It may be nearer than h."""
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
