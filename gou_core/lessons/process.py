"""The lessons on the process itself: reversion and seasons."""

from typing import Any

import numpy as np

from gou_core.lessons.demonstration import SEED, Demonstration, Link, link_to_fit
from gou_core.model.basis import fourier
from gou_core.model.process import half_life, seasonal_level
from gou_core.model.scenarios import Regime, Scenario
from gou_core.model.simulation import simulate
from gou_core.present import formatting, theme
from gou_core.present.formatting import number
from gou_core.present.theme import Figure, Trace
from gou_core.present.timeline import numbers

_BAND_SDS = 1.96


def mean_reversion(alpha: float, sigma: float, width: float) -> Demonstration:
    def scenario(noise: float) -> Scenario:
        return Scenario([Regime(1, alpha, alpha, noise)], duration=3, x0=3)

    noisy = scenario(sigma)
    traces = [
        _over_years(noisy, simulate(noisy, SEED), "Path"),
        _over_years(noisy, simulate(scenario(0)), "Without noise", theme.PALETTE[1], 2),
    ]
    reading = "With α = 0 nothing pulls the path back" + (
        ": it is a random walk, and has no level." if sigma else ", and with no noise it stays put."
    )
    if alpha:
        traces.append(_over_years(noisy, np.ones(noisy.n + 1), "Long-run level", theme.ACCENT, 2))
        halves = formatting.half_life(half_life(alpha, noisy.dt))
        reading = f"Without noise, a gap from the level halves in {halves}."
    if alpha and sigma:
        reach = _BAND_SDS * sigma / (alpha * (2 - alpha * noisy.dt)) ** 0.5
        outline = [0, 3, 3, 0], [1 - reach, 1 - reach, 1 + reach, 1 + reach]
        traces.insert(0, theme.area(*outline, theme.ACCENT, 0.14, name="95% of the time"))
        reading += (
            f" Once its start has faded, a path spends 95% of the time within ±{number(reach, 2)} "
            "of the level, and the rest further out."
        )
    links = _as_one_regime(noisy) if alpha or sigma else []  # a constant has nothing to analyse
    return Demonstration([_years_figure(traces, -1, 4.5)], reading, links)


def seasons(strength: float, speed: float, width: float) -> Demonstration:
    mu = np.array([speed, strength * speed / 2**0.5, 0.0])
    scenario = Scenario([Regime(1, mu.tolist(), speed, 0.4)], fourier(), duration=4, x0=1)
    steps = np.arange(scenario.n + 1.0)
    times = steps * scenario.dt
    level = seasonal_level(scenario.basis, mu, speed, scenario.dt, scenario.dt, times, steps)
    target = mu @ scenario.basis.evaluate(times) / speed
    traces = [
        _over_years(scenario, target, "Where it is pulled", theme.PALETTE[1], 2, "dot"),
        _over_years(scenario, level, "Long-run level", theme.ACCENT, 2),
        _over_years(scenario, simulate(scenario, SEED), "Path"),
    ]
    lag = formatting.duration(int(np.argmax(level[:252])) * scenario.dt)
    reading = (
        f"The level peaks {lag} after the pull does, with {np.ptp(level) / np.ptp(target):.0%} of "
        "its swing."
        if strength
        else "With no seasonal pull the level is a constant again."
    )
    return Demonstration([_years_figure(traces, -1.3, 3.3)], reading, _as_one_regime(scenario))


def _as_one_regime(scenario: Scenario) -> list[Link]:
    """Changes come in later lessons."""
    return [link_to_fit(scenario, SEED, n_changes=0)]


def _over_years(scenario: Scenario, values: Any, name: str, *style: Any) -> Trace:
    years = numbers(np.arange(scenario.n + 1) * scenario.dt)
    return theme.line(years, numbers(values), *style, name=name, hoverinfo="skip")


def _years_figure(traces: list[Trace], low: float, high: float) -> Figure:
    """The axis keeps still as the sliders move, unless a line would leave it."""
    values = np.concatenate([trace["y"] for trace in traces])
    ends = [min(low, values.min() - 0.1), max(high, values.max() + 0.1)]
    return theme.figure(
        traces, xaxis=theme.axis("Years"), yaxis=theme.axis("X", range=ends), showlegend=True
    )
