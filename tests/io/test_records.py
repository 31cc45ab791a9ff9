"""JSON, XML, Stata and Parquet."""

import io
import json
import sys

import pandas as pd
import pytest
from hypothesis import given, settings

from gou_core.errors import InputError
from gou_core.io import ReadLimits, read_bytes
from tests.io.helpers import DAYS, PRICES, assert_standard, read
from tests.io.test_properties import assert_series_or_refusal, mutations

PAIRS = list(zip(DAYS, PRICES, strict=True))
FRAME = pd.DataFrame({"value": PRICES}, pd.to_datetime(DAYS).rename("date"))


def each(form):
    return "".join(form.format(day=day, price=price) for day, price in PAIRS)


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


TEXTS = {
    "fred": json.dumps(
        {
            "count": 4,
            "observations": [
                {"realtime_start": "2025-01-01", "date": day, "value": str(p)} for day, p in PAIRS
            ],
        }
    ),
    "eia": json.dumps(
        {
            "response": {"data": [{"period": d, "value": p, "units": "$"} for d, p in PAIRS[::-1]]},
            "request": {"params": {"data": ["value"]}},
        }
    ),
    "nested fields": json.dumps(
        [{"page": 1}, [{"area": {"value": "X"}, "date": d, "value": p} for d, p in PAIRS]]
    ),
    "keyed by date": json.dumps({"about": {"a": 1}, "daily": {d: {"value": p} for d, p in PAIRS}}),
    "columns": json.dumps({"result": [{"date": DAYS, "quotes": {"all": [{"value": PRICES}]}}]}),
    **{
        f"pandas {way}": FRAME.to_json(orient=way, date_format="iso")
        for way in ("columns", "split", "table")
    },
    "lines": FRAME.reset_index().to_json(orient="records", lines=True, date_format="iso"),
    "pasted": "```json\n// prices\n" + FRAME.to_json(orient="table", date_format="iso") + "\n```",
    "attributes": "<all>" + each('<o date="{day}" value="{price}"/>') + "</all>",
    "elements": '<?xml version="1.0"?>\n<Set>'
    + each("<Table><date>{day}</date><value>{price}</value></Table>")
    + "</Set>",
}
BINARY = {
    "stata 114": saved(
        lambda file: FRAME.astype("float32").to_stata(file, convert_dates={"date": "td"})
    ),
    "stata 118": saved(lambda file: FRAME.to_stata(file, version=118)),
    "parquet": saved(FRAME.to_parquet),
}


@pytest.mark.parametrize("name", TEXTS | BINARY)
def test_lists_of_records(name):
    assert_standard(read((TEXTS | BINARY)[name]), "value")


def test_records_inherit_from_those_that_hold_them():
    cubes = each(
        '<C time="{day}"><C currency="USD" rate="{price}"/><C currency="JPY" rate="9"/></C>'
    )
    assert_standard(
        read(f'<e:Envelope xmlns:e="urn:x"><C>{cubes}</C></e:Envelope>', column="USD"), "USD"
    )
    series = [{"id": "A", "data": [[day, 1] for day in DAYS]}, {"id": "B", "data": PAIRS}]
    assert_standard(read(json.dumps({"series": series}), column="B"), "B")


def test_fields_of_one_name_stay_apart():
    legs = {"date": DAYS, "brent": {"close": PRICES}, "wti": {"close": [1, 2, 4, 3]}}
    assert_standard(read(json.dumps(legs), column="brent close"), "brent close")
    series = [
        {"name": name, "dates": DAYS, "values": v} for name, v in (("A", PRICES), ("B", [1] * 4))
    ]
    assert_standard(read(json.dumps(series), column="A"), "A")
    rows = [{"date": day, "value": price} for day, price in [*PAIRS, ("2024-02-05", None)]]
    assert_standard(read(json.dumps([{"value": 99.5, "rows": rows}])), "value")


def test_single_precision_keeps_its_short_digits():
    frame = (FRAME + 0.01).astype("float32")
    for write in (frame.to_stata, frame.to_parquet):
        assert read(saved(write)).series.iloc[0] == 71.26


REFUSED = {
    "cut json": (TEXTS["fred"][:-20], "JSON is cut off"),
    "cut xml": (TEXTS["elements"][:-20], "XML is cut off"),
    "deep json": ("[" * 100_000, "nested more than 32"),
    "deep mappings": ('{"a":' * 50 + "1" + "}" * 50, "nested more than 32"),
    "deep xml": (
        '<?xml version="1.0"?>' + "<a>" * 100_000 + "</a>" * 100_000,
        "nested more than 32",
    ),
    "entities": ('<!DOCTYPE a [<!ENTITY b "71.25">]>' + TEXTS["attributes"], "declares entities"),
    "sparse": (json.dumps([{f"k{k}": 1} for k in range(5000)]), "too many fields"),
    "cut stata": (BINARY["stata 118"][:200], "Stata file is cut off"),
    "cut parquet": (BINARY["parquet"][:-20], "Parquet file is cut off"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_its_cause(name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(content)


def test_the_limits_hold():
    for content in (TEXTS["fred"].encode(), TEXTS["elements"].encode(), *BINARY.values()):
        with pytest.raises(InputError, match="limit of 3 observations"):
            read_bytes(content, limits=ReadLimits(max_observations=3))
    packed = saved(pd.DataFrame({"text": ["long " * 200] * 5000, "value": 1.5}).to_parquet)
    with pytest.raises(InputError, match="too many cells"):
        read_bytes(packed, limits=ReadLimits(max_bytes=100_000))


def test_parquet_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r'pip install "\.\[parquet\]"'):
        read(BINARY["parquet"])


@pytest.mark.filterwarnings("error")
@settings(max_examples=400)
@given(mutations([text.encode() for text in TEXTS.values()]))
def test_mutated_records_give_a_series_or_a_refusal(data):
    assert_series_or_refusal(data)


@settings(max_examples=12)
@given(mutations(list(BINARY.values())))
def test_mutated_binary_files_give_a_series_or_a_refusal(data):
    assert_series_or_refusal(data)


def test_prices_are_preferred_by_the_name_of_their_list_or_by_their_initial():
    times = [1704067200000 + 86_400_000 * day for day in range(5)]
    lists = {"caps": [[t, 9e9 + t % 7] for t in times], "prices": [[t, t % 7 + 0.5] for t in times]}
    prices = [t % 7 + 0.5 for t in times]
    assert read(json.dumps(lists)).series.tolist() == prices
    bars = [{"v": t % 997, "o": 1, "c": t % 7 + 0.5, "h": 8, "l": 0, "t": t} for t in times]
    assert read(json.dumps(bars)).series.tolist() == prices
