"""Tests of a fit's model at dates of the user's own, and for each number of changes."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from gou_core import progress
from gou_core.analyses.detect import run
from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.difference import Difference, difference
from gou_core.analyses.detect.finder import without_regressors
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import DRIFT, JUMP, SHARES, VOLATILITY, Finding
from gou_core.arrays import Points
from gou_core.errors import InputError
from gou_core.inference import breaks, volatility
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.jumps import lasting_jumps
from gou_core.settings.analysis import is_automatic

_NEAR_A_JUMP = 3  # steps, by which the news may come before the move
BREAK_COLUMNS = ["sup_f", "p_value", "sup_f_next", "p_value_next", "ud_max", "p_value_ud_max"]


class DateFinding(NamedTuple):
    point: int
    statistic: float
    p_value: float
    difference: Difference
    others: Points  # the changes that the test allowed for


def at_dates(result: Result, dates: Sequence[int | str]) -> list[DateFinding]:
    """Test for a change at each date.

    Each test allows for the other dates, the known changes and any more that hold up. Otherwise a
    change elsewhere would make every date look like one.
    """
    model, settings = result.model, result.settings
    try:
        points = [model.positions((date,))[0] for date in dates]
        held = model.given_partition(tuple(set(points)))
    except InputError as error:
        raise InputError(str(error), "date") from None
    with progress.stage(0.0, 0.5):
        held = tuple(sorted({*held, *_changes_elsewhere(result, held)}))
    settings = settings.changed(
        known_dates=held, change_points=(), n_changes=None, min_length=None, penalty="sic"
    )
    whole = run(result.dataset, settings, result.analysis.cache)
    findings = []
    for number, point in enumerate(points):
        others = tuple(each for each in whole.change_points if each != point)
        unchanged = Analysis.prepare(
            result.dataset, settings.changed(known_dates=others), result.analysis.cache
        )
        with progress.stage(0.5 + number / len(points) / 2, 0.5 + (number + 1) / len(points) / 2):
            statistic, p_value = _test_of(unchanged, point)
        finding = _strongest_kind(result, unchanged, Finding(point, DRIFT, p_value))
        p_value, what = (
            finding.p_value,
            difference(whole, whole.change_points.index(point), finding),
        )
        findings.append(DateFinding(point, statistic, p_value, what, others))
    return findings


def _strongest_kind(result: Result, unchanged: Analysis, of_drift: Finding) -> Finding:
    """The best evidence at a date: `of_drift`, a change of volatility, or a jump.

    Volatility counts only under the automatic model. A jump must hold up as if it had been searched
    for, so it needs no share of the test level.
    """
    model, point, settings = unchanged.model, of_drift.point, result.settings
    kinds, found = settings.kinds if is_automatic(settings) else None, [of_drift]
    if kinds and VOLATILITY in kinds:
        residuals, share = model.plain_residuals(model.known), SHARES[VOLATILITY]
        p_value = volatility.at_date(residuals, result.min_length, model.known, point)
        found = [
            of_drift._replace(p_value=min(of_drift.p_value / (1 - share), 1.0)),
            Finding(point, VOLATILITY, min(p_value / share, 1.0)),
        ]
    if kinds and JUMP not in kinds:
        return min(found, key=lambda each: each.p_value)
    for at, first, last, p_value in lasting_jumps(
        without_regressors(model), result.min_length, settings.level
    ):
        if first - _NEAR_A_JUMP <= point <= last + 1 and p_value <= settings.level:
            return Finding(
                at, JUMP, min(p_value, *(each.p_value for each in found)), 0.0, first, last
            )
    return min(found, key=lambda each: each.p_value)


def _changes_elsewhere(result: Result, dates: Points) -> list[int]:
    """The changes that hold up under the fit's model, less any that one of the dates may be."""
    length, firm = result.min_length, result
    if 2 * length > result.model.n:
        return []
    if not is_automatic(result.settings):
        search = {"penalty": CALIBRATED, "method": "pelt", "n_changes": None, "change_points": None}
        firm = Result(*result.analysis.tested.changed(**search).settled())
    return [
        profile.point
        for profile in firm.profiles
        if not any(
            abs(date - profile.point) < length or first <= date <= last
            for first, last in profile.pieces(0.95)
            for date in dates
        )
    ]


def _test_of(unchanged: Analysis, point: int) -> list[float]:
    replicates, seed = unchanged.settings.replicates, unchanged.settings.seed
    return list(
        unchanged.searcher.remember(
            f"at {point} seed={seed} {replicates}",
            lambda: list(breaks.at_date(unchanged.likelihood, point, replicates, seed)),
        )
    )


def break_tests(result: Result) -> pd.DataFrame:
    tested, settings = result.analysis.tested, result.settings
    searcher, (replicates, seed) = tested.searcher, (settings.replicates, settings.seed)
    curve = searcher.curve(max(settings.max_changes, len(result.model.known) + 1))
    if len(curve) < 2:
        raise InputError(
            f"With h = {result.min_length:,} there is no room for a change to test. Lower h.",
            "min_length",
        )
    rows = searcher.remember(
        f"breaks {max(curve)} seed={seed} {replicates}",
        lambda: breaks.at_unknown_dates(
            tested.likelihood, searcher.min_length, list(curve.values()), replicates, seed
        ),
    )
    return pd.DataFrame(rows, pd.Index(list(curve)[1:], name="m"), BREAK_COLUMNS)
