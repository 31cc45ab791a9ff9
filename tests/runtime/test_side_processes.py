import multiprocessing

import psutil
import pytest

import gou_core as gou
from benchmarks.harness.processes import Web, wait_until
from callbacks.runtime.config import Config
from callbacks.runtime.services import Services
from gou_core.changes.inference import drift
from gou_core.changes.survey import Survey
from gou_core.data.dataset import Dataset
from layouts import ids
from tests.runtime.asking import ask, csv_of
from tests.samples import prices


def survey_of_upload(services, seed):
    fields = {"upload": services.uploads.keep("prices.csv", csv_of(seed))}
    reply = ask(services, "survey", {ids.SURVEY_FIELDS: fields})
    survey = Survey.from_json(reply[ids.SURVEY]["data"]["answer"]["survey"])
    return tuple(sorted(each.point for each in survey.holding)), fields


def test_a_survey_comes_from_another_process_or_else_from_a_thread(tmp_path, monkeypatch):
    right = [gou.detect_auto(prices(seed=seed)).change_points for seed in (0, 1)]
    services, others = Services(Config(str(tmp_path))), set(multiprocessing.active_children())
    services.start()
    services.side_processes.start()
    with monkeypatch.context() as patch:
        patch.setattr(drift, "_standardised", None)  # no test of the drift can run in this process
        survey, fields = survey_of_upload(services, 0)
        assert survey == right[0] != ()
        assert ask(services, "fit", model="auto", **fields).state == "ready"  # by the file cache

    with pytest.raises(gou.InputError, match="too few observations") as refusal:
        services.side_processes.survey(Dataset(prices()[:4]), {})
    assert refusal.value.setting == "data"

    for process in set(multiprocessing.active_children()) - others:
        process.kill()
    assert survey_of_upload(services, 1)[0] == right[1]


@pytest.mark.slow
def test_the_processes_end_with_a_killed_server(tmp_path):
    with Web(tmp_path) as web:
        wait_until(lambda: any("spawn_main" in " ".join(p.cmdline()) for p in web.family()), 120)
        server, *children = web.family()
        server.kill()
        _, alive = psutil.wait_procs(children, 30)
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
