"""`gou outlook` says what the library says."""

import json

import gou_core as gou


def test_it_prints_the_librarys_answers(command, tmp_path):
    x, file = gou.load_example("calm"), tmp_path / "calm.csv"
    x.to_csv(file)
    ahead = gou.outlook(x, until="2023-06")
    assert command("outlook", file, "--until", "2023-06").out.strip() == ahead.summary()
    asked = ["outlook", file, "--until", "2023-06", "--above", 2.3, "--below", -9, "--record"]
    found = json.loads(command(*asked, "--json").out)
    above = found.pop("above")
    assert (above["chance"], above["touch"]) == (ahead.chance(2.3), ahead.time_to(2.3).chance)
    assert found.pop("below")["time_to"]["median"] is None
    assert found == ahead.to_dict(record=True)
    text = command(*asked).out
    assert f"ending above 2.3 is {above['chance']:.0%}" in text
    assert "ending below −9 is under 1%" in text
    assert ahead.record().attrs["summary"] in text


def test_a_saved_analysis_gives_its_series_and_range(command, tmp_path):
    fit = gou.detect(gou.load_example("calm"), end="2019")
    fit.save(tmp_path / "a.gou.json")
    assert command("outlook", tmp_path / "a.gou.json").out.strip() == fit.outlook().summary()
    refused = command("outlook", tmp_path / "a.gou.json", "--until", "2018")
    assert (refused.status, "not ahead of the series" in refused.err) == (2, True)
