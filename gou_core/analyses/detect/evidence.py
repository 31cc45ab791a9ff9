"""The evidence for each change point, what changed at it, and the shocks that are no change."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gou_core.analyses.detect.difference import Difference, difference
from gou_core.analyses.detect.result import Result, method_of
from gou_core.analyses.detect.story import Finding
from gou_core.inference import volatility
from gou_core.inference.volatility import Spell
from gou_core.model.scale import Shocks, end_ticks, find_shocks, robust_variances


@dataclass(frozen=True)
class Evidence:
    point: int
    p_value: float  # NaN for a known change
    firm: bool
    difference: Difference
    borderline: bool  # whether another seed could reverse `firm`

    @classmethod
    def of(cls, result: Result, found: Finding) -> "Evidence":
        level, what = result.settings.level, difference(result, found)
        is_firm = not found.p_value > level
        return cls(found.point, found.p_value, is_firm, what, found.is_borderline(level))


def evidence(result: Result) -> list[Evidence]:
    return [Evidence.of(result, found) for found in method_of(result).findings()]


def spells(result: Result) -> list[Spell]:
    """The calm and wild spells."""
    noise = result.model.noise_under(result.change_points)
    return [
        Spell(start + first, start + last, ratio)
        for start, end in pairwise((0, *method_of(result).steady_between, len(noise)))
        for first, last, ratio in volatility.spells(noise[start:end])
    ]


def goes_on(result: Result, spell: Spell) -> bool:
    """Whether a spell ends only because a change made its size, or a farther one, the usual."""
    if spell.end not in result.change_points:
        return False
    noise = result.model.noise_under(result.change_points)
    during = volatility.robust_sigma(noise[spell.start : spell.end])
    after = volatility.robust_sigma(noise[spell.end : 2 * spell.end - spell.start])
    halfway = during / spell.ratio**0.5 if spell.ratio else 0.0
    return (after > halfway) == (spell.ratio > 1)


def shocks(result: Result) -> Shocks:
    """The large steps and bad ticks. A row is the step before its value: −1 for the first value."""
    design, noise = result.model.likelihood.design, result.model.noise_under(result.change_points)
    found = find_shocks(noise, robust_variances(noise, design.moved), design.increments)
    ticks = end_ticks(result.model.sample.x)
    # Without robust weights, the step from the first value or to the last is among those found.
    is_kept = ~np.isin(found.rows, ticks.rows.clip(0))
    joined = [np.append(own[is_kept], more) for own, more in zip(found, ticks, strict=True)]
    return Shocks(*(column[joined[0].argsort()] for column in joined))
