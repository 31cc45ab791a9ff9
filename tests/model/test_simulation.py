import numpy as np
import pytest
from scipy.integrate import solve_ivp

import gou_core as gou


def test_exact_steps_match_the_closed_form_mean_and_variance():
    mu, alpha, sigma, x0, paths = 3.0, 1.5, 0.8, -1.0, 4000
    scenario = gou.Scenario(
        [gou.Regime(1, mu, alpha, sigma)], duration=2, dt=0.5, x0=x0, scheme="exact"
    )
    x = np.array([gou.simulate(scenario, seed).to_numpy()[1:] for seed in range(paths)])
    t = np.arange(1, 5) * 0.5
    mean = mu / alpha + (x0 - mu / alpha) * np.exp(-alpha * t)
    variance = sigma**2 / (2 * alpha) * (1 - np.exp(-2 * alpha * t))
    assert np.all(np.abs(x.mean(axis=0) - mean) < 3.5 * np.sqrt(variance / paths))
    assert x.var(axis=0) == pytest.approx(variance, rel=3.5 * np.sqrt(2 / paths))


@pytest.mark.parametrize("alpha", [0.0, 2.0])
@pytest.mark.parametrize("as_functions", [False, True])
def test_exact_steps_without_noise_solve_the_differential_equation(alpha, as_functions):
    waves = [
        lambda t: np.sqrt(2) * np.cos(2 * np.pi * t),
        lambda t: np.sqrt(2) * np.sin(2 * np.pi * t),
    ]
    basis = [lambda t: 1, *waves] if as_functions else gou.fourier()
    scenario = gou.Scenario([gou.Regime(1, (1, 2, -3), alpha, 0)], basis, 3, 0.3, 0.5, "exact")
    solved = solve_ivp(
        lambda t, x: 1 + 2 * waves[0](t) - 3 * waves[1](t) - alpha * x,
        (0, 3), [0.5], t_eval=np.linspace(0, 3, 11), rtol=1e-10, atol=1e-12,
    )  # fmt: skip
    assert gou.simulate(scenario).to_numpy() == pytest.approx(solved.y[0], abs=1e-7)


def test_euler_steps_follow_the_papers_case_2():
    shocks, dt, x = np.random.default_rng(7).standard_normal(2520), 1 / 252, [0.05]
    for i, shock in enumerate(shocks):
        mu, season, alpha = (
            (0.08, 0.02, 0.1) if i < 882 else (2.5, 1.2, 1) if i < 1764 else (0.08, 0.02, 0.5)
        )
        drift = mu + season * np.sqrt(2) * np.cos(np.pi * i / 2) - alpha * x[-1]
        x.append(x[-1] + drift * dt + 0.2 * np.sqrt(dt) * shock)
    assert gou.simulate("case2", seed=7).to_numpy() == pytest.approx(x)
    assert gou.paper_case(2).change_points == (882, 1764)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gou.Scenario([]), "one or more"),
        (lambda: gou.Scenario([gou.Regime(1, (1, 2), 1)]), "one μ for each term"),
        (lambda: gou.Scenario([gou.Regime(1, 1, 1), gou.Regime(1e-9, 1, 1)]), "less than one step"),
        (lambda: gou.Regime(1, 1, 1, sigma=-1), "0 or more"),
        (lambda: gou.simulate(gou.Scenario([gou.Regime(1, 1, 900)])), "explodes"),
        (lambda: gou.simulate("case3"), "case1, case2"),
        (lambda: gou.paper_case(1, 5), "2 or 3"),
    ],
)
def test_an_impossible_scenario_is_refused(make, message):
    with pytest.raises(gou.InputError, match=message):
        make()
