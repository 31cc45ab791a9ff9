"""Horizons on each kind of calendar, odd series, and what is refused."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty.series import reverting

pytestmark = pytest.mark.filterwarnings("error")

X = 100 + reverting(np.random.default_rng(0), 1199, 0.1)


def on(frequency, **more):
    return pd.Series(X, pd.date_range(end="2024-03-01", periods=len(X), freq=frequency, **more))


@pytest.mark.parametrize(
    ("series", "until", "last"),
    [
        (on("B"), None, "2024-08-30"),
        (on("W-FRI"), None, "2024-08-30"),
        (on("MS"), None, "2025-03-01"),
        (on("h"), None, "2024-03-08"),
        (on("min"), None, "2024-03-01 03:59"),
        (on("B")[-101:], None, "2024-03-29"),
        (on("B"), "2024-06", "2024-06-28"),
        (on("B"), pd.Timestamp("2024-03-10"), "2024-03-08"),
        (on("B"), "2 weeks", "2024-03-15"),
        (on("MS"), "18 Months", "2025-09-01"),
        (on("MS").to_period(), 2025, "2025-12-01"),
        (on("h", tz="Asia/Tokyo"), "2024-03-02", pd.Timestamp("2024-03-02 23:00", tz="Asia/Tokyo")),
        (X, None, 1199 + 126),
        (X, 1300, 1300),
        (X, "7 steps", 1206),
    ],
)
def test_the_horizon_is_on_the_series_own_calendar(series, until, last):
    ahead = gou.outlook(series, until=until)
    assert ahead.ranges.index[-1] == (pd.Timestamp(last) if isinstance(last, str) else last)
    assert ahead.ranges.index.equals(ahead.paths.index)
    assert (ahead.ranges.iloc[0] == X[-1]).all()
    assert json.dumps(ahead.to_dict(record=True), allow_nan=False)
    assert ahead.plot().data
    assert ahead.plot(record=True).data


def test_every_answer_is_read_from_the_same_seeded_paths():
    ahead = gou.outlook(on("B"), 20, seed=3)
    paths = ahead.paths
    assert paths.equals(gou.outlook(on("B"), 20, seed=3).paths)
    assert not paths.equals(gou.outlook(on("B"), 20).paths)
    assert list(ahead.ranges) == list(gou.detect(on("B")).forecast(20))
    assert np.allclose(ahead.ranges["upper_80"], paths.quantile(0.9, axis=1), atol=0.03)
    assert ahead.chance(above=102) == (paths.iloc[-1] > 102).mean()
    assert ahead.chance(above=104, touch=True) == (paths.max() >= 104).mean()
    paths.iloc[:] = 0.0
    assert ahead.chance(above=50) > 0.99


def test_nothing_is_impossible_or_certain():
    ahead = gou.outlook(X)
    assert 0 < ahead.chance(above=1e6) < 0.001
    assert 0.999 < ahead.chance(below=1e6) < 1
    assert ahead.time_to(1e6)[1:] == (None,) * 4


def test_other_units_and_a_spread_give_the_same_futures():
    own, leg = gou.outlook(on("B"), log=False).ranges, on("B").cumsum()
    assert np.allclose(gou.outlook(1e-9 * on("B") - 5e-7).ranges, 1e-9 * own - 5e-7, 0, 1e-12)
    assert np.allclose(gou.outlook(on("B") + 2 * leg, against=leg, hedge=2).ranges, own)
    assert np.allclose(np.log(gou.outlook(np.exp(on("B")), log=True).ranges), own)


@pytest.mark.parametrize(
    "x",
    [
        [1.0] * 100 + [2.0] * 100,
        [1.0] * 199 + [2.0],
        [2.0] + [1.0] * 199,
        np.arange(200.0),
        1.05 ** np.arange(200),
        [0.0, 1.0] * 100,
        np.repeat(X[:20].round(), 10),
        np.random.default_rng(0).standard_cauchy(200),
    ],
    ids=["step", "last", "first", "line", "growth", "zigzag", "stairs", "Cauchy"],
)
def test_an_odd_series_gets_finite_ranges_near_its_values(x):
    ahead = gou.outlook(x, 5)
    assert np.abs(ahead.ranges[["lower_80", "upper_80"]] - x[-1]).max().max() <= 2 * np.ptp(x)
    assert np.isfinite(ahead.paths).all().all()
    assert not re.findall(r"\b(nan|inf)\b|e[+−-]\d\d", ahead.summary(record=True))


@pytest.mark.parametrize(
    ("given", "setting", "words"),
    [
        ({"start": "2024-02-01"}, "data", "at least 30 values, and this series has 22"),
        ({"until": "2023"}, "until", "ends at 2024-03-01. Choose 2024-03-04 or later"),
        ({"until": "soon"}, "until", "is not a date.*A length"),
        ({"until": "2300"}, "until", "at most 5,000 steps"),
        ({"until": "999999 years"}, "until", "at most 5,000 steps"),
        ({"steps": 5001}, "steps", "at most 5,000 steps"),
        ({"steps": 0}, "steps", "1 or more"),
        ({"steps": 5, "until": "2025"}, "until", "not both"),
        ({"regressors": on("B") ** 2}, "regressors", "Fit.forecast"),
        ({"against": on("B") ** 2, "hedge": "regime"}, "hedge", "as a number"),
        ({"min_length": 30}, "min_length", "An outlook has no setting"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(given, setting, words):
    with pytest.raises(gou.InputError, match=words) as refusal:
        gou.outlook(on("B"), **given)
    assert refusal.value.setting == setting


@pytest.mark.parametrize("level", [{}, {"above": "high"}, {"below": np.nan}])
def test_a_chance_needs_a_level(level):
    with pytest.raises(gou.InputError, match="level"):
        gou.outlook(X).chance(**level)


@pytest.mark.parametrize(("count", "steps", "words"), [(60, 5, "short"), (200, 101, "long beside")])
def test_too_little_history_gives_a_warning_and_a_note(count, steps, words):
    with pytest.warns(gou.ModelWarning, match=words):
        assert words in gou.outlook(X[:count], steps).notes[0]


def test_of_a_long_series_only_the_latest_values_count():
    x = reverting(np.random.default_rng(1), 100_000, 0.1)
    assert np.array_equal(gou.outlook(x, 5).ranges, gou.outlook(x[-20_000:], 5).ranges)
    assert "from the last 20,000 values" in gou.outlook(x, 5).summary()


def test_a_date_as_the_horizon_of_an_undated_series_is_told_no_false_limit():
    with pytest.raises(gou.InputError, match=r"Use a number above 1199\."):
        gou.outlook(X, until="2027-06")
