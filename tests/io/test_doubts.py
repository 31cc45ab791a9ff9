"""The reader's last stage: files that were misread, their kinds, and the checks on their own."""

import csv
import gzip
import io
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import gou_core as gou
from gou_core.io import AmbiguityError
from gou_core.io.cells import date_patterns, kinds, number_patterns
from gou_core.io.containers import delimited
from gou_core.io.dates import numeric_dates, time_axis
from gou_core.io.series import extraction
from gou_core.io.tables import period_grids, reshaping
from tests.io.helpers import read, xlsx
from tests.io.test_misreadings import CASES, FOLDER, assert_reads, is_as_expected, lines, walk

DAYS = pd.bdate_range("2022-01-03", periods=60)
MONTHS = pd.date_range("2015-01", periods=60, freq="MS")
QUARTERS = pd.date_range("1995-01", periods=60, freq="QS")
X = walk(60)


def test_the_corpus_is_read_right(reference_data):
    with (reference_data / "corpus" / "expected.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    contents = [(reference_data / "corpus" / case["file"]).read_bytes() for case in cases]
    readings = [
        read(data, column=case["column"]) for data, case in zip(contents, cases, strict=True)
    ]
    pairs = zip(readings, cases, strict=True)
    assert len(cases) > 50
    assert [case["file"] for each, case in pairs if not is_as_expected(each.series, case)] == []


def without_notation(label):
    return tuple(each for each in numeric_dates._NOTATIONS if label not in each.label)


def without_suffixes():
    return re.compile(number_patterns._NUMBER.pattern.replace("[*#†‡§]", "[*]"))


NEVER = re.compile("(?!)")
# A rule's module, its name, what takes its place, and a file that needs it.
RULES = {
    "quarter codes": (
        numeric_dates,
        "_NOTATIONS",
        without_notation("yyyyq"),
        "yyyyq_as_excel_days.xlsx",
    ),
    "blocks of years": (
        reshaping,
        "_with_years_of_blocks",
        lambda *_: None,
        "year_blocks_of_months.xlsx",
    ),
    "continued blocks": (
        reshaping,
        "_continued",
        lambda grid, rows: list(map(grid.raw_row, rows)),
        "dates_across_continued_below.tsv",
    ),
    "names by position": (
        delimited,
        "cells_by_position",
        lambda text, cell: map(cell.findall, text),
        "aligned_stacked_header.txt",
    ),
    "a year's months": (time_axis, "_calendar_parts", lambda *_: {}, "no_header_260_years.csv"),
    "names of zones": (date_patterns, "_ZONE_NAME", NEVER, "zone_name_after_time.csv"),
    "footnote marks": (
        number_patterns,
        "_NUMBER",
        without_suffixes(),
        "footnote_hash_after_value.txt",
    ),
    "the likeliest column": (
        extraction,
        "likeliest_column",
        lambda _, columns, log: (columns[0], ""),
        "pjm_total_lmp.csv",
    ),
    "Matlab's days": (
        numeric_dates,
        "_NOTATIONS",
        without_notation("Matlab"),
        "matlab_datenum.csv",
    ),
    "hours across": (
        period_grids,
        "_headed_band",
        lambda _: None,
        "day_by_hour_grid.csv",
    ),
    "series in a long file": (
        extraction,
        "find_stack",
        lambda *_: None,
        "price_word_in_series_name.csv",
    ),
    "dates across": (reshaping, "_row_of_dates", lambda *_: None, "tabs_split_at_spaces.tsv"),
}


@pytest.mark.parametrize("rule", RULES)
def test_without_a_rule_its_file_is_not_misread_in_silence(rule, monkeypatch, request):
    module, name, stand_in, file = RULES[rule]
    content, column = (FOLDER / file).read_bytes(), CASES.get(file, {}).get("column")
    right = read(content, column=column)
    monkeypatch.setattr(module, name, stand_in)
    request.addfinalizer(forget_shapes)
    forget_shapes()
    try:
        reading = read(content, column=column)
    except gou.InputError as error:
        assert error.setting  # noqa: PT017 (a question, or a refusal that names its option)
    else:
        assert not reading.series.equals(right.series), "the file does not need this rule"
        assert set(reading.warnings) - set(right.warnings)


def forget_shapes():
    for cached in (
        date_patterns.date_pattern,
        number_patterns.number_pattern,
        kinds._kind_of_shape,
    ):
        cached.cache_clear()


@pytest.mark.parametrize("count", [12, 24, 25, 48, 50])
def test_a_curve_with_numbered_maturities_stays_a_curve(count):
    firsts = range(1950, 2010) if count == 12 else DAYS.date
    rows = [
        [at, *(x + 30 * np.log1p(np.arange(count))).round(3)]
        for at, x in zip(firsts, X, strict=True)
    ]
    text = lines(",".join(["date", *map(str, range(1, count + 1))]), rows)
    assert read(text).series.tolist() == X.tolist()
    assert len(read(text, layout="periods").series) == 60 * count
    assert gou.read_table(io.StringIO(text)).shape == (60, count)


def test_numbered_columns_that_are_separate_series_stay_apart():
    levels = np.random.default_rng(0).normal(size=24) * 100
    rows = [[day, *(x + levels).round(2)] for day, x in zip(DAYS.date, X, strict=True)]
    assert len(read(lines(",".join(["date", *map(str, range(1, 25))]), rows)).series) == 60


@pytest.mark.parametrize("form", ["{y}{q}", "{y}:{q}", "{y}-{q}", "{y}.{q}", "{y}:Q{q}"])
def test_quarters_as_econometric_programs_write_them(form):
    rows = [[form.format(y=at.year, q=at.quarter), x] for at, x in zip(QUARTERS, X, strict=True)]
    assert_reads(lines("date,price", rows), QUARTERS, X)


@pytest.mark.parametrize("form", ["{y}:{m}", "{y}:{m:02}", "{y}:M{m:02}"])
def test_months_with_a_colon(form):
    rows = [[form.format(y=at.year, m=at.month), x] for at, x in zip(MONTHS, X, strict=True)]
    assert_reads(lines("obs,price", rows), MONTHS, X)


@pytest.mark.parametrize("zone", ["America/New_York", "Europe/London", "Pacific Standard Time"])
def test_a_zones_name_after_the_time(zone):
    times = pd.date_range("2025-03-03 09:30", periods=60, freq="5min")
    assert_reads(
        lines("time,close", [[f"{t} {zone}", x] for t, x in zip(times, X, strict=True)]), times, X
    )


def test_day_numbers_that_contradict_the_files_years_are_a_question():
    text = "Output from 2010 to 2015\n" + lines(
        "code,price", [[30_000 + k, x] for k, x in enumerate(X)]
    )
    with pytest.raises(AmbiguityError, match="from 1982 to 1982, but the file names") as asked:
        read(text)
    assert {len(read(text, date_column=each).series) for each, _ in asked.value.choices} == {60}
    assert read(text.replace("2010 to 2015", "1982")).series.index[0].year == 1982


@pytest.mark.parametrize(
    "disguised",
    [
        DAYS.strftime("%y%m%d"),
        DAYS.strftime("%d%m%y"),
        2022 + DAYS.day_of_year / 365,
        np.arange(60) // 9 % 2,
    ],
    ids=["yymmdd", "ddmmyy", "decimal years", "a flag"],
)
def test_a_date_or_a_flag_is_not_taken_for_the_series(disguised):
    assert read(lines("day,a,b", [*zip(DAYS.date, disguised, X, strict=True)])).series.name == "b"


@pytest.mark.parametrize("alone", [True, False])
@pytest.mark.parametrize("names", [["Jan", "Feb", "Mar", "Apr"], ["Q1", "Q2", "Q3", "Q4"]])
def test_a_block_under_each_year(alone, names):
    rows = [["", "Output"]] if alone else []
    for year in range(15):
        rows.append([2000 + year] if alone else [2000 + year, "Output"])
        rows += [[name, X[4 * year + k]] for k, name in enumerate(names)]
    series = read(xlsx({"a": rows})).series
    assert (series.tolist(), series.index[-1].year, series.name) == (X.tolist(), 2014, "Output")


def test_an_empty_cell_in_aligned_text_shifts_nothing():
    frame = pd.DataFrame({"open": X, "close": X + 1, "traded lots": X * 3}, DAYS.date).round(2)
    frame.iloc[5:9, 0] = np.nan
    assert_reads(frame.to_string(na_rep=""), DAYS, frame["close"], column="close")


def test_a_minus_is_a_mark_only_where_the_values_join_up_without_it():
    marked = np.where(np.arange(60) % 7 == 3, -X, X)
    text = lines("date,PRC", [*zip(DAYS.date, marked, strict=True)])
    assert_reads(text, DAYS, X, warns=True)
    assert read(text, minus_signs="keep").series.tolist() == marked.tolist()
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(size=60).round(2)
        for values in (noise, noise.cumsum().round(2)):
            assert (
                read(lines("date,x", [*zip(DAYS.date, values, strict=True)])).series.tolist()
                == values.tolist()
            )


@pytest.mark.parametrize("name", ["Mint (mentha spp.)", "Mint, spot checks"])
def test_a_word_inside_a_long_name_is_never_followed_in_silence(name):
    frame = pd.DataFrame({"Apples": X, name: X * 2}, MONTHS.rename("month"))
    for table in (frame, frame.stack().rename_axis(["month", "item"])):
        reading = read(table.to_csv())
        assert reading.series.name == "Apples" or "'Apples'" in reading.warnings[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("year,period,value", lambda y, m: [y, f"M{m:02}"]),
        ("YYYYMM,value", lambda y, m: [f"{y}{m:02}"]),
    ],
)
def test_a_thirteenth_month_is_the_years_average(header, cells):
    rows = [[*cells(2015 + y, m + 1), X[12 * y + m % 12]] for y in range(5) for m in range(13)]
    assert "total or an average" in assert_reads(lines(header, rows), MONTHS, X).dropped[0].reason


