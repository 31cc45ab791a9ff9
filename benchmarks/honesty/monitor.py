"""The monitor's false alarms and delays, beside those of R's strucchange if it is installed."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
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
ONE_CHANGE: dict[str, Callable[[Random], Floats]] = {
    "The level moves by 3 sd": lambda r: driven(r.normal(size=_N) + _SHIFT, 0.1),
    "The same, under GARCH": lambda r: driven(series.garch_noise(r, _N) + _SHIFT, 0.1),
    "Reversion stops": _reversion_stops,
    "σ triples": lambda r: driven(r.normal(size=_N) * (1 + 2 * _LATER), 0.1),
}


def _path(seed: int, name: str) -> Floats:
    return (NO_CHANGE | ONE_CHANGE)[name](np.random.default_rng([6, seed]))


def first_alarm(seed: int, name: str) -> list[float]:
    """Its position, and whether it names the volatility."""
    x = _path(seed, name)
    alarm = gou.monitor(x[: HISTORY + 1], HORIZON, seed=seed).update(x[HISTORY + 1 :])
    return [alarm.position, alarm.kind == "volatility"] if alarm else [_NEVER, np.nan]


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
        own, by_volatility = trials.outcomes(first_alarm, name=name).T
        found = [own, *peers.result()]
        if name in NO_CHANGE:
            rows.append([name, *(f"{np.mean(each < _NEVER):.1%}" for each in found)])
        else:
            rows.append([name, *map(_delay, found), f"{np.nanmean(by_volatility):.1%}"])
    methods = methods[: len(found)]
    show(["False alarms", *methods], rows[: len(NO_CHANGE)])
    show(["Median delay", *methods, "Ours name the volatility"], rows[len(NO_CHANGE) :])
