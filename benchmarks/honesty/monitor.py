"""The monitor's false alarms and delays, beside those of R's strucchange if it is installed."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.series import Random, driven
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

HISTORY, HORIZON, CHANGE = 500, 250, 50

_N = HISTORY + HORIZON
_LATER = np.arange(_N) >= HISTORY + CHANGE
_SHIFT = 0.1 * 3 / 0.19**0.5 * _LATER  # the push that moves the level by 3 sd, at αΔt = 0.1
_NEVER = 10**6
_JUMP_KEYS = ("history", "pull", "noise")
_MEFP = """
suppressMessages(library(strucchange))
paths <- as.matrix(read.csv(commandArgs(TRUE)[1], header = FALSE))
for (row in seq_len(nrow(paths))) {
  all <- data.frame(step = diff(paths[row, ]), level = head(paths[row, ], -1))
  for (type in c("OLS-CUSUM", "RE")) {
    start <- mefp(step ~ level, type = type, data = all[1:500, ], alpha = 0.05)
    cat(monitor(start, data = all, verbose = FALSE)$breakpoint - 501, "")
  }
  cat("\\n")
}
"""


def _reversion_stops(random: Random) -> Floats:
    shocks, at = random.standard_normal(_N), HISTORY + CHANGE
    before = driven(shocks[:at], 0.1)
    return np.append(before, before[-1] + shocks[at:].cumsum())


def _trending(random: Random, rise: float) -> Floats:
    return series.reverting(random, _N, 0.1) + rise / 0.19**0.5 * np.arange(_N + 1) / HISTORY


def _overcorrected(random: Random, pull: float) -> Floats:
    shocks = random.standard_normal(_N + 1)
    return driven(shocks[1:] - 0.8 * shocks[:-1], pull)


def _reversion_quickens(random: Random) -> Floats:
    shocks, at = random.standard_normal(_N), HISTORY + CHANGE
    before = driven(shocks[:at], 0.05)
    shocks[at] += 0.5 * before[-1]
    return np.append(before, driven(shocks[at:], 0.5)[1:])


NO_CHANGE: dict[str, Callable[[Random], Floats]] = {
    "αΔt = 0.1": lambda r: series.reverting(r, _N, 0.1),
    "The same under GARCH": lambda r: driven(series.garch_noise(r, _N), 0.1),
    "The same with jumps": lambda r: driven(series.with_jumps(r, _N), 0.1),
    "The same with spikes that fade quickly": lambda r: series.spiked(r, _N),
    "αΔt = 0.02": lambda r: series.reverting(r, _N, 0.02),
    "Random walk": lambda r: series.reverting(r, _N, 0.0),
    "Random walk with GARCH": lambda r: series.garch_walk(r, _N),
    "αΔt = 0.05, a cycle of 50 steps": lambda r: series.reverting(r, _N, 0.05, season=0.5),
    "αΔt = 0.05, quote noise of 1.5 σ": lambda r: series.quoted(r, _N, 1.5),
}
AWKWARD: dict[str, Callable[[Random], Floats]] = {
    "αΔt = 0.1, t₃ noise": lambda r: driven(series.t3_noise(r, _N), 0.1),
    "αΔt = 0.15, 1% of steps 8 times wilder": lambda r: driven(
        r.standard_normal(_N) * np.where(r.random(_N) < 0.01, 8, 1), 0.15
    ),
    "Random walk, t₃ noise": lambda r: driven(series.t3_noise(r, _N), 0.0),
    "αΔt = 0.1, a trend of 4 sd in the history": partial(_trending, rise=4),
    "The same of 2 sd": partial(_trending, rise=2),
    "αΔt = 0.1, MA(1) noise of −0.8": partial(_overcorrected, pull=0.1),
    "Random walk, the same noise": partial(_overcorrected, pull=0.0),
    "Counts near 1, whose mean wanders": lambda r: r.poisson(
        np.exp(0.15 * series.reverting(r, _N, 0.1))
    ).astype(float),
}
ONE_CHANGE: dict[str, Callable[[Random], Floats]] = {
    "The level moves by 3 sd": lambda r: driven(r.normal(size=_N) + _SHIFT, 0.1),
    "The same, under GARCH": lambda r: driven(series.garch_noise(r, _N) + _SHIFT, 0.1),
    "Reversion stops": _reversion_stops,
    "αΔt goes from 0.05 to 0.5": _reversion_quickens,
    "σ triples": lambda r: driven(r.normal(size=_N) * (1 + 2 * _LATER), 0.1),
}


def _path(seed: int, name: str) -> Floats:
    return (NO_CHANGE | AWKWARD | ONE_CHANGE)[name](np.random.default_rng([6, seed]))


def first_alarm(seed: int, name: str) -> list[float]:
    """Its position; whether it names σ, a level alone or a speed alone; and if all stays quiet."""
    x = _path(seed, name)
    watch = gou.monitor(x[: HISTORY + 1], HORIZON, seed=seed)
    if not (alarm := watch.update(x[HISTORY + 1 :])):
        return [_NEVER, *[np.nan] * 3, watch.state == "quiet"]
    alone = alarm.suspects == ("level",), alarm.suspects in (("faster",), ("slower",))
    return [alarm.position, alarm.kind == "volatility", *alone, False]


def jump_is_caught(seed: int, history: int, pull: float, noise: str = "normal") -> bool:
    """Whether a lasting jump of 30 σ, ten values in, alarms as one by its fourth value."""
    draw = series.garch_noise if noise == "GARCH" else Random.standard_normal
    x = driven(draw(np.random.default_rng([8, seed]), history + 14), pull)
    x[-4:] += 30
    alarm = gou.monitor(x[: history + 1], HORIZON, seed=seed).update(x[history + 1 :])
    return alarm is not None and (alarm.kind, alarm.change_position) == ("jump", 10)


def _mefp_alarms(name: str, count: int) -> list[Floats]:
    """Positions by OLS-CUSUM and by recursive estimates; nothing without R."""
    if not shutil.which("Rscript"):
        return []
    with tempfile.TemporaryDirectory() as folder:
        paths, script = Path(folder, "paths.csv"), Path(folder, "mefp.R")
        np.savetxt(paths, [_path(seed, name) for seed in range(count)], delimiter=",")
        script.write_text(_MEFP)
        ran = subprocess.run(
            ["Rscript", script, paths], capture_output=True, text=True, check=False
        )
    if ran.returncode:
        return []
    return list(np.array(ran.stdout.replace("NA", str(_NEVER)).split(), float).reshape(-1, 2).T)


def _delay(positions: Floats) -> str:
    """Among series with no alarm before the change. One that never alarms counts as the latest."""
    delay = np.median(positions[positions >= CHANGE]) - CHANGE
    return f"{delay:.0f}" if delay < HORIZON else "never"


def report(trials: Trials) -> None:
    methods, rows = ["This monitor", "OLS-CUSUM", "Recursive estimates"], []
    for name in NO_CHANGE | ONE_CHANGE:
        peers = trials.pool.submit(_mefp_alarms, name, trials.count)
        own, *named, quiet = trials.outcomes(first_alarm, name=name).T
        found = [own, *peers.result()]
        if name in NO_CHANGE:
            rows.append(
                [name, *(f"{np.mean(each < _NEVER):.1%}" for each in found), f"{quiet.mean():.1%}"]
            )
        else:
            rows.append([name, *map(_delay, found), *(f"{np.nanmean(n):.0%}" for n in named)])
    methods = methods[: len(found)]
    show(["False alarms", *methods, "Ours stays quiet"], rows[: len(NO_CHANGE)])
    awkward = {name: trials.outcomes(first_alarm, name=name)[:, 0] < _NEVER for name in AWKWARD}
    show(["False alarms", "This monitor"], [[k, f"{v.mean():.1%}"] for k, v in awkward.items()])
    names = ["Ours name the volatility", "a level alone", "a speed alone"]
    show(["Median delay", *methods, *names], rows[len(NO_CHANGE) :])
    jumps = [(500, 0), (500, 0.03), (500, 0.9), (60, 0.1), (500, 0.1, "GARCH")]
    show(
        ["A lasting jump of 30 σ; history, αΔt", "Alarms by its fourth value"],
        (
            [
                ", ".join(map(str, each)),
                *trials.shares(jump_is_caught, **dict(zip(_JUMP_KEYS, each, strict=False))),
            ]
            for each in jumps
        ),
    )