def test_one_part_of_a_name_will_do_if_only_one_series_has_it():
    text = "freq,unit,geo\\TIME\t" + "\t".join(MONTHS.strftime("%Y-%m")) + "\n"
    text += "".join(
        f"M,PC,{geo}\t" + "\t".join(map(str, X + k)) + "\n" for k, geo in enumerate(["AT", "DE"])
    )
    assert read(text, column="DE").series.tolist() == (X + 1).tolist()
    with pytest.raises(gou.InputError, match="no column"):
        read(text, column="PC")


def test_two_spellings_of_a_name_are_warned_of():
    rows = [[day, "BRENT" if k > 40 else "Brent", X[k]] for k, day in enumerate(DAYS.date)]
    rows += [[day, "WTI", 3 + k % 5] for k, day in enumerate(DAYS.date)]
    assert (
        "both 'Brent', 'BRENT'" in read(lines("date,oil,price", rows), column="Brent").warnings[0]
    )


@pytest.mark.parametrize(
    ("zone", "day", "step"),
    [
        ("Europe/Madrid", "2023-10-28", "h"),
        ("America/Chicago", "2023-11-04", "h"),
        ("Europe/London", "2023-10-28", "30min"),
    ],
)
def test_a_day_of_25_hours_repeats_the_hour_that_the_clocks_do(zone, day, step):
    times = pd.date_range(day, pd.Timestamp(day) + pd.Timedelta(days=3), freq=step, tz=zone)[:-1]
    counts, values = pd.Series(1, times).groupby(times.date).cumsum(), walk(len(times))
    series = read(
        lines("date,period,price", [*zip(times.date, counts, values, strict=True)])
    ).series
    assert series.tolist() == values.tolist()
    assert series.index.tolist() == pd.Series(times.tz_localize(None)).cummax().tolist()


