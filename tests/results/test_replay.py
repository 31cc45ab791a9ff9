"""The fit at past end dates, and a newer copy of a saved analysis's file."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import gou_core as gou
from gou_core.changes.newer import continues, dates_that_hold, what_is_new
from gou_core.changes.words.holding import stability_table
from gou_core.cli import command_line
from gou_core.present.plain import records
from tests.samples import prices

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
BOTH = pytest.mark.parametrize("detect", [gou.detect, gou.detect_auto])


@BOTH
def test_each_end_date_knows_only_its_past(detect):
    x = gou.load_example("brent")  # whose logs are chosen at some dates and not at others
    for end, row in list(detect(x, replicates=39).replay().iterrows())[::4]:
        assert row["dates"] == detect(x[:end], replicates=39).change_dates


@BOTH
def test_a_change_is_first_seen_at_the_very_date_from_which_a_fit_has_it(detect):
    x = gou.load_example("nile")
    fit = detect(x)
    (row,) = fit.stability().itertuples()
    seen = x.index.get_loc(row.first_seen)

    def has_it(end):
        near = (abs(at - row.change_point) for at in detect(x[: end + 1]).change_points)
        return min(near, default=99) <= fit.min_length // 2

    assert (has_it(seen - 1), has_it(seen), row.kept > 0.8) == (False, True, True)


def test_the_share_of_settings_is_that_of_fits_made_one_by_one():
    x = gou.load_example("spread")
    fit = gou.detect(x, min_length=40)
    others = [
        gou.detect(x, min_length=h, penalty=penalty).change_points
        for h in (16, 32, 40, 63, 126, 196)
        for penalty in ("aic", "hq", "sic", "sic_dates", "lwz")
    ]
    shares = [
        np.mean([any(abs(at - own) <= 20 for at in each) for each in others])
        for own in fit.change_points
    ]
    assert fit.stability()["settings"].tolist() == pytest.approx(shares)
    assert min(shares) < 1


def test_a_newer_copy_is_known_by_its_values():
    x = prices()
    old, revised = x[:-5], x.mask(x.index == x.index[9], 1.0)
    assert all(continues(old, new) for new in (x, old, revised, x[100:], x * 0.99))
    assert not any(continues(old, new) for new in (prices(seed=1), x[:-9], x[-7:], x * 2, x + 9))
    found = {"": (x.index[[100, 300]], x.index[[102, 500]])}
    came, went, last = (x.index[at].date() for at in (500, 300, -1))
    assert what_is_new(old, revised[1:], found, "change", 5) == (
        f"A newer copy: 5 rows added, to {last}; 1 past value revised; 1 row no longer there; "
        f"1 change came, at {came}; 1 change went, at {went}."
    )


@pytest.mark.parametrize("model", [[], ["--auto"]])
def test_the_command_carries_a_saved_spread_on(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pd.concat([prices("A", seed=2), prices("B"), prices("C", (9, 9, 9), 1)], axis=1)
    table[:350].to_csv("old.csv")
    table.to_csv("new.csv")
    table[["A"]].to_csv("other.csv")

    def run(*words):
        return CliRunner().invoke(command_line(), words)

    spread = ["--column", "B", "--against", "C", "--min-length", "30", "--json", *model]
    run("detect", "old.csv", *spread, "--save", "a.gou.json")
    carried = run("detect", "a.gou.json", "--data", "new.csv", "--json", "--replay")
    answer, fresh = json.loads(carried.stdout), json.loads(run("detect", "new.csv", *spread).stdout)
    assert answer["change_points"] == fresh["change_points"]
    assert len(answer["stability"]) == len(answer["change_points"]) == 2
    assert f"{len(table) - 350} rows added" in carried.stderr
    assert "1 change came" in carried.stderr
    since = str(table.index[340].date())
    assert (
        run(
            "monitor", "a.gou.json", "--data", "new.csv", "--since", since, "--last-regime"
        ).exit_code
        == 3
    )
    assert "No series there continues 'B'" in str(
        run("detect", "a.gou.json", "--data", "other.csv").exception
    )


def test_a_known_date_is_not_said_to_have_lasted():
    fit = gou.detect(gou.load_example("nile"), known_dates="1940")
    rows = {row[0]: row[1:] for row in stability_table(fit, fit.stability()).rows}
    assert rows.pop("1940") == ["Known to you", "", ""]
    assert all(row[1].endswith("%") for row in rows.values())
    assert fit.stability().iloc[-1, 2:].isna().all()


@pytest.mark.parametrize("is_dated", [True, False])
def test_given_dates_are_replayed_by_the_search(is_dated):
    x = gou.load_example("nile")
    x = x if is_dated else x.to_numpy()
    searched, given = gou.detect(x), gou.fit_at(x, [27, 70])
    assert given.replay().equals(searched.replay())
    real, made_up = stability_table(given, given.stability()).rows
    assert [real] == stability_table(searched, searched.stability()).rows
    assert made_up[1:] == ["Never", "", "0%"]
    assert records(given.stability())[1]["first_seen"] is None


def test_the_news_says_what_has_come_to_hold_up():
    x = gou.load_example("calm")
    old, new = gou.detect(x[:"2015"]), gou.detect(x)
    (date,) = gou.detect_auto(x).change_dates
    holding = dates_that_hold(old), dates_that_hold(new)
    line = what_is_new(old.series, x, {"": ((), ())}, "change", 5, holding)
    assert line.endswith(f"; {date.date()} now holds up.")


def test_a_horizon_and_a_floor_that_were_passed_do_not_stop_the_update(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x = gou.load_example("nile")
    x.to_csv("new.csv")
    gou.detect(x[:"1960"], until="1965", floor=x["1960"].iloc[0] - 1).save("a.gou.json")
    carried = CliRunner().invoke(command_line(), ["detect", "a.gou.json", "--data", "new.csv"])
    assert gou.detect(x).summary().splitlines()[2] in carried.stdout
    assert all(f"passed the saved {each}" in carried.stderr for each in ("horizon", "floor"))
    words = ["outlook", "a.gou.json", "--data", "new.csv", "--steps", "4", "--floor", "none"]
    assert "at 1974" in CliRunner().invoke(command_line(), words).stdout
