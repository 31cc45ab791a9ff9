"""Shared coefficients, regressors and known dates against every partition of a short series."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

import gou_core as gou
from tests.oracles import DT, awkward_series, ou_path

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

N, H = 30, 7


def partitions(known=()):
    """Known points may lie closer than h to an end or to each other, and no other point may."""
    for m in range(4):
        for points in itertools.combinations(range(3, N - 2), m):
            ends = itertools.pairwise((0, *points, N))
            fixed = {0, N, *known}
            if set(known) <= set(points) and all(b - a >= H or {a, b} <= fixed for a, b in ends):
                yield points


def by_regime(columns, points):
    regime = np.searchsorted(points, np.arange(N), "right")
    return [column * (regime == k) for k in range(len(points) + 1) for column in columns]


def linear_sse(x, own, shared, points):
    design, y = np.column_stack([*by_regime(own, points), *shared]), np.diff(x)
    return np.sum((y - design @ np.linalg.lstsq(design, y, rcond=1e-10)[0]) ** 2)


def speed_sse(x, points):
    """Over a fine grid of levels, out to infinity, and then within the best few cells."""
    y, starts = np.diff(x), [0, *points]

    def sse(angles):
        gaps = x.mean() + x.std() * np.tan(np.atleast_1d(angles))[:, None] - x[:-1]
        products, squares = (np.add.reduceat(each, starts, axis=1) for each in (gaps * y, gaps**2))
        return y @ y - np.sum(products**2 / squares, axis=1)

    grid = np.linspace(-np.pi / 2, np.pi / 2, 1501)[1:-1]
    step, coarse = grid[1] - grid[0], sse(grid)
    around = grid[coarse.argmin()] + step * np.array([-1, 1])
    found = minimize_scalar(lambda t: sse(t)[0], bounds=around, options={"xatol": 1e-12})
    return min(found.fun, coarse.min())


def drawn(seed):
    random = np.random.default_rng([24, seed])
    z = random.standard_normal((2, N + 1))
    z[1] = z[1].cumsum()
    x = ou_path(N, seed, random.choice([0.0, 0.1, 0.6]), random.normal(0, 3, random.integers(1, 4)))
    return x + random.choice([0, 1]) * z[0], z


ONES = np.ones(N)
# By model: the keywords of `detect`, the SSE of a partition, and how many coefficients change.
MODELS = {
    "level": lambda x, z: ({"changing": "level"}, lambda p: linear_sse(x, [ONES], [x[:-1]], p), 1),
    "speed": lambda x, z: ({"changing": "speed"}, lambda p: speed_sse(x, p), 1),
    "regressors": lambda x, z: (
        {"regressors": z.T},
        lambda p: linear_sse(x, [ONES, x[:-1], *z[:, 1:]], [], p),
        4,
    ),
    "one shared regressor": lambda x, z: (
        {"shared_regressors": z[1]},
        lambda p: linear_sse(x, [ONES, x[:-1]], [z[1, 1:]], p),
        2,
    ),
    "level and a changing regressor": lambda x, z: (
        {"changing": "level", "regressors": z[0]},
        lambda p: linear_sse(x, [ONES, z[0, 1:]], [x[:-1]], p),
        2,
    ),
    "all": lambda x, z: ({}, lambda p: linear_sse(x, [ONES, x[:-1]], [], p), 2),
    "several shared": lambda x, z: (
        {"changing": "level", "shared_regressors": z.T},
        lambda p: linear_sse(x, [ONES], [x[:-1], *z[:, 1:]], p),
        1,
    ),
}


def misses(model, seed, known=(), x=None):
    """For each search of one series, whether its score is worse than brute force's."""
    own, z = drawn(seed)
    x = own if x is None else x
    keywords, sse, count = MODELS[model](x, z)
    keywords |= {"min_length": H, "sigma": DT**-0.5, "known_dates": known or None}
    table = {points: sse(points) for points in partitions(known)}
    for m in range(max(len(known), 1), 3):
        best = min(value for points, value in table.items() if len(points) == m)
        fit = gou.detect(x, n_changes=m, **keywords)
        assert fit.sse == pytest.approx(table[fit.change_points], rel=1e-6)
        yield table[fit.change_points] > best + 1e-6
    scores = {points: value + len(points) * count * 3.0 for points, value in table.items()}
    for method in ("sns", "pelt"):
        found = gou.detect(x, penalty=3.0, method=method, **keywords).change_points
        yield scores[found] > min(scores.values()) + 1e-6


