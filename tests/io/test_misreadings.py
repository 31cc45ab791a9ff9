"""Layouts in which the wrong numbers are easily read, each kind in several forms."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from gou_core.io import AmbiguityError, ReadLimits, ReadOptions, raw_grid
from tests.io.helpers import decided, labels, read, with_dates, with_values, xlsx

FOLDER = Path(__file__).with_name("misread")
CASES = {
    case["file"]: case
    for case in csv.DictReader((FOLDER / "expected.csv").read_text("utf-8").splitlines())
}


def walk(count):
    return (50 + np.random.default_rng(count).normal(size=count).cumsum()).round(2)


def lines(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in ([[header]] if header else []) + rows)


def assert_reads(text, times, values, warns=False, **options):
    reading = read(text, **options)
    assert reading.series.index.tolist() == list(times)
    assert reading.series.tolist() == list(values)
    assert bool(reading.warnings) == warns, reading.warnings
    assert read(text, **decided(reading)).series.equals(reading.series)
    return reading


def is_as_expected(series, case):
    dates = [pd.Timestamp(case[key]) for key in ("first_date", "last_date")]
    values = [pytest.approx(float(case[key]), rel=1e-12) for key in ("first_value", "last_value")]
    found = [len(series), *series.index[[0, -1]], *series.iloc[[0, -1]]]
    return found == [int(case["observations"]), *dates, *values]


@pytest.mark.parametrize("name", CASES)
def test_files_that_were_misread(name):
    content, options = (FOLDER / name).read_bytes(), {"column": CASES[name]["column"]}
    if name == "omie_hours_across.txt":
        with pytest.raises(AmbiguityError, match="10 March 2021 or 3 October"):
            read(content)
        options["date_order"] = "dmy"
    reading = read(content, **options)
    assert is_as_expected(reading.series, CASES[name])
    assert read(content, **decided(reading)).series.equals(reading.series)


def test_named_series_that_keep_their_order_are_no_bar():
    path = FOLDER / "named_grades_taken_for_bars.csv"
    assert "was a guess" in read(path.read_bytes()).warnings[0]
    assert gou.read_table(path, columns="series").shape == (60, 5)


@pytest.mark.parametrize(
    ("names", "step", "cells"),
    [
        ("Settlement Period", "30min", lambda t: [2 * t.hour + t.minute // 30 + 1]),
        ("Whatever", "15min", lambda t: [4 * t.hour + t.minute // 15 + 1]),
        ("Interval", "5min", lambda t: [12 * t.hour + t.minute // 5 + 1]),
        ("DeliveryHour,DeliveryInterval", "15min", lambda t: [t.hour + 1, t.minute // 15 + 1]),
        ("Hour,Period", "30min", lambda t: [t.hour, 2 * t.hour + t.minute // 30 + 1]),
        ("Product", "h", lambda t: [f"H{t.hour + 1:02}"]),
        ("HE", "h", lambda t: [t.hour + 1]),
        ("Time", "h", lambda t: [100 * (t.hour + 1)]),
        ("Time", "h", lambda t: [f"{t.hour + 1}:00"]),
        ("Time", "30min", lambda t: [f"{t + pd.Timedelta('30min'):%H:%M}"]),
        ("To,From", "h", lambda t: [f"{(t.hour + 1) % 24}:00", f"{t.hour}:00"]),
        ("Hour,Zone", "h", lambda t: [t.hour, "EST" if t.day < 16 else "EDT"]),
    ],
)
def test_a_column_that_completes_the_time_names_no_series(names, step, cells):
    times = pd.date_range("2024-01-15", "2024-01-18", freq=step, inclusive="left")
    values = walk(len(times))
    rows = [[t.date(), *cells(t), value] for t, value in zip(times, values, strict=True)]
    assert_reads(lines(f"Date,{names},Price", rows), times, values, warns=names == "Whatever")


@pytest.mark.parametrize(
    ("name", "step", "part"),
    [
        ("DOY", "D", lambda t: t.day_of_year),
        ("Week", "W-MON", lambda t: t.week),
        ("Season", "MS", lambda t: "DJFMAMJJASONDJ"[t.month - 1 : t.month + 2]),
        ("Season", "QS", lambda t: ["Winter", "Spring", "Summer", "Autumn"][t.quarter - 1]),
        ("Half", "6MS", lambda t: f"H{t.month // 7 + 1}"),
    ],
)
def test_parts_of_a_year(name, step, part):
    times = pd.date_range("2021-01-01", "2023-12-20", freq=step)
    values = walk(len(times))
    rows = [[t.year, part(t), value] for t, value in zip(times, values, strict=True)]
    assert_reads(lines(f"YEAR,{name},T2M", rows), times, values)


def test_months_that_run_on_past_december_keep_their_order():
    times = pd.date_range("2020-10-01", periods=36, freq="MS")
    rows = [[2020 + k // 12, times[k].month, value] for k, value in enumerate(walk(36))]
    assert_reads(lines("Year,Month,Flow", rows), times, walk(36), warns=True)


def test_one_season_across_a_row_can_be_read_alone():
    rows = [[2001 + k, *row] for k, row in enumerate(walk(40).reshape(10, 4))]
    text = lines("Year,Winter,Spring,Summer,Autumn", rows)
    assert read(text).series.tolist() == walk(40).tolist()
    assert read(text, column="Summer").series.tolist() == walk(40)[2::4].tolist()


@pytest.mark.parametrize("minutes", [":00", ""])
def test_times_under_the_name_hour_ending_are_moved_to_their_start(minutes):
    times = pd.date_range("2024-01-15", periods=48, freq="h")
    stamps = [f"{t:%m/%d/%Y} {t.hour + 1:02}{minutes}" for t in times]
    rows = [*map(list, zip(stamps, walk(48), strict=True))]
    assert_reads(lines("Hour Ending,Load", rows), times, walk(48))


def test_periods_that_do_not_fill_a_day_are_warned_of():
    day = pd.date_range("2024-01-15 07:00", periods=24, freq="30min")
    times = day.append(day + pd.Timedelta("1D"))
    rows = [[t.date(), 15 + k % 24, walk(48)[k]] for k, t in enumerate(times)]
    assert_reads(lines("Date,Settlement Period,Price", rows), times, walk(48), warns=True)


@pytest.mark.parametrize("gap", [" ", "\t"])
@pytest.mark.parametrize("form", ["%d/%m/%Y", "%Y-%m-%d", "%m.%Y"])
def test_a_decimal_comma_after_white_space_is_no_separator(form, gap):
    times = pd.date_range("2020-01-01", periods=30, freq="MS") + pd.Timedelta(
        days=14 * ("d" in form)
    )
    values = (walk(30) / 4).round(2)
    rows = [
        f"{t:{form}}{gap}{f'{v:.2f}'.replace('.', ',')}" for t, v in zip(times, values, strict=True)
    ]
    assert_reads("\n".join([f"Date{gap}Price", *rows, ""]), times, values)


def test_volume_never_stands_in_for_a_price_in_words():
    rows = [[f"2024-01-{15 + k}", f"{70 + k} per barrel fob", 900 + k * k] for k in range(9)]
    with pytest.raises(AmbiguityError, match="'Price' holds no numbers"):
        read(lines("Date,Price,Volume", rows))


def test_a_count_that_starts_again_is_not_the_value_and_a_stepped_series_is_offered():
    days = pd.date_range("2024-01-15", periods=30).date
    counted = [[day, k % 3 + 1, walk(30)[k]] for k, day in enumerate(days)]
    assert_reads(lines("Date,A,B", counted), map(pd.Timestamp, days), walk(30))
    stepped = [[day, 12 + k // 5, walk(30)[k]] for k, day in enumerate(days)]
    assert "You may want 'A'" in read(lines("Date,A,B", stepped)).warnings[0]


def test_numbered_series_stay_series_and_a_doubtful_number_is_warned_of():
    rows = [[f"2024-01-{day}", k, 10 * k + day / 4] for day in range(15, 20) for k in range(1, 25)]
    assert len(read(lines("Date,Station ID,Price", rows), column="7").series) == 5
    stores = lines("Date,Store,Price", rows)
    assert "set the time column to none" in read(stores).warnings[0]
    assert len(read(stores, column="7").series) == 5
    few = lines("Date,Shift,Price", [row for row in rows if row[1] < 4])
    assert "choose it as the time column" in read(few).warnings[0]
    assert len(read(few, time_column="Shift").series) == 15


HOURS = pd.date_range("2024-01-15", periods=5 * 24, freq="h")
BY_DAY = [[f"2024-01-{15 + k}", *row] for k, row in enumerate(walk(120).reshape(5, 24))]


@pytest.mark.parametrize(
    ("name", "warns"),
    [
        (lambda hour: f"HE{hour + 1:02}", False),
        (lambda hour: f"{hour:02}:00", False),
        (lambda hour: f"{hour + 1:02}:00", False),
        (lambda hour: f"{hour:02} - {hour + 1:02}", False),
        (lambda hour: str(hour + 1), True),
        (None, True),
    ],
)
def test_hours_across_a_row(name, warns):
    header = name and ",".join(["Date", *map(name, range(24))])
    assert_reads(lines(header, BY_DAY), HOURS, walk(120), warns)
    assert_reads(lines(header, BY_DAY[::-1]), HOURS, walk(120), warns)
    one_hour = read(lines(header, BY_DAY), column=name(2) if name else "Column 4")
    assert one_hour.series.tolist() == walk(120)[2::24].tolist()
    assert len(read(lines(header, BY_DAY), layout="down").series) == 5


def test_a_grid_with_a_25th_hour_an_average_and_several_series():
    header = (
        "Date,Node," + ",".join(f"Hour {k}" for k in [1, 2, "3A", "3B", *range(4, 25)]) + ",Avg"
    )
    rows = [
        [f"2023-10-{day}", node, 1, 2, 3, 3.5 if day == 29 else "", *[4, 2, 1] * 7, 12.5]
        for day in (28, 29, 30)
        for node in ("North", "South")
    ]
    reading = read(lines(header, rows), column="South")
    assert (len(reading.series), reading.warnings) == (73, ())
    assert reading.series["2023-10-29 02:00"].tolist() == [3, 3.5]


@pytest.mark.parametrize("top", ["", "1990 1994\n", "Year 1 2 3 4 5 6 7 8 9 10 11 12\n"])
def test_months_across_a_row_without_their_names(top):
    rows = [[1990 + k, *row] for k, row in enumerate(walk(60).reshape(5, 12))]
    text = top + lines("", rows).replace(",", "  ") + "  -99.99\nAn index, made up\n"
    assert_reads(text, pd.date_range("1990", periods=60, freq="MS"), walk(60), warns=True)


def test_days_across_a_row():
    series = pd.Series(walk(90), pd.date_range("2023-01-01", periods=90))
    rows = [[2023, month, *part] for month, part in series.groupby(series.index.month)]
    header = "Year,Month," + ",".join(f"D{day}" for day in range(1, 32))
    assert_reads(lines(header, rows), series.index, series, warns=True)


DAYS = pd.bdate_range("2023-01-02", periods=300)


@pytest.mark.parametrize(
    "restated",
    [
        DAYS.day_of_year,
        DAYS.month,
        DAYS.day_of_week,
        np.arange(300) + 5000,
        (DAYS.year + DAYS.day_of_year / 365).to_numpy().round(4),
        DAYS.as_unit("s").astype(int),
    ],
)
def test_a_column_that_restates_the_date_is_not_the_value(restated):
    table = pd.DataFrame({"A": np.asarray(restated), "B": walk(300)}, DAYS.rename("Date"))
    assert assert_reads(table.to_csv(), DAYS, walk(300)).series.name == "B"


def test_a_guess_is_called_one_and_the_rest_is_named():
    text = pd.DataFrame({"Brent": walk(300), "WTI": walk(300) - 3}, DAYS).to_csv()
    with pytest.warns(gou.DataWarning, match="'Brent' was a guess.*'WTI'"):
        gou.read_series(io.StringIO(text))
    fit = gou.detect(gou.read_series(io.StringIO(text), "WTI"))
    assert "Read 'WTI' from 300 of the file's 300 lines. Other columns: 'Brent'." in fit.summary()


def test_a_name_matches_a_whole_stacked_header_first():
    header = [["", "Net", "", "Gross"], ["Date", "Yield", "Yield", "Yield"], ["", "Spread", "", ""]]
    content = xlsx({"A": header + [[day, 1.5, 2.5, 3.5] for day in DAYS[:9].date]})
    found = {name: read(content, column=name).series.iloc[0] for name in ("yield", "Gross Yield")}
    assert found == {"yield": 2.5, "Gross Yield": 3.5}


@pytest.mark.parametrize("title", ["Monthly returns, in percent\n", "Returns, made up\n,Index\n"])
def test_a_title_costs_no_dates(title):
    months = pd.date_range("2001", periods=30, freq="MS")
    text = title + lines("", [[f"{t:%Y%m}", v] for t, v in zip(months, walk(30), strict=True)])
    assert_reads(text, months, walk(30))


def test_lines_with_other_white_space_are_kept_and_other_misfits_warned_of():
    rows = [f"{day:%Y-%m-%d}\t{value}" for day, value in zip(DAYS[:40], walk(40), strict=False)]
    ragged = [row.replace("\t", "   ") if k in (0, 17, 39) else row for k, row in enumerate(rows)]
    reading = assert_reads("Date Rate\n" + "\n".join(ragged) + "\n", DAYS[:40], walk(40))
    assert reading.series.name == "Rate"
    changed = "\n".join([*rows[:38], *(row.replace("\t", ";") for row in rows[38:])]) + "\n"
    assert "Left out 2 rows that may be data" in read(changed).warnings[0]


@pytest.mark.parametrize(
    ("quotes", "values"),
    [
        ("127-03 127-16 99-31", [127 + 3 / 32, 127.5, 99 + 31 / 32]),
        ("99-16+ 99-164 99-162", [99 + 16.5 / 32, 99 + 16.5 / 32, 99 + 16.25 / 32]),
        ("110-162 110-165 110-167", [110 + 16.25 / 32, 110 + 16.5 / 32, 110 + 16.75 / 32]),
        ("99:05 99:16 100:00", [99 + 5 / 32, 99.5, 100]),
        ("99-05½ 99-16 99-16¼", [99 + 5.5 / 32, 99.5, 99 + 16.25 / 32]),
        ("451-2 451-6s 450-0", [451.25, 451.75, 450]),
        ("1400'2 1401'4 1399'6", [1400.25, 1401.5, 1399.75]),
        ("12_1/2 13 12_7/8", [12.5, 13, 12.875]),
    ],
)
def test_prices_in_fractions(quotes, values):
    text = with_values([quote.replace("_", " ") for quote in quotes.split()], ",")
    assert read(text).series.tolist() == values


def test_swiss_thousands_are_not_32nds_unless_the_user_says_so():
    swiss = read(with_values(["11'020", "11'540", "10'985"]))
    assert (swiss.series.tolist(), swiss.warnings) == ([11020, 11540, 10985], ())
    either = with_values(["126'040", "126'160", "126'080"])
    assert "If these are 32nds" in read(either).warnings[0]
    assert read(either, fractions="yes").series.tolist() == [126.125, 126.5, 126.25]


MONTHS = pd.date_range("2019-01", periods=40, freq="MS")
SECONDS = DAYS.as_unit("s").astype(int).to_numpy()


@pytest.mark.parametrize(
    ("times", "written"),
    [
        (DAYS, [day.toordinal() + 366 for day in DAYS]),
        (DAYS, DAYS.strftime("X%Y.%m.%d")),
        (HOURS, HOURS.strftime("X%Y.%m.%d.%H.%M.%S")),
        (DAYS, SECONDS * np.repeat([1, 1000], 150)),
        (DAYS, SECONDS * np.repeat([10**6, 1000], [290, 10])),
        (DAYS, DAYS.strftime("%Y-%d-%m")),
        (MONTHS, MONTHS.strftime("%Y-%d-%m")),
        (MONTHS, MONTHS.strftime("%m/%y")),
        (MONTHS, MONTHS.strftime("%y/%m")),
    ],
)
def test_more_spellings_of_dates(times, written):
    assert read(with_dates(written)).series.index.tolist() == times.tolist()


@pytest.mark.parametrize("top", ["Settlement month,Price\n", "Average price\n"])
def test_months_under_a_price_word_are_not_32nds(top):
    rows = [[f"{month:%Y-%m}", value] for month, value in zip(MONTHS, walk(40), strict=True)]
    assert_reads(top + lines("", rows), MONTHS, walk(40))


def test_what_only_looks_like_a_new_form_is_read_as_before():
    quiet = [f"1'{value:03}" for value in range(10, 300, 5)]
    assert read(with_values(quiet)).series.iloc[0] == 1010
    assert (
        read(with_dates(DAYS[:9].date, "<DATE>;<CLOSE>").replace(";", " ")).series.name == "<CLOSE>"
    )
    closes = [day + pd.Timedelta(hours=16 + (k > 4)) for k, day in enumerate(DAYS[:9])]
    assert read(with_dates(closes, "Week ending;Close")).series.index.tolist() == closes


def test_a_year_that_begins_in_october():
    months = pd.date_range("1990-10", periods=36, freq="MS")
    rows = [[1990 + k, *row] for k, row in enumerate(walk(36).reshape(3, 12))]
    assert_reads(
        lines(",".join(["Year", *months[:12].strftime("%b")]), rows), months, walk(36), True
    )


def test_days_without_a_year_are_not_taken_for_months():
    with pytest.raises(gou.InputError, match="no year"):
        read(with_dates(DAYS[:40].strftime("%m/%d")))


def test_codes_for_a_missing_value_can_be_kept():
    text = with_values([5.5, 6.5, 9999, 7.5, 6.0])
    assert decided(read(text))["missing_codes"] == "drop"
    assert read(text, missing_codes="keep").series.iloc[2] == 9999


def test_the_raw_grid_of_a_workbook_offers_its_sheets():
    content = xlsx({"Notes": [["a"]], "Data": [["x", 1], ["y", 2]]})
    grid = raw_grid(content, ReadOptions(), ReadLimits())
    assert grid.rows == {1: ["x", "1"], 2: ["y", "2"]}
    assert grid.decisions[0].choices == (("Notes", "Notes"), ("Data", "Data"))


def test_columns_can_be_pointed_at_by_their_place():
    text = "Day,From,To,A,B\n" + "".join(f"2024-01-15,{k}:00,{k}:30,1,{k}.5\n" for k in range(4))
    grid = raw_grid(text.encode(), ReadOptions(), ReadLimits())
    assert grid.rows[2] == ["2024-01-15", "0:00", "0:30", "1", "0.5"]
    reading = read(text, date_column="Column 1", time_column="Column 3", column="Column 5")
    assert (labels(reading)[0], reading.series.name) == ("2024-01-15 00:30:00", "B")
    assert reading.places == {"date_column": 0, "time_column": 2, "column": 4}
    with pytest.raises(gou.InputError, match="no times of day"):
        read(text, time_column="Day")
