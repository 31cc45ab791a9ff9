"""The automatic model's test for changes of drift.

Fitted with no change, a series with many shifts looks like a random walk, and one penalty for every
m would hide them all. So the best gain for each m is standardised among simulated series with no
change, and the largest is the statistic, as in Bai and Perron's (1998) WDmax. This is done for two
alternatives: changes of the whole drift, and changes of the level alone.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Points
from gou_core.inference.calibration import p_value_of
from gou_core.inference.likelihood import Likelihood
from gou_core.inference.null_series import NullSeries
from gou_core.model.columns import ALPHA, Role
from gou_core.model.design import Design
from gou_core.parallel import map_over_cores
from gou_core.search.scan import MOST_CHANGES, Scanner
from gou_core.search.table import CostTable

# How much more the exact search gains in noise than the scan does.
# `python -m benchmarks.constants` derives it.
OFF_THE_GRID = 1.11
_BLOCK = 40  # replicates, between looks at whether more could matter
_FEW = 2  # changes
_HIDING = 0.25  # the least share of a series' variance with which shifts can hide each other
_ABOUT_AS_MUCH = 0.4  # two z-scores this close count as a tie
_PLAINLY_NOISE = 3  # times the test level: a p-value this high will not come down to it


class DriftTest(NamedTuple):
    p_value: float
    changes: int  # the number, beside the known ones, that stands out most
    shares_speed: bool  # whether it does so with the level alone changing
    penalty: float  # per change, in residual variances, at which a search keeps the test level
    replicates: int  # that were drawn


def drift_test(
    likelihood: Likelihood, min_length: int, test_level: float, replicates: int, seed: int
) -> DriftTest:
    """Test for changes beside the known ones. It stops early if the series is plainly noise."""
    design, known = likelihood.design, likelihood.known
    scanner, null = (
        Scanner(design.n, min_length, known),
        NullSeries.of(design, likelihood.segments(known)),
    )
    roles = design.columns.roles
    alternatives = [roles[ALPHA] is Role.CHANGES, roles["mu"] is Role.CHANGES]
    if all(alternatives) and _speeds_differ(likelihood):
        alternatives[1] = False
    counts = np.arange(1, MOST_CHANGES + 1)
    tested = np.outer(alternatives, (counts <= _FEW) | _may_hide_many(design.x, known))

    def gains(series: Design) -> Floats:
        table = _centred_table(series, likelihood)
        # Their roots are about equally skewed for every m, and so have one scale.
        return np.sqrt(scanner.gains(table, series.columns.alpha_place) * tested).ravel()

    def replicate(number: int) -> Floats:
        return gains(replace(design, x=null.draw(np.random.default_rng([seed, number]))))

    rows = [gains(design)]
    for first in range(0, replicates, _BLOCK):
        with progress.stage(first / replicates, min(first + _BLOCK, replicates) / replicates):
            rows += map_over_cores(replicate, range(first, min(first + _BLOCK, replicates)))
        scores = _standardised(np.array(rows), np.array(rows)).max(axis=1)
        p_value = p_value_of(scores[0], scores[1:])
        if p_value > _PLAINLY_NOISE * test_level + 2 / len(rows):
            break
    roots = np.array(rows).reshape(-1, len(alternatives), MOST_CHANGES)
    own = _standardised(roots[0], roots[1:])
    # One or two changes that hold up by themselves are claimed first, since a further test can add
    # to them. Otherwise it is the fewest that stand out about as much as any number does.
    best, bar = own.max(axis=0), np.quantile(scores[1:], 1 - test_level, method="nearest")
    is_enough = (best >= best.max() - _ABOUT_AS_MUCH) | ((best > bar) & (counts <= _FEW))
    enough = int(is_enough.argmax())
    penalty = OFF_THE_GRID * float(
        np.quantile((roots[1:, 0] ** 2 / counts).max(axis=1), 1 - test_level)
    )
    return DriftTest(p_value, enough + 1, bool(own[:, enough].argmax()), penalty, len(rows) - 1)


def _speeds_differ(likelihood: Likelihood) -> bool:
    """Whether SIC prefers an α for each known regime to one α for all.

    If so, the test of the level alone would add false levels to make up for the shared α.
    """
    if not (known := likelihood.known):
        return False
    own, shared = (
        sum(each.sse for each in model.segments(known))
        for model in (likelihood, likelihood.sharing_speed())
    )
    n = likelihood.design.n
    return bool(shared > own * n ** (len(known) / n))


def _may_hide_many(x: Floats, known: Points) -> bool:
    """Whether the level wanders enough for many shifts to hide each other.

    If not, shifts are found a few at a time, and a test for many would only find long memory.
    """
    centred = np.concatenate([part - part.mean() for part in np.split(x, known)])
    levels = [part.mean() for part in np.array_split(centred, min(2 * MOST_CHANGES, len(x)))]
    return bool(np.var(levels) >= _HIDING * centred.var())


def _standardised(gains: Floats, among: Floats) -> Floats:
    """The z-scores of `gains`, by the mean and sd of each column of `among`."""
    sd = among.std(axis=0)
    return np.where(sd > 0, (gains - among.mean(axis=0)) / (sd + 1e-300), -np.inf)


def _centred_table(design: Design, like: Likelihood) -> CostTable:
    """The cost table for `Scanner`, with each known regime centred.

    That alters no segment's cost. But the trial values of a shared α are measured from the table's
    own fit, which must not be biased by the known regimes' different levels.
    """
    stacked = design.rows().stacked
    for start, end in pairwise((0, *like.known, design.n)) if like.known else ():
        constant, rest = stacked[0, start:end], stacked[design.columns.alpha_place :, start:end]
        rest -= np.outer(rest @ constant / (constant @ constant), constant)
    return CostTable.build(stacked, design.columns.basis_size, 0.0, like.table.resolved_length)
