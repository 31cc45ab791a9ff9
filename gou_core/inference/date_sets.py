"""How sure a change point's date is: its likelihood profile, with its neighbours held fixed."""

import math
from dataclasses import dataclass

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.inference.likelihood import Likelihood


@dataclass(frozen=True, eq=False)
class Profile:
    """`gains`[i] is the rise in logℓ from a change at `first` + i rather than none."""

    point: int
    first: int
    gains: Floats

    @property
    def gain(self) -> float:
        return float(self.gains[self.point - self.first])

    def cutoff(self, confidence: float) -> float:
        """The lowest gain in the set: 2 logℓ within −2 ln(1 − √confidence) of the best."""
        return float(self.gains.max()) + math.log(1 - math.sqrt(confidence))

    def pieces(self, confidence: float) -> list[tuple[int, int]]:
        """The first and last position of each unbroken run in the likelihood-ratio set."""
        inside = np.concatenate([[False], self.gains >= self.cutoff(confidence), [False]])
        edges = np.flatnonzero(inside[1:] != inside[:-1]) + self.first
        return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def profiles(likelihood: Likelihood, points: Points, min_length: int) -> list[Profile]:
    table = likelihood.table
    bounds = (0, *points, table.n)
    found = []
    for start, point, end in zip(bounds, points, bounds[2:], strict=False):
        # A user's own date may be closer to its neighbour than a search would allow.
        first, last = min(start + min_length, point), max(end - min_length, point)
        saved = table.cost(start, end) - table.split_costs(start, end, first, last)
        found.append(Profile(point, first, saved * likelihood.deviance_per_cost / 2))
    return found
