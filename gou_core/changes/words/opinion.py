"""What the automatic model says of a series, as plain values that a page can keep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gou_core.changes import evidence
from gou_core.changes.automatic import carried_over, run_automatic
from gou_core.changes.detectable import detectable
from gou_core.changes.difference import Difference, difference
from gou_core.changes.inference.ramps import Ramp
from gou_core.changes.inference.seasons import cycles_in
from gou_core.changes.inference.volatility import Spell
from gou_core.changes.kinds import KINDS
from gou_core.changes.methods.automatic import AutomaticModel
from gou_core.changes.moves import moves
from gou_core.changes.result import Result, method_of, result_of
from gou_core.changes.story import JUMP, Finding
from gou_core.changes.words import wording
from gou_core.changes.words.clauses import present_trend
from gou_core.changes.words.now import now
from gou_core.errors import InputError
from gou_core.inference.calibration import p_text
from gou_core.present.formatting import number

_MOST_KEPT = 200
_SHARP = 3  # steps
_NEARLY = 0.3  # the p-value up to which a change that does not hold up is worth a word


class Change(NamedTuple):
    point: int
    p_text: str  # empty for a change that the user gave
    borderline: bool
    difference: Difference
    half_lives: Sequence[str]  # before and after; empty unless both regimes revert
    first: int  # for a jump, the first observation that it moved


@dataclass(frozen=True)
class Opinion:
    changes: Sequence[Change]  # that hold up, the strongest first
    known: Sequence[Change]
    nearly: Sequence[Change]  # the strongest first
    spells: Sequence[Spell]  # the wildest first
    shocks: Sequence[int]  # positions of large steps and bad ticks, the largest first
    p_text: str  # of any change at all
    reach: int  # within which another fit's change is the same one
    log: bool
    seasons: Sequence[str]
    lags: int
    trend: str  # in words; empty if there is none
    blind_spot: str  # what could have been missed, if nothing holds up
    now: str
    reverts: bool  # whether the present regime is shown to
    moves: Sequence[Ramp]  # in order of time
    lasted: Sequence[int]  # the ends of the spells after which the steps stayed as they were

    @classmethod
    def of(cls, automatic: Result) -> "Opinion":
        method = AutomaticModel(automatic.analysis, automatic.analysis.story)
        settings = automatic.settings
        story, shocks = method.story, evidence.shocks(automatic)
        known = [each for each in method.findings() if each.point in story.known]
        largest = sorted(shocks, key=lambda each: -abs(each.size))[:_MOST_KEPT]
        spells = sorted(evidence.spells(automatic), key=lambda each: -each.ratio)[:_MOST_KEPT]
        seen = moves(automatic)
        borderline = ", borderline" if story.strongest.is_borderline(settings.level) else ""
        return cls(
            [_change(automatic, each) for each in method.ranked()[:_MOST_KEPT]],
            [_change(automatic, each) for each in known[:_MOST_KEPT]],
            _nearly(automatic, seen),
            spells,
            [each.position for each in largest],
            p_text(story.strongest.p_value, settings.replicates) + borderline,
            automatic.min_length,
            settings.log,
            cycles_in(automatic.model.seasons) if "seasons" in automatic.analysis.chosen else [],
            len(automatic.model.likelihood.design.lags),
            present_trend(automatic) if story.trend else "",
            "" if story.points != story.known else _blind_spot(automatic),
            now(automatic),
            automatic.estimates[-1].mean_reliable,
            seen,
            [each.end for each in spells if evidence.goes_on(automatic, each)],
        )

    @classmethod
    def from_json(cls, plain: Mapping[str, Any]) -> "Opinion":
        """Rebuild an opinion from `dataclasses.asdict`, whose tuples JSON has made lists."""
        parts: dict[str, Any] = {"spells": [Spell(*each) for each in plain["spells"]]}
        parts["moves"] = [Ramp(*each) for each in plain["moves"]]
        for name in ("changes", "known", "nearly"):
            changes = (Change(*each) for each in plain[name])
            parts[name] = [c._replace(difference=Difference(*c.difference)) for c in changes]
        return cls(**{**plain, **parts})

    @property
    def points(self) -> tuple[int, ...]:
        """Of the changes that hold up, in order of time."""
        return tuple(sorted(each.point for each in self.changes))

    def twins(self, result: Result) -> dict[int, int]:
        """For each of its changes that a result has too, the result's change point.

        Two are one event if each is the nearest to the other, and they are near. A jump has a
        sharp date, so its twin must lie within a few steps of its own.
        """
        own, found = (*self.changes, *self.known), {}
        for change in own if result.n_changes else ():
            twin = _nearest(result.change_points, change.point)
            is_near = abs(twin - change.point) <= self.reach
            if change.difference.kind == JUMP:
                is_near = min(change.first, change.point) - _SHARP <= twin <= change.point + _SHARP
            is_mutual = _nearest([each.point for each in own], twin) == change.point
            if is_mutual and is_near:
                found[change.point] = twin
        return found

    def holding(self, result: Result) -> set[int]:
        """The indices of a result's change points that hold up, or are known."""
        twins = {*self.twins(result).values(), *result.model.known}
        return {k for k, point in enumerate(result.change_points) if point in twins}


