"""A screen's unit of work: functions of one series and its settings, for any process to run."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gou_core.changes.analysis import Analysis
from gou_core.changes.automatic import automatic_settings
from gou_core.changes.event import DRIFT
from gou_core.changes.methods import method_for, solved
from gou_core.changes.methods.base import Method
from gou_core.changes.methods.paper import PaperSearch
from gou_core.changes.moves import largest, moves_in
from gou_core.changes.present_state import present_state
from gou_core.changes.result import method_of, result_of
from gou_core.changes.story import NAMES
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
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
    kinds: Sequence[int] = ()  # of the points, as places in NAMES
    move: Sequence[float] = ()  # the largest lasting one, as in `Fit.moves`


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
    """Test a series once."""
    analysis = _analysis(dataset, given)
    move = largest(moves_in(analysis.model), analysis.settings.log)
    return _tested(analysis)._replace(move=(*move.span, *move.values, move.p_value) if move else ())


def _tested(analysis: Analysis) -> Screened:
    whole = present_state(analysis.model, result_of(PaperSearch.of(analysis, ())).estimates[-1])
    result = result_of(solved(analysis))
    story = result.analysis.story
    now = present_state(result.model, result.estimates[-1])
    found = [each for each in story.changes if each.point not in story.known]
    return Screened(
        points=[each.point for each in found],
        kinds=[NAMES.index(each.kind) for each in found],
        states=(whole if found else now, now),
        **_evidence(method_of(result), analysis.settings.replicates),
    )


def _doubled(dataset: Dataset, given: Mapping[str, Any], old: Screened) -> Screened:
    analysis = _analysis(dataset, given)
    method = method_for(analysis.settings)(analysis, analysis.story)
    return old._replace(**_evidence(method, 2 * old.replicates))


def _analysis(dataset: Dataset, given: Mapping[str, Any]) -> Analysis:
    return Analysis.prepare(dataset, automatic_settings(dataset, given), None)


def _evidence(method: Method, replicates: int) -> dict[str, Any]:
    """The fields of `Screened` on how sure a change is.

    A p-value that no simulation gave cannot fall with more replicates, so it counts as decided.
    """
    test = method.significance(replicates=replicates)
    exceeding = round(test.p_value * method.shares.get(DRIFT, 1) * (replicates + 1)) - 1
    exceeding = exceeding if test.null_statistics else ENOUGH
    return {"p_value": test.p_value, "exceeding": exceeding, "replicates": replicates}
