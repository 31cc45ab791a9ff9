"""The lesson on a monitor's delay."""

from functools import cache
from typing import Any

import numpy as np

from gou_core.changes.figures.marks import TRUE
from gou_core.data.dataset import Dataset
from gou_core.lessons.demonstration import Demonstration, Link, fields_of
from gou_core.model.scenarios import Regime, Scenario
from gou_core.model.simulation import simulate
from gou_core.monitoring.figures import monitor_figure
from gou_core.monitoring.history import History
from gou_core.monitoring.stage import Stage
from gou_core.monitoring.watch import Watch
from gou_core.phrases import counted
from gou_core.present import theme
from gou_core.present.timeline import numbers

_HISTORY, _QUIET, _WATCHED = 500, 50, 200  # steps
_DT, _ALPHA, _SD = 0.004, 50, 0.105  # the last is the series' own, at σ = 1
_PATH = 7  # a seed whose noise draws no shift of its own, which Analyse would find instead
_DELAY_PATHS, _DELAY_LEVELS = 40, (1, 5, 20, 50)
_MODEL: dict[str, Any] = {"seasons": None, "lags": 0, "replicates": 399}


def delay(alarm_level: float, shift: float, width: float) -> Demonstration:
    calm, moved = (
        Regime(_HISTORY + _QUIET, 0, _ALPHA, 1),
        Regime(_WATCHED, _ALPHA * _SD * shift, _ALPHA, 1),
    )
    scenario = Scenario([calm, moved], duration=3, dt=_DT, x0=0)
    history = _history(alarm_level / 100)
    watch = Watch(history)
    watch.update(simulate(scenario, _PATH).to_numpy()[_HISTORY + 1 :])

    evidence = []
    for seed in range(_DELAY_PATHS):
        stage, new = Stage(history, 0, 0), simulate(scenario, seed).iloc[_HISTORY + 1 :]
        stage.take(new.to_numpy(), new.index.to_numpy())
        evidence.append(stage.evidence(len(new))[_QUIET:, 0] * history.thresholds[0])
    delays = {}
    for percent in sorted({alarm_level, *_DELAY_LEVELS}):
        crossed = np.array(evidence) > _history(percent / 100).thresholds[0]
        delays[percent] = np.median(
            np.where(crossed.any(axis=1), 1 + crossed.argmax(axis=1), _WATCHED)
        )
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
    outcome = "stays quiet"
    if watch.alarm:
        late = watch.alarm.date - _HISTORY - _QUIET
        outcome = f"alarms at step {watch.alarm.date}, " + (
            f"{counted(late, 'step')} later" if late > 0 else "too early: a false alarm"
        )
    typical = f"{delays[alarm_level]:.0f}" if delays[alarm_level] < _WATCHED else f"over {_WATCHED}"
    reading = (
        f"The level moves after step {_HISTORY + _QUIET}, and this monitor {outcome}. Over "
        f"{_DELAY_PATHS} such paths the median delay is {typical} steps."
    )
    watching = {"since": str(_HISTORY + 1), "last_regime": "no", "horizon": str(_QUIET + _WATCHED)}
    fields = fields_of(scenario, _PATH, level=alarm_level / 100, **_MODEL) | watching
    links = [Link(fields, "Open this in Monitor", "Monitor")]
    return Demonstration([_figure(watch, width), curve], reading, links)


def _figure(watch: Watch, width: float) -> theme.Figure:
    """With the true change, and the evidence on one scale, so that the threshold moves."""
    figure = monitor_figure(watch, width=width)
    height = watch.history.thresholds[0] / _history(0.05).thresholds[0]
    for trace in figure["data"]:
        if trace.get("yaxis") == "y2":
            trace["y"] = numbers(np.array(trace["y"], float) * height)
    truth = theme.vertical_rule(_HISTORY + _QUIET, TRUE.colour, TRUE.dash, TRUE.width)
    figure["layout"]["shapes"].append(truth | {"name": TRUE.name, "showlegend": True})
    return figure


@cache
def _history(level: float) -> History:
    calm = Scenario([Regime(1, 0, _ALPHA, 1)], duration=_HISTORY * _DT, dt=_DT, x0=0)
    model = _MODEL | {"log": False, "dt": _DT, "level": level}
    return History.of(Dataset(simulate(calm, _PATH)), model, _QUIET + _WATCHED)
