import contextlib
import csv
import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gou_core.errors import InputError
from gou_core.io import AmbiguityError
from tests.io.helpers import decided, read, with_dates, with_values, zipped
from tests.io.old_workbooks import ods, xls
from tests.io.test_containers import HTML, WORKBOOK
from tests.io.test_structure import LONG, SAME

DATE_FORMATS = {
    "%Y-%m-%d": "ymd",
    "%Y%m%d": "ymd",
    "%Y年%m月%d日": "ymd",
    "%Y-%m-%dT%H:%M:%S+01:00": "ymd",
    "%d/%m/%Y": "dmy",
    "%d.%m.%Y": "dmy",
    "%d.%m.%y": "dmy",
    "%d-%b-%y": "dmy",
    "%A, %d %B %Y": "dmy",
    "%m/%d/%Y": "mdy",
    "%m/%d/%y %I:%M %p": "mdy",
    "%b %d, %Y": "mdy",
}
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\u00a0")]
NAMES = [("Date", "Open", "Close"), ("Datum", "Eröffnung", "Schluss"), ("日期", "开盘", "收盘")]


@st.composite
def dialects(draw):
    """A file, the series in it, and the answers to the only questions it may raise."""
    generator = np.random.default_rng(draw(st.integers(0, 2**16)))
    count = draw(st.integers(4, 60))
    start = pd.Timestamp("1975-01-01") + pd.Timedelta(days=draw(st.integers(0, 16_000)))
    index = pd.date_range(
        start, periods=count, freq=draw(st.sampled_from(["B", "D", "W", "MS", "ME"]))
    )
    level = draw(st.sampled_from([0.5, 40, 1000, 25_000, -30]))
    digits = draw(st.integers(1, 4))
    plain = [
        f"{level * factor:,.{digits}f}"
        for factor in np.exp(generator.normal(0, 0.02, count).cumsum())
    ]
    series = pd.Series([float(text.replace(",", "")) for text in plain], index)

    decimal, thousands = draw(st.sampled_from(MARKS))
    dress = draw(st.sampled_from(["{}", "{}", "${}", "{} €", "{}%"]))
    marks = {ord("."): decimal, ord(","): thousands, ord("-"): draw(st.sampled_from("-−"))}
    form = draw(st.sampled_from(sorted(DATE_FORMATS)))
    rows = [
        [f"{day:{form}}", str(generator.integers(1, 99)), dress.format(text.translate(marks))]
        for day, text in zip(index, plain, strict=True)
    ]
    if draw(st.booleans()):
        blank = draw(st.integers(0, count - 1))
        rows[blank][2] = draw(st.sampled_from(["", ".", "N/A", "null"]))
        series = series.drop(index[blank])
    rows = [list(draw(st.sampled_from(NAMES))), *rows[:: draw(st.sampled_from([1, -1]))]]
    order = draw(st.permutations(range(3)))
    rows = [[row[column] for column in order] for row in rows]
    above = draw(
        st.sampled_from([[], [["Prices, daily"], []], [["Rows", str(count)], ["Unit", "USD"]]])
    )
    below = draw(st.sampled_from([[], [[], ["Source: made up"]]]))

    file = io.StringIO()
    csv.writer(
        file,
        delimiter=draw(st.sampled_from(",;\t|")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
    ).writerows(above + rows + below)
    data = file.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    data = draw(st.sampled_from([bytes, gzip.compress, lambda data: zipped({"a.csv": data})]))(data)
    answers = {}
    if digits == 3:
        answers["decimal"] = decimal
    if count <= 31:
        answers["date_order"] = DATE_FORMATS[form]
    return data, series, answers


@settings(max_examples=300)
@given(dialects())
def test_a_series_written_in_any_dialect_is_read_back(case):
    data, series, answers = case
    options = {}
    while True:
        try:
            reading = read(data, **options)
            break
        except AmbiguityError as question:
            options[question.setting] = answers.pop(question.setting)
    assert reading.series.index.tolist() == series.index.tolist()
    assert reading.series.tolist() == series.tolist()
    assert read(data, **decided(reading)).series.equals(reading.series)


SPLINTERS = [
    b'"',
    b",",
    b";",
    b"\t",
    b"\n",
    b" ",
    b"-",
    b".",
    b"0",
    b"99999",
    b"\0",
    b"\xff",
    b"e",
    b":",
]


@st.composite
def mutations(draw, originals):
    data = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 5))):
        start = draw(st.integers(0, len(data)))
        new = draw(st.sampled_from(SPLINTERS) | st.binary(max_size=3))
        data[start : start + draw(st.sampled_from([len(new), len(new), 0, 9, len(data)]))] = new
    return bytes(data)


def assert_series_or_refusal(data):
    with contextlib.suppress(InputError):
        reading = read(data)
        assert np.isfinite(reading.series).all()
        assert reading.series.index.is_monotonic_increasing
        json.dumps(reading.report(), allow_nan=False)


TEXTS = [
    *SAME.values(),
    LONG,
    HTML,
    with_dates(f"29.10.2023;0{hour}:00" for hour in (0, 1, 2, 2, 3)),
    with_dates([f"2023;{month}" for month in range(1, 9)], "Year;Month;Close"),
    with_values(["127-03", "127-16+", "126-315"]),
    "Date," + ",".join(f"H{k}" for k in range(1, 25)) + ("\n2024-01-15" + ",5.5" * 24) * 2,
    "".join(f"{year}" + " 5.5" * 12 + "\n" for year in (2001, 2002, 2003)),
    with_dates(range(1_706_659_200, 1_707_000_000, 86_400)),
]


@pytest.mark.filterwarnings("error")
@settings(max_examples=600)
@given(mutations([text.encode() for text in TEXTS]))
def test_mutated_text_gives_a_series_or_a_refusal(data):
    assert_series_or_refusal(data)


@settings(max_examples=60)
@given(
    mutations([WORKBOOK, xls(), ods(), gzip.compress(LONG.encode(), mtime=0), zipped({"a": LONG})])
)
def test_mutated_containers_give_a_series_or_a_refusal(data):
    assert_series_or_refusal(data)
