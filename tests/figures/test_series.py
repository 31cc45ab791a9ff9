import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plotly.graph_objects import Figure

import gou_core as gou
from gou_core.changes.figures import criterion, model_check, uncertainty
from gou_core.changes.figures.diagnostics import diagnostic_figures
from gou_core.changes.figures.replay import replay_figure
from gou_core.changes.figures.series import series_figure
from gou_core.changes.running import run
from gou_core.data.dataset import Dataset
from gou_core.forecasting import running as outlook
from gou_core.forecasting.figures import fan_figure
from gou_core.present.date_labels import Label, labels_above
from gou_core.present.timeline import MOST_POINTS
from gou_core.settings.analysis import Settings
from tests.oracles import awkward_series, ou_path


def series_trace(figure):
    return next(trace for trace in figure["data"] if trace["name"] == "Series")


@pytest.mark.parametrize(
    ("span", "drawn"),
    [({"start": 50}, [100, 200]), ({"end": 150}, [100]), ({"start": 210}, [])],
)
def test_a_range_leaves_the_true_changes_in_their_place(span, drawn):
    simulation = Dataset(pd.Series(ou_path(300, 0)), planted=(100, 200))
    shapes = series_figure(run(simulation, Settings(**span)))["layout"]["shapes"]
    assert [each["x0"] for each in shapes if each.get("name") == "True change"] == drawn


def test_a_true_change_is_labelled_and_drawn_over_the_one_found_there():
    simulation = Dataset(pd.Series(ou_path(300, 0)), planted=(100,))
    layout = series_figure(run(simulation, Settings(change_points=(100,))))["layout"]
    lines = [each["name"] for each in layout["shapes"] if "name" in each]
    assert lines == ["Change point", "True change"]
    assert {each["text"] for each in layout["annotations"]} == {"true 100", "100"}


def test_a_long_series_is_reduced_without_losing_a_spike_and_refined_on_zoom():
    x = ou_path(100_000, 0, 0.1)
    x[54_321] = 99
    fit = gou.detect(x, n_changes=0)
    whole = series_trace(series_figure(fit))
    assert len(whole["x"]) <= MOST_POINTS
    assert (max(whole["y"]), min(whole["y"])) == (99, x.min())
    zoomed = series_trace(series_figure(fit, window=(500.5, 900)))
    assert zoomed["y"] == x[500:901].tolist()


@pytest.mark.parametrize("window", [None, ("x", "y"), ("1800-01-01", "1801-01-01"), (1,)])
def test_a_window_that_shows_nothing_gives_the_whole_series(window):
    fit = gou.detect(gou.load_example("brent"))
    assert series_figure(fit, window)["layout"]["xaxis"]["range"] == ["1987-05-01", "2020-01-01"]


def test_a_far_off_level_does_not_stretch_the_axis():
    x = ou_path(300, 0, 0.001, (0,)) * 0.01 + 1000 * (1 - 0.9995 ** np.arange(301))
    fit = gou.detect(x, n_changes=0, sigma=1.0)
    assert fit.regimes.loc[0, "long_run_mean"] > 3 * x.max()
    assert series_figure(fit)["layout"]["yaxis"]["range"][1] < 1.1 * x.max()


def test_a_name_stays_text():
    name = '<a href="x">$y$</a>'
    figure = gou.detect(pd.Series(ou_path(100, 0), name=name)).plot()
    assert figure.layout.yaxis.title.text == '&lt;a href="x"&gt;&#36;y&#36;&lt;/a&gt;'


@pytest.mark.parametrize(("width", "count"), [(3000, 7), (400, 4), (200, 2)])
def test_labels_are_pushed_apart_and_the_first_in_the_list_keep_their_place(width, count):
    shares = [0.505, 0.0, 1.0, 0.49, 0.02, 0.52, 0.98]
    labels = labels_above([Label("2008-09-25", x, x) for x in shares], width).annotations
    centres = [label["x"] * width + label["xshift"] for label in labels]
    assert [label["x"] for label in labels] == sorted(shares[:count])
    assert np.diff([-33, *centres, width + 33]).min() >= 66


@pytest.mark.filterwarnings("ignore::gou_core.ModelWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(24))
def test_every_view_of_an_awkward_series_is_valid(seed):
    random = np.random.default_rng(seed)
    n = int(random.choice([14, 60, 700]))
    index = [None, pd.date_range("2020-01-01", periods=n + 1, freq="h"), np.arange(n + 1) / 4][
        seed % 3
    ]
    fit = gou.detect(
        pd.Series(np.exp(awkward_series(random, n) / 9), index),
        log=seed % 2 == 0,
        basis=random.choice(["constant", "case2"]),
        min_length=5,
        penalty=random.choice([0.1, 3.0, 50.0]),
        method="pelt",
        volatility=random.choice(["constant", "regime", "local"]),
    )
    simulation = replace(fit.analysis, dataset=replace(fit.dataset, planted=(n // 2,)))
    figures = [
        series_figure(replace(fit, analysis=simulation), log_scale=seed % 4 == 0),
        series_figure(fit.at(1)),
        criterion.criterion_figure(fit, ["aic", "sic"]),
        criterion.positions_figure(fit),
        replay_figure(fit, {fit.model.n // 2: (), fit.model.n: fit.change_points}),
        uncertainty.profile_figure(fit.at(1), 0),
        uncertainty.null_figure(fit.significance(replicates=19)),
        model_check.paths_figure(fit),
        fan_figure(outlook.run(fit.dataset, {})) if n >= 30 else {},
        *diagnostic_figures(fit.diagnostics()).values(),
    ]
    json.dumps([figures, fit.to_dict()], allow_nan=False)
    assert fit.summary() and fit._repr_html_() and fit.to_latex()  # noqa: PT018
    if seed < 3:
        assert all(Figure(figure).data for figure in figures)


def test_the_line_breaks_at_a_long_gap_and_not_at_weekends():
    days = pd.bdate_range("2020-01-01", periods=400)
    whole = pd.Series(ou_path(399, 0), days)
    assert None not in series_trace(series_figure(gou.detect(whole)))["y"]
    broken = series_trace(series_figure(gou.detect(whole.drop(days[100:200]))))["y"]
    assert [at for at, y in enumerate(broken) if y is None] == [100]
