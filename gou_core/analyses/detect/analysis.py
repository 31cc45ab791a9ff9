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
from gou_core.settings.kinds import AUTO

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
    cache: Cache | None
    key: object  # of the model in the cache
    pelt_first: bool = False  # see `Searcher`
    # The same analysis with its shared parts fitted under no change, as a test of that needs.
    under_no_change: "Analysis | None" = None
    chosen: frozenset[str] = frozenset()  # the settings that the user left to the data

    @classmethod
    def prepare(cls, dataset: Dataset, settings: Settings, cache: Cache | None) -> "Analysis":
        key = cache and cache_key(dataset, settings)
        model, memo = _through(cache, key, partial(Model.prepare, dataset, settings))
        # With a cache the first answer need not wait for the curve: a later request will find it.
        analysis = cls(dataset, settings, model, memo, cache, key, pelt_first=cache is not None)
        chosen = frozenset(name for name, value in vars(settings).items() if value == AUTO)
        if not chosen:
            return analysis
        used = settings.changed(lags=len(model.likelihood.design.lags), seasons=model.seasons)
        return replace(analysis, settings=used, chosen=chosen)

    def refitted(self, points: Points) -> "Analysis":
        """With the weights, seasons and lags fitted under these changes."""
        tested = self.under_no_change or self
        key = [tested.key, points]
        model, memo = _through(
            self.cache, key, partial(tested.model.refitted, self.settings, points)
        )
        return replace(self, model=model, memo=memo, key=key, under_no_change=tested)

    @property
    def tested(self) -> "Analysis":
        """The analysis whose series with no change set the penalty and the p-values."""
        if self.under_no_change is None:
            return self
        return replace(self.under_no_change, settings=self.settings)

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
            return calibration.calibrated_penalty(
                self.tested.null_statistics(), self.settings.level
            )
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


def _through(cache: Cache | None, key: object, prepare: Callable[[], Model]) -> tuple[Model, Memo]:
    return (cache.model(key, prepare), cache.memo(key)) if cache else (prepare(), {})
