import math

import numpy as np
import pandas as pd
import pytest

import gou_core as gou
from gou_core.model.basis import as_basis
from tests.oracles import DT, ou_path


@pytest.mark.parametrize("text", ["constant", "yearly:3", "case2", "sin:0.25years,cos:7.5steps"])
def test_a_basis_survives_its_text_form(text):
    assert as_basis(text).as_text() == text


def test_callables_give_the_same_fit_as_terms():
    x = ou_path(600, 0, 0.2, (0, 4))
    functions = [
        lambda t: 1,
        lambda t: math.sqrt(2) * math.cos(2 * math.pi * t),
        lambda t: np.sqrt(2) * np.sin(2 * np.pi * t),
    ]
    own, built_in = (
        gou.detect(x, basis=b, min_length=100) for b in (functions, gou.fourier(1.0, 1))
    )
    assert own.n_changes == 1
    pd.testing.assert_frame_equal(own.regimes, built_in.regimes)
    # Callables follow the noise-free path, which settles on the closed form.
    assert own.to_frame()["level"].iloc[-1] == pytest.approx(built_in.to_frame()["level"].iloc[-1])


def test_case_2_is_the_papers_cosine():
    t = np.arange(9) * DT
    expected = np.sqrt(2) * np.cos(np.pi * t / (2 * DT))
    assert as_basis("case2").evaluate(t)[1] == pytest.approx(expected, abs=1e-12)


def test_a_yearly_season_keeps_its_phase_on_trading_days():
    dates = pd.bdate_range("2003-04-10", "2023-04-10")
    season = np.sqrt(2) * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 1) / 365.25)
    x = [0.0]
    for push, shock in zip(
        season[:-1], np.random.default_rng(0).normal(0, 0.2, len(dates)), strict=False
    ):
        x.append(0.1 * x[-1] + push + shock)
    fit = gou.detect(pd.Series(x, dates), basis="yearly", n_changes=0, sigma="residual")
    assert fit.regimes.loc[0, ["mu_2", "mu_3"]].to_numpy() * fit.dt == pytest.approx(
        [1, 0], abs=0.05
    )


@pytest.mark.parametrize(
    ("basis", "message"),
    [
        ([gou.Term("sin", 2, "steps")], "'sine with a period of 2 steps' vanishes"),
        ([gou.Term("cos", 1, "steps")], "'cosine with a period of 1 step' repeats"),
        ("cos:5steps,cos:1.25steps", "period of 1.25 steps' repeats"),
        ([lambda t: t], "must be the constant"),
        ([lambda t: 1, lambda t: 2], "'function 2' repeats"),
        ([lambda t: 1, math.log], "function 2 must take t"),
        ([lambda t: 1, lambda t: t * np.inf if t else 0], "not finite"),
        ("tan:3", "Use constant, yearly:2"),
        (3, "list of functions"),
    ],
)
def test_a_degenerate_basis_is_refused_by_name(basis, message):
    with pytest.raises(gou.InputError, match=message) as refusal:
        gou.detect(ou_path(200, 0), basis=basis)
    assert refusal.value.setting == "basis"


def test_uneven_months_do_not_hide_a_vanishing_sine():
    with pytest.raises(gou.InputError, match=r"sine with a period of 0\.1667 years' vanishes"):
        gou.detect(gou.load_example("sea"), basis=gou.fourier(1.0, 6))
