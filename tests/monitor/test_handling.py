"""Copies, other processes, and horizons that outrun the calendar."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from tests.samples import prices


def read_only(value):
    """As joblib hands it to another process."""
    buffers = []
    pickled = pickle.dumps(value, 5, buffer_callback=buffers.append)
    return pickle.loads(pickled, buffers=[bytes(each) for each in buffers])


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, read_only])
def test_a_copy_of_a_monitor_goes_its_own_way(duplicate):
    x = prices().to_numpy()
    watch, alone = (gou.monitor(x[:150]) for _ in range(2))
    for each in (watch, alone):
        each.update(x[150:170])
    other = duplicate(watch)
    watch.update(x[170:175])
    other.update(x[170:180] + 3)
    watch.update(x[175:190])
    alone.update(x[170:190])
    pd.testing.assert_frame_equal(watch.trace, alone.trace)
    assert other.trace["value"].tolist() == [*x[150:170], *(x[170:180] + 3)]


def test_a_fit_with_read_only_arrays_still_searches():
    fit = gou.detect(prices(), lags=1, replicates=19)
    handed = read_only(fit)
    assert handed.sensitivity().equals(fit.sensitivity())
    assert handed.significance() == fit.significance()
    assert handed.forecast(3).equals(fit.forecast(3))


@pytest.mark.slow
def test_a_horizon_may_outrun_the_calendar():
    sea = gou.load_example("sea")
    watch = gou.monitor(sea[:400], horizon=100_000, replicates=19)
    assert watch.history.result.settings.seasons.terms
    assert watch.update(sea[400:420].to_numpy()) is None
    assert watch.trace.index.equals(sea.index[400:420])


@pytest.mark.parametrize("unit", ["s", "ns"])
@pytest.mark.parametrize("step", ["MS", "YE", "W"])
def test_a_forecast_reaches_as_far_as_dates_do_and_then_says_so(step, unit):
    dates = pd.date_range("1950", periods=100, freq=step, unit=unit)
    fit = gou.detect(pd.Series(np.sin(np.arange(100.0) ** 2), dates), sigma="residual")
    steps = {"MS": 6000, "YE": 500, "W": 26_000}[step]
    expected = pd.date_range(dates.as_unit("s")[-1], periods=steps + 1, freq=step, unit="s")
    assert fit.forecast(steps).index.tolist() == expected.tolist()
    with pytest.raises(gou.InputError, match="past the year 9000"):
        fit.forecast(1_000_000)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning", "ignore::gou_core.DataWarning")
def test_a_longer_horizon_does_not_turn_an_alarm_into_no_sign_of_a_change(reference_data):
    files = ("eia_RBRTEd.xls", "wti-daily.csv")
    brent, wti = (gou.read_series(reference_data / "files" / name) for name in files)
    spread = (brent - wti).dropna()

    def verdict(horizon):
        watch = gou.monitor(spread["2000":"2009"], horizon=horizon, last_regime=True)
        watch.update(spread["2010":"2012"])
        return watch.summary()

    assert verdict(250).startswith("Alarm at 2011-0")
    assert not verdict(750).startswith("Quiet")
