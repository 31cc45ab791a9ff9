"""The lessons on what proves a change: against noise, against a random walk, and of each kind."""

from functools import cache
from typing import Any

import numpy as np

from gou_core.arrays import Floats
from gou_core.changes.automatic import run_automatic
from gou_core.changes.figures.marks import TRUE
from gou_core.changes.figures.series import series_figure
from gou_core.changes.figures.uncertainty import null_figure
from gou_core.changes.result import Result, method_of
from gou_core.changes.surveying import events_of
from gou_core.changes.words import wording
from gou_core.changes.words.happenings import p_of
from gou_core.changes.words.truth import matched
from gou_core.lessons.demonstration import (
    Demonstration,
    Link,
    fields_of,
    fit_to,
    link_to_fit,
    simulated,
)
from gou_core.model.scenarios import Regime, Scenario, true_changes
from gou_core.phrases import counted, listed
from gou_core.present import theme
from gou_core.present.theme import Figure
from gou_core.present.timeline import numbers

_DT, _REPLICATES = 0.004, 99
_STEPS, _WALKS, _LEAST_SIDE = 500, 2000, 50  # in the lesson on a walk
_PULL, _TICK = 0.25, 15  # in the lesson on kinds: αΔt, and the size of the bad tick


def noise(shortest: float, walk: float, width: float) -> Demonstration:
    scenario, seed = Scenario([Regime(1, 0, 0, 0.3)], duration=4, x0=0), round(walk)
    settings: dict[str, Any] = {"min_length": round(shortest), "method": "pelt", "replicates": 99}
    fit = fit_to(scenario, seed, **settings)
    test = method_of(fit).significance()
    reading = (
        f"Nothing changes in this walk. SIC finds {wording.count_of(fit)}; it finds some "
        f"in {test.false_alarm_rate:.0%} of such walks. The noise test gives {test.p_text}."
    )
    if test.significant:
        reading += " That is a false alarm, as about one walk in twenty gives."
    figures = [series_figure(fit, width=width), null_figure(test)]
    return Demonstration(figures, reading, [link_to_fit(scenario, seed, **settings)])


