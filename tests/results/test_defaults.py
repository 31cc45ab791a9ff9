"""With nothing set the answer is right, and with `published` it is the paper's."""

import json
import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import gou_core as gou
from benchmarks import events
from benchmarks.honesty import estimates, paper
from benchmarks.honesty.series import driven
from gou_core.changes.figures.criterion import criterion_figure
from gou_core.changes.words import tables
from tests.oracles import BruteForce, ou_path, seasons
from tests.runtime.asking import ask

pytestmark = pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")

MANY = ou_path(1500, 0, 0.5, np.random.default_rng(1).permutation(15) * 12.0)


@pytest.fixture
def futures(reference_data):
    return reference_data / "reference" / "brent_futures_1993_2015.csv"


def stars(figure):
    return [trace["x"][0] for trace in figure["data"] if trace.get("name") == "Minimum"]


@pytest.mark.parametrize("seed", range(12))
def test_the_default_is_the_optimum_of_sic_with_a_charge_for_each_date(seed):
    x, n = ou_path(36, seed, 0.7, (0, 5, 1)), 36
    oracle = BruteForce(x, seasons(n, ()))

    def ic(points):
        sse = sum(oracle.sse(*ends) for ends in pairwise((0, *points, n)))
        deviance = (sse - np.sum(np.diff(x) ** 2)) / (oracle.sse(0, n) / n)
        return deviance + (3 * len(points) + 2) * math.log(n)

    fit, best = gou.detect(x, min_length=6), min(oracle.partitions(6), key=ic)
    assert (fit.change_points, fit.ic) == (best, pytest.approx(ic(best)))
    assert fit.criterion["ic"].tolist() == pytest.approx([*map(ic, fit.partitions.values())])
    assert gou.detect(x, min_length=6, penalty=fit.penalty).change_points == best


def test_there_is_no_cap_and_the_curve_reaches_past_the_optimum():
    fit = gou.detect(MANY, min_length=30, penalty="aic")
    assert 10 < fit.n_changes == fit.criterion["ic"].idxmin() < fit.criterion.index.max()
    assert stars(criterion_figure(fit)) == [fit.n_changes]
    assert fit.sensitivity([30])["n_changes"].item() == fit.n_changes


def test_a_very_long_curve_still_reaches_past_it():
    fit = gou.detect(ou_path(3000, 0, 0.0), min_length=5, penalty="aic")
    assert 100 < fit.n_changes == fit.criterion["ic"].idxmin() < fit.criterion.index.max()


def test_a_cap_is_not_called_a_minimum():
    fit = gou.detect(MANY, min_length=30, penalty="aic", published=True)
    figure = criterion_figure(fit)
    assert (fit.n_changes, stars(figure)) == (10, [])
    assert "cap on m" in figure["layout"]["annotations"][0]["text"]
    assert stars(criterion_figure(gou.detect(ou_path(600, 0, 0.3), min_length=20), ["aic"])) == [0]


def test_any_keyword_overrides_its_part_of_published():
    own = {"penalty": "sic_dates", "sigma": "residual", "seasons": "auto", "max_changes": 20}
    settings = gou.detect(estimates.temperatures(0), published=True, **own).settings
    assert (settings.penalty, settings.sigma, settings.max_changes) == ("sic_dates", "residual", 20)
    assert settings.seasons is not None
    assert gou.detect(estimates.temperatures(0), seasons=None).settings.seasons is None


def test_walks_seldom_have_a_change_and_case_1_has_its_own():
    default, published = np.mean([paper.walk_has_a_change(s, 1000) for s in range(300)], axis=0)
    assert default <= 0.1 < 0.4 < published
    assert np.mean([paper.has_its_changes(seed, 2)[0] for seed in range(100)]) >= 0.8


def test_a_series_with_no_noise_has_no_change():
    assert gou.detect(np.arange(50.0)).n_changes == gou.detect(1.05 ** np.arange(60)).n_changes == 0


def test_an_error_comes_from_the_regimes_own_noise():
    x = driven(np.random.default_rng(0).standard_normal(600) * np.repeat([1, 5], 300), 0.2)
    fit = gou.fit_at(x, [300], dt=1)
    for (start, end), error in zip(pairwise((0, 300, 600)), fit.regimes["mu_se"], strict=True):
        ols = sm.OLS(np.diff(x)[start:end], sm.add_constant(-x[start:end])).fit()
        assert error == pytest.approx(ols.bse[0])


def test_trading_days_are_even_steps_and_a_change_of_pace_is_not():
    x = ou_path(599, 0, 0.1)
    days = pd.bdate_range("2023-01-02 09:30", periods=600, tz="America/New_York").tz_convert(None)
    assert not any(gou.detect(pd.Series(x, days)[:end]).settings.uneven_steps for end in (330, 600))
    slower = days[:540].append(pd.date_range(days[540], periods=60, freq="MS"))
    assert gou.detect(pd.Series(x, slower)).settings.uneven_steps


def test_the_step_across_a_gap_makes_no_change():
    walks = [ou_path(1999, seed, 0.0) for seed in range(30)]
    days, kept = pd.bdate_range("2010", periods=2000), np.r_[:200, 1800:2000]
    assert sum(gou.detect(pd.Series(x, days).iloc[kept]).n_changes > 0 for x in walks) <= 5


def test_long_calm_years_are_shown_to_revert_though_the_last_are_wild():
    regime = gou.detect(gou.load_example("spread"), min_length=24).regimes.iloc[0]
    assert (regime["reversion"], round(regime["long_run_mean"], 1)) == ("reverts", -1.3)


def test_a_floor_that_the_series_sits_on_is_in_sight():
    random = np.random.default_rng(0)
    x = 1.2 + 0.04 * 0.98 ** np.arange(300) + np.abs(random.normal(0, 1e-5, 300))
    fit = gou.fit_at(x, [])
    assert fit.regimes["long_run_mean"].item() < x.min()
    assert tables.regimes(fit).only(["Long-run mean"]).rows[0][0].startswith("1.2")


def test_brent_has_two_changes_around_the_crash_everywhere(futures, command, make_services):
    crash = ["2008-11-28", "2009-03-16"]
    found = json.loads(command("detect", futures, "--json").out)
    assert found["dates"] == crash
    assert min(found["by_m"], key=lambda row: row["ic"])["m"] == 2
    services = make_services()
    token = services.uploads.keep("brent.csv", futures.read_bytes())
    assert ask(services, "fit", upload=token).change_dates == crash


def test_brent_at_a_short_h_has_more_than_ten_changes(futures):
    fit = gou.detect(gou.read_series(futures), log=True, penalty="sic")
    assert fit.sensitivity([21, 42])["n_changes"].tolist() == [22, 16]


def test_central_parks_temperature_has_seasons_and_no_change(reference_data):
    series = gou.read_series(reference_data / "files" / "noaa_central_park.csv", column="TMAX")
    assert (gou.detect(series).n_changes, gou.detect(series, published=True).n_changes) == (0, 10)


def test_the_francs_crash_begins_the_regime_of_its_known_date(reference_data):
    franc = gou.read_series(reference_data / "events" / "eurchf_floor.csv")
    fit = gou.detect(franc, known_dates=["2015-01-15"])
    assert fit.series.iloc[list(fit.model.known)].item() > 1.2


def test_documented_events_are_found_with_few_other_changes(reference_data):
    totals = events.scores("The paper's model", reference_data / "events")
    found, _, changes, *_ = totals["dated"] + totals["gradual"]
    assert (found >= 20, changes <= 70, totals["control"][3] <= 2) == (True, True, True)
