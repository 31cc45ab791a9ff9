"""A jump that lasts, as a kind of change. `inference/jumps.py` has its p-value."""

from gou_core.changes.analysis import Analysis
from gou_core.changes.event import JUMP, Event, Pair
from gou_core.changes.inference.date_sets import Profile, flat_profile
from gou_core.changes.inference.sizes import values_across
from gou_core.changes.kinds.base import Kind
from gou_core.changes.model import Model
from gou_core.changes.story import Story
from gou_core.inference.jumps import lasting_jumps

_NEWS_AHEAD = 3  # steps, by which a date may come before the move
_AROUND = 30  # observations, by which it is sized


class JumpKind(Kind):
    name = JUMP
    share = 0.15

    def find(self, analysis: Analysis, story: Story, share: float) -> Story:
        for found in jumps_in(analysis, share):
            # A user may date it by the value before, as the paper's model does.
            known = (at for at in story.known if found.first - 1 <= at <= found.last)
            found = found._replace(point=next(known, found.point))
            if found.point in story.known or has_room(analysis, story, found):
                story = story.adding([found], analysis.settings.level)
        return story

    def at_date(self, unchanged: Analysis, point: int, share: float) -> Event | None:
        """It must hold up as if it had been searched for, and so needs no share of the level."""
        for found in jumps_in(unchanged, 1.0):
            is_near = found.first - _NEWS_AHEAD <= point <= found.last + 1
            if is_near and found.p_value <= unchanged.settings.level:
                return found
        return None

    def profile(self, model: Model, story: Story, found: Event, of_drift: Profile) -> Profile:
        return flat_profile(found.point, model.n, of_drift.gain, found.first, found.last)

    def values(self, model: Model, story: Story, found: Event) -> Pair:
        start, end = story.without([found]).around(found.point, model.n)
        first, last = max(found.first - _AROUND, start), min(found.last + _AROUND, end)
        return values_across(model.sample.series.to_numpy(), *found.span, first, last)


def jumps_in(analysis: Analysis, share: float) -> list[Event]:
    searcher, level = analysis.searcher, analysis.settings.level * share
    found = searcher.remember(
        f"jumps {level}",
        lambda: lasting_jumps(analysis.model.without_regressors(), searcher.min_length, level),
    )
    return [Event(at, JUMP, min(p / share, 1.0), 0.0, first, last) for at, first, last, p in found]


def has_room(analysis: Analysis, story: Story, jump: Event) -> bool:
    """Whether a jump is far enough from the ends and the other changes. It may be nearer than h.

    A date that the user gave is no rival account of it, and needs only room for a regime.
    """
    least = analysis.model.shortest_regime + 3
    apart = max(least, analysis.searcher.min_length / 2)
    return (
        least <= jump.first
        and jump.last <= analysis.model.n - least
        and all(
            max(jump.first - other, other - jump.last) >= (least if other in story.known else apart)
            for other in (*story.points, *story.jumps)
        )
    )
