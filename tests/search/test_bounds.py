"""The bounded searches against recursions that skip nothing."""

import numpy as np
import pytest

import gou_core as gou
from gou_core import progress
from gou_core.search import searcher
from gou_core.search.costs import costs_between
from gou_core.search.neighbourhood import neighbourhood_search
from gou_core.search.path import bounded_neighbourhood_search, critical_penalty, penalty_path
from gou_core.search.penalised import penalised_search
from gou_core.search.table import CostTable
from tests.oracles import awkward_series, ou_path, seasons


def table_of(x, periods=(), own_variance=False):
    basis = seasons(len(x) - 1, periods).T
    return CostTable.build(np.array([*basis, x[0] - x[:-1], np.diff(x)]), own_variance)


def random_case(seed, longest):
    random = np.random.default_rng(seed)
    n = int(random.integers(40, longest))
    periods = [(), (), (12.0,), (252.0,), (252.0, 126.0)][random.integers(5)]
    table = table_of(awkward_series(random, n), periods, own_variance=random.random() < 0.25)
    h = min(int(random.choice([0, 1, 5, 20, 70])) + 2 * len(periods) + 3, n // 2)
    return table, h, float(random.choice([0, 2, 6, 12, 25]))


def unpruned(table, h, penalty):
    totals, previous = np.full(table.n + 1, np.inf), {}
    totals[0] = 0
    for end in range(h, table.n + 1):
        through = totals[: end - h + 1] + costs_between(table.sums, end, 0, end - h)
        totals[end] = through.min() + table.favouring_fewer(penalty)
        previous[end] = int(np.argmax(through <= through.min() + table.tie))
    points = [previous[table.n]]
    while points[0]:
        points.insert(0, previous[points[0]])
    return tuple(points[1:]), totals


@pytest.mark.parametrize("batch", range(4))
def test_the_bounded_search_equals_the_unpruned_one(batch):
    for seed in range(batch * 600, (batch + 1) * 600):
        table, h, penalty = random_case(seed, 3000 if seed % 40 == 0 else 330)
        points, totals = unpruned(table, h, penalty)
        found = penalised_search(table, h, penalty)
        assert found.points == points, seed
        assert np.allclose(found.totals[h:], totals[h:], rtol=0, atol=table.margin), seed


def test_bounded_sns_and_the_penalty_path_equal_full_sns():
    off_the_path = 0
    for seed in range(250):
        table, h, _ = random_case(seed, 500)
        full = neighbourhood_search(table, h, 6)
        path = penalty_path(table, h, 6)
        assert path == {m: full[m] for m in path}, seed
        off_the_path += len(full) - len(path)
        for changes in full:
            assert bounded_neighbourhood_search(table, h, changes) == full[changes], seed
        for penalty in (1.0, 4.0, 9.0, 20.0):
            chosen = len(penalised_search(table, h, penalty).points)
            assert chosen > 6 or chosen in path, seed
    assert off_the_path > 100


def test_the_critical_penalty_is_the_largest_gain_per_change():
    for seed in range(150):
        table, h, _ = random_case(seed, 200)
        every_m = neighbourhood_search(table, h, table.n // h - 1)
        gains = [(table.total(()) - table.total(p)) / m for m, p in every_m.items() if m]
        assert critical_penalty(table, h) == pytest.approx(max(gains), abs=1e-6), seed


@pytest.mark.parametrize(("seed", "cap"), [(0, 10), (1, 3), (2, 1), (3, 4), (4, 5)])
def test_a_long_series_gets_the_same_answers_from_the_penalty_path(monkeypatch, seed, cap):
    x = ou_path(1500, seed, 0.2, (0, 5, 0, 0, 6, 0, 5, 0))
    full = gou.detect(x, min_length=30, max_changes=cap)
    expected = {m: full.at(m).change_points for m in range(cap + 1)}
    curve = full.criterion
    monkeypatch.setattr(searcher, "LONGEST_FULL_SEARCH", 1000)
    long = gou.detect(x, min_length=30, max_changes=cap)
    assert not long.criterion_is_complete
    assert long.change_points == full.change_points
    assert long.criterion.equals(curve.loc[long.criterion.index])
    assert {m: long.at(m).change_points for m in expected} == expected


def test_a_watcher_sees_progress_and_can_stop_a_search():
    table, seen = table_of(ou_path(30_000, 0)), []

    def stop_halfway(share):
        seen.append(share)
        if share > 0.3:
            raise InterruptedError

    with progress.watching(stop_halfway), pytest.raises(InterruptedError):
        neighbourhood_search(table, 100, 3)
    assert len(seen) > 2
    assert seen == sorted(seen)
    assert seen[-1] < 1
