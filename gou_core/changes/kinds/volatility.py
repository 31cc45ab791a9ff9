"""A change of volatility that stays, as a kind. `inference/volatility.py` has its p-value."""

import math

from gou_core.changes.analysis import Analysis
from gou_core.changes.inference import volatility
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.inference.volatility import CLUSTERING_ALLOWANCE, robust_sigma, size_scores
from gou_core.changes.kinds.base import Kind, Pair
from gou_core.changes.kinds.jump import has_room, jumps_in
from gou_core.changes.model import Model
from gou_core.changes.story import DRIFT, VOLATILITY, Finding, Story
from gou_core.inference.jumps import SHORT_MOVES


class Volatility(Kind):
    name = noun = VOLATILITY
    share = 0.15
    unit, digits = "a step", 2
    told_with = ("values", "hedges", "slopes", "levels", "turn")

    def find(self, analysis: Analysis, story: Story, share: float) -> Story:
        level, length = analysis.settings.level, analysis.searcher.min_length
        noise = analysis.under(story).model.noise_under(story.points)
        # A change of drift is not held, since this test may date the same event better.
        held = story.without(story.of_kind(DRIFT)).points
        for point, p_value in volatility.volatility_changes(noise, length, held, level * share):
            story = _merged(analysis, story, Finding(point, VOLATILITY, min(p_value / share, 1.0)))
        for change in story.of_kind(VOLATILITY):
            story = _dated_by_a_jump(analysis, story.without([change]), change)
        return story

    def at_date(self, unchanged: Analysis, point: int, share: float) -> Finding:
        model, length = unchanged.model, unchanged.searcher.min_length
        p_value = volatility.at_date(model.noise_under(model.known), length, model.known, point)
        return Finding(point, VOLATILITY, min(p_value / share, 1.0))

    def profile(self, model: Model, story: Story, found: Finding, of_drift: Profile) -> Profile:
        table = volatility.score_table(size_scores(model.noise_under(story.points)))
        (start, end), first, n = story.around(found.point, model.n), of_drift.first, model.n
        costs = table.split_costs(start, end, first, first + len(of_drift.gains) - 1)
        gains = (table.cost(start, end) - costs) * n / max(table.total(story.points), 1.0) / 2
        return Profile(found.point, first, gains, n, (-math.inf, -math.inf), CLUSTERING_ALLOWANCE)

    def values(self, model: Model, story: Story, found: Finding) -> Pair:
        noise, point = model.noise_under(story.points), found.point
        # Over the stretches that its test compared, which no change of drift cuts short.
        start, end = story.without(story.of_kind(DRIFT)).around(point, model.n)
        unit = model.sample.series.iloc[point] if model.sample.log else 1.0
        return robust_sigma(noise[start:point]) * unit, robust_sigma(noise[point:end]) * unit

    def is_clear(self, values: Pair) -> bool:
        return max(values) >= volatility.CLEAR_RATIO * min(values)


def _merged(analysis: Analysis, story: Story, new: Finding) -> Story:
    """One event makes one change: within h/2 of a change of drift, the surer of the two stays."""
    reach = max(analysis.searcher.min_length / 2, analysis.model.shortest_regime + 2)
    near = [each for each in story.changes if abs(each.point - new.point) < reach]
    if any(each.kind != DRIFT or each.p_value <= new.p_value for each in near):
        return story
    return story.without(near).adding([new], analysis.settings.level)


def _dated_by_a_jump(analysis: Analysis, others: Story, change: Finding) -> Story:
    """The story with the change added, at the sharpest lasting jump within h if there is one.

    Clustering blurs its date. The jump need only stand out among those 2h steps.
    """
    length, level = analysis.searcher.min_length, analysis.settings.level
    near = [
        jump
        for jump in jumps_in(analysis, 1.0)
        if jump.last - jump.first < max(SHORT_MOVES.spans)
        and abs(jump.point - change.point) <= length
        and jump.p_value * 2 * length / analysis.model.n <= level
        and has_room(analysis, others, jump)
    ]
    sharpest = min(near, key=lambda jump: jump.p_value, default=change)
    return others.adding([change._replace(point=sharpest.point)])
