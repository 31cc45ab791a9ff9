"""The one list of fits that every contract is tried on. A new option joins it."""

from functools import cache

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.honesty.series import driven

STEPS = np.arange(361)
DATES = pd.bdate_range("2020-01-01", periods=len(STEPS))


def dated(values, name="Price"):
    return pd.Series(values, DATES, name=name)


def noise(seed):
    return np.random.default_rng(seed).standard_normal(len(STEPS) - 1)


def shifted(seed=0):
    return dated(50 + driven(noise(seed) + 2 * (STEPS[1:] > 180), 0.4))


OTHER = dated(20 + driven(noise(9), 0.0), "Other")
WEATHER = dated(driven(noise(8), 0.9), "Weather")
WAITS = np.random.default_rng(7).choice([1, 2, 3, 8], len(STEPS))
WAVE = gou.fourier(20, 1, "steps")

# Each is a series and its keywords, and is fitted by both methods.
CASES = {
    "plain": (shifted(), {}),
    "no change": (dated(driven(noise(1), 0.3)), {}),
    "a walk": (dated(driven(noise(2), 0.0)), {}),
    "a jump": (dated(driven(noise(3), 0.2) + 40 * (STEPS >= 200)), {}),
    "calmer": (dated(driven(noise(4) * np.where(STEPS[1:] < 190, 4, 1), 0.3)), {}),
    "a trend": (dated(driven(noise(5), 0.4) + STEPS / 40), {}),
    "a step with no noise": (dated(1.0 + (STEPS >= 200)), {}),
    "bad ticks at the ends": (shifted() * np.where(STEPS % 360, 1, 10), {}),
    "undated": (shifted().tolist(), {}),
    "the level": (shifted(), {"changing": "level"}),
    "the speed": (shifted(), {"changing": "speed"}),
    "a regressor": (shifted() + 3 * WEATHER, {"regressors": WEATHER}),
    "a shared regressor": (shifted() + 3 * WEATHER, {"shared_regressors": WEATHER}),
    "a known date": (shifted(), {"known_dates": [DATES[90]]}),
    "a spread": (shifted() + OTHER, {"against": OTHER}),
    "a fitted hedge": (shifted() + 2 * OTHER, {"against": OTHER, "hedge": "fit"}),
    "a hedge for each regime": (shifted() + 2 * OTHER, {"against": OTHER, "hedge": "regime"}),
    "lags": (shifted().rolling(2, 1).mean(), {"lags": 2}),
    "seasons": (shifted() + 4 * np.cos(STEPS * np.pi / 10), {"seasons": WAVE}),
    "a basis": (shifted() + 4 * np.cos(STEPS * np.pi / 10), {"basis": WAVE}),
    "logs": (np.exp(shifted() / 10), {"log": True}),
    "a range": (shifted(), {"start": "2020-03", "end": "2021-02"}),
    "robust weights": (shifted(), {"volatility": "robust"}),
    "a σ for each regime": (shifted(), {"sigma": "regime"}),
    "uneven steps": (shifted(), {"uneven_steps": True}),
    "uneven dates": (shifted().set_axis(DATES[0] + pd.to_timedelta(WAITS.cumsum(), "D")), {}),
    "a long gap": (
        shifted().set_axis(DATES.where(STEPS < 90, DATES + pd.Timedelta(weeks=200))),
        {},
    ),
    "bad values": (shifted() * np.where(np.isin(STEPS, [60, 250, 251, 252]), 10, 1), {}),
    "a clear season": (shifted() + 4 * np.cos(STEPS * np.pi / 10), {}),
    "as published": (shifted(), {"published": True}),
    "questions": (shifted(), {"until": "3 weeks", "reach": 57, "your_dates": "2020-05-04 Launch"}),
    "matched by month": (
        shifted().set_axis(pd.period_range("1990", periods=361, freq="M", name="Month")),
        {"against": OTHER.set_axis(pd.date_range("1990", periods=361, freq="ME")), "hedge": 0.01},
    ),
}
METHODS = {"paper": gou.detect, "automatic": gou.detect_auto}
NAMES = [f"{method}: {case}" for case in CASES for method in METHODS]


@cache
def fit_named(name):
    method, _, case = name.partition(": ")
    series, given = CASES[case]
    return METHODS[method](series, replicates=39, **given)
