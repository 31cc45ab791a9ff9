import io
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from gou_core import progress
from gou_core.io import OpenFile, ReadLimits, ReadOptions, read_bytes, reader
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


def wide(count, rows=6):
    values = np.random.default_rng(0).integers(1000, 9000, (rows, count)) / 100
    dates = pd.date_range("2024-01-01", periods=rows, name="Date")
    return pd.DataFrame(values, dates, [f"S{k}" for k in range(count)])


def long(count, rows=6):
    return wide(count, rows=rows).melt(var_name="Ticker", ignore_index=False)


def side_by_side(count):
    table = wide(count)
    return pd.concat([table[name].reset_index() for name in table], axis=1)


SHAPES = {
    "wide": lambda count: wide(count).to_csv(),
    "wide, undated": lambda count: wide(count).to_csv(index=False),
    "wide, with a stray cell": lambda count: wide(count).to_csv().rstrip() + ",7\n",
    "side by side": lambda count: side_by_side(count).to_csv(index=False),
    "long": lambda count: long(count).to_csv(),
}


def opened(text, max_series=None, **options):
    return OpenFile(text.encode(), ReadOptions(**options), ReadLimits(2**26, 10**6, max_series))


def steps_of(work):
    """How many lines of Python it runs."""
    steps = 0

    def count(*_event):
        nonlocal steps
        steps += 1
        return count

    before = sys.gettrace()
    sys.settrace(count)
    try:
        work()
    finally:
        sys.settrace(before)
    return steps


@pytest.mark.parametrize("shape", SHAPES)
def test_one_more_series_takes_no_more_steps_in_a_larger_file(shape):
    def steps(count):
        file = opened(SHAPES[shape](count))
        names = file.names()[:count]
        assert len(names) == count
        file.read(names[-2])
        return steps_of(lambda: file.read(names[-1]))

    assert steps(1000) < 1.05 * steps(250)


@pytest.mark.parametrize("options", [{}, {"series_column": "Ticker"}, {"date_column": "none"}])
def test_one_more_series_of_a_long_file_makes_no_array_of_all_rows(options):
    def peak(count):
        file = opened(long(count, rows=4000).to_csv(), **options)
        file.read("S1")
        tracemalloc.start()
        try:
            file.read("S0")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(30) < 1.2 * peak(2)


def test_no_series_is_lost_to_the_length_of_a_list_of_choices():
    assert len(opened(long(2100).to_csv()).names()) == 2100
    unreadable = wide(40).assign(Price=[f"{k}x{k}1{k}" for k in range(6)])
    assert len(opened(unreadable.to_csv()).collection("file").names) == 40


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_too_many_series_are_refused_before_any_is_extracted(shape, monkeypatch):
    text = SHAPES[shape](5)
    assert len(opened(text, 5).collection("file").names) == 5
    assert opened(text, 4).read("S3").series.name == "S3"
    monkeypatch.setattr(reader, "extract_series", None)
    with pytest.raises(gou.InputError, match=r"has 5 series.*limit of 4\..*GOU_MAX_SERIES"):
        opened(text, 4).collection("file")


def test_reading_reports_its_progress_and_can_be_stopped():
    text = wide(20).to_csv()
    for read, fewest in ((lambda file: file.read(), 5), (lambda file: file.collection("f"), 20)):
        shares = []
        with progress.listening(shares.append):
            read(opened(text))
        assert shares == sorted(shares)
        assert len(set(shares)) >= fewest
        assert 0 <= shares[0] < 0.8 < shares[-1] <= 1

    def stop(share):
        if share > 0.7:
            raise KeyboardInterrupt

    with progress.listening(stop), pytest.raises(KeyboardInterrupt):
        opened(text).collection("file")
