import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from tests.oracles import ou_path
from tests.samples import prices

X = ou_path(300, 0, 0.2, (10, 16))
DATED = pd.Series(X, pd.bdate_range("2020-01-01", periods=301))


@pytest.mark.parametrize(
    ("data", "settings", "message"),
    [
        (
            DATED.mask(DATED.index == "2020-01-08"),
            {},
            r"NaN\) at position 5 \(2020-01-08\).*dropna",
        ),
        ([1.0, None, *X], {}, "NaN.* at position 1"),
        (np.ma.masked_greater(X, 15), {}, "NaN"),
        ([*X, np.inf], {}, "infinite"),
        (np.full(100, 3.0), {}, "constant: every value is 3"),
        (X[:5], {}, r"too few observations \(5\).*at least 7"),
        ([], {}, "too few"),
        (X - 11, {"log": True}, "Logs need values above 0.*Turn logs off"),
        (X, {"min_length": 200}, "Choose h from 3 to 150"),
        (X, {"min_length": 2}, "3 or more"),
        (X, {"min_length": 4, "basis": "yearly"}, "Choose h from 5 to 150"),
        (X, {"min_length": 10.5}, "whole number"),
        (X, {"min_length": 100, "n_changes": 3}, "at most 2, or lower h to 75"),
        (X, {"n_changes": -1}, "0 or more"),
        (X, {"penalty": "mdl"}, "sic, aic, hq, lwz, calibrated"),
        (X, {"penalty": float("nan")}, "finite"),
        (X, {"method": "binseg"}, "sns, pelt"),
        (X, {"sigma": 0}, "above 0"),
        (X, {"sigma": 1.0, "volatility": "regime"}, "its own σ"),
        (X, {"level": 0.001}, "at least 999"),
        (np.arange(50.0), {"volatility": "regime"}, "follows the model exactly"),
        (DATED[::-1], {}, "must ascend.*sort_index"),
        (DATED, {"start": "2021", "end": "2020"}, "after its end"),
        (DATED, {"start": "2030"}, "Widen it"),
        (DATED, {"end": "01/02/2020"}, "year-month-day"),
        (X, {"start": "2020-01-01"}, "has no dates"),
        (np.ones((50, 2)), {}, "one column of numbers"),
        (pd.DataFrame({"a": X, "b": X}), {}, "Pass one of them"),
        ("prices.csv", {}, "read_series"),
        (["a", "b"], {}, "one column of numbers"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(data, settings, message):
    with pytest.raises(gou.InputError, match=message):
        gou.detect(data, **settings)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (["2019-01-01"], "outside the series"),
        ([900], "outside the series"),
        ([100, 101], "would have 1 steps, and needs 3"),
        (["soon"], "is not a date"),
    ],
)
def test_impossible_given_points_are_refused(points, message):
    with pytest.raises(gou.InputError, match=message):
        gou.fit_at(DATED, points)


@pytest.mark.parametrize(
    "index",
    [
        DATED.index.tz_localize("America/New_York"),
        DATED.index.to_period("D"),
        DATED.index.strftime("%Y-%m-%d"),
        pd.Index(DATED.index.date),
        DATED.index.as_unit("s"),
    ],
    ids=["zoned", "periods", "text", "dates", "seconds"],
)
def test_every_kind_of_date_index_counts_as_dated(index):
    fit, plain = gou.detect(DATED.set_axis(index)), gou.detect(DATED)
    assert fit.dt == pytest.approx(plain.dt, rel=1e-3)
    assert fit.change_dates == (index[plain.change_points[0]],)
    assert gou.fit_at(fit.series, fit.change_dates).change_points == fit.change_points
    assert fit.summary().startswith(plain.summary()[:26])
    assert fit.plot().layout.xaxis.range == plain.plot().layout.xaxis.range


def test_the_hour_that_daylight_saving_repeats_is_one_ordinary_step():
    instants = pd.date_range("2019-10-26", periods=301, freq="15min", tz="Europe/Berlin")
    series = pd.Series(X, instants.tz_localize(None))
    assert not series.index.is_monotonic_increasing
    assert gou.detect(series, uneven_steps=True).ic == pytest.approx(gou.detect(series).ic)


@pytest.mark.parametrize(
    ("n", "basis", "expected"),
    [
        (10, None, 3),
        (200, None, 40),
        (2000, None, 63),
        (9000, None, 90),
        (2000, "yearly", 252),
        (400, "yearly", 63),
    ],
)
def test_the_default_h(n, basis, expected):
    assert gou.detect(ou_path(n, 0, 0.1), basis=basis, n_changes=0).min_length == expected


def test_a_fit_shares_nothing_with_its_input_or_its_tables():
    data = X.copy()
    fit = gou.detect(data)
    data[:] = 0
    table = fit.regimes
    table.loc[0, "alpha"] = -1
    assert fit.regimes.equals(gou.detect(X).regimes)


@pytest.mark.parametrize("held_as", ["timestamp[us, tz=Europe/Oslo][pyarrow]", "category"])
def test_times_are_times_however_pandas_holds_them(held_as, tmp_path):
    hours = pd.date_range("2021-03-20", periods=601, freq="h", tz="Europe/Oslo", unit="us")
    plain = prices().set_axis(hours)
    fit = gou.detect(plain.set_axis(hours.astype(held_as)), start="2021-03-21")
    fit.save(tmp_path / "a.gou.json")
    for each in (fit, gou.load(tmp_path / "a.gou.json")):
        pd.testing.assert_frame_equal(each.regimes, gou.detect(plain, start="2021-03-21").regimes)
