"""The evidence for each change point, what changed at it, and the shocks that are no change."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gou_core.changes.difference import Difference, difference
from gou_core.changes.inference import volatility
from gou_core.changes.inference.volatility import Spell
from gou_core.changes.result import Result, method_of
from gou_core.changes.sampling import bad_in
from gou_core.changes.story import Finding
from gou_core.model.scale import find_shocks, robust_variances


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


class Shock(NamedTuple):
    position: int
    size: float  # in local σ
    kind: str


def shocks(result: Result) -> list[Shock]:
    """The bad values, whether or not they were kept, and the other large steps."""
    design, noise = result.model.likelihood.design, result.model.noise_under(result.change_points)
    sample, variances = result.model.sample, robust_variances(noise, design.moved)
    sizes = bad_in(np.nan_to_num(sample.series.to_numpy()), sample.log)
    bad = sizes if result.settings.keep_bad_values else sample.left_out
    found = [Shock(int(at), float(sizes.get(at, np.nan)), "bad tick") for at in bad]
    touched = {at for each in found for at in (each.position, each.position + 1)}
    return sorted(
        found
        + [
            Shock(int(row) + 1, float(size), "spike" if is_spike else "jump")
            for row, size, is_spike in zip(
                *find_shocks(noise, variances, design.increments), strict=True
            )
            if row + 1 not in touched
        ]
    )
