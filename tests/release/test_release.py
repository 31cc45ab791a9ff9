"""What release 41d138b answered, later ones answer too. The record is never edited."""

import json
from pathlib import Path

import pytest

from tests.release.cases import CASES, outcome
from tests.release.corrections import still_compared

RECORD = json.loads(Path(__file__).with_name("41d138b.json").read_text(encoding="utf-8"))


def differences(then, now, path=""):
    """A dictionary may have gained keys. Numbers may differ by another processor's rounding."""
    then, now = still_compared(path, then), still_compared(path, now)
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(value, now.get(key, "is missing"), f"{path}/{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}/{index}")
    elif now != (pytest.approx(then, rel=1e-6, abs=1e-9) if isinstance(then, float) else then):
        yield path, then, now


def unexplained(name):
    return list(differences(RECORD[name], outcome(CASES[name]), name))


@pytest.mark.parametrize("name", RECORD)
def test_the_outcome_is_the_releases(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert unexplained(name) == []
