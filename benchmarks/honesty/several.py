"""Spreads, common changes and screens."""

from typing import Any

import numpy as np
import pandas as pd

import gou_core as gou
from benchmarks.honesty import series
from benchmarks.honesty.trials import Trials
from benchmarks.measuring import show
from gou_core.arrays import Floats

_N = 1000
_ONE_SD = 0.1 / 0.19**0.5 * (np.arange(_N) >= _N // 2)  # the push for it, at αΔt = 0.1


def _random(seed: int) -> series.Random:
    return np.random.default_rng([7, seed])


def unrelated_walks(seed: int, replicates: int = 199) -> list[bool]:
    """Said to revert and to change by `detect_auto`, to revert by SIC, and to alarm."""
    random = _random(seed)
    a, b = (series.reverting(random, _N, 0.0) for _ in range(2))
    fit = gou.detect_auto(a, against=b, hedge="fit", seed=seed, replicates=replicates)
    by_sic = gou.detect(a, against=b, hedge="fit", published=True)
    watch = gou.monitor(a[:751], against=b[:751], hedge="fit", seed=seed)
    reverts = [bool((each.regimes["reversion"] == "reverts").any()) for each in (fit, by_sic)]
    return [reverts[0], fit.n_changes > 0, reverts[1], watch.update(a[751:], b[751:]) is not None]


def related_pair(seed: int, shift: float, replicates: int = 199) -> bool:
    random = _random(seed)
    b = series.reverting(random, _N, 0.0)
    a = 1.5 * b + series.driven(random.standard_normal(_N) + shift * _ONE_SD, 0.1)
    return (
        gou.detect_auto(a, against=b, hedge="fit", seed=seed, replicates=replicates).n_changes > 0
    )


def _table(seed: int, pull: float, correlation: float, shifts: Floats) -> pd.DataFrame:
    shared, *own = _random(seed).standard_normal((len(shifts) + 1, _N))
    noise = correlation**0.5 * shared + (1 - correlation) ** 0.5 * np.array(own)
    return pd.DataFrame(
        np.transpose([series.driven(row, pull) for row in noise + np.outer(shifts, _ONE_SD)])
    )


def common_found(
    seed: int,
    count: int,
    pull: float,
    correlation: float,
    shift: float,
    coupled: bool,
    replicates: int = 39,
) -> list[bool]:
    """In all series together, and in the first alone."""
    table = _table(seed, pull, correlation, np.full(count, shift))
    test: dict[str, Any] = {"min_length": 50, "seed": seed, "replicates": replicates}
    return [gou.detect_common(each, coupled, **test).n_changes > 0 for each in (table, table[[0]])]


def discoveries(seed: int, count: int = 100) -> list[float]:
    """With a tenth of the series changed by 2 sd: the false share of those found, and the power."""
    changed = np.arange(count) < count // 10
    found = (
        gou.screen(_table(seed, 0.1, 0.0, 2.0 * changed), seed=seed)["q_value"].to_numpy() <= 0.05
    )
    return [(found & ~changed).sum() / max(found.sum(), 1), found[changed].mean()]


def report(trials: Trials) -> None:
    claims = ["Reverts, by `detect_auto`", "Changes", "Reverts, by SIC", "The monitor alarms"]
    show(
        ["Ratio fitted", *claims], [["Two unrelated random walks", *trials.shares(unrelated_walks)]]
    )
    show(
        ["Ratio fitted", "Changes"],
        (
            [f"A related pair, shift of {k} sd", *trials.shares(related_pair, shift=k)]
            for k in (0, 3)
        ),
    )
    rows = [
        (10, 0.1, 0.7, 0, False),
        (10, 0, 0.7, 0, False),
        (10, 0.1, 0, 1, False),
        (10, 0.1, 0.7, 1, False),
        (3, 0, 0.7, 0, True),
        (3, 0.1, 0.7, 2, True),
    ]
    names = ["count", "pull", "correlation", "shift", "coupled"]
    show(
        [
            "Series",
            "αΔt",
            "Correlation",
            "Shift in sd",
            "Coupled",
            "Found together",
            "In one alone",
        ],
        (
            [
                *map(str, row[:4]),
                "yes" if row[4] else "no",
                *trials.shares(common_found, **dict(zip(names, row, strict=True))),
            ]
            for row in rows
        ),
    )
    tables = Trials(trials.pool, max(trials.count // 20, 1))
    show(
        [f"{tables.count} screens at 5%", "False discoveries", "Changed series found"],
        [["10 changed series among 100", *tables.shares(discoveries)]],
    )
