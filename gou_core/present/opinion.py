"""What holds up under the automatic model, and why another fit of the same series differs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gou_core.analyses.detect import evidence
from gou_core.analyses.detect.automatic import carried_over, run_automatic
from gou_core.analyses.detect.finder import story_of
from gou_core.analyses.detect.reach import detectable
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import DRIFT, JUMP, VOLATILITY, Story
from gou_core.errors import InputError
from gou_core.inference.calibration import p_text
from gou_core.inference.reversion import REVERTS
from gou_core.inference.volatility import Spell
from gou_core.phrases import counted, listed
from gou_core.present.changes import present_trend, what_changed, when
from gou_core.present.formatting import number
from gou_core.present.wording import half_life_of
from gou_core.settings.analysis import is_automatic

_MOST_NAMED = 3
_MOST_KEPT = 200
_WORTH_NAMING = 0.3  # the p-value of a candidate
_CANDIDATES = {DRIFT: "a change of drift", VOLATILITY: "a change of volatility", JUMP: "a jump"}


@dataclass(frozen=True)
class Opinion:
    """The automatic model's answer, as plain values that a page can keep."""

    points: Sequence[int]
    changes: Sequence[str]  # each in words
    reach: int  # within which another fit's change is the same one
    p_text: str
    seasons: Sequence[str]
    lags: int
    shocks: Sequence[int]  # positions of the largest jumps and bad ticks
    wild_spells: Sequence[Sequence[int]]  # each one's first and last position
    trend: bool
    without_change: str  # what else is there: a trend, or what the series is like if it has none

    @classmethod
    def of(cls, automatic: Result) -> "Opinion":
        sample, design = automatic.model.sample, automatic.model.likelihood.design
        story, level = story_of(automatic.analysis), automatic.settings.level
        firm = [each for each in evidence.evidence(automatic) if each.p_value <= level]
        # Words name only the first few, so the strongest come first.
        strongest = sorted(firm, key=lambda each: each.p_value)[:_MOST_KEPT]
        named = (
            sorted(strongest[:_MOST_NAMED], key=lambda each: each.point) + strongest[_MOST_NAMED:]
        )
        shocks, spells = evidence.shocks(automatic), evidence.spells(automatic)
        largest = np.argsort(-np.abs(shocks.sizes))[:_MOST_KEPT]
        p_value = p_text(story.p_value, automatic.settings.replicates)
        if story.strongest and story.strongest.is_borderline(level):
            p_value += ", borderline"
        return cls(
            sorted(each.point for each in strongest),
            [f"{when(sample, each.point)} ({what_changed(each.difference)})" for each in named],
            automatic.min_length,
            p_value,
            [season.describe() for season in automatic.model.found_seasons],
            len(design.lags),
            np.sort(shocks.rows[largest] + 1).tolist(),
            [list(each[:2]) for each in spells if each.ratio > 1][:_MOST_KEPT],
            story.trend is not None,
            _what_is_there(automatic, story, spells),
        )

    def holding(self, result: Result) -> set[int]:
        """The indices of a result's change points that hold up."""
        return evidence.matches(
            result.change_points, (*self.points, *result.model.known), self.reach
        )

    def on(self, result: Result) -> str:
        """The verdict's second line."""
        holding = self.holding(result)
        others = [
            p
            for k, p in enumerate(result.change_points)
            if k not in holding and p not in result.model.known
        ]
        own = is_automatic(result.settings)
        seasonal = self.seasons and not own and result.model.missed_seasons
        if not self.points and others and seasonal:
            cycles = listed(self.seasons)
            return f"These are the seasons. With {cycles} there is no change ({self.p_text})."
        if not self.points and others:
            why = self._why(others, "they sit" if len(others) > 1 else "it sits")
            return f"None holds up ({self.p_text}): {why}. {self.without_change}"
        if not self.points:
            opening = "Noise alone could look like this" if own else "The automatic model agrees"
            opening = "No change holds up" if self.trend else opening
            opening = "No other change holds up" if result.model.known else opening
            return f"{opening} ({self.p_text}). {self.without_change}"

        count = len(self.points)
        holding = {k for k in holding if result.change_points[k] not in result.model.known}
        if len(holding) == count:
            opening = f"{count} hold{'s' if count == 1 else ''} up"
        else:
            opening = f"The automatic model finds {counted(count, 'change')}"
        text = f"{opening} ({self.p_text}): {listed(self.changes, _MOST_NAMED)}."
        text = f"{text} {self.without_change}".rstrip()
        if seasonal:
            return f"{text} It allows for {listed(self.seasons)}."
        if len(others) <= count - len(holding):  # they may be the same ones, at other dates
            return text
        if len(others) == 1:
            return f"{text} For the other, {self._why(others, 'it sits')}."
        return f"{text} For the rest, {self._why(others, 'they sit')}."

    def _why(self, points: list[int], they_sit: str) -> str:
        near = self.reach // 4 + 1
        at_shocks = sum(any(abs(p - shock) <= near for shock in self.shocks) for p in points)
        in_spells = sum(any(a - near <= p <= b + near for a, b in self.wild_spells) for p in points)
        places = [
            name
            for name, count in (("jumps", at_shocks), ("wild spells", in_spells))
            if count >= len(points) / 3
        ]
        if places and max(at_shocks, in_spells) >= len(points) / 2:
            return f"{they_sit} at {listed(places)}"
        if self.lags:
            return "noise that carries over from step to step can do as much"
        return "noise alone can do as much"


def second_line(result: Result) -> tuple[Opinion | None, str]:
    """The opinion on a result, and its words; or why there is none."""
    try:
        automatic = result
        if not is_automatic(result.settings):
            given = carried_over(result.dataset, result.settings)
            automatic = run_automatic(result.dataset, given, result.analysis.cache)
        opinion = Opinion.of(automatic)
    except InputError as error:
        return None, no_opinion(error)
    return opinion, opinion.on(result)


def no_opinion(error: InputError) -> str:
    return f"The automatic model cannot check this. {error}"


def _what_is_there(automatic: Result, story: Story, spells: Sequence[Spell]) -> str:
    """Beside the changes: a trend; and if there are none, what could have been missed."""
    sample = automatic.model.sample
    parts = [present_trend(automatic)] if story.trend else []
    if automatic.n_changes:
        return " ".join(parts)
    parts = parts or [_without_change(automatic)]
    if math.isfinite(shift := detectable(automatic)):
        size = f"under {number(shift, 2)}" if shift < np.ptp(sample.series) else "any size"
        parts.append(f"A shift of {size} could have been missed.")
    if (best := story.strongest) and best.p_value <= _WORTH_NAMING:
        parts.append(
            f"The strongest candidate is {_CANDIDATES[best.kind]} at {when(sample, best.point)}."
        )
    if (wildest := max(spells, key=lambda each: each.ratio, default=None)) and wildest.ratio > 1:
        start, end = (when(sample, at) for at in wildest[:2])
        parts.append(f"The wildest spell ran from {start} to {end}.")
    return " ".join(parts)


def _without_change(automatic: Result) -> str:
    regime = automatic.estimates[0]
    if not regime.mean_reliable:
        return (
            "The series cannot be told from a random walk, so a slow change could have been missed."
        )
    level = number(automatic.model.sample.in_data_units(regime.long_run_mean))
    if regime.reversion != REVERTS:
        return f"It scatters around {level}."
    return (
        f"It reverts to {level}, with a half-life of {half_life_of(automatic, regime.half_life)}."
    )
