import pandas as pd
import pytest

from gou_core.errors import InputError
from gou_core.io import AmbiguityError
from tests.io.helpers import decided, labels, read, with_dates

TWO_DAYS = [
    "31/01/2024|01/02/2024",
    "1/31/2024|2/1/2024",
    "31.01.24|01.02.24",
    "31. 1. 2024|1. 2. 2024",
    "2024. 01. 31.|2024. 02. 01.",
    "2024/1/31|2024/2/1",
    "31-Jan-24|1-Feb-24",
    "31JAN2024|01FEB2024",
    "Jan 31, 2024|February 1st, 2024",
    "Wednesday, January 31, 2024|Thu 1 Feb 2024",
    "31. Jänner 2024|Do., 1. Februar 2024",
    "31 janv. 2024|1er févr. 2024",
    "31 de enero de 2024|jue, 1 feb 2024",
    "31 stycznia 2024 r.|1 lut 2024",
    "31 Oca 2024|1 Şubat 2024",
    "31 января 2024 г.|01.фев.24",
    "31.I.2024|1.II.2024",
    "2024年1月31日|2024年02月01日(木)",
    "2024년 1월 31일|2024년 2월 1일",
    "R6.1.31|令和6年2月1日",
    "113/01/31|113/02/01",
    "31/01/2567|01/02/2567",
    "２０２４/０１/３１|２０２４/０２/０１",
    "20240131|20240201",
    "31012024|1022024",
    "45322|45323",
    "45322,0|45323,0",
    "1706659200|1706745600",
    "1706659200000|1706745600000",
    "1706659200000000000|1706745600000000000",
    "2024-01-31T00:00:00.000Z|2024-02-01T00:00:00.000Z",
    "2024-01-31 00:00:00-05:00|2024-02-01 00:00:00+09:00",
    "1/31/2024 12:00:00 AM|2/1/2024 12:00 am",
    "Wed Jan 31 2024 00:00:00 GMT+0100 (Central European Time)|Thu Feb 1 00:00:00 UTC 2024",
    "31JAN2024:00:00:00|01FEB2024:00:00:00",
    "2024-01-31/2024-02-01|2024-02-01 to 2024-02-02",
    "31-Jan-24|Feb 01, 2024",
    '="2024-01-31"|\'2024-02-01',
]


@pytest.mark.parametrize("dates", TWO_DAYS)
def test_days(dates):
    assert labels(read(with_dates(dates.split("|")))) == ["2024-01-31", "2024-02-01"]


def test_two_formats_with_different_orders():
    reading = read(with_dates(["1/31/2024", "2/1/2024", "05.02.2024", "13.02.2024"]))
    assert labels(reading) == ["2024-01-31", "2024-02-01", "2024-02-05", "2024-02-13"]


@pytest.mark.parametrize(
    ("dates", "first", "second"),
    [
        ("2023-12|2024-01", "2023-12-01", "2024-01-01"),
        ("12/2023|1/2024", "2023-12-01", "2024-01-01"),
        ("Dec-23|Jan-24", "2023-12-01", "2024-01-01"),
        ("2023 DEC|2024 JAN", "2023-12-01", "2024-01-01"),
        ("Dezember 2023|Mrz 2024", "2023-12-01", "2024-03-01"),
        ("2023M12|2024M1", "2023-12-01", "2024-01-01"),
        ("2023年12月|2024年1月", "2023-12-01", "2024-01-01"),
        ("202312|202401", "2023-12-01", "2024-01-01"),
        ("2023.09|2023.1", "2023-09-01", "2023-10-01"),
        ("12.2023|01.2024", "2023-12-01", "2024-01-01"),
        ("2023Q4|2024-Q1", "2023-10-01", "2024-01-01"),
        ("Q4 2023|1Q24", "2023-10-01", "2024-01-01"),
        ("2023-T4|I квартал 2024", "2023-10-01", "2024-01-01"),
        ("2023年第4季度|2024年1季度", "2023-10-01", "2024-01-01"),
        ("2023-S2|2024H1", "2023-07-01", "2024-01-01"),
        ("2020-W53|2021-W01", "2020-12-28", "2021-01-04"),
        ("2023|2024", "2023-01-01", "2024-01-01"),
        ("2023 [YR2023]|2024年", "2023-01-01", "2024-01-01"),
        ("2010-11|2011-12", "2010-01-01", "2011-01-01"),
        ("31-Dec-99|03-Jan-00", "1999-12-31", "2000-01-03"),
        ("2024-01-31 9:05|2024-01-31 24:00", "2024-01-31 09:05:00", "2024-02-01"),
        ("1/31/24 12:30 PM|1/31/24 1:30:15 PM", "2024-01-31 12:30:00", "2024-01-31 13:30:15"),
        ("2024/1/31 上午 9:00|2024/1/31 下午 3:00", "2024-01-31 09:00:00", "2024-01-31 15:00:00"),
        ("20240131 093000|20240131T0945", "2024-01-31 09:30:00", "2024-01-31 09:45:00"),
        ("202401310930|202401310945", "2024-01-31 09:30:00", "2024-01-31 09:45:00"),
        ("45322.25|45322.75", "2024-01-31 06:00:00", "2024-01-31 18:00:00"),
        (
            "2024-01-31 01:00:00.25|2024-01-31 02h00",
            "2024-01-31 01:00:00.250000",
            "2024-01-31 02:00:00",
        ),
        (
            "31.01.2024 22:00 - 23:00|31.01.2024 23:00 - 01.02.2024 00:00 (CET)",
            "2024-01-31 22:00:00",
            "2024-01-31 23:00:00",
        ),
        ("2024-01-31T10:00+09:00|2024-01-31T02:00Z", "2024-01-31 01:00:00", "2024-01-31 02:00:00"),
    ],
)
def test_periods_and_times(dates, first, second):
    assert labels(read(with_dates(dates.split("|")))) == [first, second]