@pytest.mark.parametrize(
    "model", [name for name in MODELS if name not in ("all", "several shared")]
)
def test_the_search_equals_brute_force(model):
    assert [seed for seed in range(12) if any(misses(model, seed))] == []


@pytest.mark.parametrize("model", ["all", "level", "speed"])
@pytest.mark.parametrize("known", [(14,), (4,), (12, 16)])
def test_known_dates_are_kept_and_the_rest_equals_brute_force(model, known):
    assert [seed for seed in range(4) if any(misses(model, seed, known))] == []


def test_the_level_alone_equals_brute_force_on_flat_and_rounded_series():
    for seed in range(12):
        x = awkward_series(np.random.default_rng(seed), N)
        assert not any(misses("level", seed, x=x)), seed


def test_several_shared_coefficients_nearly_always_equal_brute_force():
    assert np.mean([miss for seed in range(30) for miss in misses("several shared", seed)]) <= 0.01


@pytest.mark.slow
def test_branch_and_bound_finds_what_taking_turns_misses():
    """Otherwise the tests above could not tell whether it works."""
    gains = []
    for changing, seed in itertools.product(["level", "speed"], range(60)):
        likelihood = gou.detect(drawn(seed)[0], changing=changing, n_changes=0).model.likelihood
        exact, quick = (likelihood.problem(5, each).curve(3) for each in (True, False))
        gains += [other.cost - best.cost for best, other in zip(exact, quick, strict=True)]
    assert min(gains) > -1e-5
    assert max(gains) > 0.01


def test_shared_estimates_and_errors_are_those_of_one_regression_with_dummies():
    import statsmodels.api as sm

    x, z = drawn(3)
    table = pd.DataFrame({"own": z[0], "common": z[1]})
    keywords = {"regressors": table["own"], "shared_regressors": table[["common"]], "dt": 1}
    found = gou.fit_at(x, [15], changing="level", sigma=1.0, **keywords).coefficients()
    design = np.column_stack([*by_regime([ONES, z[0, 1:]], [15]), -x[:-1], z[1, 1:]])
    ols = sm.OLS(np.diff(x), design).fit()
    order = [0, 4, 1, 5, 2, 4, 3, 5]
    assert found.index.get_level_values(1).tolist() == ["mu", "alpha", "own", "common"] * 2
    assert found["estimate"].tolist() == pytest.approx(ols.params[order])
    assert found["error"].tolist() == pytest.approx(ols.bse[order] / ols.scale**0.5)
    assert found["shared"].tolist() == [False, True] * 4


def test_a_shared_level_and_its_errors_are_those_of_nonlinear_least_squares():
    from scipy.optimize import curve_fit

    x = np.append(ou_path(200, 1, 0.05, [50.0]), ou_path(200, 2, 0.5, [50.0]))
    later = np.arange(len(x) - 1) >= 200
    estimates, covariance = curve_fit(
        lambda x, slow, fast, level: np.where(later, fast, slow) * (level - x),
        x[:-1],
        np.diff(x),
        [0.1, 0.1, 49],
        absolute_sigma=True,
        ftol=1e-14,
    )
    fit = gou.fit_at(x, [200], changing="speed", sigma=1.0, dt=1)
    found = fit.coefficients().loc[[(0, "alpha"), (1, "alpha"), (1, "level")]]
    assert found["estimate"].tolist() == pytest.approx(estimates, rel=1e-5)
    assert found["error"].tolist() == pytest.approx(np.diag(covariance) ** 0.5, rel=1e-4)
    assert fit.regimes["long_run_mean"].tolist() == pytest.approx([estimates[2]] * 2)
