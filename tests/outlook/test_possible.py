"""Futures take only values that the series can, and recurring jumps recur."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gou_core as gou
from benchmarks import outlook as benchmark
from benchmarks.honesty import series

RANDOM = np.random.default_rng(0)
NOISE = series.reverting(RANDOM, 499, 0.1)
BOUNDED = {
    "rainfall": (RANDOM.gamma(0.6, 8, 900).round(1) * (RANDOM.random(900) < 0.3), "floor of 0"),
    "counts": (RANDOM.poisson(3, 300), "floor of 0"),
    "a rate that touches 0": (np.maximum(1 + NOISE / 2, 0), "floor of 0"),
    "a share at 100": (np.minimum(97 + NOISE, 100), "cap of 100"),
    "a share near 100": (100 / (1 + np.exp(-np.linspace(-1, 4, 500) - NOISE / 40)), "cap of 100"),
}


@pytest.mark.parametrize("name", BOUNDED)
def test_futures_keep_to_an_evident_bound_which_the_words_name(name):
    x, bound = BOUNDED[name]
    ahead = gou.outlook(x, 100)
    paths = ahead.paths.to_numpy()
    assert paths.min() >= 0 if "floor" in bound else paths.max() <= 100
    assert bound in ahead.summary()
    assert (paths % 1).any() == (name != "counts")


def test_a_spread_that_only_stayed_positive_may_cross_0():
    assert gou.outlook(NOISE - NOISE.min() + 0.1, 200).paths.min(axis=None) < 0


def test_a_given_floor_or_cap_overrides_the_history_s():
    x = BOUNDED["a rate that touches 0"][0]
    assert gou.outlook(x, floor=None).paths.min(axis=None) < 0
    paths = gou.detect(x, floor=-0.5, cap=x[-1] + 1).outlook().paths
    assert (paths.min(axis=None) < 0, paths.max(axis=None)) == (True, pytest.approx(x[-1] + 1))
    with pytest.raises(gou.InputError, match="cannot be its floor"):
        gou.outlook(x, floor=50)


def test_a_policy_rate_stands_still_or_steps():
    rate = np.repeat([1, 1.25, 1.5, 1.75, 1.5, 1.25], [200, 60, 60, 200, 60, 400])
    ends = gou.outlook(rate, 60).paths.iloc[-1]
    assert not (ends % 0.25).any()
    assert 0.7 < np.mean(ends == 1.25) < 0.97


def test_jumps_that_recurred_recur_and_a_single_one_does_not():
    def width(levels):
        x = np.repeat(levels, 600 // len(levels)) + NOISE[np.arange(600) % 500] / 500
        end = gou.outlook(x, 100).ranges.iloc[-1]
        return end["upper_95"] - end["lower_95"]

    assert width([1, 2]) < 0.1 < 1 < width([1, 2, 3, 4, 5, 6])


def test_real_prices_and_rates(reference_data):
    brent = gou.read_series(reference_data / "files/fred_new_DCOILBRENTEU.csv")[:"2020-03-31"]
    assert gou.outlook(brent).paths.min(axis=None) > 0
    rate = gou.read_series(reference_data / "corpus/ecb_data.csv")
    assert gou.outlook(rate[:"2023-03-01"]).ranges["upper_95"].iloc[-1] > rate["2023-08-31"]
    assert benchmark.held_on_stepped_rates(reference_data / "corpus") >= 0.85


AWKWARD = {
    "rounded": lambda random, n: (5 + random.normal(size=n).cumsum() * 0.05).round(1),
    "flickering": lambda random, n: (random.normal(size=n) * 0.05).round(1),
    "flat": lambda random, n: np.append(np.ones(n), [2.0] * random.integers(1, 3)),
    "straight": lambda random, n: 3 + random.normal() * np.arange(n),
    "steep": lambda random, n: random.uniform(0.5, 2) ** np.arange(n),
}


@settings(max_examples=60)
@given(st.sampled_from(list(AWKWARD)), st.integers(30, 110), st.integers(0, 10**6))
def test_awkward_series_get_finite_ranges_or_a_refusal(kind, n, seed):
    x = AWKWARD[kind](np.random.default_rng(seed), n)
    try:
        ahead, summary = gou.outlook(x), gou.detect(x).summary()
    except gou.InputError as error:
        assert error.setting in ("data", "volatility", "sigma")  # noqa: PT017
        return
    assert np.isfinite(ahead.ranges).all(axis=None)
    assert "– to –" not in summary + ahead.summary()


def test_steady_growth_goes_on():
    assert gou.outlook(1.05 ** np.arange(100), 10).ranges.iloc[-1].tolist() == pytest.approx(
        [1.05**109] * 7, rel=1e-4
    )


def test_the_horizon_counts_in_the_recent_step():
    daily = pd.Series(50 + NOISE[np.arange(2000) % 500], pd.bdate_range("2005", periods=2000))
    monthly = daily.resample("MS").first()
    for x, steps in (
        (pd.concat([daily[:"2010-09"], monthly["2010-10":]]), 6),
        (pd.concat([monthly[:"2011-12"], daily["2012":]]), 131),
    ):
        assert len(gou.outlook(x, until="6 months").ranges) - 1 == pytest.approx(steps, rel=0.01)
    yearly = pd.Series(NOISE[:100], range(1871, 1971))
    assert gou.outlook(yearly, until="5 years").ranges.index[-1] == 1975


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("six months", "6 months"),
        ("6m", "6 months"),
        ("2 quarters", "6 months"),
        ("half a year", "6 months"),
        ("1 yr", "12 months"),
        ("30 minutes", "6 steps"),
        ("2h", "24 steps"),
        ("1,000 steps", "1000 steps"),
    ],
)
def test_lengths_as_people_type_them(typed, plain):
    step = "MS" if "months" in plain else "5min"
    x = pd.Series(NOISE, pd.date_range("1980", periods=500, freq=step))
    assert gou.outlook(x, until=typed).ranges.equals(gou.outlook(x, until=plain).ranges)