def _nearest(points: Sequence[int], to: int) -> int:
    return points[int(np.abs(np.subtract(points, to)).argmin())]


def automatic_beside(result: Result) -> Result:
    """The automatic model's own fit to the series of a result."""
    if method_of(result).has_own_opinion:
        return result.optimum
    given = carried_over(result.dataset, result.settings)
    return run_automatic(result.dataset, given, result.analysis.cache)


def opinion_on(result: Result) -> Opinion | str:
    """The automatic model's opinion on the series of a result, or the reason why there is none."""
    try:
        return Opinion.of(automatic_beside(result))
    except InputError as error:
        return no_opinion(error)


def no_opinion(error: InputError) -> str:
    return f"The automatic model cannot check this. {error}"


def _change(result: Result, found: Finding) -> Change:
    index, settings = result.change_points.index(found.point), result.settings
    sides = result.estimates[index : index + 2]
    return Change(
        found.point,
        "" if math.isnan(found.p_value) else p_text(found.p_value, settings.replicates),
        found.is_borderline(settings.level),
        difference(result, found),
        [wording.half_life_of(result, side.half_life) for side in sides]
        if all(side.mean_reliable for side in sides)
        else [],
        found.first,
    )


def _nearly(automatic: Result, seen: list[Ramp]) -> list[Change]:
    """The candidates worth a word, each described as if it alone were added.

    There is one for each event, and none for an event that is told as a move.
    """
    story, changes = automatic.analysis.story, list[Change]()
    for each in sorted(story.candidates, key=lambda each: each.p_value):
        others = (*story.points, *(other.point for other in changes))
        is_apart = all(abs(each.point - other) >= automatic.min_length for other in others)
        is_told = any(move.holds(each.point, automatic.min_length) for move in seen)
        if each.p_value <= _NEARLY and is_apart and not is_told:
            added = story.adding([each])
            # The steps of a jump are no noise of the regime before it.
            fitted = automatic.analysis.under(added) if each.first else automatic.analysis
            change = _change(result_of(AutomaticModel(fitted, added)), each)
            changes += [change] if KINDS[each.kind].is_clear(change.difference.values) else []
    return changes


def _blind_spot(automatic: Result) -> str:
    if math.isnan(shift := detectable(automatic)):
        return "No shift of level was looked for."
    if math.isinf(shift):
        return (
            "The series cannot be told from a random walk, so a slow change could have been missed."
        )
    size = f"under {number(shift, 2)}" if shift < np.ptp(automatic.series) else "any size"
    return f"A shift of {size} could have been missed."