def walk_or_step(step_size: float, halving: float, pair: float, width: float) -> Demonstration:
    pull, seed = 1 - 0.5 ** (1 / halving), round(pair)
    level = step_size / (pull * (2 - pull)) ** 0.5
    shifting = _scenario([_regime(_STEPS // 2, pull, each) for each in (0, level)])
    walking = _scenario([_regime(_STEPS, 0, 0)])
    # With one seed the two would share their noise.
    real, walk = _automatic(shifting, seed), _automatic(walking, seed + 1000)
    of_real, of_walk = (float(_explained(each.model.sample.x).max()) for each in (real, walk))
    as_clear = float(np.mean(_of_many_walks() >= of_real))
    found = matched(true_changes(shifting), real.change_points, _STEPS).values()
    held = [each for each in events_of(real).holding if each.point in found]
    verdict = f"holds up ({p_of(real, held[0])})" if held else "is not proven"
    if real.analysis.story.rivals:
        verdict += ", since a step and a trend fit it about equally well"
    reading = (
        f"One step explains {of_real:.0%} of the variance of the series that changed, and "
        f"{of_walk:.0%} of the walk's. Of {_WALKS:,} walks, {round(as_clear * _WALKS):,} draw a "
        f"step as convincing as the real one. The real change {verdict}; in the walk, "
        f"{'a false one holds up' if walk.n_changes else 'none is proven'}."
    )
    figures = [
        _step_figure(real, "Reverting, with one change"),
        _step_figure(walk, "A random walk, with none"),
    ]
    links = [
        Link(_as_automatic(shifting, seed)),
        Link(_as_automatic(walking, seed + 1000), "Open the walk"),
    ]
    return Demonstration(figures, reading, links)


def _explained(x: Floats) -> Floats:
    """The share of the variance that two levels explain, by how many values precede the second."""
    count = x.shape[-1]
    centred = x - x.mean(axis=-1, keepdims=True)
    before = np.arange(_LEAST_SIDE, count - _LEAST_SIDE + 1)
    between = centred.cumsum(axis=-1)[..., before - 1] ** 2 * count / (before * (count - before))
    return np.asarray(between / (centred**2).sum(axis=-1, keepdims=True))


@cache
def _of_many_walks() -> Floats:
    walks = np.random.default_rng(0).standard_normal((_WALKS, _STEPS + 1)).cumsum(axis=1)
    return np.asarray(_explained(walks).max(axis=1))


def _step_figure(result: Result, title: str) -> Figure:
    x = result.model.sample.x
    at = _LEAST_SIDE + int(_explained(x).argmax())
    levels = numbers(np.repeat([x[:at].mean(), x[at:].mean()], 2))
    traces = [
        theme.line(list(range(len(x))), numbers(x), width=1.2, name=title, hoverinfo="skip"),
        theme.line([0, at, at, _STEPS], levels, theme.ACCENT, 3, name="Its best step")
        | {"hoverinfo": "skip"},
    ]
    legend = {"name": TRUE.name, "showlegend": True}
    truth = [
        theme.vertical_rule(point, TRUE.colour, TRUE.dash, TRUE.width) | legend
        for point in result.dataset.planted
    ]
    return theme.figure(traces, shapes=truth, showlegend=True)


def three_kinds(
    level_shift: float, sigma_factor: float, jump_size: float, jump_path: float, width: float
) -> Demonstration:
    scenario, seed = _three_kinds(level_shift, sigma_factor, jump_size), round(jump_path)
    automatic, by_sic = _automatic(scenario, seed), fit_to(scenario, seed, min_length=25)
    survey, made = events_of(automatic), true_changes(scenario)
    found = [f"{each.kind} at {each.point}" for each in survey.in_fit]
    reading = (
        f"You made {counted(len(made), 'change') if made else 'no change'}. The automatic model "
        f"(above) finds {listed(found) if found else 'none'}. SIC (below) finds "
        f"{wording.count_of(by_sic)}."
    )
    if set(automatic.change_points) - set(
        matched(made, automatic.change_points, scenario.n).values()
    ):
        reading += " Even the automatic model has a false alarm here."
    figures = [
        series_figure(automatic, width=width, survey=survey),
        series_figure(by_sic, width=width),
    ]
    link = Link(_as_automatic(scenario, seed, min_length=25))
    return Demonstration(figures, reading, [link])


def _three_kinds(shift: float, factor: float, jump: float) -> Scenario:
    """A bad tick at step 100 and a spell from 200; then the level, a jump and σ, 300 steps apart.

    A move of one step is a regime of its own.
    """
    level = shift / (2 * _PULL - _PULL**2) ** 0.5

    def regime(steps: int, level: float, sigma: float = 1, move: float = 0) -> Regime:
        return _regime(steps, _PULL, level, sigma, move)

    tick = [regime(1, 0, move=_TICK), regime(1, _TICK, move=-_TICK)]
    before = [regime(99, 0), *tick, regime(99, 0), regime(25, 0, 3), regime(175, 0)]
    jumping = [regime(299, level), regime(1, level, move=jump), regime(300, level + jump)]
    return _scenario([*before, *jumping, regime(300, level + jump, factor)])


def _regime(steps: int, pull: float, level: float, sigma: float = 1, move: float = 0) -> Regime:
    """Sizes are in the usual σ of one step, which is 1. The numbers are short, for a link."""
    exact = (pull * level + move) / _DT, pull / _DT, sigma / _DT**0.5
    return Regime(steps, *(float(f"{each:.4g}") for each in exact))


def _scenario(regimes: list[Regime]) -> Scenario:
    years = round(sum(each.share for each in regimes) * _DT, 6)
    return Scenario(regimes, duration=years, dt=_DT, x0=0)


def _automatic(scenario: Scenario, seed: int) -> Result:
    given = {"log": False, "dt": _DT, "replicates": _REPLICATES}
    return run_automatic(simulated(scenario, seed), given)


def _as_automatic(scenario: Scenario, seed: int, **settings: Any) -> dict[str, str]:
    return fields_of(scenario, seed, replicates=_REPLICATES, **settings) | {"model": "auto"}
