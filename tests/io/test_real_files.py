import csv

import pandas as pd
import pytest

from gou_core.io import AmbiguityError, ReadOptions, read_file

DAMAGED = "kaggle_Brent_excel_damaged.csv"


@pytest.fixture(scope="module")
def readings(reference_data):
    folder = reference_data / "files"
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"] != DAMAGED]
    assert len(rows) >= 29
    return [
        (row, read_file(folder / row["file"], ReadOptions(column=row["column"]))) for row in rows
    ]


def test_every_download_is_read_right(readings):
    found, expected = {}, {}
    for row, reading in readings:
        series = reading.series
        found[row["file"]] = len(series), *series.index[[0, -1]], *series.iloc[[0, -1]]
        expected[row["file"]] = (
            int(row["observations"]),
            *(pd.Timestamp(row[key]) for key in ("first_date", "last_date")),
            *(float(row[key]) for key in ("first_value", "last_value")),
        )
        assert series.index.is_monotonic_increasing, row["file"]
    assert found == expected


def test_sound_downloads_are_warned_only_of_real_gaps_and_jumps(readings):
    for row, reading in readings:
        for warning in reading.warnings:
            assert "long gap" in warning or "far beyond" in warning, row["file"]


def test_setting_every_decision_to_its_value_changes_nothing(readings, reference_data):
    for row, reading in readings:
        options = ReadOptions(**{decision.option: decision.value for decision in reading.decisions})
        again = read_file(reference_data / "files" / row["file"], options)
        pd.testing.assert_series_equal(again.series, reading.series, obj=row["file"])


def test_the_damaged_file_never_passes_in_silence(reference_data):
    path = reference_data / "files" / DAMAGED
    with pytest.raises(AmbiguityError, match="damaged"):
        read_file(path)
    for rule in ("first", "last"):
        warnings = read_file(path, ReadOptions(duplicates=rule)).warnings
        assert any("damaged" in warning for warning in warnings)
        assert any("wrong column" in warning for warning in warnings)
