"""Would we have known? The fit made again at past dates, each of which knows only its past."""

from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd

from gou_core import progress
from gou_core.arrays import Points
from gou_core.changes.automatic import given_behind, run_automatic
from gou_core.changes.event import Event, paired
from gou_core.changes.result import Result
from gou_core.changes.running import run_given
from gou_core.changes.sampling import analysed_rows
from gou_core.changes.sensitivity import partition_table, settings_map
from gou_core.errors import InputError
from gou_core.parallel import map_over_cores

END_DATES = 24
_FIRST_AT = 0.1  # of the series


class Replay:
    def __init__(self, result: Result) -> None:
        self._result = result
        dataset, settings = result.dataset, result.settings
        self._dataset = dataset.taken(analysed_rows(dataset.series.index, settings))
        self._given = given_behind(dataset, settings, result.analysis.chosen)
        self._given |= {"start": None, "end": None}
        # Dates that were given would be "found" at any end, so the search is replayed instead.
        now = result if self._given.pop("change_points", None) is None else result.optimum
        self._found: dict[int, Points | None] = {result.model.n: now.change_points}
        ends = np.linspace(_FIRST_AT * result.model.n, result.model.n, END_DATES).astype(int)
        self.ends: list[int] = np.unique(ends).tolist()

    def found_at(self, end: int) -> Points | None:
        """None if the values up to `end` are too few for the settings."""
        if end not in self._found:
            self._found[end] = self._search(end)
        return self._found[end]

    def _search(self, end: int) -> Points | None:
        result, given = self._result, dict(self._given)
        if result.settings.known_dates is not None:
            room = end - result.model.shortest_regime
            given["known_dates"] = tuple(at for at in result.model.known if at <= room)
        run = run_automatic if result.settings.is_automatic else run_given
        with suppress(InputError):
            return run(self._dataset.taken(slice(end + 1)), given).change_points
        return None

    @cached_property
    def by_settings(self) -> dict[tuple[int, str | float], Points]:
        return settings_map(self._result)

    def partitions(self) -> dict[int, Points]:
        found = zip(self.ends, map_over_cores(self.found_at, self.ends), strict=True)
        return {end: points for end, points in found if points is not None}

    def table(self) -> pd.DataFrame:
        table = partition_table(self._result, self.partitions(), "end")
        return table.set_axis(self._result.model.sample.labels[table.index].rename("end"))

    def among(self, points: Points | None) -> set[int]:
        """The fit's change points that these stand for."""
        own, reach = self._result.change_points, self._result.min_length // 2
        return set(paired(list(map(Event, points or ())), dict.fromkeys(own, reach)))

    def first_seen(self, point: int, seen: list[int]) -> int:
        """By bisection, between the first of the end dates that have it and the one before."""
        late = seen[0]
        early = max([point, *(end for end in self.ends if end < late)])
        while late - early > 1:
            middle = (early + late) // 2
            early, late = (
                (early, middle) if point in self.among(self.found_at(middle)) else (middle, late)
            )
        return late

    def stability(self) -> pd.DataFrame:
        points, labels = self._result.change_points, self._result.model.sample.labels
        with progress.stage(0.0, 0.5):
            by_end = {end: self.among(each) for end, each in self.partitions().items()}
        sought = [at for at in points if at not in self._result.model.known]
        ends = {at: [end for end, each in by_end.items() if at in each] for at in sought}
        seen = {at: each for at, each in ends.items() if each}
        with progress.stage(0.5, 0.8):
            firsts = map_over_cores(lambda at: self.first_seen(at, seen[at]), list(seen))
        with progress.stage(0.8, 1.0):
            by_settings = [self.among(each) for each in self.by_settings.values()]
        kept = {at: len(each) / sum(end >= each[0] for end in by_end) for at, each in seen.items()}
        shares = {at: np.mean([at in each for each in by_settings]) for at in sought}
        columns = {
            "change_point": np.array(points, int),
            "date": labels[list(points)],
            "first_seen": pd.Series(labels[firsts], list(seen)),
            "kept": pd.Series(kept, dtype=float),
            "settings": pd.Series(shares, dtype=float),
        }
        return pd.DataFrame(columns, list(points)).reset_index(drop=True)
