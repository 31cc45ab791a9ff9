"""What holds up under the automatic model, and why another fit of the same series differs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gou_core.analyses.detect import evidence, uncertainty
from gou_core.analyses.detect.automatic import carried_over, run_automatic
from gou_core.analyses.detect.evidence import Difference
from gou_core.analyses.detect.result import Result
from gou_core.data.labels import label_text
from gou_core.data.sample import Sample
from gou_core.errors import InputError
from gou_core.inference.reversion import REVERTS
from gou_core.phrases import counted, listed
from gou_core.present.formatting import number
from gou_core.present.wording import half_life_of
from gou_core.settings.analysis import is_automatic

_MOST_NAMED = 3
_MOST_KEPT = 200
_WILD = 2.0  # the local variance, against the typical one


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
    without_change: str  # what the series is like, if it has none

    @classmethod
    def of(cls, automatic: Result) -> "Opinion":
        sample, design = automatic.model.sample, automatic.model.likelihood.design
        firm = [
            each
            for each in evidence.evidence(automatic)
            if each.p_value <= automatic.settings.level
        ][:_MOST_KEPT]
        shocks = evidence.shocks(automatic)
        largest = np.argsort(-np.abs(shocks.sizes))[:_MOST_KEPT]
        return cls(
            [each.point for each in firm],
            [f"{_when(sample, each.point)} ({what_changed(each.difference)})" for each in firm],
            automatic.min_length,
            uncertainty.significance(automatic).p_text,
            [season.describe() for season in automatic.model.found_seasons],
            len(design.lags),
            np.sort(shocks.rows[largest] + 1).tolist(),
            _wild_spells(design.volatility),
            _without_change(automatic),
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
            opening = "No other change holds up" if result.model.known else opening
            return f"{opening} ({self.p_text}). {self.without_change}"

        count, holding = (
            len(self.points),
            {k for k in holding if result.change_points[k] not in result.model.known},
        )
        if len(holding) == count:
            opening = f"{count} hold{'s' if count == 1 else ''} up"
        else:
            opening = f"The automatic model finds {counted(count, 'change')}"
        text = f"{opening} ({self.p_text}): {listed(self.changes, _MOST_NAMED)}."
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


def what_changed(difference: Difference) -> str:
    parts = [f"another effect of {name}" for name in difference.effects]
    if difference.hedges:
        parts.append("hedge ratio from {} to {}".format(*map(number, difference.hedges)))
    elif difference.levels:
        before, after = difference.levels
        digits = next(
            (d for d in range(2, 12) if number(before, d - 1) != number(after, d - 1)), 12
        )
        way = "up" if after > before else "down"
        parts.append(f"level {way} from {number(before, digits)} to {number(after, digits)}")
    if difference.speed:
        parts.append("faster reversion" if difference.speed > 0 else "slower reversion")
    if difference.noise:
        parts.append("more volatile" if difference.noise > 0 else "calmer")
    return ", ".join(parts) or "the drift"


def _when(sample: Sample, point: int) -> str:
    """No finer than a reader needs."""
    label: Any = sample.labels[point]
    if sample.calendar is None:
        return f"step {point}" if label == point else label_text(label)
    years = sample.n * sample.step
    date = sample.calendar.dates[point]
    if sample.step > 0.9:
        return date.strftime("%Y")
    if years > 4:
        return date.strftime("%b %Y")
    return date.strftime("%Y-%m-%d") if years > 0.05 else label_text(date)


def _wild_spells(volatility: np.ndarray | None) -> list[list[int]]:
    if volatility is None:
        return []
    wild = np.concatenate([[False], volatility > _WILD * np.median(volatility), [False]])
    spells = np.flatnonzero(wild[1:] != wild[:-1]).reshape(-1, 2)
    return spells[np.argsort(spells[:, 0] - spells[:, 1])[:_MOST_KEPT]].tolist()


def _without_change(automatic: Result) -> str:
    if automatic.n_changes:
        return ""
    regime = automatic.estimates[0]
    if not regime.mean_reliable:
        return "The series cannot be told from a random walk."
    level = number(automatic.model.sample.in_data_units(regime.long_run_mean))
    if regime.reversion != REVERTS:
        return f"It scatters around {level}."
    return (
        f"It reverts to {level}, with a half-life of {half_life_of(automatic, regime.half_life)}."
    )
