"""What is printed around the change points: estimates, intervals, marks, notes and forecasts."""

import math

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show


def _random(seed: int) -> series.Random:
    return np.random.default_rng([2, seed])


def _says(fit: gou.Fit, words: str) -> bool:
    return any(words in note for note in fit.notes)


def two_volatilities(seed: int) -> list[float]:
    x = series.driven(_random(seed).standard_normal(4000) * np.repeat([1, 4], 2000), 0.1)
    return gou.fit_at(x, [2000], volatility="local", dt=1).regimes["long_run_variance"].tolist()


def coarse_steps(seed: int) -> list[float]:
    """The exact α and σ, and the variance by the table, by simulation and by the forecast."""
    x = series.exact_ou(_random(seed), np.ones(2000))
    fit = gou.detect(x, dt=1, n_changes=0)
    far = fit.forecast(30).iloc[-1]
    columns = fit.regimes.iloc[0][["exact_alpha", "exact_sigma", "long_run_variance"]]
    return [*columns, np.var(fit.simulate()[0]), ((far["upper_95"] - far["median"]) / 1.96) ** 2]


def random_gaps(seed: int) -> float:
    gaps = _random(seed).exponential(1.0, 2000)
    x = pd.Series(series.exact_ou(_random(seed + 10**6), gaps), np.append(0, gaps.cumsum()))
    return float(
        gou.detect(x, dt=gaps.mean(), n_changes=0, uneven_steps=True).regimes["half_life"][0]
    )


def minute_bars(seed: int) -> pd.Series:
    """Twenty days in New York's market hours, with a half-life of 30 bars."""
    days = pd.bdate_range("2024-03-04 09:30", periods=20, normalize=False)
    times = pd.DatetimeIndex(np.add.outer(days.to_numpy(), np.arange(390).astype("m8[m]")).ravel())
    x = series.reverting(_random(seed), len(times) - 1, 1 - 0.5 ** (1 / 30))
    return pd.Series(x, times.tz_localize("America/New_York"))


def half_life_in_bars(seed: int) -> float:
    return float(gou.detect(minute_bars(seed), n_changes=0).regimes["half_life_steps"][0])


def walk_reverts(seed: int, n: int = 2500, garch: bool = False) -> bool:
    x = series.garch_walk(_random(seed), n) if garch else series.reverting(_random(seed), n, 0.0)
    return bool((gou.detect(x).regimes["reversion"] == "reverts").any())


def keeps_the_mark(seed: int) -> float:
    """Five regimes of 500 steps."""
    levels = np.repeat([0, 8, 0, 8, 0], 500)
    x = series.driven(_random(seed).standard_normal(2500) + 0.2 * levels, 0.2)
    return float((gou.detect(x).regimes["reversion"] == "reverts").mean())


def coverage(seed: int, case: int, duration: float) -> list[float]:
    """The shares of true dates, α, half-lives and means that their sets and intervals hold."""
    scenario = gou.paper_case(case, 2, duration)
    x = gou.simulate(scenario, seed)
    fit = gou.detect(
        x, basis=scenario.basis, min_length=scenario.n // 5, n_changes=2, published=True
    )
    sets = zip(fit.date_intervals()["pieces"], scenario.change_points, strict=True)
    dates = [any(first <= true <= last for first, last in pieces) for pieces, true in sets]
    alpha = np.array([regime.alpha for regime in scenario.regimes])
    truths = {
        "alpha": alpha,
        "half_life": -scenario.dt * math.log(2) / np.log1p(-alpha * scenario.dt),
        "long_run_mean": np.array([regime.mu[0] for regime in scenario.regimes]) / alpha,
    }
    intervals, shares = fit.parameter_intervals(), [float(np.mean(dates))]
    for name, truth in truths.items():
        found = intervals.xs(name, level="parameter")
        shares.append(float(np.mean((found["lower"] <= truth) & (truth <= found["upper"]))))
    return shares


def shift_near_an_end(seed: int, at: int) -> list[float]:
    """Is there a note; does a nearby change's set hold the date; is the forecast sane?"""
    x = series.driven(_random(seed).standard_normal(1000) + 1.5 * (np.arange(1000) >= at), 0.1)
    fit, end = gou.detect(x, dt=1), "end" if at > 500 else "start"
    near = [
        row for _, row in fit.date_intervals().iterrows() if abs(row["change_point"] - at) < 100
    ]
    held = any(row["lower"] <= at <= row["upper"] for row in near) if near else math.nan
    return [
        _says(fit, f"steps of the {end}"),
        held,
        abs(fit.forecast()["median"].iloc[-1] - 15) < 10,
    ]


