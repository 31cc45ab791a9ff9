"""The outlook out of sample, beside statsforecast's AutoETS: `python -m benchmarks.outlook`.

It needs the folder `histories` of the reference data.
"""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.measuring import in_turns, show, show_machine, time_text
from gou_core.arrays import Floats
from gou_core.forecasting.futures import QUANTILES
from gou_core.forecasting.record import pinball, walk_ranges

# By the last letter of a series' name: its horizons, and the season that AutoETS may use.
_HORIZONS = {"d": (5, 20, 60), "w": (1, 4, 26), "m": (1, 3, 12)}
_SEASONS = {"d": 1, "w": 1, "m": 12}
_ORIGINS = 16
_STEPPED = ("ecb_data", "ecb_portal", "boe_sonia", "nyfed_effr")
_DISTANCES = (-1.5, -1, -0.5, -0.25, -0.1, 0.1, 0.25, 0.5, 1, 1.5)  # in a walk's sd at the horizon
_BINS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)


class Trial(NamedTuple):
    name: str
    log: bool  # whether it is scored in logs
    past: pd.Series
    coming: Floats

    def scaled(self, values: Any) -> Floats:
        values = np.asarray(values)
        return np.log(values.clip(min=1e-9)) if self.log else values


def trials(folder: Path) -> Iterator[Trial]:
    for name, log in pd.read_csv(folder / "index.csv")[["name", "log"]].to_numpy():
        series, steps = gou.read_series(folder / f"{name}.csv"), _HORIZONS[name[-1]][-1]
        for at in np.linspace(
            max(100, 0.3 * len(series)), len(series) - steps, _ORIGINS, dtype=int
        ):
            yield Trial(name, log, series.iloc[:at], series.to_numpy()[at : at + steps])


def by_outlook(trial: Trial) -> Floats:
    return trial.scaled(gou.outlook(trial.past, len(trial.coming)).ranges.to_numpy()[1:])


def _by_the_paper(trial: Trial) -> Floats:
    fit = gou.detect(trial.past, trial.log, published=True)
    return trial.scaled(fit.forecast(len(trial.coming)).to_numpy()[1:])


def _auto_ets(x: Floats, steps: int, season: int = 1) -> Floats:
    from statsforecast.models import AutoETS

    found = AutoETS(season).forecast(x, steps, level=[50, 80, 95])
    names = (name.replace("lower_", "lo-").replace("upper_", "hi-") for name in QUANTILES)
    return np.array([found[name.replace("median", "mean")] for name in names]).T


def _by_auto_ets(trial: Trial) -> Floats:
    return _auto_ets(trial.scaled(trial.past), len(trial.coming), _SEASONS[trial.name[-1]])


def scores(every: list[Trial], method: Callable[[Trial], Floats]) -> list[float]:
    """The score, that of the worst series, and what the 80% and the 95% range cover."""
    rows = []
    for trial in every:
        ranges, x, coming = method(trial), trial.scaled(trial.past), trial.scaled(trial.coming)
        for steps in _HORIZONS[trial.name[-1]]:
            own, outcome = ranges[steps - 1], coming[steps - 1]
            losses = pinball(np.array([own, walk_ranges(x, steps)]), np.full(2, outcome))
            held = own[3] <= outcome <= own[4], own[5] <= outcome <= own[6]
            rows.append([trial.name, steps, *losses, *held])
    table = pd.DataFrame(rows, columns=["name", "steps", "own", "walk", "80", "95"])
    sums = table.groupby(["name", "steps"]).sum()
    logs = (sums["own"] / sums["walk"]).clip(0.25, 2).map(np.log).groupby("name").mean()
    return [np.exp(logs.mean()), np.exp(logs.max()), table["80"].mean(), table["95"].mean()]


def touches(every: list[Trial]) -> pd.DataFrame:
    """By bin of the chance that was said: its mean, how often the touch came, and the count."""
    rows = []
    for trial in every:
        x, ahead = trial.scaled(trial.past), gou.outlook(trial.past, len(trial.coming))
        for distance in _DISTANCES:
            level = x[-1] + distance * np.diff(x).std() * len(trial.coming) ** 0.5
            level = np.exp(level) if trial.log else level
            came = (np.sign(distance) * (trial.coming - level) >= 0).any()
            rows.append([ahead.time_to(level).chance, came])
    table = pd.DataFrame(rows, columns=["said", "came"])
    bins = table.groupby(pd.cut(table["said"], _BINS), observed=True)
    return bins.mean().assign(count=bins.size())


def held_on_stepped_rates(corpus: Path) -> float:
    """How often the 95% range holds, at the daily horizons."""
    held = []
    for name in _STEPPED:
        rate = gou.read_series(corpus / f"{name}.csv")
        for at in np.linspace(max(100, 0.3 * len(rate)), len(rate) - 60, _ORIGINS, dtype=int):
            ranges = gou.outlook(rate.iloc[:at], 60).ranges
            for steps in _HORIZONS["d"]:
                lower, upper = ranges[["lower_95", "upper_95"]].iloc[steps].round(9)
                held.append(lower <= rate.iloc[at + steps - 1] <= upper)
    return float(np.mean(held))


def _show_times(brent: pd.Series) -> None:
    works: dict[str, Callable[[], Any]] = {
        "The outlook": lambda: gou.outlook(brent, 126).ranges,
        "AutoETS": lambda: _auto_ets(np.log(brent.to_numpy()), 126),
        "AutoETS, trying a weekly season": lambda: _auto_ets(np.log(brent.to_numpy()), 126, 5),
        "The record": lambda: gou.outlook(brent, 126).record(),
        "`detect_auto`": lambda: gou.detect_auto(brent),
        "The outlook, with 4 times the steps": lambda: gou.outlook(brent, 504).ranges,
        "The outlook, with a quarter of the values": lambda: gou.outlook(brent[-1250:], 126).ranges,
    }
    seconds = in_turns(works, 5)
    show(
        ["5,000 daily values, 126 steps", "Time", "× the outlook"],
        ([k, time_text(v), f"{v / seconds['The outlook']:.2g}"] for k, v in seconds.items()),
    )


def main() -> None:
    if not (reference := os.environ.get("GOU_REFERENCE_DATA")):
        sys.exit("Set GOU_REFERENCE_DATA to the folder that holds `histories`.")
    warnings.simplefilter("ignore")
    show_machine()
    folder = Path(reference) / "histories"
    _show_times(gou.read_series(folder / "brent_d.csv"))
    every = list(trials(folder))
    methods = {"The outlook": by_outlook, "AutoETS": _by_auto_ets, "`forecast`": _by_the_paper}
    show(
        ["", "Score", "Worst series", "The 80% range covers", "The 95% range covers"],
        (
            [name, *map(format, scores(every, method), (".3f", ".2f", ".1%", ".1%"))]
            for name, method in methods.items()
        ),
    )
    stepped = held_on_stepped_rates(Path(reference) / "corpus")
    show(["On stepped rates the 95% range covers"], [[f"{stepped:.0%}"]])
    show(
        ["Chance of a touch", "It came", "Cases"],
        ([f"{a:.0%}", f"{b:.0%}", f"{c:,.0f}"] for a, b, c in touches(every).to_numpy()),
    )


if __name__ == "__main__":
    main()
