"""The automatic model's changes in the dates and values of the fit beside which they are shown.

Two models estimate one event a little differently, and a reader should meet one date and value.
"""

from collections.abc import Iterable

from gou_core.changes.regimes import Estimates, level_is_seen
from gou_core.changes.result import Result
from gou_core.changes.story import JUMP
from gou_core.changes.words.opinion import Change, Opinion
from gou_core.changes.words.wording import half_life_of


def retold(result: Result, opinion: Opinion, change: Change) -> Change:
    """With the result's date, and its level and half-life for each regime that both have."""
    levels, half_lives = list(change.difference.levels or ()), list(change.half_lives)
    others = sorted((*opinion.changes, *opinion.known), key=lambda each: each.point)
    sides = (
        _ends([each for each in others if each.point < change.point][::-1], 0),
        _ends([each for each in others if each.point > change.point], result.model.n),
    )
    for side, ends in enumerate(sides):
        found = (same_regime(result, opinion, *sorted((end, change.point))) for end in ends)
        own = next(filter(None, found), None)
        if own and levels and result.model.has_flat_levels:
            levels[side] = float(result.model.sample.in_data_units(own.long_run_mean))
        if own and half_lives:
            half_lives[side] = half_life_of(result, own.half_life)
    return change._replace(
        point=opinion.twins(result).get(change.point, change.point),
        difference=change.difference._replace(levels=(levels[0], levels[1]) if levels else None),
        half_lives=half_lives,
    )


def same_regime(result: Result, opinion: Opinion, start: int, end: int) -> Estimates | None:
    """The result's regime with about these ends, if it has one that shows a level."""
    for each in result.estimates:
        if max(abs(each.segment.start - start), abs(each.segment.end - end)) <= opinion.reach / 2:
            return each if level_is_seen(result.model, each) else None
    return None


def _ends(outward: list[Change], last: int) -> Iterable[int]:
    """Where the same level may be taken to end: at any change up to the first that moves it."""
    for each in outward:
        yield each.point
        if each.difference.levels or each.difference.kind == JUMP:
            return
    yield last
