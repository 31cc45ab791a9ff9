import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import gou_core as gou
from benchmarks.harness.processes import Web
from tests.samples import days, prices

pytestmark = pytest.mark.slow


def expected(series, **settings):
    return days(gou.detect(series, **{"log": True} | settings))


def test_an_upload_resets_what_described_the_old_series(visit):
    app = (
        visit().choose("Basis", "Yearly").choose("Penalty", "LWZ").click("Given m").upload(prices())
    )
    assert app.changes == expected(prices(), penalty="lwz") != []
    assert app.fields.keys() == {"v", "upload", "penalty"}
    app.shows("No logs, since the moves do not clearly grow")
    other = prices(levels=(9, 20))
    app.type("Shortest regime h", 250).upload(other)
    assert app.changes == expected(other, penalty="lwz")


def test_pasted_cells_and_a_dropped_file_are_read(visit):
    app = visit().click("Upload")
    app.control("Paste data").fill(prices().to_csv(sep="\t", decimal=","))
    assert app.shows("pasted.txt").settle().changes == expected(prices())

    other = prices(levels=(9, 20))
    app.page.evaluate("text => navigator.clipboard.writeText(text)", other.to_csv(sep="\t"))
    app.control("Paste data").press("ControlOrMeta+V")
    assert app.settle().changes == expected(other)

    transfer = app.page.evaluate_handle(
        "text => "
        "{ const t = new DataTransfer(); t.items.add(new File([text], 'oil.csv')); return t }",
        prices().to_csv(),
    )
    app.page.dispatch_event("#series-chart", "drop", {"dataTransfer": transfer})
    assert app.shows("oil.csv").settle().changes == expected(prices())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 9, "was not read"),
        (b"just some words\nand more words\n", "was not read"),
        (b'{"format": "gou-analysis", "version": 9}', "newer version"),
    ],
    ids=["empty", "binary", "words", "newer"],
)
def test_a_refused_file_is_named_and_the_analysis_stays(visit, content, message):
    app = visit()
    before = (app.changes, app.page.url)
    app.upload(content, "bad.csv").shows(message).shows("bad.csv")
    assert (app.changes, app.page.url) == before


