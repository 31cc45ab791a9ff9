"""The live part of each lesson: from its sliders to figures, a reading, and an analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from gou_core.analyses.detect import run
from gou_core.analyses.detect.automatic import run_automatic
from gou_core.analyses.detect.regimes import observation_table
from gou_core.analyses.detect.result import Result, method_of
from gou_core.analyses.monitor.history import History
from gou_core.analyses.monitor.watch import Watch
from gou_core.analyses.study.published import BRENT_DATES, BRENT_SETTINGS
from gou_core.arrays import Points
from gou_core.data.dataset import Dataset
from gou_core.data.examples import load_example
from gou_core.formats.links.analysis import fields_for, simulation_fields
from gou_core.formats.links.scenario import scenario_fields
from gou_core.model.basis import fourier
from gou_core.model.process import half_life, seasonal_level
from gou_core.model.scenarios import Regime, Scenario, paper_case
from gou_core.model.simulation import simulate
from gou_core.phrases import counted, listed
from gou_core.present import formatting, wording
from gou_core.present.figures import theme
from gou_core.present.figures.criterion import criterion_figure
from gou_core.present.figures.monitor import monitor_figure
from gou_core.present.figures.series import series_figure
from gou_core.present.figures.theme import Figure, Trace
from gou_core.present.figures.timeline import numbers
from gou_core.present.figures.uncertainty import null_figure
from gou_core.present.formatting import number
from gou_core.present.opinion import Opinion
from gou_core.settings.analysis import Settings

ONE_CHANGE_MARGIN = 25
ONE_CHANGE = Scenario([Regime(0.6, 8, 8, 0.5), Regime(0.4, 16, 8, 0.5)], duration=2, dt=0.004, x0=1)

_SEED = 1
_HISTORY, _QUIET, _WATCHED = 500, 50, 200  # steps
_PULL, _TICK = 0.25, 15  # in the lesson on kinds: αΔt, and the size of the bad tick
_DELAY_PATHS, _DELAY_LEVELS = 40, (1, 5, 20, 50)


@dataclass(frozen=True)
class Demonstration:
    figures: list[Figure]
    reading: str
    analysis: dict[str, str]  # the link's fields for "open this in Analyse"


def mean_reversion(alpha: float, sigma: float, width: float) -> Demonstration:
    def scenario(noise: float) -> Scenario:
        return Scenario([Regime(1, alpha, alpha, noise)], duration=3, x0=3)

    noisy = scenario(sigma)
    traces = [
        _over_years(noisy, simulate(noisy, _SEED), "Path"),
        _over_years(noisy, simulate(scenario(0)), "Without noise", theme.PALETTE[1], 2),
    ]
    if alpha:
        traces.append(_over_years(noisy, np.ones(noisy.n + 1), "Long-run level", theme.ACCENT, 2))
    reading = (
        f"A gap from the level halves in {formatting.half_life(half_life(alpha, noisy.dt))}. In "
        f"the long run the path stays within about ±{number(2 * sigma / (2 * alpha) ** 0.5, 2)} of "
        "it."
        if alpha
        else "With α = 0 nothing pulls the path back: it is a random walk, and has no level."
    )
    figure = _years_figure(traces, range=[-1, 4.5])
    return Demonstration([figure], reading, _simulated(noisy, _SEED))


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
        _over_years(scenario, simulate(scenario, _SEED), "Path"),
    ]
    lag = formatting.duration(int(np.argmax(level[:252])) * scenario.dt)
    reading = (
        f"The level peaks {lag} after the pull does, with {np.ptp(level) / np.ptp(target):.0%} of "
        "its swing."
        if strength
        else "With no seasonal pull the level is a constant again."
    )
    figure = _years_figure(traces, range=[-1.3, 3.3])
    return Demonstration([figure], reading, _simulated(scenario, _SEED))


def one_change(split: float, width: float) -> Demonstration:
    point = round(split)
    fit = _fit(ONE_CHANGE, _SEED, change_points=[point], min_length=ONE_CHANGE_MARGIN)
    best, profile = fit.at(1), fit.profiles[0]
    sse = fit.at(0).sse - 2 * profile.gains * fit.model.likelihood.variances.assumed

    series = series_figure(fit.at(0), width=width)
    levels = observation_table(fit.model, fit.segments)["level"]
    steps = list(range(len(levels)))
    series["data"] = [
        theme.line(steps, numbers(fit.series), width=1.2, name="Series", hoverinfo="x")
    ]
    sides = {"Level before": [0, point], "Level after": [point, ONE_CHANGE.n]}
    for k, (name, ends) in enumerate(sides.items()):
        level = theme.line(ends, numbers([levels[ends[1]]] * 2), theme.regime_colour(k), 2.5)
        series["data"].append(level | {"name": name, "hoverinfo": "skip"})
    series["layout"]["shapes"] = [theme.vertical_rule(point, theme.ALERT, width=4)]
    curve = theme.figure(
        [
            theme.line(
                list(range(profile.first, profile.first + len(sse))), numbers(sse), theme.ACCENT, 2
            )
            | {"name": "SSE", "hovertemplate": "%{x}: SSE %{y:.4f}<extra></extra>"},
            theme.markers([point], [fit.sse], theme.ALERT, 12, name="Your split", hoverinfo="skip"),
        ],
        xaxis=theme.axis("Where the series is split", range=[0, ONE_CHANGE.n]),
        yaxis=theme.axis("SSE"),
        hovermode="x",
    )
    reading = f"Split at {point}, the SSE is {number(fit.sse, 4)}. " + (
        f"That is the minimum, so it is the estimate. The truth is {ONE_CHANGE.change_points[0]}."
        if best.change_points == (point,)
        else f"The best split gets {number(best.sse, 4)}."
    )
    if not levels[[point, ONE_CHANGE.n]].between(*series["layout"]["yaxis"]["range"]).all():
        reading += " One side fits so badly that it has no level on the chart."
    link = _simulated(ONE_CHANGE, _SEED, change_points=[point])
    return Demonstration([series, curve], reading, link)


def how_many(phi: float, width: float) -> Demonstration:
    scenario = paper_case(1, 3)
    settings: dict[str, Any] = {"penalty": phi, "min_length": 252}
    fit = _fit(scenario, _SEED, scenario.change_points, **settings)
    reading = (
        f"At φ = {phi:g} the lowest IC has {wording.count_of(fit)}; the truth is 3. "
        f"SIC would use φ = ln n = {np.log(scenario.n):.1f}."
    )
    figures = [series_figure(fit, width=width), criterion_figure(fit)]
    return Demonstration(figures, reading, _simulated(scenario, _SEED, **settings))


def noise(shortest: float, walk: float, width: float) -> Demonstration:
    scenario, seed = Scenario([Regime(1, 0, 0, 0.3)], duration=4, x0=0), round(walk)
    settings: dict[str, Any] = {"min_length": round(shortest), "method": "pelt", "replicates": 99}
    fit = _fit(scenario, seed, **settings)
    test = method_of(fit).significance()
    reading = (
        f"Nothing changes in this walk. SIC finds {wording.count_of(fit)}; it finds some "
        f"in {test.false_alarm_rate:.0%} of such walks. The noise test gives {test.p_text}."
    )
    figures = [series_figure(fit, width=width), null_figure(test)]
    return Demonstration(figures, reading, _simulated(scenario, seed, **settings))


def three_kinds(
    level_shift: float, sigma_factor: float, jump_size: float, jump_path: float, width: float
) -> Demonstration:
    scenario, seed = _three_kinds(level_shift, sigma_factor, jump_size), round(jump_path)
    dataset, settings = Dataset(simulate(scenario, seed)), {"min_length": 25}
    by_sic = run(dataset, Settings(min_length=25))
    automatic = run_automatic(dataset, {"log": False, "replicates": 99})
    opinion = Opinion.of(automatic)
    found = [f"{each.difference.kind} at {each.point}" for each in sorted(opinion.changes)]
    sizes = {400: level_shift, 700: jump_size, 1000: sigma_factor - 1}
    made = [step for step, size in sizes.items() if size]
    reading = (
        f"You made {counted(len(made), 'change') if made else 'no change'}. The automatic model "
        f"(above) finds {listed(found) if found else 'none'}. SIC (below) finds "
        f"{wording.count_of(by_sic)}."
    )
    if any(all(abs(point - step) > 150 for step in made) for point in opinion.points):
        reading += " Even the automatic model has a false alarm here."
    figures = [
        series_figure(automatic, width=width, opinion=opinion),
        series_figure(by_sic, width=width),
    ]
    link = _simulated(scenario, seed, **settings) | {"model": "auto"}
    return Demonstration(figures, reading, link)


def _three_kinds(shift: float, factor: float, jump: float) -> Scenario:
    """A bad tick at step 100 and a spell from 200; then the level, a jump and σ, 300 steps apart.

    Sizes are in the σ of one step, which is 1. A move of one step is a regime of its own.
    """
    level = shift / (2 * _PULL - _PULL**2) ** 0.5

    def regime(steps: int, level: float, sigma: float = 1, move: float = 0) -> Regime:
        return Regime(steps, 252 * (_PULL * level + move), 252 * _PULL, sigma * 252**0.5)

    tick = [regime(1, 0, move=_TICK), regime(1, _TICK, move=-_TICK)]
    before = [regime(99, 0), *tick, regime(99, 0), regime(25, 0, 3), regime(175, 0)]
    jumping = [regime(299, level), regime(1, level, move=jump), regime(300, level + jump)]
    return Scenario(
        [*before, *jumping, regime(300, level + jump, factor)], duration=1300 / 252, x0=0
    )


def delay(alarm_level: float, shift: float, width: float) -> Demonstration:
    calm, moved = Regime(_HISTORY + _QUIET, 0, 25, 1), Regime(_WATCHED, 25 * shift / 50**0.5, 25, 1)
    scenario = Scenario([calm, moved], duration=(calm.share + moved.share) / 252, x0=0)
    history = _history(alarm_level / 100)
    watch = Watch(history)
    watch.update(simulate(scenario, _SEED).to_numpy()[_HISTORY + 1 :])

    evidence = []
    for seed in range(_DELAY_PATHS):
        other = Watch(history)
        other.update(simulate(scenario, seed).to_numpy()[_HISTORY + 1 :])
        evidence.append(other.trace["drift"].to_numpy()[_QUIET:] * history.thresholds[0])
    delays = {}
    for percent in sorted({alarm_level, *_DELAY_LEVELS}):
        crossed = np.array(evidence) > _history(percent / 100).thresholds[0]
        delays[percent] = np.median(np.where(crossed.any(axis=1), crossed.argmax(axis=1), _WATCHED))
    curve = theme.figure(
        [
            theme.line(
                list(delays), numbers(list(delays.values())), theme.ACCENT, 2, hoverinfo="skip"
            ),
            theme.markers([alarm_level], [delays[alarm_level]], theme.ALERT, 12, hoverinfo="skip"),
        ],
        xaxis=theme.axis("Chance of a false alarm, in percent"),
        yaxis=theme.axis("Median delay", rangemode="tozero"),
    )
    late = watch.alarm.position - _QUIET if watch.alarm else None
    outcome = (
        "stays quiet"
        if late is None
        else f"alarms {abs(late)} steps {'after' if late >= 0 else 'before'} it"
    )
    typical = f"{delays[alarm_level]:.0f}" if delays[alarm_level] < _WATCHED else f"over {_WATCHED}"
    reading = (
        f"The level moves at step {_HISTORY + _QUIET}, and this monitor {outcome}. Over "
        f"{_DELAY_PATHS} such paths the median delay is {typical} steps."
    )
    return Demonstration(
        [monitor_figure(watch, width=width), curve], reading, _simulated(scenario, _SEED)
    )


@cache
def _history(level: float) -> History:
    calm = Scenario([Regime(1, 0, 25, 1)], duration=_HISTORY / 252, x0=0)
    model = {"log": False, "seasons": None, "lags": 0, "level": level, "replicates": 399}
    return History.of(Dataset(simulate(calm, _SEED)), model, _QUIET + _WATCHED)


def brent_study(oil_shortest: float, width: float) -> Demonstration:
    window = {name: BRENT_SETTINGS[name] for name in ("log", "start", "end")}
    search = {"min_length": round(oil_shortest), "method": "pelt", "change_points": BRENT_DATES}
    settings = window | search
    fit = run(Dataset(load_example("wti")), Settings.of(**settings))
    reading = f"Solid lines: the paper's dates. {wording.comparison(fit)}"
    figures = [series_figure(fit, log_scale=True, width=width), criterion_figure(fit)]
    return Demonstration(figures, reading, {"example": "wti"} | fields_for(settings))


# Each takes its sliders by name, and the width of its first figure.
DEMONSTRATIONS: dict[str, Callable[..., Demonstration]] = {
    "reversion": mean_reversion,
    "seasons": seasons,
    "one-change": one_change,
    "how-many": how_many,
    "noise": noise,
    "jump": three_kinds,
    "delay": delay,
    "brent": brent_study,
}


def _fit(scenario: Scenario, seed: int, planted: Points = (), **settings: Any) -> Result:
    return run(
        Dataset(simulate(scenario, seed), planted=planted), Settings.of(dt=scenario.dt, **settings)
    )


def _simulated(scenario: Scenario, seed: int, **settings: Any) -> dict[str, str]:
    return simulation_fields(scenario_fields(scenario)) | {"path": str(seed)} | fields_for(settings)


def _over_years(scenario: Scenario, values: Any, name: str, *style: Any) -> Trace:
    years = numbers(np.arange(scenario.n + 1) * scenario.dt)
    return theme.line(years, numbers(values), *style, name=name, hoverinfo="skip")


def _years_figure(traces: list[Trace], **y_axis: Any) -> Figure:
    return theme.figure(
        traces, xaxis=theme.axis("Years"), yaxis=theme.axis("X", **y_axis), showlegend=True
    )