@pytest.mark.parametrize("padding", [0, 3000])
def test_json_in_a_code_page_whose_bytes_include_a_backslash(padding):
    records = [
        {"d": str(day), "n": "十表ソ能", "v": x} for day, x in zip(DAYS.date, X, strict=True)
    ]
    content = json.dumps({"note": "x" * padding, "rows": records}, ensure_ascii=False).encode(
        "cp932"
    )
    assert read(content).series.tolist() == X.tolist()


def test_the_files_of_other_programs_are_refused_with_a_way_out():
    matlab = io.BytesIO()
    savemat(matlab, {"x": X})
    for content, way_out in [
        (gzip.compress(b"RDX3\nX\n\0\0\0\3" + bytes(90)), "write.csv"),
        (gzip.compress(b"X\n\0\0\0\2" + bytes(90)), "write.csv"),
        (matlab.getvalue(), "writetable"),
        *((pickle.dumps(pd.Series(X), protocol), "to_csv") for protocol in (2, 5)),
    ]:
        with pytest.raises(gou.InputError, match=way_out):
            read(content)


def test_like_warnings_are_one():
    frame = pd.DataFrame({f"s{k}": X.astype(object) for k in range(59)}, DAYS.date)
    for k in range(59):
        frame.iloc[k, k] = f"oops {k}"
    with pytest.warns(gou.DataWarning, match="and 56 more: As in 's0': Left out 1 row") as caught:
        gou.read_table(io.StringIO(frame.to_csv()))
    assert len(caught) == 1


def test_it_says_which_sheet_was_read_and_which_were_not():
    rows = [["Date", "Close"], *([str(day), x] for day, x in zip(DAYS.date, X, strict=True))]
    content = xlsx({"Oil": rows, "Gas": rows})
    assert "'Close' in 'Oil' from 60 of its 60 rows. Other sheets: 'Gas'" in read(content).summary
    assert (
        gou.read_table(io.BytesIO(content)).attrs["read"] == "Read the sheet 'Oil', and not 'Gas'."
    )


def test_numbers_that_a_reshaping_passes_over_are_reported():
    rows = [[year, *X[:12]] for year in (2020, 2021, 2022, "'23", "'24")]
    reading = read(lines("Year," + ",".join(MONTHS[:12].strftime("%b")), rows))
    assert "Left out 2 rows of numbers" in reading.warnings[0]


def test_a_first_row_of_data_that_does_not_fit_is_reported():
    rows = [f"{step},{value},{value + 1}" for step, value in enumerate(X)]
    text = "\n".join(["step,close,high", "a109294560" + rows[0], *rows[1:]])
    assert any("may be data" in warning for warning in read(text).warnings)


def test_a_longer_list_of_something_else_does_not_hide_lists_side_by_side():
    seconds = (DAYS[:8] - pd.Timestamp(0)).total_seconds().astype(int).tolist()
    quote = {"low": list(X[:8] - 1), "close": list(X[:8])}
    result = {"meta": {"ranges": list("abcdefghijk")}, "timestamp": seconds, "quote": [quote]}
    series = read(json.dumps({"result": [result]})).series
    assert (series.index.tolist(), series.tolist()) == (DAYS[:8].tolist(), list(X[:8]))
