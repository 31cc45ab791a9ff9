"""Each setting is declared once, and everything else about it follows."""

import inspect
import json
from dataclasses import dataclass

import pytest
import typer
from typer.testing import CliRunner

import gou_core as gou
from gou_core.changes.analysis import cache_key
from gou_core.changes.running import run
from gou_core.cli import flags
from gou_core.data.dataset import ASKED_OF_AN_OUTLOOK, COMPANION_ROLES, Companion, Dataset
from gou_core.formats.links import analysis as link
from gou_core.settings import forms
from gou_core.settings.analysis import Settings, model_key, taken_by
from gou_core.settings.declaration import Taker, declared, setting
from gou_core.settings.reading import ReadOptions
from layouts import ids
from tests.runtime.asking import ask, csv_of
from tests.samples import prices

BASE = Settings(penalty="calibrated", replicates=19, min_length=30)
OTHER = {
    "log": True,
    "basis": "yearly:1",
    "min_length": 250,
    "penalty": 1.5,
    "method": "pelt",
    "n_changes": 4,
    "max_changes": 1,
    "dt": 0.5,
    "sigma": "realised",
    "volatility": "regime",
    "seed": 1,
    "level": 0.5,
    "replicates": 39,
    "uneven_steps": True,
    "start": "2020-06",
    "end": "2021-06",
    "change_points": [99],
    "lags": 2,
    "hedge": "fit",
    "seasons": "yearly:1",
    "changing": "level",
    "known_dates": [99],
    "kinds": "drift",
    "model": "auto",
    "keep_bad_values": True,
    "published": True,
}
OTHER_READING = {
    "sheet": "Prices",
    "column": "Close",
    "series_column": "none",
    "value_column": "Close",
    "date_column": "none",
    "time_column": "none",
    "fractions": "no",
    "missing_codes": "keep",
    "minus_signs": "drop",
    "date_order": "ymd",
    "decimal": "point",
    "frequency": "weekly",
    "duplicates": "mean",
    "header_row": "1",
    "layout": "down",
    "separator": "comma",
    "encoding": "cp1252",
}


@pytest.mark.parametrize("name", declared(Settings))
def test_each_setting_changes_a_key_and_is_never_served_a_stale_result(name, make_services):
    dataset, other = (
        Dataset(prices(), companions=(Companion("against", prices(seed=5, levels=(9, 9, 9))),)),
        BASE.changed(**{name: OTHER[name]}),
    )
    assert link.settings_fields(other) != link.settings_fields(BASE)  # which name a job
    same_model = cache_key(dataset, other) == cache_key(dataset, BASE)
    assert same_model == declared(Settings)[name].search_only

    sources = make_services().sources
    cache = sources.cache(sources.source(link.DEFAULTS | {"example": "brent"}), link.DEFAULTS)
    run(dataset, BASE, cache)
    cached, fresh = run(dataset, other, cache), run(dataset, other)
    assert (cached.change_points, cached.penalty, cached.ic) == (
        fresh.change_points,
        fresh.penalty,
        fresh.ic,
    )


@pytest.mark.parametrize("name", declared(ReadOptions))
def test_each_read_option_is_read_afresh(name, make_services, monkeypatch):
    services, seen = make_services(), []
    token = services.uploads.keep("a.csv", csv_of())
    assert ask(services, "fit", upload=token)[ids.VERDICT]

    def note(_content, options, _limits):
        seen.append(options)
        raise gou.InputError("Seen.")

    monkeypatch.setattr("callbacks.runtime.uploads.read_bytes", note)
    ask(services, "fit", upload=token, **{name: OTHER_READING[name]})
    assert seen == [ReadOptions(**{name: OTHER_READING[name]})]


@pytest.mark.parametrize(
    ("function", "owner", "elsewhere"),
    [(gou.detect, Settings, "change_points"), (gou.read_series, ReadOptions, None)],
)
def test_the_public_signatures_hold_every_setting_with_its_default(function, owner, elsewhere):
    _data, *parameters = inspect.signature(function).parameters.values()
    parameters = [
        p
        for p in parameters
        if p.name not in (*COMPANION_ROLES, "your_dates", *ASKED_OF_AN_OUTLOOK)
    ]  # which go with the data
    assert {p.name for p in parameters} == declared(owner).keys() - {elsewhere}
    assert owner.of(**{p.name: p.default for p in parameters}) == owner()


def test_each_setting_of_the_model_is_passed_on_or_left_out_on_purpose():
    """One that changes the observations must be passed on, or the other answer is on other data."""
    of_the_model = model_key(Settings()).keys()
    chosen_anew = {"log", "basis", "sigma", "volatility", "lags", "seasons"}
    assert of_the_model - set(taken_by(Taker.SURVEY)) == chosen_anew
    not_monitored = {"basis", "sigma", "volatility", "uneven_steps", "changing", "known_dates"}
    assert of_the_model - set(taken_by(Taker.MONITOR)) == not_monitored | {"published"}


def test_a_new_setting_needs_only_its_declaration():
    @dataclass(frozen=True)
    class Extended(Settings):
        trim: int = setting(0, forms.Count("The trim"), "Trim", "Steps to leave out.", "Model")

    with pytest.raises(gou.InputError, match="The trim must be a whole number"):
        Extended(trim=-1)
    assert Extended.of(**json.loads(json.dumps(Extended(trim=3).as_dict()))).trim == 3
    assert model_key(Extended(trim=3)) != model_key(Extended())
    assert link.given_in({"trim": "3"}, Extended) == {"trim": 3}

    command = typer.Typer()
    command.command()(
        flags.with_flags(Extended)(lambda **given: print(flags.given_among(given, Extended)))
    )
    assert CliRunner().invoke(command, ["--trim", "3"]).output == "{'trim': 3}\n"
    assert (
        "Steps to leave out."
        in CliRunner().invoke(command, ["--help"], env={"COLUMNS": "200"}).output
    )


def test_the_time_zone_is_part_of_the_key_and_not_of_the_saved_hash():
    utc, tokyo = (Dataset(prices().tz_localize("UTC").tz_convert(z)) for z in ("UTC", "Asia/Tokyo"))
    assert utc.hash == tokyo.hash
    assert cache_key(utc, BASE) != cache_key(tokyo, BASE)
