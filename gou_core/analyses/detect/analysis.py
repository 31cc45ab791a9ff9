"""A model with all of its settings: which search they call for, and at what penalty."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Protocol

from gou_core import progress
from gou_core.analyses.detect.model import Model
from gou_core.arrays import Points
from gou_core.data.dataset import Dataset
from gou_core.inference import calibration
from gou_core.inference.criteria import CALIBRATED, CRITERIA
from gou_core.search.searcher import Memo, Searcher
from gou_core.settings.analysis import Settings, model_key

# Replicates are remembered in blocks, which is also how they are shared out among machines.
_BLOCK = 50


class Cache(Protocol):
    """Where a server keeps work between requests. A key is plain JSON."""

    def model(self, key: object, prepare: Callable[[], Model]) -> Model: ...

    def memo(self, key: object) -> Memo: ...


def cache_key(dataset: Dataset, settings: Settings) -> object:
    """It names a model. The memo under it adds the arguments of each search."""
    zone = getattr(dataset.series.index, "tz", None)  # the hash omits it, but a range depends on it
    return [dataset.hash, str(zone), model_key(settings)]


@dataclass(frozen=True, eq=False)
class Analysis:
    """Prepared, and not yet searched. Every analysis of one model may share its `memo`."""

    dataset: Dataset
    settings: Settings
    model: Model
    memo: Memo
    pelt_first: bool = False  # see `Searcher`

    @classmethod
    def prepare(cls, dataset: Dataset, settings: Settings, cache: Cache | None) -> "Analysis":
        if cache is None:
            return cls(dataset, settings, Model.prepare(dataset, settings), {})
        key = cache_key(dataset, settings)
        model = cache.model(key, partial(Model.prepare, dataset, settings))
        # The first answer need not wait for the whole curve: a later request will find the memo.
        return cls(dataset, settings, model, cache.memo(key), pelt_first=True)

    def changed(self, **search_only: Any) -> "Analysis":
        """The same model with other search settings."""
        return replace(self, settings=self.settings.changed(**search_only))

    @cached_property
    def searcher(self) -> Searcher:
        length = self.model.min_length(self.settings)
        return Searcher(self.model.likelihood.table, length, self.memo, self.pelt_first)

    @cached_property
    def penalty(self) -> float:
        """φ as a number."""
        rule = self.settings.penalty
        if rule == CALIBRATED:
            return calibration.calibrated_penalty(self.null_statistics(), self.settings.level)
        return CRITERIA[rule](self.model.n) if isinstance(rule, str) else rule

    def solve(self) -> Points:
        settings, searcher = self.settings, self.searcher
        calibrating = 0.9 if settings.penalty == CALIBRATED else 0.0
        with progress.stage(0.0, calibrating):
            cost = self.model.likelihood.cost_of_change(self.penalty)
        with progress.stage(calibrating, 1.0):
            if settings.change_points is not None:
                return self.model.positions(settings.change_points)
            if settings.n_changes is not None:
                return searcher.with_changes(settings.n_changes)
            if settings.method == "pelt":
                return searcher.penalised(cost)
            return searcher.best_up_to(settings.max_changes, cost)

    def significance(self) -> calibration.Significance:
        null = self.null_statistics()
        likelihood, critical = self.model.likelihood, self.searcher.critical_penalty()
        test = calibration.significance(
            likelihood.penalty_for(critical), null, self.penalty, self.settings.level
        )
        if not likelihood.noise.parameters:
            return test
        strongest = self.searcher.penalised(0.999 * critical)
        return replace(test, of_volatility=likelihood.mostly_volatility(strongest))

    @property
    def null_blocks(self) -> int:
        return -(-self.settings.replicates // _BLOCK)

    def null_block(self, block: int) -> list[float]:
        length, seed = self.searcher.min_length, self.settings.seed
        self.model.min_length(Settings(min_length=length))  # a test needs room for a change
        key, numbers = self._null_key(block)
        simulate = partial(calibration.simulate_null, self.model.likelihood, length, seed, numbers)
        return list(self.searcher.remember(key, simulate))

    def knows_null(self) -> bool:
        return all(self.searcher.knows(self._null_key(b)[0]) for b in range(self.null_blocks))

    def null_statistics(self) -> list[float]:
        statistics = []
        for block in range(self.null_blocks):
            with progress.stage(block / self.null_blocks, (block + 1) / self.null_blocks):
                statistics += self.null_block(block)
        return statistics

    def _null_key(self, block: int) -> tuple[str, range]:
        numbers = range(self.settings.replicates)[block * _BLOCK : (block + 1) * _BLOCK]
        return f"null seed={self.settings.seed} {numbers}", numbers
