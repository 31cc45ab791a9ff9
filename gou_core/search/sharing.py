"""The search when regimes share coefficients, so that the costs of segments no longer add up.

At given shared values they do, and the usual searches apply. Searching and refitting take turns
from several starts (Bai and Perron 1998). With one shared coefficient, branch and bound over its
whole range then makes the optimum exact. `docs/method.md` derives the bounds.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Points
from gou_core.model.pooled import Pooled, PooledFit
from gou_core.search.penalised import Optimum
from gou_core.search.problem import Problem, TableSearch
from gou_core.search.table import CostTable

# In standard errors: by how much further starts differ from the best shared values so far.
_NUDGES, _MORE_NUDGES = (-2, 2), (-8, -4, -1, 1, 4, 8)
_CLOSE = 1e-5  # in −2 logℓ: a partition that is better by less than this may be missed
_NARROWEST = 1e-9  # of an interval, as a share of the whole range


@dataclass(frozen=True, eq=False, kw_only=True)
class SharedProblem(Problem):
    """A problem with shared coefficients. Its `table` has none shared, and sets the units."""

    pooled: Pooled
    exact: bool  # without it, the search stops after a few starts

    has_slow_curve = True

    def table_for(self, points: Points) -> CostTable:
        return self.table_at(self.pooled.fit(points).values)

    def table_at(self, values: Floats) -> CostTable:
        """The costs of segments when the shared values are held."""
        free, columns = self.table, self.pooled.mixing(values) @ self.pooled.stacked
        return CostTable.build(
            columns, 0, free.sums.variance_floor, free.resolved_length, free.unit
        )

    def optima(self, search: TableSearch, penalty: float) -> list[Optimum]:
        contest = _Contest(self, search, penalty)
        with progress.stage(0.0, 0.0):
            unshared = search(self.table)
            for points in dict.fromkeys([self.known, *(each.points for each in unshared)]):
                contest.alternate(self.pooled.fit(points).values)
            contest.nudge(_NUDGES)
            is_bounded = (
                self.pooled.design.columns.shared_count == 1 and not self.table.sums.variance_floor
            )
            if self.exact and not is_bounded:
                contest.nudge(_MORE_NUDGES)
            elif self.exact:
                # Sharing cannot lower a cost, but under a penalty it can change m.
                lowest = [self.lowest_cost(self.table)] if penalty else [u.cost for u in unshared]
                line = _level_line(self, np.array(lowest)) if self.pooled.tied else _line(self)
                _branch_and_bound(contest, line)
        return [Optimum(best.points, best.cost) for best in contest.best]

    def lowest_cost(self, table: CostTable) -> float:
        """The lowest cost of any partition that h allows, however many changes it has."""
        return Problem(table, self.min_length, self.known).penalised(0.0).cost


class _Entry(NamedTuple):
    score: float
    points: Points
    cost: float
    fit: PooledFit


class _Contest:
    """For each answer of a search, the best partition that any shared values have given."""

    def __init__(self, problem: SharedProblem, search: TableSearch, penalty: float) -> None:
        self.problem, self.search = problem, search
        self.penalty = problem.table.favouring_fewer(penalty)
        self.best: list[_Entry] = []
        self._seen: dict[Points, _Entry] = {}
        self._followed: set[Points] = set()

    def alternate(self, values: Floats, slack: float = math.inf) -> Floats:
        """Search and refit while that leads somewhere better. Returns the scores at `values`.

        A partition that trails the best one by more than `slack` is not worth refitting.
        """
        found = self.search(self.problem.table_at(values))
        scores = [each.cost + self.penalty * len(each.points) for each in found]
        self.best = self.best or [self._refitted(each, values) for each in found]
        for k, (each, score) in enumerate(zip(found, scores, strict=True)):
            if score < self.best[k].score + slack:
                self.best[k] = min(
                    self.best[k], self._refitted(each, values), key=attrgetter("score")
                )
        for entry in self.best:
            if entry.points not in self._followed:
                self._followed.add(entry.points)
                self.alternate(entry.fit.values, slack)
        return np.array(scores)

    def nudge(self, nudges: tuple[int, ...]) -> None:
        """Start again from around the best values: alternation alone sticks too easily."""
        tried: set[Points] = set()
        while fresh := [entry for entry in self.best if entry.points not in tried]:
            tried.add(fresh[0].points)
            fit = fresh[0].fit
            sizes, directions = np.linalg.eigh(fit.information / self.problem.table.unit)
            for size, direction in zip(sizes, directions.T, strict=True):
                for nudge in nudges if size > 1e-10 * sizes[-1] else ():
                    self.alternate(fit.values + nudge * direction / math.sqrt(size))

    def _refitted(self, found: Optimum, values: Floats) -> _Entry:
        problem, points = self.problem, found.points
        old = self._seen.get(points)
        if old is None or found.cost < old.cost - _CLOSE:
            fit = problem.pooled.fit(points, values)
            cost = float(fit.sse.sum()) / problem.table.unit
            if problem.table.sums.variance_floor:
                cost = problem.table_at(fit.values).total(points)
            self._seen[points] = _Entry(cost + self.penalty * len(points), points, cost, fit)
        return self._seen[points]


class _Line(NamedTuple):
    """The values of one shared coefficient, laid out along a number t.

    If the optimum lies at t* within an interval, the best score at any t in it is at most the
    optimum's plus `curvature`(interval) × (t − t*)².
    """

    ends: list[float]  # of the first intervals, which cover every t that could be optimal
    values: Callable[[float], Floats]
    curvature: Callable[[float, float], Floats | float]


def _branch_and_bound(contest: _Contest, line: _Line) -> None:
    """Halve every interval of t that could still hold a better partition, until none can."""
    scores = {t: contest.alternate(line.values(t)) for t in line.ends}
    narrowest = _NARROWEST * min(line.ends[-1] - line.ends[0], 1.0)

    def hope(low: float, high: float) -> float:
        """By how much an optimum in the interval could beat the best one so far."""
        depth = line.curvature(low, high) * (high - low) ** 2 + 1e-300
        crossing = np.clip(0.5 + (scores[low] - scores[high]) / (2 * depth), 0, 1)
        floor = np.maximum(
            scores[low] - depth * crossing**2, scores[high] - depth * (1 - crossing) ** 2
        )
        return float(np.max([entry.score for entry in contest.best] - floor))

    waiting = [(-math.inf, low, high) for low, high in pairwise(line.ends)]
    while waiting:
        _, low, high = heapq.heappop(waiting)
        if (gap := hope(low, high)) > _CLOSE and high - low > narrowest:
            middle = (low + high) / 2
            scores[middle] = contest.alternate(line.values(middle), slack=0.0)
            heapq.heappush(waiting, (-gap, low, middle))
            heapq.heappush(waiting, (-gap, middle, high))


def _line(problem: SharedProblem) -> _Line:
    """t is a shared column's coefficient. Each partition's cost is a parabola in it."""
    pooled, free = problem.pooled, problem.table
    whole = pooled.fit(problem.known)
    steepest = float(whole.information[0, 0]) / free.unit + 1e-300
    # No parabola is flatter than the best fit of the shared column itself allows.
    of_column = CostTable.build(pooled.stacked[[*pooled.own, *pooled.shared]], 0, unit=free.unit)
    flattest = max(problem.lowest_cost(of_column), 1e-10 * steepest)
    reach = math.sqrt(float(whole.sse.sum()) / free.unit / flattest)
    ends = [-reach, 0.0, reach]
    return _Line(ends, lambda t: whole.values + t, lambda _low, _high: steepest)


def _level_line(problem: SharedProblem, lowest_costs: Floats) -> _Line:
    """t is the angle between the constant and α's column, so that it covers infinite levels too."""
    pooled, free, length = problem.pooled, problem.table, problem.min_length
    others = [place for place in pooled.own if place not in pooled.tied]
    columns = pooled.stacked[[*others, *pooled.tied]]
    sums = np.cumsum(np.pad(columns[:, None] * columns, [(0, 0), (0, 0), (1, 0)]), axis=2).T
    # The cross-products over every window of h steps, and over each shorter known regime.
    bounds = pairwise((0, *problem.known, free.n))
    short = [sums[[end]] - sums[[start]] for start, end in bounds if end - start < length]
    windows, count = np.concatenate([sums[length:] - sums[:-length], *short]), len(others)
    cross, sizes = windows[:, :count, count:], np.trace(windows[:, count:, count:], 0, 1, 2)
    own = windows[:, count:, count:] - cross.mT @ np.linalg.pinv(windows[:, :count, :count]) @ cross
    # In each window, the squared size of the column at the angle t is a sinusoid in 2t.
    middle = (own[:, 0, 0] + own[:, 1, 1]) / 2
    wave = (own[:, 0, 0] - own[:, 1, 1]) / 2 + 1j * own[:, 0, 1]
    amplitude, trough = np.abs(wave), np.angle(-wave) / 2 % np.pi
    squares = float(pooled.stacked[-1] @ pooled.stacked[-1]) / free.unit
    most_gained = squares - lowest_costs

    def curvature(low: float, high: float) -> Floats:
        at_ends = np.minimum(*((wave * np.exp(-2j * t)).real for t in (low, high)))
        smallest = middle + np.where((low <= trough) & (trough <= high), -amplitude, at_ends)
        widening = (math.tan(high - low) / (high - low)) ** 2
        return (
            2 * most_gained * widening * float(np.max(sizes / (smallest.clip(0) + 1e-14 * sizes)))
        )

    ends = np.linspace(0, np.pi, 9).tolist()
    return _Line(ends, lambda t: np.array([math.cos(t), math.sin(t)]), curvature)
