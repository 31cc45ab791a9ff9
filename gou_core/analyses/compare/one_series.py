"""A screen's unit of work: functions of one series and its settings, for any process to run."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.automatic import automatic_settings
from gou_core.analyses.detect.methods import solved
from gou_core.analyses.detect.methods.automatic import shares_of_test_level, story_of
from gou_core.analyses.detect.methods.paper import PaperSearch
from gou_core.analyses.detect.moves import largest, moves_in
from gou_core.analyses.detect.present_state import State, present_state
from gou_core.analyses.detect.result import result_of
from gou_core.analyses.detect.story import DRIFT, NAMES, Story
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.inference.calibration import count_exceeding, rejections
from gou_core.parallel import on_one_core

ENOUGH = 5  # replicates above a series' statistic, after which more would change little


class Screened(NamedTuple):
    """What a screen found in one series. It holds no text, since users share the cache."""

    p_value: float = math.nan
    exceeding: int = 0
    replicates: int = 0
    points: Sequence[int] = ()
    # A `State`: of the whole series, and of its last regime.
    states: Sequence[Sequence[float]] = ((math.nan, math.nan, math.nan, False),) * 2
    failed: bool = False
    kinds: Sequence[int] = ()  # of the points, as places in NAMES; none if all are of drift
    move: Sequence[float] = ()  # the largest lasting one, as a `Ramp`


def screened(dataset: Dataset | None, given: Mapping[str, Any], old: Screened | None) -> Screened:
    """Test one series; or, given its `old` result, test it again with twice the replicates.

    A series that is None or cannot be tested gives a result marked `failed`.
    """
    try:
        with on_one_core():
            if dataset is not None:
                return _doubled(dataset, given, old) if old else first_look(dataset, given)
    except InputError:
        pass
    return Screened(failed=True)


def first_look(dataset: Dataset, given: Mapping[str, Any]) -> Screened:
    """Test a series once. The test stops early if the series is plainly noise."""
    analysis = _analysis(dataset, given)
    move = largest(moves_in(analysis.model), analysis.settings.log)
    return _tested(analysis)._replace(move=move or ())


def _tested(analysis: Analysis) -> Screened:
    whole = present_state(analysis.model, result_of(PaperSearch.of(analysis, ())).estimates[-1])
    if analysis.settings.kinds:
        return _screened_for_all_kinds(analysis, whole)
    # The drift alone, by one penalty: a screen that was saved before it had kinds.
    replicates = analysis.settings.replicates
    enough = rejections(analysis.settings.level, replicates)
    count, tried = _exceeding(analysis, range(replicates // 3), enough)
    if count == enough:  # Besag and Clifford's (1991) p-value
        return Screened(count / tried, count, tried, (), (whole, whole))
    test, result = analysis.significance(), result_of(solved(analysis))
    count = round(test.p_value * (replicates + 1)) - 1
    states = whole, present_state(result.model, result.estimates[-1])
    found = [point for point in result.change_points if point not in result.model.known]
    return Screened(test.p_value, count, replicates, found, states)


def _doubled(dataset: Dataset, given: Mapping[str, Any], old: Screened) -> Screened:
    analysis, tried = _analysis(dataset, given), 2 * old.replicates
    if analysis.settings.kinds:
        again = analysis.changed(replicates=tried)
        return old._replace(**_evidence(again, story_of(again)))
    count = old.exceeding + _exceeding(analysis, range(old.replicates, tried), old.replicates)[0]
    return old._replace(p_value=(1 + count) / (1 + tried), exceeding=count, replicates=tried)


def _analysis(dataset: Dataset, given: Mapping[str, Any]) -> Analysis:
    return Analysis.prepare(dataset, automatic_settings(dataset, given), None)


def _screened_for_all_kinds(analysis: Analysis, whole: State) -> Screened:
    result = result_of(solved(analysis))
    story = result.analysis.story
    now = present_state(result.model, result.estimates[-1])
    found = [each for each in story.changes if each.point not in story.known]
    return Screened(
        points=[each.point for each in found],
        kinds=[NAMES.index(each.kind) for each in found],
        states=(whole if found else now, now),
        **_evidence(analysis, story),
    )


def _evidence(analysis: Analysis, story: Story) -> dict[str, Any]:
    """The fields of `Screened` on how sure a story is.

    A p-value that no simulation gave cannot fall with more replicates, so it counts as decided.
    """
    replicates, share = (
        analysis.settings.replicates,
        shares_of_test_level(analysis.settings).get(DRIFT, 1),
    )
    p_value, is_simulated = story.strongest.p_value, bool(story.strongest.scores)
    exceeding = round(p_value * share * (replicates + 1)) - 1 if is_simulated else ENOUGH
    return {"p_value": p_value, "exceeding": exceeding, "replicates": replicates}


def _exceeding(analysis: Analysis, numbers: range, enough: int) -> tuple[int, int]:
    likelihood, searcher = analysis.likelihood, analysis.searcher
    statistic = likelihood.penalty_for(searcher.critical_penalty())
    return count_exceeding(
        likelihood, searcher.min_length, statistic, analysis.settings.seed, numbers, enough
    )
