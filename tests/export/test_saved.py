import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from tests.oracles import ou_path
from tests.samples import prices

STORED = Path(__file__).parents[1] / "stored" / "saved"
X = ou_path(120, 0, 0.3, (10, 16))
DAYS = pd.bdate_range("2020-01-01", periods=121)


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "a.gou.json"
    gou.detect(pd.Series(X, DAYS)).save(path)
    return path


@pytest.mark.parametrize(
    "index",
    [
        None,
        DAYS,
        pd.date_range("2019-10-26", periods=121, freq="h", tz="Europe/Berlin"),
        pd.date_range("2020-01-01", periods=121, freq="250ms"),
        np.arange(1900, 2021),
        np.arange(121) / 8,
        [f"week {k}" for k in range(121)],
    ],
    ids=["none", "days", "zoned", "milliseconds", "years", "numbers", "text"],
)
def test_an_analysis_reopens_whole(tmp_path, index):
    series = pd.Series(X, index, name='=a "b"\n<c>')
    fit = gou.detect(
        series, True, "cos:7steps", 15, 2.0, "pelt", sigma="residual", volatility="local"
    )
    fit.save(tmp_path / "a.json")
    again = gou.load(tmp_path / "a.json")
    assert again.to_dict() == fit.to_dict()
    assert again.series.index.tolist() == series.index.tolist()
    assert again.settings == fit.settings


def test_a_version_1_file_opens_for_good():
    """The file is never regenerated: a later format must read it, or migrate it."""
    fit = gou.load(STORED / "version_1.gou.json")
    assert (fit.full_series.name, len(fit.full_series), len(fit.series)) == (
        "Made-up price",
        61,
        59,
    )
    assert fit.full_series.iloc[[0, -1]].tolist() == [20.0, 30.13]
    assert fit.change_dates == (pd.Timestamp("2024-02-12"),)
    assert (fit.min_length, fit.penalty, fit.settings.log) == (10, 3.5, True)
    assert fit.settings.basis.as_text() == "cos:5steps"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 5}, "saved by a newer version.*Upgrade"),
        ({"version": "1"}, "damaged: it has no valid version"),
        ({"format": "other"}, "not a saved analysis"),
        ({"values": [*X[:-1], 0.0]}, "damaged: its data do not match their checksum"),
        ({"values": [1.0]}, "damaged"),
        ({"labels": ["soon"] * 121}, "damaged"),
        ({"label_kind": "runes"}, "damaged: its label_kind"),
        ({"settings": {"min_length": "long"}}, "damaged: The shortest regime"),
        ({"settings": {"colour": 1}}, "the setting 'colour', which this version.*Upgrade"),
        ({"settings": None}, "damaged"),
        ({"planted": [500]}, "damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_by_name(saved, change, message):
    saved.write_text(json.dumps(json.loads(saved.read_text()) | change))
    with pytest.raises(gou.InputError, match=rf"'a\.gou\.json'.*{message}"):
        gou.load(saved)


def test_a_cut_off_file_is_refused(saved):
    saved.write_bytes(saved.read_bytes()[:-40])
    with pytest.raises(gou.InputError, match="cut off"):
        gou.load(saved)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(gou.InputError, match="No space left"):
        gou.detect(X).save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_basis_of_functions_cannot_be_saved(tmp_path):
    with pytest.raises(gou.InputError, match=r"gou\.Term"):
        gou.detect(X, basis=[lambda t: 1, np.sin]).save(tmp_path / "a.json")


def test_a_zone_that_release_41d138b_wrote_as_dateutil_prints_it_is_read(tmp_path):
    saved = json.loads((STORED / "given.gou.json").read_text())
    saved["zone"] = "tzfile('/usr/share/zoneinfo/Europe/Oslo')"
    (tmp_path / "a.gou.json").write_text(json.dumps(saved))
    assert str(gou.load(tmp_path / "a.gou.json").series.index.tz) == "Europe/Oslo"


def test_a_file_in_which_version_1_1_wrote_arrows_times_as_text_opens_with_them_as_dates():
    fit = gou.load(STORED / "arrow_times.gou.json")
    assert fit.series.tolist() == prices()[140:260].tolist()
    assert fit.dt == pytest.approx(1 / 24 / 365.25)