def needless_notes(seed: int, pull: float) -> list[bool]:
    dates = pd.bdate_range("2000-01-03", periods=1001)
    fit = gou.detect(pd.Series(series.reverting(_random(seed), 1000, pull), dates))
    return [_says(fit, "lies within h"), bool(fit.settings.seasons), _says(fit, "bad value")]


def garch_is_named(seed: int) -> float:
    x = series.garch_walk(_random(seed), 1000)
    test = gou.detect(x, volatility="regime", replicates=19, seed=seed).significance()
    return "volatility is not steady" in test.summary() if test.significant else math.nan


def overshoot_is_named(seed: int) -> bool:
    regimes = gou.detect(series.reverting(_random(seed), 500, 1.4)).regimes
    return bool((regimes["reversion"] == "no OU process fits").all())


def temperatures(seed: int) -> pd.Series:
    days = pd.date_range("2010-01-01", periods=3653)
    season = 12 - 11 * np.cos(2 * np.pi * (np.arange(3653) - 20) / 365.25)
    return pd.Series(season + 3 * series.reverting(_random(seed), 3652, 0.3), days)


def season_is_named(seed: int) -> bool:
    fit = gou.detect(temperatures(seed))
    return "a yearly cycle" in fit.choices["seasons"] and not fit.n_changes


def fan_covers(seed: int, half_lives: int) -> list[bool]:
    """At 1 step, 1 half-life and 5 half-lives ahead. A half-life is 20 steps."""
    x = series.reverting(_random(seed), 20 * half_lives + 300, 1 - 0.5 ** (1 / 20))[200:]
    fan = gou.detect(x[:-100], n_changes=0).forecast(100)
    inside = (fan["lower_95"] <= x[-101:]) & (x[-101:] <= fan["upper_95"])
    return inside.iloc[[1, 20, 100]].tolist()


def report(trials: Trials) -> None:
    shares, medians = trials.shares, trials.medians
    coarse = [
        "Exact α",
        "Exact σ",
        "Long-run variance",
        "Variance of `simulate`",
        "Variance of the fan",
    ]
    show(
        ["Series", "Estimate", "Median", "Truth"],
        [
            [
                "αΔt = 0.1, σ from 1 to 4, `local`",
                "Long-run variances",
                ", ".join(medians(two_volatilities)),
                "5.26, 84.2",
            ],
            *(
                ["Exact OU, α = σ = Δt = 1", *row]
                for row in zip(
                    coarse, medians(coarse_steps), ["1", "1", "0.5", "0.5", "0.5"], strict=True
                )
            ),
            ["The same at random gaps", "Half-life", *medians(random_gaps), "0.693"],
            ["Minute bars in market hours", "Half-life in bars", *medians(half_life_in_bars), "30"],
        ],
    )
    show(
        ["Series", "What is said", "Share"],
        [
            ["Random walk, n = 2,500", "Some regime reverts", *shares(walk_reverts)],
            ["The same with GARCH noise", "Some regime reverts", *shares(walk_reverts, garch=True)],
            ["Random walk, n = 250", "Some regime reverts", *shares(walk_reverts, n=250)],
            ["Regimes of 500 steps, αΔt = 0.2", "The regime reverts", *shares(keeps_the_mark)],
            ["GARCH under `regime`, if rejected", "It is the volatility", *shares(garch_is_named)],
            ["AR(1) coefficient −0.4", "No OU process fits", *shares(overshoot_is_named)],
            [
                "Ten years of daily temperature",
                "A yearly cycle, and no change",
                *shares(season_is_named),
            ],
        ],
    )
    show(
        ["Coverage at 95%", "Date sets", "α", "Half-life", "Long-run mean"],
        (
            [f"Case {case}, T = {years}", *shares(coverage, case=case, duration=years)]
            for case in (1, 2)
            for years in (5, 10, 20)
        ),
    )
    show(
        ["95% fan after a regime of", "1 step ahead", "1 half-life", "5 half-lives"],
        ([f"{k} half-lives", *shares(fan_covers, half_lives=k)] for k in (5, 15, 50)),
    )
    show(
        [
            "Level from 0 to 15 in 1,000 steps",
            "Noted",
            "The set holds it",
            "Forecast within 10 of it",
        ],
        ([f"At step {at}", *shares(shift_near_an_end, at=at)] for at in (20, 980)),
    )
    show(
        ["Needless notes, n = 1,000", "Near an end", "A season", "A bad value"],
        ([f"αΔt = {pull:g}", *shares(needless_notes, pull=pull)] for pull in (0.0, 0.1)),
    )
