"""Past forecasts know only their past, and the sentence on them is true."""

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty.series import reverting

DATES = pd.bdate_range("2015-01-01", periods=901)


def dated(seed, pull):
    return pd.Series(reverting(np.random.default_rng(seed), 900, pull), DATES)


def past_forecasts(*arguments, **model):
    return pd.DataFrame(gou.outlook(*arguments, **model).to_dict(True)["record"]["forecasts"])


@pytest.mark.parametrize("is_spread", [False, True])
def test_later_values_change_no_past_forecast(is_spread):
    """They would change the choice of logs, of seasons and of the hedge ratio."""
    x, leg = np.exp(dated(0, 0.01) / 8), dated(1, 0.0)
    altered = x.where(DATES < "2017", 30 * np.cos(np.arange(901) / 4) + 3 * leg)
    model = {"against": leg, "hedge": "fit"} if is_spread else {}
    own, other = (past_forecasts(each, 30, **model) for each in (x, altered))
    early, ranges = own["made"] < "2017", own.columns.drop("outcome")
    assert 5 < early.sum() < len(own)
    assert own.loc[early, ranges].equals(other.loc[early, ranges])
    assert (own["median"] != other["median"])[~early].all()


def test_a_past_forecast_is_the_outlook_of_that_day_set_against_what_came():
    x = dated(2, 0.1)
    past = past_forecasts(x, 30)
    assert past["outcome"].tolist() == x[past["due"]].tolist()
    assert (past["made"][1:].to_numpy() >= past["due"][:-1].to_numpy()).all()
    then = gou.outlook(x, 30, end=past["made"][4]).ranges.iloc[-1]
    assert past.loc[4, then.index].tolist() == pytest.approx(then.tolist(), abs=0.7)
    held = past["outcome"].between(past["lower_80"], past["upper_80"])
    record = gou.outlook(x, 30).record()
    assert record.loc["outlook", "coverage_80"] == held.mean()
    assert f"held in {held.sum()} of {len(past)}." in record.attrs["summary"]
    assert record.index.tolist() == ["outlook", "random walk", "one OU process", "last regime"]
    assert record.loc["random walk", "loss"] == 1


@pytest.mark.slow
def test_it_claims_to_beat_a_walk_only_where_that_is_so():
    def said(seed, pull, steps=30):
        return gou.outlook(dated(seed, pull), steps).record().attrs["summary"]

    assert all("it beat a random walk" in said(seed, 0.5) for seed in range(3))
    assert sum("it beat" in said(seed, 0.0) for seed in range(10)) <= 1
    assert "too few independent past forecasts" in said(0, 0.5, 150)


@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
def test_a_series_with_no_room_for_one_says_so():
    ahead = gou.outlook(dated(0, 0.1)[:35], 10)
    assert ahead.record()["forecasts"].tolist() == [0] * 4
    assert "too short for a past forecast" in ahead.summary(record=True)
    assert ahead.plot(record=True).data
