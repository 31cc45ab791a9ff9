"""Change points that several series share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtri

from gou_core import checks
from gou_core.arrays import Points
from gou_core.changes.analysis import Analysis
from gou_core.changes.automatic import automatic_settings, run_automatic
from gou_core.changes.base_analysis import BaseAnalysis
from gou_core.changes.event import VOLATILITY
from gou_core.changes.methods.paper import PaperSearch
from gou_core.changes.model import Model
from gou_core.changes.result import Result, result_of
from gou_core.comparing.coupled import Coupled, System
from gou_core.comparing.joint import Joint
from gou_core.data.collection import Collection
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.inference.criteria import CALIBRATED
from gou_core.inference.likelihood import BaseLikelihood
from gou_core.parallel import map_over_cores
from gou_core.search.searcher import Memo
from gou_core.settings.analysis import PAPER, Settings, noise_model, refuse_others, taken_by
from gou_core.settings.declaration import Taker

MOST_COUPLED = 7

_MOVED_AT = 0.01


@dataclass(frozen=True, eq=False)
class CommonRequest:
    collection: Collection
    given: Mapping[str, Any]  # keywords of `Settings`
    coupled: bool = False
    automatic: bool = False


@dataclass(frozen=True, eq=False)
class CommonAnalysis(BaseAnalysis):
    """Several series, prepared for one search. Its `model` is the first one's, for n and dates."""

    parts: list[Analysis]  # of each series, on the dates that all have
    coupled: bool
    settings: Settings
    model: Model
    memo: Memo
    pelt_first: bool = True
    under_no_change: "CommonAnalysis | None" = None

    @classmethod
    def prepare(cls, request: CommonRequest, memo: Memo | None = None) -> "CommonAnalysis":
        table, given = _complete_rows(request.collection), {"penalty": CALIBRATED, **request.given}
        refuse_others(Taker.COMMON, "The search for common changes", _other_than_default(given))
        coupled = checks.yes_or_no(request.coupled, "coupled") and len(table.columns) > 1
        if coupled:
            _check_coupling(len(table.columns), Settings.of(**given))
            given["lags"] = 0
        parts = []
        for name, series in table.items():
            dataset = Dataset(series, request.collection.source)
            settings = Settings.of(**given)
            try:
                settings = (
                    automatic_settings(dataset, given).changed(kinds=None, model=PAPER)
                    if request.automatic
                    else settings
                )
                parts.append(Analysis.prepare(dataset, settings, None))
            except InputError as error:
                raise InputError(f"{checks.shown(name)}: {error}", error.setting) from None
        settings, model = parts[0].settings, parts[0].model
        if coupled:
            shortest = model.shortest_regime + len(parts)
            length = settings.min_length or model.default_min_length()
            if given.get("min_length") and length < shortest:
                raise InputError(f"Coupled series need an h of {shortest} or more.", "min_length")
            settings = settings.changed(min_length=max(length, shortest))
        return cls(parts, coupled, settings, model, {} if memo is None else memo)

    @cached_property
    def likelihood(self) -> BaseLikelihood:
        parts = [part.likelihood for part in self.parts]
        if self.coupled:
            return Coupled(System.of([part.design for part in parts]))
        return Joint(parts) if len(parts) > 1 else parts[0]

    @property
    def follows_partition(self) -> bool:
        return any(part.follows_partition for part in self.parts)

    @property
    def tested(self) -> "CommonAnalysis":
        return self.under_no_change or self

    def refitted(self, points: Points) -> "CommonAnalysis":
        parts = [part.refitted(points) for part in self.parts]
        return replace(self, parts=parts, memo={}, under_no_change=self.tested)


