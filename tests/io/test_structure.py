import pandas as pd
import pytest

from gou_core.errors import InputError
from gou_core.io import AmbiguityError
from tests.io.helpers import (
    CSV,
    DAYS,
    PRICES,
    ROWS,
    assert_standard,
    decided,
    dropped,
    labels,
    read,
    with_values,
)

LINES = CSV.splitlines()
NAMED = "Jan 30, 2024;71.25\nJan 31, 2024;72.5\nFeb 1, 2024;70.75\nFeb 2, 2024;73\n"


def table(header, row):
    rows = (
        row.format(d=d, p=p, q=p + 1, i=i, n=i + 1)
        for i, (d, p) in enumerate(zip(DAYS, PRICES, strict=True))
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


SAME = {
    "semicolons": CSV.replace(",", ";"),
    "pasted": CSV.replace(",", "\t").replace("\n", "\r\n").rstrip(),
    "old Mac line ends": CSV.replace("\n", "\r"),
    "pipes": CSV.replace(",", "|"),
    "spaces": CSV.replace(",", " "),
    "spaces and quotes": table('"Date" "Name" "Close"', '"{d}" "Light oil" {p}'),
    "spaces and decimal commas": CSV.replace(",", " ").replace(".", ","),
    "aligned": table("Date        Adj Open   Close", "{d}     {q}   {p}"),
    "printed by pandas": table("            Open  Close\nDate", "{d}  {q}  {p}"),
    "spaces and times": table("Date Close", "{d} 00:00 {p}"),
    "spaces and month names": "Date Close\n" + NAMED.replace(";", " "),
    "commas in unquoted dates": "Date,Close\n" + NAMED.replace(";", ","),
    "a release date above": "Title,Close\nRelease date,2024-02-05\nCode,X1\n" + ROWS,
    "markdown": "```\n" + table("| Date | Close |\n|---|--:|", "| {d} | {p} |") + "```\n",
    "sep line": "sep=;\n" + CSV.replace(",", ";"),
    "unusual sep line": "sep=^\n" + CSV.replace(",", "^"),
    "each line in quotes": "".join(f'"{line}"\n' for line in LINES),
    "space after commas": table('Date, "Close"', '{d}, "{p}"'),
    "trailing separators": table("Date,Close", "{d},{p},") + ",,\n,,\n",
    "titles": "Crude oil, daily\nExported 2024-02-05\n\n" + CSV,
    "details above": "Source,Exchange\nRows,4\nExported,2024-02-05\n2024-02-05,10:15\n" + CSV,
    "details below": "Date,Close\nDecimals,2\nUnit,USD\nUpdated,2024-02-05\n" + ROWS,
    "units row": "Date,Close\n,USD/bbl\n" + ROWS,
    "comments": "# oil\n# 4 rows\n# Date,Close\n" + ROWS,
    "decoy table": "Date,Dividend\n2023-06-01,0.5\n\n" + CSV,
    "undated decoy": "Field,Value\nRows,4\nLots,100\n\n" + CSV,
    "footers": CSV + "Total,287.5\n\nSource: made up, 2024\n",
    "bare total": CSV + ",287.5\n",
    "empty rows": "\n\n".join(LINES),
    "repeated header": "\n".join([*LINES[:3], "Page 2", LINES[0], *LINES[3:]]),
    "remark": "\n".join([*LINES[:3], "Holiday,closed early", *LINES[3:]]),
    "index column": table(",Date,Close", "{i},{d},{p}"),
    "R row names": table('"Date","Close"', '"{n}",{d},{p}'),
    "R dates as row names": table('"Open","Close"', '"{d}",{q},{p}'),
    "dates last": table("Close,Open,Date", "{p},{q},{d}"),
    "stacked header": table("Price,Open,Close\nTicker,XX,XX\nDate,,", "{d},{q},{p}"),
    "constant date first": table("Exported,Date,Close", "2024-03-01,{d},{p}"),
    "line break in a cell": table('Date,"Long\nname",Close', '{d},"a\nb",{p}'),
    "stray quote": table("Date,Note,Close", "{d},x,{p}").replace("x", '"x', 1),
    "dates across": "Name," + ",".join(DAYS) + "\nClose," + ",".join(map(str, PRICES)),
    "newest first": "\n".join([LINES[0], *LINES[:0:-1]]),
}


@pytest.mark.parametrize("name", SAME)
def test_structure(name):
    assert_standard(read(SAME[name]))


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Close,Settle,Volume", "Settle"),
        ("Adj Close,Close*,Volume", "Close*"),
        ("Prev Close,Last,Change", "Last"),
        ("Open Price,ClosePrice,Last Price", "ClosePrice"),
        ("Volume,Price,Change %", "Price"),
        ("PX_VOLUME,PX_LAST,PX_BID", "PX_LAST"),
        ("<OPEN>,<CLOSE>,<VOL>", "<CLOSE>"),
        ("Erster,Schlusskurs,Stück", "Schlusskurs"),
        ("Kurs otwarcia,Kurs zamknięcia,Zmiana", "Kurs zamknięcia"),
        ("前收盘,收盘价,成交量", "收盘价"),
        ("Volume,Brent,Change", "Brent"),
        ("Demand,RRP,Flow", "RRP"),
        ("energy_price,total_lmp,loss_price", "total_lmp"),
        ("Nominal,OBS_VALUE,UNIT_MULT", "OBS_VALUE"),
    ],
)
def test_the_price_column_is_preferred(header, name):
    assert_standard(read(table(f"Date,{header}", "{d},{q},{p},1{q}")), name)


