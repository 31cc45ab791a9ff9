import dataclasses
import inspect as introspection
import json

import pytest
import typer
from typer.testing import CliRunner

from gou_core.cli.inspect import inspect
from gou_core.io import ReadOptions

TEXT = "Oil\nDate;Open;Close\n03/04/2024;1,5;2,5\n04/04/2024;1,25;\n05/04/2024;1,75;-2,25\n"


@pytest.fixture
def run(tmp_path):
    app = typer.Typer()
    app.command()(inspect)

    def run(text, *flags):
        path = tmp_path / "prices.csv"
        path.write_text(text, encoding="utf-8")
        return CliRunner().invoke(app, [str(path), *flags], catch_exceptions=False).stdout

    return run


def test_json_says_how_the_file_is_read(run):
    report = json.loads(run(TEXT, "--json", "--date-order", "mdy", "--column", "Open"))
    assert (report["observations"], report["column"], report["warnings"]) == (3, "Open", [])
    assert (report["first_date"], report["first_value"]) == ("2024-03-04", 1.5)
    assert (report["last_date"], report["last_value"]) == ("2024-05-04", 1.75)


def test_text_shows_decisions_dropped_rows_and_a_preview(run):
    output = run(TEXT, "--date-order", "dmy")
    assert "Close: 2 observations" in output
    assert "2024-04-05  -2.25" in output
    assert "Dropped 1: no value (line 4)" in output
    assert "Logs are off" in output
    assert "--decimal" in output
    assert "--column takes: Open | Close" in output
    assert "03/04/2024" in output


def test_a_files_text_is_never_markup_or_an_escape(run):
    rows = "".join(f"2024-01-{day},{day % 3}.5\n" for day in range(20, 30))
    output = run("Date,[red]A[/]\x1b[2J:smile:\n" + rows)
    assert "[red]A[/] [2J:smile:: 10 observations" in output
    assert "\x1b[2J" not in output


def test_every_read_option_has_a_flag():
    options = {field.name for field in dataclasses.fields(ReadOptions)}
    assert options <= set(introspection.signature(inspect).parameters)
