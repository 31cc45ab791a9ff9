import dataclasses
import inspect
import io
import json
import pickle

import pandas as pd
import pytest

from gou_core.errors import DataWarning, InputError
from gou_core.io import AmbiguityError, ReadLimits, ReadOptions, read_file, read_series
from tests.io.helpers import CSV, PRICES, read, with_values

OPTIONS = [field.name for field in dataclasses.fields(ReadOptions)]


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "prices.xlsx"  # the name plays no part
    path.write_text(CSV)
    for source in (path, str(path), io.BytesIO(CSV.encode()), io.StringIO(CSV)):
        series = read_series(source)
        assert series.tolist() == PRICES
        assert series.dtype == "float64"
        assert isinstance(series.index, pd.DatetimeIndex)
        assert series.index.tz is None


def test_an_open_text_file_is_already_decoded():
    series = read_series(io.StringIO(CSV.replace("Close", "Цена")), encoding="cp1251")
    assert series.name == "Цена"


def test_sources_that_cannot_be_read(tmp_path):
    closed = io.BytesIO()
    closed.close()
    causes = [
        (tmp_path / "absent.csv", "no file"),
        (tmp_path, "folder"),
        ("a\0b", "cannot be read"),
        (closed, "cannot be read"),
        (5, "path or an open file"),
    ]
    for source, cause in causes:
        with pytest.raises(InputError, match=cause):
            read_series(source)


def test_an_oversize_stream_is_not_loaded():
    stream = io.BytesIO(bytes(1000))
    with pytest.raises(InputError, match="larger than"):
        read_file(stream, limits=ReadLimits(max_bytes=100))
    assert stream.tell() == 101


def test_read_series_warns_of_faults_and_blanks():
    with pytest.warns(DataWarning) as caught:
        read_series(io.StringIO(with_values([1.5, "", "x1", "", 2.5])))
    assert "not a number" in str(caught[0].message)
    assert "2 rows with no value" in str(caught[1].message)
    assert caught[0].filename == __file__


def test_read_series_takes_every_option():
    assert set(inspect.signature(read_series).parameters) == {"source", *OPTIONS}
    assert read_series(io.StringIO("a,b\n" + CSV), header_row=1).name == "b"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("date_order", "dym"),
        ("decimal", ";"),
        ("frequency", "often"),
        ("duplicates", "sum"),
        ("separator", "~"),
        ("layout", "up"),
        ("header_row", "0"),
        ("header_row", "top"),
        ("encoding", "klingon"),
        ("encoding", "base64"),
        ("column", 3),
    ],
)
def test_a_bad_option_names_its_setting(name, value):
    with pytest.raises(InputError) as refusal:
        ReadOptions(**{name: value})
    assert refusal.value.setting == name


def test_options_have_one_spelling():
    spelled = ReadOptions(decimal=",", separator=";", date_order="DMY", sheet="")
    assert spelled == ReadOptions(decimal="comma", separator="semicolon", date_order="dmy")


def test_the_report_is_plain_json():
    report = read(with_values([f"{number},5" for number in range(20, 32)])).report()
    assert json.loads(json.dumps(report, allow_nan=False)) == report
    assert (report["observations"], report["column"]) == (12, "Close")
    assert (report["first_date"], report["first_value"]) == ("2024-01-15", 20.5)
    assert (report["last_date"], report["last_value"]) == ("2024-01-30", 31.5)
    assert report["preview"]["head"][0] == ["2024-01-15", "20,5"]
    assert report["preview"]["lines"] == [2, 3, 4, 5, 6, 9, 10, 11, 12, 13]
    for decision in report["decisions"]:
        assert decision["option"] in OPTIONS
        assert decision["value"] in dict(decision["choices"])
        assert decision["reason"].endswith(".")


def test_readings_and_questions_survive_a_cache():
    reading = read(CSV)
    assert pickle.loads(pickle.dumps(reading)).report() == reading.report()
    question = pickle.loads(pickle.dumps(AmbiguityError("Which?", "decimal", (("a", "A"),))))
    assert (question.setting, question.choices) == ("decimal", (("a", "A"),))
