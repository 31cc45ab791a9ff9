"""A newer copy of the open file keeps the work, and one line says what is new."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import gou_core as gou
from tests.samples import prices

pytestmark = pytest.mark.slow

TABLE = pd.concat([prices("A", (9, 9, 9), 2), prices("B"), prices("C", (9, 9, 9), 1)], axis=1)


@pytest.fixture
def files(tmp_path):
    tables = {"old": TABLE[:350], "new": TABLE, "other": prices("B", seed=5)}
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv")
    return {name: tmp_path / f"{name}.csv" for name in tables}


def with_fields(app, page, query):
    return app.open(f"/{page}?upload={app.fields['upload']}&{query}")


def but_the_upload(app):
    return {name: text for name, text in app.fields.items() if name != "upload"}


def test_analyse_keeps_the_spread_and_settings_until_another_file_comes(visit, files):
    app = visit("/").upload(files["old"]).shows("from old.csv")
    app = with_fields(app, "", "column=B&against=column::C&min_length=30&until=1 month")
    before = but_the_upload(app.shows("1 change point"))
    app.upload(files["new"]).shows("B − C, from new.csv").shows("1 change came")
    assert but_the_upload(app) == before
    app.upload(files["other"]).shows("other.csv").settle()
    assert not {"column", "against", "min_length"} & app.fields.keys()
    assert "A newer copy" not in app.page.inner_text("main")
    app.page.get_by_text("Also on the server").click()
    app.shows(f"ago. Ends at {TABLE.index[-1].date()}.")


def test_the_monitor_pins_its_date_and_tells_the_new_alarm(visit, files):
    app = with_fields(visit("/").upload(files["old"]).shows("from old.csv"), "monitor", "column=B")
    since = app.shows("false alarm").settle().fields["since"]
    app.upload(files["new"]).shows("1 alarm came")
    assert (app.fields["since"], app.fields["column"]) == (since, "B")
    app.page.go_back()
    app.shows("from old.csv").page.go_back()
    app.shows("change point")


def test_a_copy_dropped_on_one_page_keeps_the_work_on_another(visit, files):
    app = visit("/").upload(files["old"]).shows("from old.csv")
    app = with_fields(app, "", "column=B&model=auto&your_dates=2020-06")
    before = but_the_upload(app.shows("change point").settle())
    app.page.get_by_role("link", name="Monitor", exact=True).click()
    app.shows("false alarm").settle().upload(files["new"]).shows("rows added").settle()
    app.page.get_by_role("link", name="Analyse", exact=True).click()
    assert but_the_upload(app.shows("change point").shows("from new.csv").settle()) == before


def test_would_it_hold_comes_into_view(visit):
    app = visit("/?example=nile").click("Would it hold?").shows("With other settings").settle()
    expect(app.page.locator(".settings-map")).to_be_in_viewport()


def test_compare_keeps_its_range(visit, files):
    app = with_fields(
        visit("/").upload(files["old"]).shows("from old.csv"), "compare", "start=2020-02"
    )
    app.shows("series changed").upload(files["new"]).shows("rows added").shows(" in B")
    assert app.fields["start"] == "2020-02"


def test_a_saved_analysis_goes_on_with_the_newer_file(visit, files, tmp_path):
    fit = gou.detect(TABLE["B"][:350], against=TABLE["C"][:350], min_length=30)
    fit.save(tmp_path / "a.gou.json")
    app = visit("/").upload(tmp_path / "a.gou.json").shows("1 change point")
    app.upload(files["new"]).shows("B − C, from new.csv").shows("1 change came")
    assert app.fields["min_length"] == "30"


@pytest.mark.parametrize("order", ["BC", "CB"])
def test_a_saved_spread_waits_for_the_files_of_both_legs(visit, tmp_path, order):
    fit = gou.detect(TABLE["B"][:350], against=TABLE["C"][:350], min_length=30)
    fit.save(tmp_path / "a.gou.json")
    for name in order:
        TABLE[name].to_csv(tmp_path / f"{name}.csv")
    app = visit("/").upload(tmp_path / "a.gou.json").shows("1 change point")
    app.upload(tmp_path / f"{order[0]}.csv").shows("wait for a newer copy of your other file")
    app.upload(tmp_path / f"{order[1]}.csv").shows("B − C, from B.csv").shows("1 change came")
    assert app.fields["min_length"] == "30"