def test_an_empty_or_constant_settle_gives_way_to_close():
    assert_standard(read(table("Date,Settle,Close", "{d},0,{p}")))
    assert_standard(read(table("Date,Settle,Close", "{d},,{p}")))


def test_an_unreadable_price_column_is_not_passed_over_in_silence():
    for name in ("Close", "ZN"):
        text = table(f"Date,{name},Volume", "{d},71~0{i},{i}00")
        with pytest.raises(AmbiguityError, match=f"'{name}' holds no numbers") as question:
            read(text)
        assert question.value.choices == (("Volume", "Volume"),)
        assert read(text, column="Volume").series.name == "Volume"


def test_bars_without_names_give_the_close():
    assert_standard(read(table("", "{d},{q},80,65,{p},1{i}00")), "Column 5")


def test_columns_are_chosen_by_any_of_their_names():
    text = table("Price,Open,Open,Close,Close\nTicker,AA,BB,AA,BB\nDate,,,,", "{d},1,2,{q},{p}")
    assert read(text).series.name == "Close AA"
    assert_standard(read(text, column="bb"), "Close BB")
    with pytest.raises(InputError, match="'Open AA', 'Open BB'") as refusal:
        read(text, column="CC")
    assert refusal.value.setting == "column"


def test_tables_side_by_side_keep_their_own_dates():
    text = table("Date,Bid,,Date,Close", "2019-05-1{i},{q},,{d},{p}")
    assert_standard(read(text))
    assert labels(read(text, column="Bid"))[0] == "2019-05-10"


def test_a_second_table_is_pointed_out_and_can_be_read():
    text = "Date,Bid\n2020-05-04,3.5\n2020-05-05,3.75\n2020-05-06,3.25\n\n" + CSV
    reading = read(text)
    assert reading.series.tolist() == PRICES
    assert "Another table, of 3 rows, begins at line 2" in reading.warnings[0]
    assert read(text, header_row="1").series.tolist() == [3.5, 3.75, 3.25]


@pytest.mark.parametrize(
    "text",
    [
        "71.25\n72.5\n70.75\n73\n",
        "71,25\n72,5\n70,75\n73,0\n",
        "Preis\n71,25\n72,5\n70,75\n73\n",
        "Oil, daily\n\nPrice\n71.25\n\n72.5\nNaN\n70.75\n73",
        ",0\n0,71.25\n1,72.5\n2,70.75\n3,73\n",
        '"","x"\n"1",71.25\n"2",72.5\n"3",70.75\n"4",73\n',
        "1 71.25\n2 72.5\n3 70.75\n4 73\n",
        "Rows,4\nName,Close\na,71.25\nb,72.5\nc,70.75\nd,73\nTotal,287.5\n",
        "71.25, 72.5, 70.75, 73",
        "71.25 72.5 70.75 73",
    ],
)
def test_undated_numbers(text):
    series = read(text).series
    assert series.tolist() == PRICES
    assert isinstance(series.index, pd.RangeIndex)


def test_whole_numbers_under_two_names_are_two_columns():
    assert read("Open,Close\n71,25\n72,5\n70,75\n").series.tolist() == [25, 5, 75]
    assert read("71,25\n72,5\n70,75\n", separator="comma").series.tolist() == [71, 72, 70]


@pytest.mark.parametrize("header", ["t,x\n", "Time (years),level\n", ""])
def test_a_numeric_time_column(header):
    series = read(header + "0,71.25\n0.25,72.5\n0.5,70.75\n0.75,73\n").series
    assert series.to_dict() == dict(zip([0, 0.25, 0.5, 0.75], PRICES, strict=True))


def test_a_given_header_over_a_series_that_starts_late():
    reading = read(with_values([""] * 40 + PRICES), header_row="1")
    assert reading.series.tolist() == PRICES


def test_dates_can_be_ignored():
    reading = read(table("Date,Oil", "2024011{i},{p}"), date_column="none")
    assert reading.series.tolist() == PRICES
    assert reading.report()["first_date"] is None


def test_dates_in_an_unknown_form_are_warned_of():
    reading = read(table("When,Close", "{i} Brumaire 2024,{p}"))
    assert "'When' may hold dates" in reading.warnings[0]


