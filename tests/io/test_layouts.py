"""Weeks of a month, days and totals beside months, and names with a price's word in them."""

import pandas as pd
import pytest

from tests.io.helpers import read
from tests.io.test_misreadings import lines, walk

DAYS = pd.bdate_range("2022-01-03", periods=40).date


@pytest.mark.parametrize(
    "form",
    [
        "{0:%Y}년 {0.month}월 {1}주차",
        "{0:%Y}年{0.month}月第{1}周",
        "{0:%Y}年{0:%m}月第{1}週",
        "{0:%Y-%m} W{1}",
        "{0:%Y-%b}-W{1}",
        "{0:%b %Y} week {1}",
        "Week {1} of {0:%B %Y}",
        "Semana {1} {0:%m/%Y}",
        "{1}. Woche {0:%m.%Y}",
        "{1} неделя {0:%m %Y}",
    ],
)
def test_weeks_of_a_month(form):
    weeks = [(month, k) for month in pd.date_range("2021", periods=5, freq="MS") for k in range(5)]
    rows = [[form.format(month, k + 1), x] for (month, k), x in zip(weeks, walk(25), strict=True)]
    starts = [month.replace(day=min(7 * k + 1, month.days_in_month)) for month, k in weeks]
    assert read(lines("When,Price", rows)).series.index.tolist() == starts


@pytest.mark.parametrize(
    ("names", "chosen"),
    [
        (["Northtown, AL", "Southville, AR", "Weston, AZ"], 0),
        (["Northtown AL", "Southville AR"], 0),
        (["Smith & Co", "Jones & Son"], 0),
        (["Volume", "Close"], 1),
        (["Brent volume", "Brent price"], 1),
    ],
)
@pytest.mark.parametrize("is_long", [False, True])
def test_a_word_inside_a_name_does_not_make_it_the_price(names, chosen, is_long):
    table = pd.DataFrame({name: walk(40 + k)[:40] for k, name in enumerate(names)}, DAYS)
    table = table.rename_axis(index="Date", columns="Series")
    text = (table.stack().rename("Value") if is_long else table).to_csv()
    assert read(text).series.name == names[chosen]


def test_nor_does_a_word_inside_the_first_series_name_rule_it_out():
    rows = [
        [place, subject, day, x]
        for place in ("AUS", "AUT")
        for subject in ("NOMINAL", "RENT")
        for day, x in zip(DAYS, walk(40) + len(subject) + ord(place[2]), strict=True)
    ]
    assert read(lines("LOCATION,SUBJECT,TIME,Value", rows)).series.name == "AUS / NOMINAL"
