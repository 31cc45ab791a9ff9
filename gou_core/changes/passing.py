"""What passes by itself, and so is no change: spells and shocks."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gou_core.changes.event import SPELL, Event
from gou_core.changes.inference import volatility
from gou_core.changes.result import Result
from gou_core.changes.sampling import bad_in
from gou_core.model.scale import find_shocks, robust_variances


def spells(result: Result) -> list[Event]:
    """The calm and wild spells within each regime, with a step's usual σ and their own."""
    noise, found = result.model.noise_under(result.change_points), []
    points, sample = result.change_points, result.model.sample
    for start, end in pairwise((0, *points, len(noise))):
        for first, last, ratio in volatility.spells(noise[start:end]):
            first, last = start + first, start + last
            unit = float(sample.series.iloc[first]) if sample.log else 1.0
            own = unit * volatility.robust_sigma(noise[first:last])
            spell = Event(first, SPELL, first=first + 1, last=last)
            found += [spell._replace(values=(own / ratio, own))] if ratio else []
    return found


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
