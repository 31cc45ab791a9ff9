"""Which search the settings call for, at what penalty, and the test behind a calibrated one."""

import math
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Self

from gou_core import progress
from gou_core.arrays import Points
from gou_core.changes.model import Model
from gou_core.inference import calibration
from gou_core.inference.criteria import CALIBRATED, Charges
from gou_core.inference.likelihood import BaseLikelihood
from gou_core.parallel import core_count, map_over_cores
from gou_core.search.searcher import Memo, Searcher
from gou_core.settings.analysis import Settings, noise_model

# Replicates are remembered in blocks, which is also how they are shared out among machines.
_BLOCK = 50
_MOST_REFITS = 5


class BaseAnalysis:
    """The searches and tests of one series or of several. Subclasses are dataclasses."""

    settings: Settings
    model: Model  # whose length and labels set the limits
    memo: Memo
    pelt_first: bool  # see `Searcher`

    @property
    def likelihood(self) -> BaseLikelihood:
        raise NotImplementedError

    @property
    def tested(self) -> Self:
        """This analysis with its weights, seasons and lags fitted under no change, for a test."""
        raise NotImplementedError

    def refitted(self, points: Points) -> Self:
        """This analysis with its weights, seasons and lags fitted under these changes."""
        raise NotImplementedError

    @property
    def follows_partition(self) -> bool:
        return self.model.follows_partition

    def settled(self) -> tuple[Self, Points]:
        """Search, refit what the regimes share, and repeat until the change points recur.

        Returns the analysis as last refitted, and its change points.
        """
        search, points = self, self.solve()
        tried: set[Points] = {self.model.known}
        while self.follows_partition and points not in tried and len(tried) <= _MOST_REFITS:
            tried.add(points)
            refitted = search.refitted(points)
            if (found := refitted.solve()) != self.model.known:
                search, points = refitted, found
        return search, points

    @cached_property
    def searcher(self) -> Searcher:
        length = self.model.min_length(self.settings)
        return Searcher(self.likelihood.problem(length), self.memo, self.pelt_first)

    @cached_property
    def charges(self) -> Charges:
        rule, level = self.settings.penalty, self.settings.level
        if rule == CALIBRATED:
            return Charges(calibration.calibrated_penalty(self.tested.null_statistics(), level))
        return Charges.of(rule, self.model.n) if isinstance(rule, str) else Charges(rule)

    @property
    def penalty(self) -> float:
        """φ as a number."""
        return self.charges.as_penalty(self.likelihood.parameters)

    def solve(self) -> Points:
        """The change points that the settings ask for, by one search."""
        settings, searcher = self.settings, self.searcher
        calibrating = 0.9 if settings.penalty == CALIBRATED else 0.0
        with progress.stage(0.0, calibrating):
            cost = self.likelihood.cost_of_change(self.penalty)
        with progress.stage(calibrating, 1.0):
            if settings.change_points is not None:
                return self.model.given_partition(settings.change_points)
            if settings.n_changes is not None:
                return searcher.with_changes(settings.n_changes)
            if settings.cap is None:
                return searcher.penalised(cost)
            return searcher.best_up_to(settings.cap, cost)

    def significance(self) -> calibration.Significance:
        null = self.null_statistics()
        likelihood, critical = self.likelihood, self.searcher.critical_penalty()
        test = calibration.significance(
            likelihood.penalty_for(critical), null, self.penalty, self.settings.level
        )
        if not noise_model(self.settings).by_regime:
            return test
        strongest = self.searcher.penalised(0.999 * critical)
        return replace(test, of_volatility=likelihood.mostly_volatility(strongest))

    @property
    def null_blocks(self) -> int:
        return math.ceil(self.settings.replicates / _BLOCK)

    def null_block(self, block: int) -> list[float]:
        """The statistics of one block of the noise test's replicates. The memo keeps them."""
        length, seed = self.searcher.min_length, self.settings.seed
        self.model.min_length(Settings(min_length=length))  # a test needs room for a change
        key, numbers = self._null_key(block)
        simulate = partial(calibration.simulate_null, self.likelihood, length, seed, numbers)
        return list(self.searcher.remember(key, simulate))

    def knows_null(self) -> bool:
        return all(self.searcher.knows(self._null_key(b)[0]) for b in range(self.null_blocks))

    def null_statistics(self) -> list[float]:
        if self.null_blocks >= core_count():  # a block a core, so that none waits for another
            return list(chain(*map_over_cores(self.null_block, range(self.null_blocks))))
        statistics = []
        for block in range(self.null_blocks):
            with progress.stage(block / self.null_blocks, (block + 1) / self.null_blocks):
                statistics += self.null_block(block)
        return statistics

    def _null_key(self, block: int) -> tuple[str, range]:
        numbers = range(self.settings.replicates)[block * _BLOCK : (block + 1) * _BLOCK]
        return f"null seed={self.settings.seed} {numbers}", numbers
