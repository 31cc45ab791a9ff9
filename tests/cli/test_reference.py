import json

import pytest

import gou_core as gou

SERIES = {
    "brent_spot_1993_2015": ["sns", "pelt"],
    "brent_futures_1993_2015": ["sns", "pelt"],
    "brent_spot_1987_2026": ["pelt"],
}


def assert_matches(found, expected):
    assert found["change_points"] == expected["change_points"]
    assert found["dates"] == expected["dates"]
    for name in ("ic", "log_likelihood", "sse"):
        assert found[name] == pytest.approx(expected[name], abs=1e-5)
    if "regimes" in expected:
        for ours, theirs in zip(found["regimes"], expected["regimes"], strict=True):
            assert {name: ours[name] for name in theirs} == pytest.approx(theirs, rel=1e-6)


def load(reference_data, name):
    path = reference_data / "reference" / f"{name}.csv"
    return path, json.loads(path.with_suffix(".json").read_text())


@pytest.mark.parametrize(("name", "method"), [(n, m) for n, ms in SERIES.items() for m in ms])
def test_the_command_matches_the_reference(command, reference_data, name, method):
    path, expected = load(reference_data, name)
    found = json.loads(
        command("detect", path, "--published", "--min-length", 63, "--method", method, "--json").out
    )
    assert_matches(found, expected["best"])
    assert (found["sigma"], found["dt"]) == pytest.approx((expected["sigma"], expected["dt"]))
    for row in expected["by_m"]:
        assert_matches(found["by_m"][row["m"]], row)


def test_the_published_dates_give_their_reference_values(reference_data):
    path, expected = load(reference_data, "brent_futures_1993_2015")
    fit = gou.fit_at(gou.read_series(path), ["2008-09-25", "2008-12-23"], log=True, published=True)
    assert_matches(fit.to_dict(), expected["at_published_dates"])


def test_one_change_before_the_crash_falls_in_february_1999(command, reference_data):
    path, _ = load(reference_data, "brent_futures_1993_2015")
    ran = command("detect", path, "--paper", "--end", "2008-09-25", "--n-changes", 1, "--json")
    assert json.loads(ran.out)["dates"] == ["1999-02-16"]


def test_the_papers_brent_study_runs_from_one_command(command, reference_data):
    path, _ = load(reference_data, "brent_futures_1993_2015")
    printed = command("study", "--paper", "--brent", path, "--runs", 4).out
    assert "| Best two change points | 2008-09-25, 2008-12-23 | 2008-11-28, 2009-03-16 |" in printed
    assert printed.count("Paper: range") == 4
