"""The automatic model on each of many series, with the false-discovery rate controlled."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.analyses.detect.analysis import Analysis
from gou_core.analyses.detect.automatic import AUTOMATIC, automatic_settings
from gou_core.analyses.detect.finder import find, shares_of_level, story_of, with_story
from gou_core.analyses.detect.model import analysed
from gou_core.analyses.detect.regimes import State, present_state
from gou_core.analyses.detect.result import Result
from gou_core.analyses.detect.story import DRIFT, KINDS, Story
from gou_core.arrays import Floats
from gou_core.data.collection import Collection
from gou_core.data.companions import accompanied
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.inference.calibration import count_exceeding, rejections
from gou_core.parallel import map_over_cores
from gou_core.search.searcher import Memo
from gou_core.settings.analysis import Settings, taken_by
from gou_core.settings.declaration import Taker

_SERIES_IN_A_PART = 3
_ENOUGH = 5  # replicates above a series' statistic, after which more would change little


class Finding(NamedTuple):
    """On one series. It holds numbers alone, since a server's users share the cache."""

    p_value: float = math.nan
    exceeding: int = 0
    replicates: int = 0
    points: Sequence[int] = ()
    # A `State`: of the whole series, and of its last regime.
    states: Sequence[Sequence[float]] = ((math.nan, math.nan, math.nan, False),) * 2
    failed: bool = False
    kinds: Sequence[int] = ()  # of the points, as places in KINDS; none if all are of drift


