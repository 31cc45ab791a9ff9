import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import gou_core as gou
from gou_core.analyses.compare.screen import Screening, adjusted
from gou_core.data.collection import Collection
from tests.oracles import ou_path
from tests.samples import prices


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


def test_one_change_among_many_series_reaches_a_small_q_at_little_cost():
    table = {f"S{k}": ou_path(400, k, 0.3, (0, 6 * (k == 0))) for k in range(40)}
    screening = Screening(Collection.of(table), {})
    assert screening.table_so_far()["changes"].isna().all()
    screening.parts[1]()
    assert screening.table_so_far()["changes"].count() == 3
    found = screening.table()
    assert found.index[found["changes"] > 0].tolist() == ["S0"]
    assert found["p_value"].iloc[0] < 1 / 200
    assert found["q_value"].iloc[0] <= 0.05
    assert np.median([each.replicates for each in screening.memo["all"]]) < 40
