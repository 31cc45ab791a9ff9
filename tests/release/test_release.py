"""What a release answered, later ones answer too. The records are never edited."""

import json
from functools import partial
from pathlib import Path

import pytest

import gou_core as gou
from tests.release.cases import CASES, outcome
from tests.release.corrections import CORRECTIONS, is_same_text, still_compared

RECORDS = {
    release: json.loads(Path(__file__).with_name(f"{release}.json").read_text(encoding="utf-8"))
    for release in CORRECTIONS
}


def differences(release, then, now, path):
    """A dictionary may have gained keys. Numbers may differ by another processor's rounding."""
    then, now = still_compared(release, path, then), still_compared(release, path, now)
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(release, value, now.get(key, "is missing"), f"{path}/{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(release, *pair, f"{path}/{index}")
    elif isinstance(then, str) and isinstance(now, str) and then != now:
        if not is_same_text(then, now):
            yield release, path, then, now
    elif now != (pytest.approx(then, rel=1e-6, abs=1e-9) if isinstance(then, float) else then):
        yield release, path, then, now


@pytest.mark.parametrize("name", dict.fromkeys(name for each in RECORDS.values() for name in each))
def test_the_outcome_is_the_releases(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    now = outcome(CASES[name])
    assert [
        difference
        for release, record in RECORDS.items()
        if name in record
        for difference in differences(release, record[name], now, name)
    ] == []


@pytest.mark.parametrize(
    "name", [n for n in RECORDS["ea4ea75"] if n.startswith(("auto ", "screen"))]
)
def test_without_kinds_the_automatic_model_answers_as_it_did(name, monkeypatch):
    for function in ("detect_auto", "screen"):
        monkeypatch.setattr(gou, function, partial(getattr(gou, function), kinds=None))
    then, now = RECORDS["ea4ea75"][name], outcome(CASES[name])
    assert list(differences("ea4ea75", then, now, f"{name}/without kinds")) == []
