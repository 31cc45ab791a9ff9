"""The paper's model: how often it cries wolf, and how often it finds the right m."""

from functools import partial

import numpy as np

import gou_core as gou
from benchmarks.honesty.series import NO_CHANGE, reverting
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show


def false_alarm(seed: int, name: str, volatility: str) -> list[bool]:
    """Whether the default, the paper's SIC and the calibrated test find a change that is none."""
    series, basis = NO_CHANGE[name]
    x = series(np.random.default_rng([1, seed]), 1000)
    detect = partial(gou.detect, x, basis=basis, min_length=50, volatility=volatility, seed=seed)
    fit = detect()
    return [fit.n_changes > 0, detect(published=True).n_changes > 0, fit.significance().significant]


def walk_has_a_change(seed: int, n: int) -> list[bool]:
    x = reverting(np.random.default_rng([1, seed]), n, 0.0)
    return [gou.detect(x, published=published).n_changes > 0 for published in (False, True)]


def has_its_changes(seed: int, changes: int) -> list[bool]:
    x = gou.simulate(gou.paper_case(1, changes), seed)
    return [gou.detect(x, published=published).n_changes == changes for published in (False, True)]


def right_m(seed: int, replicates: int = 199) -> tuple[bool, bool]:
    """Whether SIC, and the calibrated penalty, find Case 1's two changes with h = 0.05 n."""
    x = gou.simulate(gou.paper_case(1, 2, duration=10), seed)
    by_sic, calibrated = (
        gou.detect(x, min_length=126, penalty=penalty, seed=seed, replicates=replicates)
        for penalty in ("sic", "calibrated")
    )
    return by_sic.n_changes == 2, calibrated.n_changes == 2


def report(trials: Trials) -> None:
    rows = [[name, "constant"] for name in NO_CHANGE]
    rows += [["Random walk", "regime"], ["Random walk, volatility tripled for 15%", "local"]]
    show(
        ["No change; n = 1,000, h = 50", "Volatility", "Default", "Published", "Calibrated at 5%"],
        ([n, v, *trials.shares(false_alarm, name=n, volatility=v)] for n, v in rows),
    )
    show(
        ["At the default h", "Default", "Published"],
        [
            *(
                [f"A walk of {n:,} steps has a change", *trials.shares(walk_has_a_change, n=n)]
                for n in (100, 1000, 5000)
            ),
            *(
                [f"Case 1 has its {m} changes", *trials.shares(has_its_changes, changes=m)]
                for m in (2, 3)
            ),
        ],
    )
    show(
        ["Right m", "SIC", "Calibrated"], [["Case 1, T = 10, h = 0.05 n", *trials.shares(right_m)]]
    )
