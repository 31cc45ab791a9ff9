"""The bounded searches against recursions that skip nothing."""

import numpy as np
import pytest

from gou_core import progress
from gou_core.model.noise import RegimeNoise
from gou_core.search.costs import costs_between
from gou_core.search.neighbourhood import neighbourhood_search
from gou_core.search.penalised import penalised_search
from gou_core.search.problem import Problem
from gou_core.search.recursion import Recursion
from gou_core.search.table import CostTable
from tests.oracles import awkward_series, ou_path, seasons


def table_of(x, periods=(), own_variance=False):
    basis = seasons(len(x) - 1, periods).T
    floor = RegimeNoise.variance_floor if own_variance else 0.0
    return CostTable.build(np.array([*basis, x[0] - x[:-1], np.diff(x)]), len(basis), floor)


def random_case(seed, longest):
    random = np.random.default_rng(seed)
    n = int(random.integers(40, longest))
    periods = [(), (), (12.0,), (252.0,), (252.0, 126.0)][random.integers(5)]
    table = table_of(awkward_series(random, n), periods, own_variance=random.random() < 0.25)
    h = min(int(random.choice([0, 1, 5, 20, 70])) + 2 * len(periods) + 3, n // 2)
    return table, h, float(random.choice([0, 2, 6, 12, 25]))


def unpruned(table, h, penalty, before=None):
    """F(b), and the earliest best start, for every end b."""
    totals, starts = np.full(table.n + 1, np.inf), {}
    if before is None:
        before, totals[0] = totals, 0
    for end in range(h, table.n + 1):
        through = before[: end - h + 1] + costs_between(table.sums, end, 0, end - h)
        totals[end] = through.min() + penalty
        starts[end] = int(np.argmax(through <= through.min() + table.tie))
    return totals, starts


@pytest.mark.parametrize("batch", range(4))
def test_the_bounded_search_equals_the_unpruned_one(batch):
    for seed in range(batch * 600, (batch + 1) * 600):
        table, h, penalty = random_case(seed, 5000 if seed % 30 == 0 else 400)
        raised = table.favouring_fewer(penalty)
        totals, starts = unpruned(table, h, raised)
        points = [starts[table.n]]
        while points[0]:
            points.insert(0, starts[points[0]])
        assert penalised_search(table, h, penalty).points == tuple(points[1:]), seed
        bounded = Recursion(table, h, raised).totals[h : table.n + 1]
        assert np.allclose(bounded, totals[h:], rtol=0, atol=table.margin), seed


@pytest.mark.slow
def test_bounded_sns_equals_the_unpruned_one():
    for seed in range(500):
        table, h, _ = random_case(seed, 4000 if seed % 30 == 0 else 400)
        totals, layers = np.append(0, np.full(table.n, np.inf)), []
        for _ in range(min(6, table.n // h)):
            totals, starts = unpruned(table, h, 0.0, totals)
            layers.append(starts)
        expected = {}
        for changes in range(len(layers)):
            points = [table.n]
            for starts in layers[changes:0:-1]:
                points.insert(0, starts[points[0]])
            expected[changes] = tuple(points[:-1])
        assert neighbourhood_search(table, h, 5) == expected, seed


@pytest.mark.parametrize(("h", "penalty"), [(200, 11), (20, 20)])
def test_it_also_does_on_a_long_random_walk_where_bounds_grow_old(h, penalty):
    table = table_of(ou_path(20_000, h, 0.0))
    bounded = Recursion(table, h, float(penalty)).totals[h:20_001]
    assert np.allclose(bounded, unpruned(table, h, penalty)[0][h:], rtol=0, atol=table.margin)


def test_the_critical_penalty_is_the_largest_gain_per_change():
    for seed in range(150):
        table, h, _ = random_case(seed, 200)
        every_m = neighbourhood_search(table, h, table.n // h - 1)
        gains = [(table.total(()) - table.total(p)) / m for m, p in every_m.items() if m]
        for guess in (0.0, 7.0, 500.0):
            assert Problem(table, h).critical_penalty(guess) == pytest.approx(
                max(gains), abs=1e-6
            ), seed


def test_a_watcher_sees_progress_and_can_stop_a_search():
    table, seen = table_of(ou_path(30_000, 0)), []

    def stop_halfway(share):
        seen.append(share)
        if share > 0.3:
            raise InterruptedError

    with progress.listening(stop_halfway), pytest.raises(InterruptedError):
        neighbourhood_search(table, 100, 12)
    assert len(seen) > 2
    assert seen == sorted(seen)
    assert seen[-1] < 1
