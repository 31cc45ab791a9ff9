"""What a monitor has said stays said, and it goes on after its horizon and after an alarm."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import gou_core as gou
from benchmarks.honesty.series import driven
from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from gou_core.cli import command_line
from layouts import ids
from tests.runtime.asking import ask, shown_in

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

HISTORY = 200
RANK = ["quiet", "outside", "alarm"]


def eventful(seed, n=420):
    """A price with a jump, a wild spell, a bad tick and a value below 0, each now and then."""
    random = np.random.default_rng(seed)
    shocks, places = random.normal(size=n - 1), random.integers(HISTORY, n - 1, 4)
    shocks[places[0] :] *= random.choice([1, 4])
    x = driven(shocks, random.choice([0.005, 0.1]))
    x[places[1] :] += random.choice([0, 25])
    x[places[2]] += random.choice([0, 30])
    x = np.exp(3 + x / 25)
    x[places[3]] *= random.choice([1, -1])
    return pd.Series(x, pd.bdate_range("2020", periods=n), name="Oil")


def watched(x, *cuts):
    watch = gou.monitor(x[:HISTORY], horizon=60, replicates=39)
    for first, last in zip((HISTORY, *cuts), (*cuts, len(x)), strict=True):
        watch.update(x[first:last])
    return watch


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(HISTORY + 1, 419))
def test_later_values_change_nothing_that_was_said(seed, cut):
    x = eventful(seed)
    early, whole = watched(x[:cut]), watched(x)
    assert early.alarms == tuple(each for each in whole.alarms if each.position < early.count)
    pd.testing.assert_frame_equal(early.trace, whole.trace[: early.count])
    assert early.unconfirmed_at is not None or RANK.index(early.state) <= RANK.index(whole.state)
    assert watched(x, cut, cut + 1).to_dict() == whole.to_dict()


def command(path, *flags):
    since = ["--since", "2020-10-07", "--horizon", "60", "--replicates", "39"]
    ran = CliRunner().invoke(command_line(), ["monitor", str(path), *since, "--json", *flags])
    return ran.exit_code, json.loads(ran.stdout)


@settings(max_examples=4)
@given(st.integers(0, 10**6), st.integers(HISTORY + 1, 419))
def test_the_command_and_the_page_say_of_a_shorter_file_what_they_said_then(
    tmp_path_factory, seed, cut
):
    x, folder = eventful(seed), tmp_path_factory.mktemp("watch")
    services, said, alarms = Services(Config(str(folder))), [], []
    for part, replay in ((x[:cut], 0), (x, cut - len(x))):
        part.to_csv(folder / "a.csv")
        alarms.append(command(folder / "a.csv")[1]["alarms"])
        token = services.uploads.keep("a.csv", part.to_csv().encode())
        reply = ask(services, "monitor", upload=token, since="2020-10-07", replay=replay)
        said.append("".join(shown_in(reply[ids.MONITOR_VERDICT]["children"][0])))
    assert alarms[0] == [each for each in alarms[1] if each["position"] < cut - HISTORY]
    assert said[1].startswith(said[0])


def with_two_jumps(seed, pull):
    x = driven(np.random.default_rng(seed).normal(size=1099), pull)
    x[550:] += 25
    x[1050:] -= 25
    watch = gou.monitor(x[:500])
    watch.update(x[500:])
    return watch


@pytest.mark.parametrize("pull", [0.0, 0.1])
def test_two_jumps_500_values_apart_both_alarm_within_10(pull):
    def are_caught(watch):
        return all(any(0 <= e.position - at < 10 for e in watch.alarms) for at in (50, 550))

    assert sum(are_caught(with_two_jumps(seed, pull)) for seed in range(30)) >= 27


def test_the_newest_alarm_leads_and_alarm_stays_the_first():
    watch = with_two_jumps(0, 0.0)
    assert [(each.kind, each.position) for each in watch.alarms] == [("jump", 53), ("jump", 553)]
    assert watch.update([]) is watch.alarm is watch.alarms[0]
    lines = watch.summary().splitlines()
    assert (lines[0][:13], lines[1][:20]) == ("Alarm at 1053", "Earlier alarm at 553")


@pytest.mark.parametrize("at", [30, 246, 248, 249, 250, 251])
def test_a_jump_alarms_once_while_a_regime_is_learnt_or_the_horizon_renewed(at):
    x = driven(np.random.default_rng(0).normal(size=899), 0.1)
    x[500 + at :] += 30
    x[500 + at + 30 :] += 30
    watch = gou.monitor(x[:500])
    watch.update(x[500:])
    assert [each.position for each in watch.alarms] == [at + 3, at + 33]


def test_a_scheduled_job_is_told_only_what_is_new(tmp_path):
    x = pd.Series(50 + driven(np.random.default_rng(0).normal(size=399), 0.2))
    x.index = pd.bdate_range("2020", periods=400)
    x.iloc[210:] += 30
    x.iloc[380] += 12
    x.to_csv(path := tmp_path / "a.csv")
    found = [command(path, "--new-since", str(x.index[at].date())) for at in (200, 380, 381)]
    states = [(status, answer["state"], len(answer["alarms"])) for status, answer in found]
    assert states == [(3, "alarm", 1), (4, "outside", 0), (0, "quiet", 0)]
    assert "status" not in found[0][1]


def test_the_last_regime_starts_where_the_automatic_model_s_changes_end():
    spread = gou.load_example("spread")
    first = gou.monitor(spread, last_regime=True).to_dict()["history"]["first"]
    assert first == gou.detect_auto(spread).change_dates[-1].date().isoformat()


def test_a_spread_s_notes_count_the_whole_file_and_name_a_fitted_hedge(tmp_path):
    x = eventful(1).abs()
    pd.DataFrame({"A": x, "B": eventful(2).abs()[5:]}).to_csv(path := tmp_path / "a.csv")
    notes = " ".join(command(path, "--column", "A", "--against", "B", "--hedge", "fit")[1]["notes"])
    assert "share 415 dates" in notes
    assert "is fitted to the history alone" in notes


@pytest.mark.filterwarnings("ignore::gou_core.DataWarning")
def test_the_franc_s_crash_leads_in_its_last_five_rows(reference_data):
    franc = gou.read_series(reference_data / "files/ecb_eurofxref-hist.csv", "CHF")[:"2015-01-21"]
    watch = gou.monitor(franc["2012":"2013"], last_regime=True)
    watch.update(franc["2014":])
    assert watch.summary().startswith("Alarm at 2015-01-20. The series jumped from 1.20")
