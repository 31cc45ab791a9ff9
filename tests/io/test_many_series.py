import io

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from gou_core.io import read_bytes
from gou_core.io.dates.times import read_times
from gou_core.io.series import extraction


def test_a_price_word_in_one_of_many_names_does_not_choose_the_column():
    names = [f"Crop {chr(65 + k)}" for k in range(25)]
    dates = pd.date_range("2024-01-01", periods=9, name="Date")

    def chosen(extra):
        columns = {
            name: [k + day**2 / 4 for day in range(9)] for k, name in enumerate([*names, extra])
        }
        return read_bytes(pd.DataFrame(columns, dates).to_csv().encode()).series.name

    assert chosen("Copper ore, delivered spot") == "Crop A"
    assert chosen("Price") == "Price"


def test_read_table_gives_every_series_from_one_parse(monkeypatch):
    dates = pd.date_range("2024-01-01", periods=5, name="Date", unit="us")
    wide = pd.DataFrame({"A": [1.5, 2, 4, 3, 5], "B": [None, 7.5, 6, 9, 8]}, dates)
    long = wide.reset_index().melt("Date", var_name="Ticker").dropna()
    parses = []
    monkeypatch.setattr(extraction, "read_times", lambda *a: parses.append(1) or read_times(*a))
    for text in (wide.to_csv(), long.to_csv(index=False)):
        pd.testing.assert_frame_equal(gou.read_table(io.StringIO(text)), wide, check_freq=False)
    assert len(parses) == 2
    undated = gou.read_table(io.StringIO(wide.to_csv(index=False)), header_row=1)
    pd.testing.assert_frame_equal(undated, wide.reset_index(drop=True))


def test_read_table_goes_on_past_a_bad_series_and_keeps_a_repeated_hour():
    hours = [f"2023-10-29 0{hour}:00" for hour in (0, 1, 2, 2, 3)]
    table = pd.DataFrame(
        {"A": [7.5, *[None] * 4], "B": [5.5, 4, 6, 7, 3], "C": [2.5, 1, 4, 3, None]}, hours
    )
    with pytest.warns(gou.DataWarning, match="'A' was left out. Only one observation"):
        found = gou.read_table(io.StringIO(table.to_csv()))
    np.testing.assert_array_equal(found, table[["B", "C"]])
    with pytest.raises(gou.InputError, match="no option 'colum'"):
        gou.read_table(io.StringIO(""), colum="A")
