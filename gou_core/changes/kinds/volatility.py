"""A change of volatility that stays, as a kind."""

import math

from gou_core.arrays import Floats
from gou_core.changes.analysis import Analysis
from gou_core.changes.event import DRIFT, VOLATILITY, Event, Pair
from gou_core.changes.inference import volatility
from gou_core.changes.inference.date_sets import Profile
from gou_core.changes.inference.volatility import CLUSTERING_ALLOWANCE, robust_sigma, size_scores
from gou_core.changes.kinds.base import Kind
from gou_core.changes.kinds.jump import has_room, jumps_in
from gou_core.changes.model import Model
from gou_core.changes.story import Story
from gou_core.inference.jumps import SHORT_MOVES


class VolatilityKind(Kind):
    name = VOLATILITY
    share = 0.15

    def find(self, analysis: Analysis, story: Story, share: float) -> Story:
        level, length = analysis.settings.level, analysis.searcher.min_length
        noise = analysis.under(story).model.noise_under(story.points)
        # A change of drift is not held, since this test may date the same event better.
        held = story.without(story.of_kind(DRIFT)).points
        for point, p_value in volatility.volatility_changes(noise, length, held, level * share):
            story = _merged(analysis, story, Event(point, VOLATILITY, min(p_value / share, 1.0)))
        changes = story.of_kind(VOLATILITY)
        doubts = [volatility.doubt_of_size(*_sides(noise, story, e.point), length) for e in changes]
        for k, change in enumerate(changes):
            story = story.without([change])
            # One of barely the least size may be gone in a week, however sure it is, and then its
            # neighbours are compared with other stretches.
            if (least := level * max(doubts[max(k - 1, 0) : k + 2])) > change.p_value:
                change = change._replace(p_value=least, p_error=level / 3)
            story = _dated_by_a_jump(analysis, story, change)
        return story

    def at_date(self, unchanged: Analysis, point: int, share: float) -> Event:
        model, length = unchanged.model, unchanged.searcher.min_length
        p_value = volatility.at_date(model.noise_under(model.known), length, model.known, point)
        return Event(point, VOLATILITY, min(p_value / share, 1.0))

    def profile(self, model: Model, story: Story, found: Event, of_drift: Profile) -> Profile:
        table = volatility.score_table(size_scores(model.noise_under(story.points)))
        (start, end), first, n = story.around(found.point, model.n), of_drift.first, model.n
        costs = table.split_costs(start, end, first, first + len(of_drift.gains) - 1)
        gains = (table.cost(start, end) - costs) * n / max(table.total(story.points), 1.0) / 2
        return Profile(found.point, first, gains, n, (-math.inf, -math.inf), CLUSTERING_ALLOWANCE)

    def values(self, model: Model, story: Story, found: Event) -> Pair:
        before, after = _sides(model.noise_under(story.points), story, found.point)
        unit = model.sample.series.iloc[found.point] if model.sample.log else 1.0
        return robust_sigma(before) * unit, robust_sigma(after) * unit

    def is_clear(self, found: Event) -> bool:
        return max(found.values) >= volatility.CLEAR_RATIO * min(found.values)


def _sides(noise: Floats, story: Story, point: int) -> tuple[Floats, Floats]:
    """The stretches that its test compared, which no change of drift cuts short."""
    start, end = story.without(story.of_kind(DRIFT)).around(point, len(noise))
    return noise[start:point], noise[point:end]


def _merged(analysis: Analysis, story: Story, new: Event) -> Story:
    """One event makes one change: within h/2 of a change of drift, the surer of the two stays."""
    reach = max(analysis.searcher.min_length / 2, analysis.model.shortest_regime + 2)
    near = [each for each in story.changes if abs(each.point - new.point) < reach]
    if any(each.kind != DRIFT or each.p_value <= new.p_value for each in near):
        return story
    return story.without(near).adding([new], analysis.settings.level)


def _dated_by_a_jump(analysis: Analysis, others: Story, change: Event) -> Story:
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