@dataclass(frozen=True, eq=False, repr=False)
class CommonResult:
    request: CommonRequest
    search: CommonAnalysis
    change_points: Points  # positions among the dates that all series have
    noisy: Mapping[int, list[str]]  # by change point, the series whose volatility changes there

    @classmethod
    def of(cls, request: CommonRequest, prepared: CommonAnalysis) -> "CommonResult":
        """The automatic model's weights hide a change of volatility, so it is sought apart."""
        search, points = prepared.settled()
        settings, h = search.settings, search.searcher.min_length
        is_open = settings.n_changes is None and settings.change_points is None
        if not (request.automatic and is_open and settings.penalty == CALIBRATED):
            return cls(request, search, points, {})
        noisy = {}
        for at, names in _shared_by_half(prepared.parts, h).items():
            at = next((point for point in points if abs(point - at) < h), at)
            noisy[at], points = names, tuple(sorted({*points, at}))
        return cls(request, search, points, noisy)

    @property
    def change_dates(self) -> tuple[Any, ...]:
        """The change points' labels."""
        return self.search.model.sample.labels_at(self.change_points)

    @property
    def n_changes(self) -> int:
        """m, the number of common change points."""
        return len(self.change_points)

    @cached_property
    def results(self) -> dict[str, Result]:
        """By name, each series' own result at the common change points."""
        given = {
            "change_points": self.change_points,
            "n_changes": None,
            "penalty": self.search.penalty,
        }
        return {
            part.dataset.name: result_of(PaperSearch.of(part.changed(**given), self.change_points))
            for part in self.search.parts
        }

    @property
    def moved(self) -> pd.DataFrame:
        """A row for each change and series: change_point, date, series, gain, and whether it moved.

        The gain in 2 logℓ is that series' own. It moved if that passes χ²'s 1% point, or its
        volatility changes there.
        """
        rows, bounds = [], (0, *self.change_points, self.search.model.n)
        for k, date in enumerate(self.change_dates):
            before, point, after = bounds[k : k + 3]
            for part in self.search.parts:
                own = part.likelihood
                gain = own.table.cost(before, after) - own.table.cost(before, point)
                gain = (gain - own.table.cost(point, after)) * own.deviance_per_cost
                moved = gain > own.design.error_factor * chdtri(own.parameters, _MOVED_AT)
                moved |= part.dataset.name in self.noisy.get(point, ())
                rows.append([point, date, part.dataset.name, gain, moved])
        return pd.DataFrame(rows, columns=["change_point", "date", "series", "gain", "moved"])

    @property
    def speeds(self) -> list[pd.DataFrame]:
        """For each regime the matrix α: entry (i, j) is the pull of series j on series i."""
        names, model = list(self.results), self.search.model
        if isinstance(coupled := self.search.likelihood, Coupled):
            bounds = pairwise((0, *self.change_points, model.n))
            matrices = [coupled.system.pulls(*ends) / model.sample.dt for ends in bounds]
        else:
            regimes = zip(*(result.segments for result in self.results.values()), strict=True)
            matrices = [np.diag([segment.alpha for segment in regime]) for regime in regimes]
        return [pd.DataFrame(matrix, names, names) for matrix in matrices]


def run(request: CommonRequest) -> CommonResult:
    return CommonResult.of(request, CommonAnalysis.prepare(request))


def _shared_by_half(parts: list[Analysis], h: int) -> dict[int, list[str]]:
    """Changes of volatility that hold up within h of one another in half the series, and in two."""

    def own(part: Analysis) -> list[tuple[int, str]]:
        given = {
            name: getattr(part.settings, name) for name in taken_by(Taker.COMMON | Taker.SCREEN)
        }
        found = run_automatic(part.dataset, given | {"kinds": (VOLATILITY,), "known_dates": None})
        return [(at, part.dataset.name) for at in found.change_points]

    left, shared = sorted(chain(*map_over_cores(own, parts))), {}
    while left:
        group = max(([e for e in left if at <= e[0] < at + h] for at, _ in left), key=len)
        if len(group) < max(2, len(parts) / 2):
            break
        point = group[len(group) // 2][0]
        shared[point] = [name for _, name in group]
        left = [each for each in left if abs(each[0] - point) >= h]
    return shared


def well_covered(collection: Collection) -> Collection:
    """Those with nine tenths as many values as the median one, that vary on their shared dates."""
    counts = pd.Series({name: len(s) for name, s in collection.series.items() if s.min() < s.max()})
    covered = collection.only(
        counts.index[counts >= 0.9 * counts.quantile(0.5, interpolation="lower")]
    )
    shared = covered.complete_rows()
    return covered.only(shared.columns[shared.nunique() != 1])


def _other_than_default(given: Mapping[str, Any]) -> list[str]:
    settings, defaults = Settings.of(**given), Settings()
    return [name for name in given if getattr(settings, name) != getattr(defaults, name)]


def _complete_rows(collection: Collection) -> pd.DataFrame:
    if collection.refused:
        refused, reason = next(iter(collection.refused.items()))
        raise InputError(f"{checks.shown(refused)}: {reason}", "data")
    table = collection.complete_rows()
    if len(table) < 2:
        raise InputError(
            "The series have no dates in common. Leave out those that do not overlap with the "
            "rest, and give all the same frequency.",
            "data",
        )
    seen: dict[bytes, object] = {}
    for name, series in table.items():
        if (twin := seen.setdefault(series.to_numpy().tobytes(), name)) != name:
            raise InputError(
                f"{checks.shown(twin)} and {checks.shown(name)} are the same series. Leave one "
                "out.",
                "data",
            )
    return table


def _check_coupling(count: int, settings: Settings) -> None:
    if count > MOST_COUPLED:
        raise InputError(
            f"At most {MOST_COUPLED} series can be coupled, and these are {count}. Choose fewer, "
            "or leave them uncoupled.",
            "coupled",
        )
    has_own_sigma = noise_model(settings).by_regime or isinstance(settings.sigma, float)
    if settings.lags or settings.known_dates or has_own_sigma:
        raise InputError(
            "Coupled series take no lags, no known dates, no given σ and no σ for each regime. "
            "Leave those out.",
            "coupled",
        )
