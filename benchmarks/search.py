"""The searches beside their peers, in one run. `--alone` leaves out the slow peers."""

import math
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.measuring import brent, show, show_machine, time_text, timed
from benchmarks.strucchange import strucchange
from gou_core.arrays import Floats, Points
from gou_core.warm import warm_kernels

_PUBLISHED = partial(gou.detect, published=True)  # the job that the peers do
_H = 63
_REPEATS = 31
_FOR_R = 1500
_FASTEST = "ruptures-rs, `jump=1`"  # of the exact peers

_PEAK_MEMORY = """
import resource, sys, numpy, gou_core
unit = 1 if sys.platform == 'darwin' else 1024
gou_core.detect(numpy.random.default_rng(0).standard_normal(10**6).cumsum()).criterion
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def _peers(prices: pd.Series) -> dict[str, tuple[bool, Callable[[Floats], Any]]]:
    """By name: whether it is exact, and the search. Each gets the same regression and penalty."""
    warnings.filterwarnings("ignore", module="skchange")
    import fastcpd
    import ruptures
    import ruptures_rs
    from skchange.detectors import PELT
    from skchange.interval_scorers import LinearRegressionCost

    n = len(prices) - 1
    variance = float(np.mean(np.diff(np.log(prices)) ** 2))
    penalty = 2 * math.log(n) * variance

    def by_ruptures(table: Floats, package: Any = ruptures, **options: int) -> Any:
        return package.Pelt(model="linear", min_size=_H, **options).fit(table).predict(penalty)[:-1]

    def by_skchange(table: Floats) -> Any:
        return (
            PELT(LinearRegressionCost(), penalty, min_segment_length=_H).fit(table).predict(table)
        )

    def by_fastcpd(table: Floats) -> Any:
        # Its cost is half the deviance, its gradient steps need scaled columns, and it has no h.
        change, constant, level = table.T
        scaled = np.column_stack(
            [change / variance**0.5, constant, (level - level.mean()) / level.std()]
        )
        return fastcpd.detect_lm(
            scaled, beta=math.log(n), cost_adjustment="BIC", cp_only=True
        ).cp_set

    return {
        _FASTEST: (True, partial(by_ruptures, package=ruptures_rs, jump=1)),
        "skchange": (True, by_skchange),
        "ruptures, `jump=1`": (True, partial(by_ruptures, jump=1)),
        "ruptures, default `jump=5`": (False, by_ruptures),
        "fastcpd": (False, by_fastcpd),
    }


def _regression(prices: pd.Series) -> Floats:
    x = np.log(prices.to_numpy())
    return np.column_stack([np.diff(x), np.ones(len(x) - 1), x[:-1]])


def against_the_fastest(prices: pd.Series) -> None:
    """By turns, and each for about as long, so that a busy host slows both alike."""
    theirs = partial(_peers(prices)[_FASTEST][1], _regression(prices))
    ours = partial(_PUBLISHED, prices, log=True, min_length=_H, method="pelt")
    ratios = [timed(theirs)[0] / timed(ours, 701)[0] for _ in range(11)]
    least, median, most = np.quantile(ratios, [0, 0.5, 1])
    print(f"By turns, {_FASTEST} takes {median:,.0f}× our PELT ({least:,.0f} to {most:,.0f}).\n")


def _peer_rows(prices: pd.Series, ours: Points, pelt: float, sns: float) -> Iterator[list[str]]:
    table = _regression(prices)
    for name, (exact, search) in _peers(prices).items():
        search(table[:300])  # compiling is not timed, for them as for us
        seconds, found = timed(partial(search, table))
        points = tuple(map(int, found))
        if exact and points != ours:
            sys.exit(f"{name} is exact but found {points}, and we found {ours}.")
        answer = (
            "the same"
            if points == ours
            else f"{len(points)} changes, {len({*points} & {*ours})} of them ours"
        )
        yield [
            name,
            time_text(seconds),
            f"{seconds / pelt:,.0f}×",
            f"{seconds / sns:,.0f}×",
            answer,
        ]


def _bai_perron_row(prices: pd.Series) -> list[str]:
    """Its h cannot be below n/20, so we take that too. It finds the best partition for every m."""
    import tsecon

    x = np.log(prices.to_numpy())
    regressors = np.column_stack([np.ones(len(x) - 1), x[:-1]])
    seconds, found = timed(partial(tsecon.bai_perron, np.diff(x), regressors, 10, 0.05))
    detect = partial(_PUBLISHED, prices, log=True, min_length=found["h"])
    ours, partitions = timed(lambda: detect().partitions, _REPEATS)
    theirs = [tuple(int(last) + 1 for last in ends) for ends in found["break_dates_by_m"]]
    if theirs != list(partitions.values())[1:]:
        sys.exit(f"tsecon is exact but found {theirs}, and we found {partitions}.")
    name = f"tsecon's Bai-Perron, at h = {found['h']}"
    return [name, time_text(seconds), "", f"{seconds / ours:,.0f}×", "the same for every m"]


def _strucchange_rows(prices: pd.Series) -> Iterator[list[str]]:
    """If R is installed. It takes many minutes on the whole series, so it gets the first years."""
    if shutil.which("Rscript"):
        x = np.log(prices.to_numpy()[: _FOR_R + 1])
        theirs = strucchange(x, np.empty((len(x), 0)), _H, 10)
        ours, partitions = timed(lambda: _PUBLISHED(x, min_length=_H).partitions, _REPEATS)
        if theirs.partitions != list(partitions.values())[1:]:
            sys.exit(f"strucchange is exact but found {theirs.partitions}, and we {partitions}.")
        name, ratio = f"R strucchange, on the first {_FOR_R:,} steps", theirs.seconds / ours
        yield [name, time_text(theirs.seconds), "", f"{ratio:,.0f}×", "the same for every m"]


def _ratio(title: str, slow: float, quick: float) -> list[str]:
    return [title, time_text(slow), time_text(quick), f"{slow / quick:.3g}×"]


def _searches_of_a_study(scenario: gou.Scenario, runs: int) -> float:
    paths = [gou.simulate(scenario, seed).to_numpy() for seed in range(runs)]
    detect = partial(_PUBLISHED, min_length=scenario.n // 5, max_changes=5)
    return timed(lambda: [(detect(x).at(2), detect(x, method="pelt")) for x in paths])[0]


def main(with_peers: bool) -> None:
    show_machine()
    warm_kernels()
    # First, since a child's peak starts at its parent's size.
    peak = int(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY]))
    prices = brent()
    detect = partial(_PUBLISHED, prices, log=True, min_length=_H)
    pelt, fit = timed(partial(detect, method="pelt"), _REPEATS)
    sns, _ = timed(lambda: detect().criterion, _REPEATS)
    print(
        f"{prices.name}: {fit.n_changes} changes. PELT {time_text(pelt)}; every m ≤ 10, "
        f"{time_text(sns)}.\n"
    )
    if with_peers:
        header = ["Peer", "Time", "Against our PELT", "Against our every m ≤ 10", "Its answer"]
        rows = [*_peer_rows(prices, fit.change_points, pelt, sns), _bai_perron_row(prices)]
        show(header, [*rows, *_strucchange_rows(prices)])
        against_the_fastest(prices)

    walk = np.random.default_rng(0).standard_normal(10**6).cumsum()

    def on_walk(n: int, repeats: int, **settings: Any) -> float:
        return timed(lambda: _PUBLISHED(walk[:n], method="pelt", **settings), repeats)[0]

    yearly = partial(detect, basis=gou.fourier())
    study = partial(gou.monte_carlo, gou.paper_case(), 500)
    long = timed(lambda: _PUBLISHED(walk).criterion)[0]
    show(
        ["Comparison", "This", "Against", "Ratio"],
        [
            _ratio(
                "Yearly harmonic against constant, SNS",
                timed(lambda: yearly().criterion, _REPEATS)[0],
                sns,
            ),
            _ratio(
                "Yearly harmonic against constant, PELT",
                timed(partial(yearly, method="pelt"), _REPEATS)[0],
                pelt,
            ),
            _ratio(
                "PELT on a random walk, 10⁶ against 10⁴ points",
                on_walk(10**6, 5),
                on_walk(10**4, _REPEATS),
            ),
            _ratio(
                "The same with h = 63",
                on_walk(10**6, 5, min_length=_H),
                on_walk(10**4, _REPEATS, min_length=_H),
            ),
            _ratio("IC curve against PELT, 10⁶ points", long, on_walk(10**6, 5)),
            _ratio(
                "Calibration with 199 replicates against one SNS fit",
                timed(partial(detect, penalty="calibrated"), 5)[0],
                timed(detect, _REPEATS)[0],
            ),
            _ratio(
                "A 500-run study against its searches in turn",
                timed(study, 3)[0],
                _searches_of_a_study(gou.paper_case(), 500),
            ),
        ],
    )
    print(
        f"Peak memory of a whole process, 10⁶ points with the IC curve: {peak / 1024**2:.0f} MB.\n"
    )


if __name__ == "__main__":
    main(with_peers="--alone" not in sys.argv)