@dataclass(frozen=True, eq=False)
class Screening:
    collection: Collection
    given: Mapping[str, Any]  # overrides of the automatic model
    memo: Memo = field(default_factory=dict)
    regressors: Mapping[str, Any] = field(default_factory=dict)  # of every series, by role

    @cached_property
    def settings(self) -> Settings:
        settings = Settings.of(**{**AUTOMATIC, **self.given})
        if fixed := self.given.keys() - set(taken_by(Taker.SCREEN)):
            raise InputError(
                f"A screen tests each series itself, and takes no {min(fixed)}.", min(fixed)
            )
        return settings

    @property
    def parts(self) -> list[Callable[[], list[Finding]]]:
        """The first look at every series, in pieces that any worker may take."""
        firsts = range(0, len(self.collection.series), _SERIES_IN_A_PART)
        return [partial(self._part, first) for first in firsts]

    def table(self) -> pd.DataFrame:
        if "all" not in self.memo:
            with progress.stage(0.0, 0.8):
                found = list(chain.from_iterable(map_over_cores(lambda part: part(), self.parts)))
            with progress.stage(0.8, 1.0):
                self.memo["all"] = self._refined(found)
        return self._table([Finding(*each) for each in self.memo["all"]], is_final=True)

    def table_so_far(self) -> pd.DataFrame:
        """With no q-values yet, and empty rows for the series that have not had their turn."""
        count, found = len(self.collection.series), []
        for first in range(0, count, _SERIES_IN_A_PART):
            waiting = [Finding()] * min(_SERIES_IN_A_PART, count - first)
            found += [Finding(*each) for each in self.memo.get(f"from {first}") or waiting]
        return self._table(found, is_final=False)

    def _part(self, first: int) -> list[Finding]:
        if (key := f"from {first}") not in self.memo:
            names = self.collection.names[first : first + _SERIES_IN_A_PART]
            self.memo[key] = [self._finding(name) for name in names]
        return [Finding(*each) for each in self.memo[key]]

    def _dataset(self, name: str) -> Dataset:
        return accompanied(self.collection.dataset(name), self.regressors)

    def _analysis(self, name: str) -> Analysis:
        dataset = self._dataset(name)
        return Analysis.prepare(dataset, automatic_settings(dataset, self.given), None)

    def _finding(self, name: str) -> Finding:
        try:
            return self._first_look(name)
        except InputError:
            return Finding(failed=True)

    def _error(self, name: str) -> str | None:
        """Why a series cannot be tested. The words may quote its file, so no memo keeps them."""
        try:
            self._first_look(name)
        except InputError as error:
            return str(error)
        return None

    def _first_look(self, name: str) -> Finding:
        """Most series with no change show it within a few dozen replicates."""
        replicates = self.settings.replicates
        enough = rejections(self.settings.level, replicates)
        analysis = self._analysis(name)
        whole = present_state(analysis.model, Result(analysis, analysis.model.known).estimates[-1])
        if analysis.settings.kinds:
            return _told(analysis, whole)
        # The drift alone, by one penalty: a screen that was saved before it had kinds.
        count, tried = _exceeding(analysis, range(replicates // 3), enough)
        if count == enough:  # Besag and Clifford's p-value
            return Finding(count / tried, count, tried, (), (whole, whole))
        test, result = analysis.significance(), Result(*analysis.settled())
        count = round(test.p_value * (replicates + 1)) - 1
        states = whole, present_state(result.model, result.estimates[-1])
        found = [point for point in result.change_points if point not in result.model.known]
        return Finding(test.p_value, count, replicates, found, states)

    def _refined(self, found: list[Finding]) -> list[Finding]:
        """Twice the replicates, again and again, wherever their number is what holds q up."""
        level, names = self.settings.level, self.collection.names
        tested = sum(not each.failed for each in found)

        def doubled(index: int) -> Finding:
            old = found[index]
            if self.settings.kinds:
                again = self._analysis(names[index]).changed(replicates=2 * old.replicates)
                return old._replace(**_evidence(again, find(again, rounds=1)))
            numbers = range(old.replicates, 2 * old.replicates)
            more, _ = _exceeding(self._analysis(names[index]), numbers, enough=len(numbers))
            count, tried = old.exceeding + more, 2 * old.replicates
            return old._replace(
                p_value=(1 + count) / (1 + tried), exceeding=count, replicates=tried
            )

        while True:
            q_values = adjusted([each.p_value for each in found])
            undecided = [
                index
                for index, each in enumerate(found)
                if each.points
                and each.exceeding < _ENOUGH
                and q_values[index] > level / 2
                and each.replicates < 2 * tested / level
            ]
            if not undecided:
                return found
            for index, finding in zip(undecided, map_over_cores(doubled, undecided), strict=True):
                found[index] = finding

    def _table(self, found: list[Finding], is_final: bool) -> pd.DataFrame:
        settings, rows = self.settings, []
        q_values = adjusted([each.p_value if is_final else math.nan for each in found])
        for name, each, q_value in zip(self.collection.names, found, q_values, strict=True):
            points = [] if q_value > settings.level else list(each.points)
            dates = (
                analysed(self._dataset(name).series, settings).index[points].tolist()
                if points
                else []
            )
            level, half_life, distance, reverts = each.states[bool(points)]
            rows.append(
                {
                    "changes": len(points) if each.replicates else None,
                    "last_change": dates[-1] if dates else None,
                    "p_value": each.p_value,
                    "q_value": q_value,
                    "half_life": half_life,
                    "level_now": level,
                    "error": self._error(name) if each.failed else None,
                    "distance": distance,
                    "reverts": bool(reverts),
                    "dates": tuple(dates),
                    "kinds": tuple(
                        KINDS[k] for k in (each.kinds or [0] * len(dates))[: len(dates)]
                    ),
                }
            )
        table = pd.DataFrame(rows, pd.Index(self.collection.names, name="series"))
        errors = pd.Series([row["error"] for row in rows], table.index, object)
        return table.astype({"changes": "Int64"}).assign(error=errors)


def _told(analysis: Analysis, whole: State) -> Finding:
    analysis = with_story(analysis)
    result, story = Result(analysis, analysis.solve()), story_of(analysis)
    now = present_state(result.model, result.estimates[-1])
    found = [each for each in story.changes if each.point not in story.known]
    return Finding(
        points=[each.point for each in found],
        kinds=[KINDS.index(each.kind) for each in found],
        states=(whole if found else now, now),
        **_evidence(analysis, story),
    )


def _evidence(analysis: Analysis, story: Story) -> dict[str, Any]:
    """Only a p-value that comes from a simulation can fall with more replicates."""
    replicates, share = (
        analysis.settings.replicates,
        shares_of_level(analysis.settings).get(DRIFT, 1),
    )
    is_simulated = story.strongest is not None and story.strongest.kind == DRIFT
    exceeding = round(story.p_value * share * (replicates + 1)) - 1 if is_simulated else _ENOUGH
    return {"p_value": story.p_value, "exceeding": exceeding, "replicates": replicates}


def _exceeding(analysis: Analysis, numbers: range, enough: int) -> tuple[int, int]:
    likelihood, searcher = analysis.likelihood, analysis.searcher
    statistic = likelihood.penalty_for(searcher.critical_penalty())
    return count_exceeding(
        likelihood, searcher.min_length, statistic, analysis.settings.seed, numbers, enough
    )


def adjusted(p_values: Sequence[float]) -> Floats:
    """Benjamini and Hochberg's q-values. NaN stays NaN, and does not count."""
    p = np.array(p_values)
    order = np.argsort(p)[: np.isfinite(p).sum()]
    scaled = p[order] * len(order) / np.arange(1, len(order) + 1)
    p[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return p
