"""How sure a change point's date is: its likelihood-ratio set (Siegmund 1988)."""

import math
from dataclasses import dataclass

import numpy as np

from gou_core.arrays import Floats, Points
from gou_core.inference.likelihood import Likelihood
from gou_core.search.table import CostTable

_CLEARLY_WILDER = 1.5  # in variance: a regime's noise against what the likelihood assumes


@dataclass(frozen=True, eq=False)
class Profile:
    """How well one change point fits at each date, with its neighbours held fixed.

    `gains`[i] is the rise in logℓ from a change at position `first` + i rather than none.
    """

    point: int
    first: int
    gains: Floats
    n: int
    # The best gains nearer than h to the start and to the end of the series, where no search looks.
    beyond: tuple[float, float]
    inflation: float  # how much more the gains vary than the likelihood assumes
    holds_point: bool = False  # whether the set is widened, if need be, to hold `point`

    @property
    def gain(self) -> float:
        return float(self.gains[self.point - self.first])

    def cutoff(self, confidence: float) -> float:
        """The lowest gain in the set: 2 logℓ within −2 ln(1 − √confidence) of the best."""
        cutoff = float(self.gains.max()) + self.inflation * math.log(1 - math.sqrt(confidence))
        return min(cutoff, self.gain) if self.holds_point else cutoff

    def open_ends(self, confidence: float) -> tuple[bool, bool]:
        """Whether the set reaches within h of the series' start, and of its end."""
        early, late = (gain >= self.cutoff(confidence) for gain in self.beyond)
        return early, late

    def pieces(self, confidence: float) -> list[tuple[int, int]]:
        """The first and last position of each unbroken run in the set. Open ends are 0 or n."""
        early, late = self.open_ends(confidence)
        inside = np.concatenate(
            [[False, early], self.gains >= self.cutoff(confidence), [late, False]]
        )
        edges = np.flatnonzero(inside[1:] != inside[:-1]) + self.first - 1
        firsts, lasts = edges[::2].tolist(), (edges[1::2] - 1).tolist()
        if early:
            firsts[0] = 0
        if late:
            lasts[-1] = self.n
        return list(zip(firsts, lasts, strict=True))


def flat_profile(point: int, n: int, gain: float, first: int, last: int) -> Profile:
    """A profile whose set is simply the dates from `first` to `last`, as for a known change."""
    return Profile(point, first, np.full(last + 1 - first, gain), n, (-math.inf, -math.inf), 1.0)


def profiles(likelihood: Likelihood, points: Points, min_length: int) -> list[Profile]:
    n, shortest = likelihood.design.n, likelihood.design.shortest_segment
    bounds, table = (0, *points, n), likelihood.table_for(points)
    found = []
    for start, point, end in zip(bounds, points, bounds[2:], strict=False):
        if point in likelihood.known:
            (gain,) = split_gains(likelihood, table, start, end, point, point)
            found.append(flat_profile(point, n, gain, point, point))
            continue
        # A user's own date may be closer to its neighbour than a search would allow.
        first, last = min(start + min_length, point), max(end - min_length, point)
        early = split_gains(likelihood, table, start, end, shortest, first - 1 if start == 0 else 0)
        late = split_gains(likelihood, table, start, end, last + 1, n - shortest if end == n else 0)
        beyond = (early.max(initial=-math.inf), late.max(initial=-math.inf))
        inflation = max(inflation_of(likelihood, *pair) for pair in ((start, point), (point, end)))
        gains = split_gains(likelihood, table, start, end, first, last)
        found.append(Profile(point, first, gains, n, beyond, inflation))
    return found


def split_gains(
    likelihood: Likelihood, table: CostTable, start: int, end: int, first: int, last: int
) -> Floats:
    """The rise in logℓ from cutting [start, end) at each of `first`..`last`."""
    saved = table.cost(start, end) - table.split_costs(start, end, first, last)
    return saved * likelihood.deviance_per_cost / 2


def inflation_of(likelihood: Likelihood, start: int, end: int) -> float:
    """By what factor gains in this segment vary more than the likelihood assumes; at least 1."""
    segment = likelihood.segment(start, end)
    ratio = (segment.own_sigma(likelihood.design.dt) / (likelihood.sigma_of(segment) or 1)) ** 2
    return (ratio if ratio > _CLEARLY_WILDER else 1.0) * likelihood.design.error_factor**2
