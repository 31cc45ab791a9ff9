"""Order, repeated dates, frequency, and signs of damage."""

import numpy as np
import pandas as pd
import pytest

from gou_core.errors import InputError
from gou_core.io import AmbiguityError
from tests.io.helpers import decided, labels, read, with_dates, with_values

WALK = (60 * np.exp(np.random.default_rng(1).normal(0, 0.02, 300).cumsum())).round(2)
REPEATED = "Date,Close\n2024-02-01,9\n2024-01-31,1\n2024-01-31,2\n2024-01-30,7\n"


def test_conflicting_values_are_asked_by_name():
    with pytest.raises(
        AmbiguityError, match=r"2024-01-31 .* 2 on line 4 and 1 on line 3"
    ) as question:
        read(REPEATED)
    assert question.value.setting == "duplicates"
    answers = {
        rule: read(REPEATED, duplicates=rule).series.tolist() for rule, _ in question.value.choices
    }
    assert answers == {
        "first": [7, 1, 9],
        "last": [7, 2, 9],
        "mean": [7, 1.5, 9],
        "keep": [7, 2, 1, 9],
    }


def test_rows_out_of_order_are_sorted_with_a_warning():
    reading = read(with_dates(["2024-01-22", "2024-01-24", "2024-01-23", "2024-01-25"]))
    assert reading.series.tolist() == [50.5, 52.5, 51.5, 53.5]
    assert "2024-01-23 (line 4)" in reading.warnings[0]


@pytest.mark.parametrize(
    ("step", "name"),
    [
        ("B", "Daily on weekdays"),
        ("D", "Daily"),
        ("W", "Weekly"),
        ("ME", "Monthly"),
        ("QS", "Quarterly"),
        ("YS", "Yearly"),
        ("h", "Hourly"),
        ("5min", "Every 5 minutes"),
    ],
)
def test_the_frequency_is_named(step, name):
    reading = read(with_dates(pd.date_range("2020-01-06", periods=20, freq=step)))
    frequency = next(decision for decision in reading.decisions if decision.option == "frequency")
    assert dict(frequency.choices)[frequency.value] == f"{name}, as in the file"
    assert reading.warnings == ()


@pytest.mark.parametrize(
    ("frequency", "period"),
    [("weekly", "W"), ("monthly", "M"), ("quarterly", "Q"), ("yearly", "Y")],
)
def test_a_longer_frequency_keeps_the_last_of_each_period(frequency, period):
    daily = read(with_values(WALK)).series
    reading = read(with_values(WALK), frequency=frequency)
    pd.testing.assert_series_equal(
        reading.series, daily.groupby(daily.index.to_period(period)).tail(1)
    )
    assert decided(reading)["frequency"] == frequency


@pytest.mark.parametrize("text", ["1.5\n2.5\n3.5\n", with_dates(["2024-01", "2024-02", "2024-03"])])
def test_an_impossible_frequency_is_refused(text):
    with pytest.raises(InputError) as refusal:
        read(text, frequency="weekly")
    assert refusal.value.setting == "frequency"


def test_a_long_gap_is_named():
    reading = read(with_dates(pd.bdate_range("2024-01-01", "2024-06-28").delete(slice(23, 65))))
    assert "from 2024-01-31 to 2024-04-01" in reading.warnings[0]
    assert labels(reading)[22:24] == ["2024-01-31", "2024-04-01"]


@pytest.mark.parametrize(
    ("rows", "factor"),
    [
        (slice(100, 101), 100),
        (slice(100, 101), 0),
        (slice(100, None), 0.1),
        (slice(100, None), 0.5),
    ],
    ids=["lost decimal mark", "zero for missing", "change of unit", "split"],
)
def test_jumps_that_look_like_damage(rows, factor):
    values = WALK.copy()
    values[rows] *= factor
    assert "line 102" in read(with_values(values.round(4), ",")).warnings[0]


@pytest.mark.parametrize(
    "values",
    [
        WALK,
        WALK - WALK.mean(),
        np.diff(WALK),
        WALK * 1.03 ** np.arange(300),
        np.repeat([1, 1.25, 1.5], 40),
    ],
    ids=["price", "spread", "returns", "growth", "policy rate"],
)
def test_ordinary_series_give_no_warning(values):
    assert read(with_values(values.round(4), ",")).warnings == ()


def test_values_of_zero_or_less_are_noted():
    assert read(with_values([1.5, 0.5])).notes == ()
    (note,) = read(with_values([1.5, -0.5, 0])).notes
    assert "Logs are off" in note
    assert "-0.5 on line 3" in note