@pytest.mark.parametrize(
    ("header", "dates", "expected"),
    [
        ("Date;Time", "31.01.2024;09:30|31.01.2024;09:45", "2024-01-31 09:30|2024-01-31 09:45"),
        (
            "Date;Time",
            "31.01.2024;09:30|;09:45|01.02.2024;09:30",
            "2024-01-31 09:30|2024-01-31 09:45|2024-02-01 09:30",
        ),
        (";Hours", "31-01-2024;22 - 23|31-01-2024;23 - 00", "2024-01-31 22:00|2024-01-31 23:00"),
        (
            "Date;Hour",
            "2024-01-31;23|2024-01-31;24|2024-02-01;1",
            "2024-01-31 22:00|2024-01-31 23:00|2024-02-01 00:00",
        ),
        ("Date;Period", "2024-01-31;47|2024-01-31;48", "2024-01-31 23:00|2024-01-31 23:30"),
        ("<DATE>;<TIME>", "20240131;093000|20240131;100000", "2024-01-31 09:30|2024-01-31 10:00"),
        ("Year;Month", "2023;11|2023;12|2024;1", "2023-11|2023-12|2024-01"),
        ("Jahr;Monat", "2023;November|;Dezember|2024;Januar", "2023-11|2023-12|2024-01"),
        ("Year;Period", "2023;M11|2023;M12", "2023-11|2023-12"),
        ("year;quarter", "2023;4|2024;1", "2023-10|2024-01"),
        ("Day;Month;Year", "31;1;2024|1;2;2024", "2024-01-31|2024-02-01"),
        ("Year;Month;Day;Hour", "2024;1;31;0|2024;1;31;1", "2024-01-31 00:00|2024-01-31 01:00"),
    ],
)
def test_a_date_in_several_columns(header, dates, expected):
    reading = read(with_dates(dates.split("|"), f"{header};Oil"))
    assert reading.series.index.tolist() == [pd.Timestamp(text) for text in expected.split("|")]
    assert reading.series.name == "Oil"


@pytest.mark.parametrize(
    "form", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m-%d-%y", "%y/%m/%d", "%d%m%Y"]
)
@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2019-01-01", periods=30, freq="MS"),
        pd.date_range("2019-01-01", periods=12, freq="QS"),
        pd.date_range("2019-01-01", periods=30, freq="BMS"),
        pd.bdate_range("2019-01-01", periods=60),
    ],
    ids=["months", "quarters", "first weekdays", "days"],
)
def test_spacing_settles_the_order(index, form):
    assert read(with_dates(index.strftime(form))).series.index.equals(index)


@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%y", "%m%d%y"])
def test_dates_of_six_digits(form):
    index = pd.bdate_range("1999-12-01", "2000-02-15")
    assert read(with_dates(index.strftime(form))).series.index.equals(index)


def test_dates_sorted_as_text():
    index = pd.date_range("2020", periods=40, freq="MS")
    assert read(with_dates(sorted(index.strftime("%d/%m/%Y")))).series.index.equals(index)


@pytest.mark.parametrize(("header", "joint"), [("Time;Close", " "), ("Date;Time;Close", ";")])
def test_hours_that_run_on_settle_the_order(header, joint):
    index = pd.date_range("2024-03-05", periods=72, freq="h")
    assert read(with_dates(index.strftime(f"%m/%d/%Y{joint}%H:%M"), header)).series.index.equals(
        index
    )