LONG = "Date,Ticker,Open,Close\n" + "".join(
    f"{day},AA,1,{price + 9}\n{day},BB,2,{price}\n" for day, price in zip(DAYS, PRICES, strict=True)
)


def test_a_long_file_gives_one_series():
    first = read(LONG)
    assert first.series.name == "AA"
    assert first.summary == (
        "Read 'AA' (a guess) from 4 of the file's 8 lines. Other series: 'BB'. "
        "Other columns: 'Open'."
    )
    assert_standard(read(LONG, column="bb"), "BB")
    assert read(LONG, column="BB", value_column="Open").series.tolist() == [2] * 4
    assert read(LONG, column="Open").series.tolist() == [1] * 4
    with pytest.raises(InputError, match="'AA', 'BB'"):
        read(LONG, column="CC")
    with pytest.raises(AmbiguityError, match="different values"):
        read(LONG, series_column="none")


def test_a_long_file_with_numeric_codes():
    text = LONG.replace("Ticker", "permno").replace("AA", "10107").replace("BB", "14593")
    assert_standard(read(text, column="14593"), "14593")


def test_a_long_file_of_tenors():
    text = "Date,Term,Fix\n" + table("", "{d},1M,{q}") + table("", "{d},3M,{p}")
    assert_standard(read(text, column="3M"), "3M")


def test_yearly_figures_under_the_same_header_are_another_table():
    months = "".join(f"2023{month:02},{month}.5\n" for month in range(1, 13))
    reading = read(f",Oil\n{months}\nYearly\n,Oil\n2022,40.5\n2023,41.5\n")
    assert labels(reading)[::11] == ["2023-01-01", "2023-12-01"]
    assert len(reading.series) == 12


def test_a_series_named_by_two_columns():
    text = "Land,What,Date,Value\n" + "".join(
        table("", f"{land},{what},{{d}},{value}")
        for land, what, value in [
            ("A", "oil", 1),
            ("A", "gas", 2),
            ("B", "oil", "{p}"),
            ("B", "gas", 3),
        ]
    )
    reading = read(text, column="B / oil")
    assert_standard(reading, "B / oil")
    assert_standard(read(text, **decided(reading)), "B / oil")


def test_years_across_and_a_series_a_row():
    text = (
        "Source,Made up\n\nCountry,Code,2019,2020,2021,2022,\n"
        "Atlantis,ATL,1.5,..,1.75,2,\nBorduria,BOR,4.5,4.25,4,4.75,\n"
    )
    reading = read(text, column="Borduria")
    assert reading.series.tolist() == [4.5, 4.25, 4, 4.75]
    assert labels(reading)[::3] == ["2019-01-01", "2022-01-01"]
    assert read(text, column="ATL").series.tolist() == [1.5, 1.75, 2]


def test_a_row_a_year_and_a_column_a_month():
    text = "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual\n"
    text += "2023," + ",".join(map(str, range(13, 16))) + ",,,,,,,,,,14\n"
    text += "2022," + ",".join(map(str, range(1, 13))) + ",6.5\n"
    reading = read(text)
    assert reading.series.tolist() == list(range(1, 16))
    assert reading.series.index.equals(pd.date_range("2022-01", "2023-03", freq="MS"))


def test_a_number_split_by_an_unquoted_comma_is_mended_or_refused():
    reading = read(with_values(["998.5", "1,002.25", "1,004.5"], ","))
    assert reading.series.tolist() == [998.5, 1002.25, 1004.5]
    assert "'1,002.25' was put together" in reading.warnings[0]
    assert read(CSV.replace(".", ",")).series.tolist() == PRICES
    with pytest.raises(InputError, match="line 2 has more cells"):
        read(table("Date,Open,Close", "{d},{q},{p}").replace(".", ","))


@pytest.mark.parametrize(
    "last", ["2024-03-01,5", "2024-03-", '2024-03-01,"50.2', "2024-03-01,50.2"]
)
def test_a_cut_off_last_line_is_left_out_with_a_warning(last):
    reading = read(with_values(["50.25"] * 25, ",") + last)
    assert len(reading.series) == 25
    assert any("cut off" in warning for warning in reading.warnings)


def test_dropped_rows_are_listed_by_line():
    text = 'Title\nDate,Close,Note\n2024-01-29,,"a\nb"\n2024-01-30,1,\n2024-01-31,one,\n'
    text += "2024-02-31,3,\n\n2024-02-01,4,\n2024-02-01,4,\nThe end\n"
    reading = read(text)
    assert reading.series.tolist() == [1, 4]
    assert dropped(reading) == {
        "above the table": (1,),
        "no value": (3,),
        "not a number": (6,),
        "no readable date": (7,),
        "repeated date": (10,),
        "below the table": (11,),
    }
    assert "'2024-02-31' on line 7" in reading.warnings[0]
    assert "'one' on line 6" in reading.warnings[1]
