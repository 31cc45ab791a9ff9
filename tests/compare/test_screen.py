import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from distributed import Client
from statsmodels.stats.multitest import multipletests

import gou_core as gou
from benchmarks.screening import local_cluster, table_of
from gou_core.changes.inference.drift import drift_test
from gou_core.changes.kinds import drift
from gou_core.comparing.screen import Screening, adjusted
from gou_core.data.collection import Collection
from tests.oracles import ou_path
from tests.samples import DATES, prices


def test_q_values_are_benjamini_and_hochbergs():
    p = np.random.default_rng(0).random(40) ** 3
    assert adjusted([*p, np.nan])[:-1] == pytest.approx(multipletests(p, method="fdr_bh")[1])


def test_a_row_holds_the_automatic_models_answer_or_its_error():
    table = pd.concat([prices("Moves"), prices("Calm", (9,))[50:], prices("Flat") * 0], axis=1)
    found, fit = gou.screen(table.assign(Words="text")), gou.detect_auto(prices())
    moves = found.loc["Moves"]
    assert (moves["changes"], moves["dates"], moves["last_change"]) == (
        2,
        fit.change_dates,
        fit.change_dates[-1],
    )
    last = fit.regimes.iloc[-1]
    assert (moves["half_life"], moves["level_now"]) == pytest.approx(
        (last["half_life"], last["long_run_mean"])
    )
    assert (found.loc["Calm", "changes"], found.loc["Calm", "error"]) == (0, None)
    assert "constant" in found.loc["Flat", "error"]
    assert "one column of numbers" in found.loc["Words", "error"]
    assert found["q_value"].isna().tolist() == [False, False, True, True]
    with pytest.raises(gou.InputError, match="not a setting"):
        gou.screen(table, colour=1)


@pytest.mark.slow
def test_one_change_among_many_series_reaches_a_small_q_at_little_cost(monkeypatch):
    drawn = []

    def counted(*arguments):
        drawn.append(len((test := drift_test(*arguments)).scores) - 1)
        return test

    monkeypatch.setattr(drift, "drift_test", counted)
    table = {f"S{k}": ou_path(400, k, 0.3, (0, 6 * (k == 0))) for k in range(40)}
    screening = Screening(Collection.of(table), {})
    assert screening.table_so_far()["changes"].isna().all()
    screening.parts[1]()
    assert screening.table_so_far()["changes"].count() == 3
    found = screening.table()
    assert found.index[found["changes"] > 0].tolist() == ["S0"]
    assert found["p_value"].iloc[0] < 1 / 200
    assert found["q_value"].iloc[0] <= 0.05
    assert np.median(drawn) <= 40


def test_changes_are_listed_only_for_the_series_that_benjamini_and_hochberg_reject():
    table = {f"S{k}": ou_path(400, k, 0.3, (0, 6 * (k == 0))) for k in range(30)}
    found = gou.screen(table, level=0.2, replicates=39)
    rejected, q_values, *_ = multipletests(found["p_value"], 0.2, "fdr_bh")
    assert 0 < rejected.sum() < (found["p_value"] <= 0.2).sum()
    assert found["q_value"].tolist() == pytest.approx(q_values)
    assert (found["changes"] > 0).tolist() == rejected.tolist()
    assert found["last_change"].notna().tolist() == rejected.tolist()


def test_a_change_keeps_its_date_within_a_range():
    found = gou.screen({"Moves": prices(levels=(50, 70))}, start=DATES[100], replicates=39)
    assert DATES.get_loc(found["last_change"].item()) == pytest.approx(300, abs=2)


def test_the_distance_is_in_standard_deviations_above_the_level():
    x = ou_path(3000, 0, 0.3, (50,), noise=4)
    x[-1] = x.mean() + 2 * x.std()
    assert gou.screen({"High": x}, replicates=19)["distance"].item() == pytest.approx(2, rel=0.05)


class Weighing(ThreadPoolExecutor):
    """Notes the size of each call, as another process would get it."""

    def __init__(self):
        super().__init__(1)
        self.sizes = []

    def submit(self, *call):
        self.sizes.append(len(pickle.dumps(call)))
        return super().submit(*pickle.loads(pickle.dumps(call)))


def test_an_executor_is_sent_one_series_at_a_time():
    sizes = []
    for count in (3, 30):
        with Weighing() as pool:
            table = table_of(count).assign(flat=1.0)
            assert gou.screen(table, executor=pool).equals(gou.screen(table))
        sizes.append(max(pool.sizes))
    assert sizes[1] < 1.2 * sizes[0]
    with pytest.raises(gou.InputError, match="get_executor"):
        gou.screen(table, executor=4)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_table_of_one_process():
    table = table_of(40).assign(flat=1.0)
    with local_cluster() as cluster, Client(cluster) as client:
        found = gou.screen(table, executor=client.get_executor())
    assert found.equals(gou.screen(table))
    assert found["changes"].sum() >= 4