def test_evenly_spaced_unix_times_under_any_name():
    rows = "".join(f"{5 + day % 2}.5,{1_706_659_200 - 86_400 * day}\n" for day in range(5))
    assert labels(read("oil,when\n" + rows))[::4] == ["2024-01-27", "2024-01-31"]


def test_dates_among_serials():
    reading = read(with_dates([*range(45300, 45322), "2024-01-31", "2024-02-01"]))
    assert reading.series.index.equals(pd.date_range(end="2024-02-01", periods=24))


def test_a_weekend_settles_the_order():
    index = pd.bdate_range("2024-03-01", "2024-03-12")
    assert read(with_dates(index.strftime("%d/%m/%Y"))).series.index.equals(index)


def test_a_truly_ambiguous_order_is_asked_by_name():
    text = with_dates(f"0{day}/03/2024" for day in range(3, 9))
    with pytest.raises(AmbiguityError, match="line 3, '04/03/2024' may be 4 March") as question:
        read(text)
    assert question.value.setting == "date_order"
    assert [value for value, _ in question.value.choices] == ["dmy", "mdy"]
    assert labels(read(text, date_order="dmy"))[1] == "2024-03-04"
    assert labels(read(text, date_order="mdy"))[1] == "2024-04-03"
    assert decided(read(text.replace("Date", "Date (MM/DD/YYYY)")))["date_order"] == "mdy"
    assert decided(read(text.replace("/", ".")))["date_order"] == "dmy"


def test_two_orders_in_one_format_are_asked():
    with pytest.raises(AmbiguityError, match="two orders"):
        read(with_dates(["30/01/2024", "31/01/2024", "02/13/2024", "02/14/2024"]))


def test_an_order_that_fits_no_date_is_refused():
    with pytest.raises(InputError, match="'30/01/2024' on line 2") as refusal:
        read(with_dates(["30/01/2024", "31/01/2024"]), date_order="mdy")
    assert refusal.value.setting == "date_order"


def test_two_digit_years_reach_back_past_the_pivot():
    index = pd.date_range("1931-01-31", "2020-01-31", freq="6ME")
    assert read(with_dates(index.strftime("%d/%m/%y"))).series.index.equals(index)


def test_dates_without_a_year_are_refused():
    with pytest.raises(InputError, match="no year"):
        read(with_dates(["Jan 22", "Jan 23", "Jan 24", "Jan 27"]))


def test_days_and_months_swapped_by_a_spreadsheet_are_mended():
    index = pd.bdate_range("2024-01-02", "2024-04-30")
    reading = read(with_dates(f"{d:%Y-%d-%m}" if d.day <= 12 else f"{d:%d/%m/%Y}" for d in index))
    assert reading.series.index.equals(index)
    assert "wrong way round" in reading.warnings[0]


def test_serials_among_dates():
    assert labels(read(with_dates(["2024-01-30", "45322", "2024-02-01", "45324"])))[1::2] == [
        "2024-01-31",
        "2024-02-02",
    ]


@pytest.mark.parametrize("values", ["45322 45340 45391 45400 45470", "1990 1995 2003 2004 2020"])
def test_rising_prices_are_not_taken_for_dates(values):
    reading = read("Gold,Silver\n" + "".join(f"{value},5.5\n" for value in values.split()))
    assert reading.series.tolist() == list(map(float, values.split()))


@pytest.mark.parametrize("form", ["%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M%z"])
@pytest.mark.parametrize("step", ["h", "15min"])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_repeated_hour_keeps_its_place(form, step, direction):
    index = pd.date_range("2023-10-28 22:00", periods=30, freq=step, tz="Europe/Berlin")
    rows = [f"{stamp:{form}};{100 + number}\n" for number, stamp in enumerate(index)]
    reading = read("Time;Price\n" + "".join(rows[::direction]))
    assert reading.series.tolist() == list(range(100, 130))
    assert reading.series.index.is_monotonic_increasing
    assert reading.warnings == ()
    if step == "h":
        assert reading.series.index.equals(index.tz_localize(None))


def test_a_day_of_25_numbered_hours():
    dates = [f"2023-10-29;{hour}" for hour in range(1, 26)] + ["2023-10-30;1"]
    reading = read(with_dates(dates, "Date;Hour;Price"))
    assert reading.series.tolist() == [50.5 + i % 7 for i in range(26)]
    assert labels(reading)[-2:] == ["2023-10-29 23:00:00", "2023-10-30"]


def test_a_repeated_hour_on_an_ordinary_day_is_a_conflict():
    with pytest.raises(AmbiguityError, match="2023-10-25 02:00 has different values"):
        read(with_dates(f"2023-10-25 0{hour}:00" for hour in (0, 1, 2, 2, 3)))
