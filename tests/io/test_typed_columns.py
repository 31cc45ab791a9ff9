"""Columns of Parquet and Stata files whose stored form is not their meaning."""

import io
import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import gou_core as gou
from gou_core.io.containers import workbooks
from tests.io.helpers import DAYS, PRICES, assert_standard, labels, read
from tests.io.test_records import BINARY, saved


def arrow(table):
    return saved(lambda file: parquet.write_table(table, file))


def assert_dated(content, dates):
    series = read(content).series
    assert series.index.tolist() == list(pd.DatetimeIndex(dates))
    assert series.tolist() == PRICES


@pytest.mark.parametrize(
    "step", ["Y", "Y-JUN", "Q", "Q-MAR", "M", "2M", "W", "W-WED", "D", "h", "15min", "s", "ms"]
)
@pytest.mark.slow
def test_periods_are_dated_by_their_start(step):
    periods = pd.period_range("2020-01-01", periods=4, freq=step)
    assert_dated(saved(pd.DataFrame({"Close": PRICES}, periods).to_parquet), periods.start_time)


def test_a_column_of_periods_needs_no_note_and_may_have_gaps():
    months = pd.PeriodIndex(["2020-01", "2020-02", None, "2020-03", "2020-04"], freq="M")
    table = pa.table(pd.DataFrame({"when": months, "Close": [*PRICES[:2], None, *PRICES[2:]]}))
    assert_dated(arrow(table.replace_schema_metadata()), months.dropna().start_time)


def noted(column, **note):
    """As fastparquet writes it: a plain column, and its meaning in pandas' note."""
    about = {"name": "when", "field_name": "when", "pandas_type": "object", "metadata": None}
    notes = json.dumps({"columns": [about | note], "index_columns": []})
    return arrow(pa.table({"when": column, "Close": PRICES}, metadata={"pandas": notes}))


def test_periods_that_are_only_noted_are_read_and_unknown_ones_refused():
    years = [50, 51, 52, 53]
    assert_dated(noted(years, numpy_type="period[Y-DEC]"), ["2020", "2021", "2022", "2023"])
    for step in ("A-DEC", "fortnight"):
        with pytest.raises(gou.InputError, match="periods that cannot be dated"):
            read(noted(years, numpy_type=f"period[{step}]"))


def test_times_keep_their_zone_and_their_milliseconds():
    hours = pd.date_range("2023-10-29 01:00", periods=4, freq="h", tz="Europe/Berlin")
    wall = hours.tz_localize(None)
    assert_dated(saved(pd.DataFrame({"Close": PRICES}, hours).to_parquet), wall)
    note = {"pandas_type": "datetimetz", "numpy_type": "datetime64[us]"}
    zone = {"timezone": "Europe/Berlin"}
    assert_dated(noted(hours.tz_convert("UTC"), metadata=zone, **note), wall)
    ticks = pd.date_range("2024-01-30 09:30", periods=4, freq="ms")
    assert_dated(saved(pd.DataFrame({"Close": PRICES}, ticks).to_parquet), ticks)


@pytest.mark.parametrize(
    ("index", "dates"),
    [
        (pd.RangeIndex(2020, 2024, name="year"), ["2020", "2021", "2022", "2023"]),
        (pd.interval_range(pd.Timestamp(DAYS[0]), periods=4), DAYS),
        (pd.CategoricalIndex(pd.to_datetime(DAYS)), DAYS),
        (pd.CategoricalIndex(DAYS), DAYS),
        (pd.Index(pd.to_datetime(DAYS).date), DAYS),
    ],
    ids=["range", "intervals", "categories", "categories of text", "days"],
)
def test_other_indexes(index, dates):
    assert_dated(saved(pd.DataFrame({"Close": PRICES}, index).to_parquet), dates)


def test_decimals_are_numbers_and_bytes_are_text():
    prices = [Decimal(f"{price:.3f}") for price in PRICES]
    table = pa.table({"Date": [day.encode() for day in DAYS], "Close": prices})
    assert_standard(read(arrow(table), decimal="comma"))


def stata(form, numbers, **others):
    frame = pd.DataFrame({"when": np.array(numbers, float), **others})
    frame["Close"] = np.array(PRICES, "float32")
    data = saved(lambda file: frame.to_stata(file, write_index=False))
    return data.replace(b"%10.0g".ljust(49, b"\0"), form.encode().ljust(49, b"\0"), 1)


IN_2020 = 21915 * 86_400_000  # milliseconds since 1960


@pytest.mark.parametrize(
    ("form", "first", "size", "step"),
    [
        ("%td", 21915, 1, "D"),
        ("%-tdCCYY-NN-DD", 21915, 1, "D"),
        ("%tw", 3120, 1, "7D"),
        ("%tm", 720, 1, "MS"),
        ("%-tm", 720, 1, "MS"),
        ("%tq", 240, 1, "QS"),
        ("%th", 120, 1, "6MS"),
        ("%ty", 2020, 1, "YS"),
        ("%tc", IN_2020, 60_000, "min"),
    ],
)
def test_stata_dates(form, first, size, step):
    content = stata(form, first + size * np.arange(4))
    assert_dated(content, pd.date_range("2020-01-01", periods=4, freq=step))


def test_a_stata_time_of_day_is_no_date_in_1960():
    content = stata("%tcHH:MM", 3_600_000 * np.array([9, 10, 11, 12]), day=DAYS[:1] * 2 + DAYS[2:])
    assert labels(read(content))[1] == "2024-01-30 10:00:00"


@pytest.mark.parametrize("form", ["%tbnyse", "%tC"])
def test_dates_that_need_a_calendar_are_refused_with_the_remedy(form):
    with pytest.raises(gou.InputError, match=r"cofC\(\) or dofb\(\)"):
        read(stata(form, [2001, 2002, 2003, 2004]))


def labelled(frame, **value_labels):
    return saved(lambda file: frame.to_stata(file, write_index=False, value_labels=value_labels))


@pytest.mark.parametrize("column", ["firm", "country", "level"])
def test_value_labels_name_the_series_of_a_long_file(column):
    days, sales = pd.to_datetime(DAYS * 3), [*PRICES, 1, 2, 4, 3, 9, 7, 8, 6]
    frame = pd.DataFrame({column: np.repeat([1, 2, 3], 4), "date": days, "sales": sales})
    content = labelled(frame, **{column: {1: "Alpha", 2: "Beta"}})
    assert list(gou.read_table(io.BytesIO(content))) == ["Alpha", "Beta", "3"]
    assert_standard(read(content, column="Alpha"), "Alpha")
    assert_standard(read(content, column="1"), "Alpha")


def test_a_labelled_measure_keeps_its_numbers():
    frame = pd.DataFrame({"date": pd.to_datetime(DAYS), "rating": [1, 3, 2, 3], "sales": PRICES})
    content = labelled(frame, rating={1: "poor", 2: "fair", 3: "good"})
    table = gou.read_table(io.BytesIO(content))
    assert table.to_dict("list") == {"rating": [1, 3, 2, 3], "sales": PRICES}


def test_running_out_of_time_is_not_called_damage(monkeypatch):
    monkeypatch.setattr(workbooks, "_SECONDS", 1e-3)
    with pytest.raises(gou.InputError, match="takes too long") as refusal:
        read(BINARY["parquet"])
    assert "damage" not in str(refusal.value)