def test_a_file_over_the_limit_is_refused_on_the_page(visit, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(51 * 1024**2)
    assert len(visit().upload(tmp_path / "huge.csv").shows("over the limit of 50 MB").changes) == 2


def test_a_series_that_cannot_be_fitted_leaves_its_other_columns_in_reach(visit):
    table = pd.concat([prices() * 0 + 3, prices("Spread", (-5, 15))], axis=1)
    app = visit().upload(table).shows("The series is constant")
    assert len(app.changes) == 2
    app.choose("Column", "Spread").shows("No logs, since a value is 0 or less")
    assert app.changes == expected(table["Spread"], log=False)
    expect(app.click("On").page.locator("aside")).to_contain_text("Logs need values above 0")


def test_real_ambiguity_is_put_to_the_user(visit):
    series = prices()
    twice = pd.concat([series, series[100:103] + 1]).sort_index(kind="stable")
    app = visit().upload(twice)
    assert len(app.changes) == 2
    assert app.click("Keep the first").changes == expected(series)


def test_the_data_tab_says_what_was_done_and_takes_overrides(visit):
    series = prices().mask(np.arange(601) == 7)
    app = visit().upload(pd.concat([series, prices("Open", (9, 20))], axis=1)[::-1]).tab("Data")
    app.shows("600 observations from 2020-01-01")
    assert app.table("Dropped rows")[0][1:] == ["1", "595"]
    assert app.table("The file as written")[1][1] == "2022-04-20"
    panel = app.page.get_by_role("tabpanel")
    panel.get_by_label("Column", exact=True).click()
    app.page.get_by_role("option", name="Open").click()
    assert app.settle().changes == expected(prices("Open", (9, 20)))
    assert app.control("Column").input_value() == "Open"
    app.choose("Frequency", "Weekly").shows("121 observations")
    assert app.upload(prices()).shows("601 observations").fields.keys() == {"v", "upload", "tab"}


def test_a_refused_file_shows_its_cells_and_can_be_pointed_at(visit):
    series = prices()
    days = "".join(f"{day:%b %d},{value}\n" for day, value in series.items())
    app = visit().upload(f"Day,Mark\n{days}".encode()).shows("The dates have no year")
    assert app.table("The file as written")[0] == ["1", "Day", "Mark"]
    for _ in range(2):  # on, and off again
        app.control("Column 1: Date").click()
        app.settle()
    assert app.changes == [str(point) for point in gou.detect(series, log=True).change_points]

    table = pd.concat([prices("Mark", (9, 20)), series.rename("Model")], axis=1)
    app.upload(table).shows("Read 'Mark' (a guess) from 601 of the file's 601 lines")
    assert app.page.locator(".raw [aria-pressed=true]").all_inner_texts() == ["Date", "Value", "1"]
    app.control("Column 3: Value").click()
    assert app.settle().changes == expected(series)
    assert app.control("Column").input_value() == "Model"
    app.control("Column 1: Date").click()
    app.shows("601 observations from 0 to 600")


def test_another_sheet_clears_the_overrides_and_a_bad_one_can_be_undone(visit, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.concat([prices(), prices("Open")], axis=1).to_excel(book, sheet_name="Oil")
        prices("Price", (9, 20)).to_excel(book, sheet_name="Gas")
    app = (
        visit()
        .upload(tmp_path / "book.xlsx")
        .choose("Column", "Open")
        .tab("Data")
        .choose("Sheet", "Gas")
    )
    assert app.changes == expected(prices("Price", (9, 20)))
    app.open(f"{app.page.url}&column=Missing")
    assert app.click("Read the file afresh").changes == expected(prices())


def test_a_damaged_file_is_warned_of_beside_the_verdict(visit, reference_data):
    app = visit().upload(reference_data / "files" / "kaggle_Brent_excel_damaged.csv")
    app.shows("damaged").click("Keep the last")
    expect(app.page.locator("#notes")).to_contain_text("See the Data tab")


def test_a_deleted_upload_is_asked_for_again_and_its_settings_kept(visit):
    mine, theirs = visit().upload(prices()).type("Shortest regime h", 250), visit().upload(prices())
    link, result = mine.page.url, mine.changes
    assert visit(link).changes == result
    mine.click("Delete").shows("Deleted from the server")

    assert theirs.type("Shortest regime h", 250).changes == result
    later = visit(link).shows("no longer has the uploaded file")
    assert later.upload(prices()).changes == result
    assert later.control("Shortest regime h").input_value() == "250"


def test_the_page_outlives_a_restart_of_the_server(visit, tmp_path):
    with Web(tmp_path) as web:
        app = visit(url=web.url).upload(prices())
        web.kill()
        app.control("Shortest regime h").fill("250")
        app.shows("The server is not answering")
        web.start()
        assert app.settle().changes == expected(prices(), min_length=250)
    app.faults = [
        fault
        for fault in app.faults
        if "ERR_CONNECTION" not in fault and "did not respond" not in fault
    ]


def test_a_doubtful_reading_shows_its_first_rows_and_one_click_settles_it(visit):
    app = visit().upload(prices("gas").to_frame().assign(oil=prices(seed=1)))
    card = app.shows("Was the file read right?").page.locator("#first-rows")
    pressed = card.locator("[aria-pressed=true]").evaluate_all("all => all.map(b => b.ariaLabel)")
    assert pressed == ["Column 1: Date", "Column 2: Value", "Line 1: header"]
    card.get_by_role("button", name="Column 3: Value").click()
    expect(card).to_be_hidden()
    app.shows("oil, from prices.csv")
