"""The automatic model on each of many series, with the false-discovery rate controlled."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.arrays import Floats
from gou_core.changes.automatic import AUTOMATIC
from gou_core.changes.sampling import analysed
from gou_core.changes.story import NAMES
from gou_core.comparing.one_series import ENOUGH, Screened, first_look, screened
from gou_core.data.collection import Collection
from gou_core.data.companions import accompanied
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.parallel import map_on, map_over_cores
from gou_core.search.searcher import Memo
from gou_core.settings.analysis import Settings, given_among, taken_by
from gou_core.settings.declaration import Taker

_SERIES_IN_A_PART = 3

MOVE_COLUMNS = ("move_start", "move_end", "move_before", "move_after", "move_p_value")


@dataclass(frozen=True, eq=False)
class Screening:
    """A screen of a collection. `table` runs it, and the `memo` keeps what is done."""

    collection: Collection
    given: Mapping[str, Any]  # overrides of the automatic model
    memo: Memo = field(default_factory=dict)
    regressors: Mapping[str, Any] = field(default_factory=dict)  # of every series, by role
    executor: Executor | None = None  # instead of this process's threads

    @cached_property
    def settings(self) -> Settings:
        settings = Settings.of(**{**AUTOMATIC, **given_among(self.given)})
        if fixed := self.given.keys() - set(taken_by(Taker.SCREEN)):
            raise InputError(
                f"A screen tests each series itself, and takes no {min(fixed)}.", min(fixed)
            )
        return settings

    @property
    def parts(self) -> list[Callable[[], list[Screened]]]:
        """The first look at every series, in pieces that any worker may take."""
        firsts = range(0, len(self.collection.series), _SERIES_IN_A_PART)
        return [partial(self._part, first) for first in firsts]

    def table(self) -> pd.DataFrame:
        if "all" not in self.memo:
            self.settings  # noqa: B018 (a bad setting is refused once, and not for each series)
            with progress.stage(0.0, 0.8):
                found = self._first_looks()
            with progress.stage(0.8, 1.0):
                self.memo["all"] = self._refined(found)
        return self._table([Screened(*each) for each in self.memo["all"]], is_final=True)

    def _first_looks(self) -> list[Screened]:
        if self.executor:
            return self._findings(dict.fromkeys(self._names))
        return list(chain.from_iterable(map_over_cores(lambda part: part(), self.parts)))

    def table_so_far(self) -> pd.DataFrame:
        """The table while the screen runs: no q-values, and empty rows for series still waiting."""
        count, found = len(self.collection.series), []
        for first in range(0, count, _SERIES_IN_A_PART):
            waiting = [Screened()] * min(_SERIES_IN_A_PART, count - first)
            found += [Screened(*each) for each in self.memo.get(f"from {first}") or waiting]
        return self._table(found, is_final=False)

    def _part(self, first: int) -> list[Screened]:
        if (key := f"from {first}") not in self.memo:
            names = self._names[first : first + _SERIES_IN_A_PART]
            self.memo[key] = self._findings(dict.fromkeys(names))
        return [Screened(*each) for each in self.memo[key]]

    @cached_property
    def _names(self) -> list[str]:
        return self.collection.names

    def _dataset(self, name: str) -> Dataset:
        return accompanied(self.collection.dataset(name), self.regressors)

    def _usable(self, name: str) -> Dataset | None:
        try:
            return self._dataset(name)
        except InputError:
            return None

    def _findings(self, so_far: Mapping[str, Screened | None]) -> list[Screened]:
        """Run `screened` on each named series, with its earlier result or None."""
        given = dict(self.given)
        if self.executor is None:
            return map_over_cores(
                lambda name: screened(self._usable(name), given, so_far[name]), list(so_far)
            )
        calls = ((self._usable(name), given, old) for name, old in so_far.items())
        return map_on(self.executor, screened, calls, len(so_far))

    def _error(self, name: str) -> str | None:
        """Why a series cannot be tested. The words may quote its file, so no memo keeps them."""
        try:
            first_look(self._dataset(name), self.given)
        except InputError as error:
            return str(error)
        return None

    def _refined(self, found: list[Screened]) -> list[Screened]:
        """Double the replicates of each series whose q may be high only for lack of them."""
        level, names = self.settings.level, self._names
        tested = sum(not each.failed for each in found)

        while True:
            q_values = adjusted([each.p_value for each in found])
            undecided = [
                index
                for index, each in enumerate(found)
                if each.points
                and each.exceeding < ENOUGH
                and q_values[index] > level / 2
                and each.replicates < 2 * tested / level
            ]
            if not undecided:
                return found
            doubled = self._findings({names[index]: found[index] for index in undecided})
            for index, finding in zip(undecided, doubled, strict=True):
                found[index] = finding

    def _table(self, found: list[Screened], is_final: bool) -> pd.DataFrame:
        settings, rows = self.settings, []
        q_values = adjusted([each.p_value if is_final else math.nan for each in found])
        for name, each, q_value in zip(self._names, found, q_values, strict=True):
            points = [] if q_value > settings.level else list(each.points)
            positions = [*points, *map(int, each.move[:2])]
            labels = (
                analysed(self._dataset(name).series, settings).index[positions].tolist()
                if positions
                else []
            )
            dates, move = labels[: len(points)], [*labels[len(points) :], *each.move[2:5]]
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
                    "kinds": tuple(NAMES[k] for k in each.kinds[: len(dates)]),
                    **dict(zip(MOVE_COLUMNS, move or [None, None, *[math.nan] * 3], strict=True)),
                }
            )
        table = pd.DataFrame(rows, pd.Index(self._names, name="series"))
        table.attrs["level"] = settings.level
        errors = pd.Series([row["error"] for row in rows], table.index, object)
        return table.astype({"changes": "Int64"}).assign(error=errors)


def adjusted(p_values: Sequence[float]) -> Floats:
    """Benjamini and Hochberg's (1995) q-values. NaN stays NaN, and does not count."""
    from scipy.stats import false_discovery_control  # slow to import, and only screens need it

    p = np.array(p_values)
    p[np.isfinite(p)] = false_discovery_control(p[np.isfinite(p)])
    return p
