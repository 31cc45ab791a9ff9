import json

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from benchmarks.honesty import several as trials
from layouts import ids
from tests.oracles import ou_path
from tests.runtime.asking import ask, csv_of
from tests.samples import DATES, as_published, prices

B = pd.Series(100 + ou_path(600, 3, 0.0), DATES, name="B")
A = (1.5 * B + prices()).rename("A")


@pytest.mark.parametrize("log", [False, True])
def test_a_spread_is_the_series_that_its_formula_gives(log):
    by_hand = np.log(A) - 1.5 * np.log(B) if log else A - 1.5 * B
    fit, expected = as_published(A, log, against=B, hedge=1.5), as_published(by_hand)
    assert fit.change_points == expected.change_points != ()
    assert fit.ic == pytest.approx(expected.ic)
    assert fit.name == ("A / B^1.5" if log else "A − 1.5 × B")
    assert {"A", "B"} < {trace.name for trace in fit.plot(legs=True).data}


def test_a_fitted_ratio_is_least_squares_and_does_not_absorb_a_clear_shift():
    calm = 1.5 * B + ou_path(600, 1, 0.3)
    assert gou.detect(calm, against=B, hedge="fit").hedge == pytest.approx(
        np.polyfit(B, calm, 1)[0]
    )
    step = np.arange(601) >= 300
    fit = gou.detect_auto(calm + 20 * step, against=B, hedge="fit")
    by_hand = np.linalg.lstsq(np.column_stack([B, step, np.ones(601)]), calm + 20 * step)[0][0]
    assert (fit.hedge, fit.n_changes) == (pytest.approx(by_hand), 1)


def test_dates_are_matched_and_the_lost_are_counted():
    with pytest.warns(
        gou.ModelWarning, match="share 586 dates.*10 of the first and 5 of the second"
    ):
        fit = gou.detect(A[5:], against=B[::-1].drop(DATES[100:110]))
    assert fit.series.equals((A - B)[5:].drop(DATES[100:110]))
    assert gou.detect(A, against=B.to_numpy()).series.equals(A - B)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"against": B.shift(5000, "D")}, "no dates in common: one runs from 2020-01-01"),
        ({"against": A}, "the same series"),
        ({"against": 2 * A, "hedge": "fit"}, "a multiple of the other"),
        ({"against": B.to_numpy()[1:]}, "have 601 and 600 values"),
        ({"against": B, "hedge": "best"}, "not a number"),
        ({"hedge": 2}, "needs a second series"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(gou.InputError, match=message):
        gou.detect(A, **keywords)


def test_a_spread_is_saved_with_both_legs(tmp_path):
    fit = gou.detect(A, against=B, hedge="fit", start="2020-06")
    fit.save(path := tmp_path / "a.gou.json")
    again = gou.load(path)
    assert (again.hedge, again.ic, again.name) == (fit.hedge, fit.ic, fit.name)
    saved = json.loads(path.read_text())
    saved["against"]["values"][3] += 1
    path.write_text(json.dumps(saved))
    with pytest.raises(gou.InputError, match="checksum"):
        gou.load(path)


@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
@pytest.mark.slow
def test_unrelated_walks_seldom_revert_or_change():
    claims = np.sum([trials.unrelated_walks(seed, replicates=19) for seed in range(60)], axis=0)
    assert claims.max() <= 7


def test_the_page_passes_on_what_the_reader_said_of_the_second_leg(make_services):
    services = make_services()
    first = services.uploads.keep("a.csv", csv_of())
    second = services.uploads.keep("b.csv", csv_of(seed=1) + b"2031-01-01,oops\n2031-01-02,55\n")
    reply = ask(services, "fit", upload=first, more=second, against=f"file:{second}:")
    assert "Against it: Read" in str(reply[ids.HAPPENED])
    assert "whose value is not a number" in str(reply[ids.NOTES])
