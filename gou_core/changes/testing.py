"""Tests of a fit's model at dates of the user's own, and for each number of changes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.arrays import Points
from gou_core.changes.difference import described
from gou_core.changes.event import JUMP, Event
from gou_core.changes.inference import breaks
from gou_core.changes.kinds import KINDS
from gou_core.changes.kinds.drift import chow_test
from gou_core.changes.result import Result, method_of, result_of
from gou_core.changes.story import Story
from gou_core.errors import InputError

BREAK_COLUMNS = ["sup_f", "p_value", "sup_f_next", "p_value_next", "ud_max", "p_value_ud_max"]


class DateFinding(NamedTuple):
    event: Event  # with the p-value of the test
    point: int
    statistic: float
    others: Points  # the changes that the test allowed for


def at_dates(result: Result, dates: Sequence[int | str]) -> list[DateFinding]:
    """Test for a change at each date.

    Each test allows for the other dates, the known changes, any more that hold up, and a trend that
    the fit found. Otherwise a change elsewhere would make every date look like one.
    """
    model, shares = result.model, method_of(result).shares
    try:
        points = [model.positions((date,))[0] for date in dates]
        model.given_partition(tuple(set(points)))
    except InputError as error:
        raise InputError(str(error), "date") from None
    with progress.stage(0.0, 0.5):
        firm = result_of(method_of(result).holding_up())
    analysis = firm.analysis.changed(replicates=result.settings.replicates).tested
    elsewhere = _elsewhere(firm, points)
    # A date at a jump stands for that jump, whose steps no regime may count as its own noise.
    jumps = {at: KINDS[JUMP].at_date(analysis, at, 1.0) for at in points if JUMP in shares}
    # The automatic model has already said what kind of change stands at each of its own dates.
    own = firm.analysis.story.changes if result.settings.is_automatic else ()
    held = {each.point: each for each in own}
    events = {at: held.get(at) or jumps.get(at) or Event(at) for at in points}
    story = elsewhere.adding(list({each.point: each for each in events.values()}.values()))
    if np.diff([0, *story.points, model.n]).min() < model.shortest_regime:  # a jump is too near
        events = {at: Event(at) for at in points}
        story = elsewhere.adding(list(events.values()))
    whole = result_of(replace(method_of(firm), analysis=analysis.under(story), story=story))
    findings = []
    for number, point in enumerate(points):
        others = story.without([events[point]])
        others = others._replace(known=tuple(at for at in others.known if at != point))
        unchanged = analysis.given(others)
        with progress.stage(0.5 + number / len(points) / 2, 0.5 + (number + 1) / len(points) / 2):
            statistic, _ = chow_test(unchanged, point)
            tests = (KINDS[kind].at_date(unchanged, point, shares[kind]) for kind in shares)
            best = min(filter(None, tests), key=lambda each: each.p_value, default=None)
        told = events[point]
        if best and point not in held and JUMP not in (best.kind, told.kind):
            told = best
        p_value = best.p_value if best else 1.0
        event = described(whole, told, story.of_kind(JUMP))._replace(p_value=p_value)
        findings.append(DateFinding(event, point, statistic, others.points))
    return findings


def _elsewhere(firm: Result, dates: list[int]) -> Story:
    """The story of the changes that hold up, less any that one of the dates may be."""
    near = [
        profile.point
        for profile in firm.profiles
        for first, last in profile.pieces(0.95)
        if any(abs(at - profile.point) < firm.min_length or first <= at <= last for at in dates)
    ]
    story = firm.analysis.story
    return story.without([each for each in story.changes if each.point in near])


def break_tests(result: Result) -> pd.DataFrame:
    settings, story = result.settings, result.analysis.story
    tested = result.analysis.under(Story(story.known, trend=story.trend))
    searcher, (replicates, seed) = tested.searcher, (settings.replicates, settings.seed)
    curve = searcher.curve(max(settings.reach, len(result.model.known) + 1))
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
