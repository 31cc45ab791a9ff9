"""A jump that lasts, as a kind of change. `inference/jumps.py` has its p-value."""

import numpy as np

from gou_core.changes.analysis import Analysis
from gou_core.changes.inference.date_sets import Profile, flat_profile
from gou_core.changes.kinds.base import Kind, Pair
from gou_core.changes.model import Model
from gou_core.changes.story import JUMP, Finding, Story
from gou_core.inference.jumps import lasting_jumps

_NEWS_AHEAD = 3  # steps, by which a date may come before the move
_SETTLING = 5  # observations


class Jump(Kind):
    name = noun = JUMP
    share = 0.15
    told_with = ("values", "hedges", "slopes", "turn", "noise")

    def find(self, analysis: Analysis, story: Story, share: float) -> Story:
        for found in jumps_in(analysis, share):
            # A user may date it by the value before, as the paper's model does.
            known = (at for at in story.known if found.first - 1 <= at <= found.last)
            found = found._replace(point=next(known, found.point))
            if found.point in story.known or has_room(analysis, story, found):
                story = story.adding([found], analysis.settings.level)
        return story

    def at_date(self, unchanged: Analysis, point: int, share: float) -> Finding | None:
        """It must hold up as if it had been searched for, and so needs no share of the level."""
        for found in jumps_in(unchanged, 1.0):
            is_near = found.first - _NEWS_AHEAD <= point <= found.last + 1
            if is_near and found.p_value <= unchanged.settings.level:
                return found
        return None

    def profile(self, model: Model, story: Story, found: Finding, of_drift: Profile) -> Profile:
        return flat_profile(found.point, model.n, of_drift.gain, found.first, found.last)

    def values(self, model: Model, story: Story, found: Finding) -> Pair:
        # A crash may go on for a few steps, or bounce.
        values = model.sample.series.to_numpy()
        landed = np.median(values[found.last : found.last + _SETTLING])
        return float(values[found.first - 1]), float(landed)


def jumps_in(analysis: Analysis, share: float) -> list[Finding]:
    x, length = analysis.model.without_regressors(), analysis.searcher.min_length
    return [
        Finding(point, JUMP, min(p_value / share, 1.0), 0.0, first, last)
        for point, first, last, p_value in lasting_jumps(x, length, analysis.settings.level * share)
    ]


def has_room(analysis: Analysis, story: Story, jump: Finding) -> bool:
    """Whether a jump is far enough from the ends and the other changes. It may be nearer than h."""
    least = analysis.model.shortest_regime + 3
    gaps = (max(jump.first - other, other - jump.last) for other in (*story.points, *story.jumps))
    is_inside = least <= jump.first and jump.last <= analysis.model.n - least
    return is_inside and all(gap >= max(least, analysis.searcher.min_length / 2) for gap in gaps)
