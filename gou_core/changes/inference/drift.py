"""The automatic model's test for changes of drift.

Fitted with no change, a series with many shifts looks like a random walk, and one penalty for every
m would hide them all. So the best gain for each m is standardised among simulated series with no
change, and the largest is the statistic, as in Bai and Perron's (1998) WDmax. This is done for two
alternatives: changes of the whole drift, and changes of the level alone.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gou_core import progress
from gou_core.arrays import Floats, Points
from gou_core.inference.calibration import p_value_of
from gou_core.inference.likelihood import Likelihood
from gou_core.inference.null_series import NullSeries
from gou_core.model.columns import ALPHA, Role
from gou_core.parallel import map_over_cores
from gou_core.search.scan import MOST_CHANGES, Scanner

_BLOCK = 40  # replicates, between looks at whether more could matter
_BATCH_VALUES = 200_000  # in the replicates that one core takes at a time
_ONE_CORE = 200  # steps, up to which a second thread costs more than it saves
_FEW = 2  # changes
_NO_SCORE = 9.0  # below any z-score, for what is not tested
_HIDING = 0.25  # the least share of a series' variance with which shifts can hide each other
_PLAINLY_NOISE = 3  # times the test level: a p-value this high will not come down to it


class DriftTest(NamedTuple):
    p_value: float
    scores: list[float]  # the statistic of the series, and then of each replicate that was drawn
    changes: int  # the number, beside the known ones, that stands out most
    shares_speed: bool  # whether it does so with the level alone changing


def drift_test(
    likelihood: Likelihood,
    min_length: int,
    level: float,
    replicates: int,
    seed: int,
    within: tuple[int, ...],
    drawn: list[Floats],
) -> DriftTest:
    """Test for changes beside the known ones. It stops early if the series is plainly noise.

    With `within`, it tests for one change between those ends, against the best that noise has
    anywhere and with any number of changes, since the change was picked from all of those.
    `drawn` holds the gains of the replicates so far under this null, and is added to.
    """
    design, known, roles = likelihood.design, likelihood.known, likelihood.design.columns.roles
    null = NullSeries.of(design, likelihood.segments(known))
    alternatives = np.array([roles[ALPHA] is Role.CHANGES, roles["mu"] is Role.CHANGES])[:, None]
    most = MOST_CHANGES if _may_hide_many(design.x, known) else _FEW
    anywhere = Scanner(design.n, min_length, known)
    batch = min(max(_BATCH_VALUES // design.n, 1), _BLOCK // (2 if design.n > _ONE_CORE else 1))

    def gains(x: Floats, scanner: Scanner = anywhere) -> Floats:
        """Their roots, which are about equally skewed for every m, and so have one scale."""
        stacked = replace(design, x=x).rows().stacked
        return np.sqrt(scanner.gains(stacked, design.columns.alpha_place, most))

    observed = gains(design.x[None], Scanner(design.n, min_length, known, *within))[0]
    for first in range(0, replicates, _BLOCK):
        last = min(first + _BLOCK, replicates)
        batches = [range(k, min(k + batch, last)) for k in range(len(drawn), last, batch)]
        with progress.stage(first / replicates, last / replicates):
            for found in map_over_cores(lambda each: gains(null.draws(seed, each)), batches):
                drawn.extend(found)
        rows = np.array([observed, *drawn[:last]]) * alternatives
        each = _standardised(rows, rows)
        scores = each.max(axis=(1, 2))
        if within:
            scores[0] = each[0, :, 0].max()
        p_value = p_value_of(scores[0], scores[1:])
        if p_value > _PLAINLY_NOISE * level + 2 / len(rows):
            break
    own = _standardised(rows[0], rows[1:])
    row, column = divmod(int(own.argmax()), most)
    return DriftTest(p_value, scores.tolist(), column + 1, bool(row))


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
    return np.where(sd > 0, (gains - among.mean(axis=0)) / (sd + 1e-300), -_NO_SCORE)
