"""A problem with all of its settings: which search they call for, and at what penalty."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from gou_core import progress
from gou_core.arrays import Points
from gou_core.inference import calibration
from gou_core.inference.criteria import CALIBRATED, CRITERIA
from gou_core.results.problem import Problem
from gou_core.search.searcher import Memo, Searcher
from gou_core.settings import Settings

# Replicates are remembered in blocks, which is also how they are shared out among machines.
_BLOCK = 50


@dataclass(frozen=True, eq=False)
class Analysis:
    """`memo` belongs to the problem: every analysis of it may share one."""

    problem: Problem
    settings: Settings
    memo: Memo
    pelt_first: bool = False  # see `Searcher`

    def changed(self, **settings: Any) -> "Analysis":
        """The same problem with other search settings."""
        return replace(self, settings=replace(self.settings, **settings))

    @cached_property
    def searcher(self) -> Searcher:
        length = self.problem.min_length(self.settings)
        return Searcher(self.problem.likelihood.table, length, self.memo, self.pelt_first)

    @cached_property
    def penalty(self) -> float:
        """φ as a number."""
        rule = self.settings.penalty
        if rule == CALIBRATED:
            return calibration.calibrated_penalty(self.null_statistics(), self.settings.level)
        return CRITERIA[rule](self.problem.n) if isinstance(rule, str) else rule

    def solve(self) -> Points:
        settings, searcher = self.settings, self.searcher
        calibrating = 0.9 if settings.penalty == CALIBRATED else 0.0
        with progress.stage(0.0, calibrating):
            cost = self.problem.likelihood.cost_of_change(self.penalty)
        with progress.stage(calibrating, 1.0):
            if settings.change_points is not None:
                return self.problem.positions(settings.change_points)
            if settings.n_changes is not None:
                return searcher.with_changes(settings.n_changes)
            if settings.method == "pelt":
                return searcher.penalised(cost)
            return searcher.best_up_to(settings.max_changes, cost)

    def significance(self) -> calibration.Significance:
        null = self.null_statistics()
        observed = self.problem.likelihood.penalty_for(self.searcher.critical_penalty())
        return calibration.significance(observed, null, self.penalty, self.settings.level)

    @property
    def null_blocks(self) -> int:
        return -(-self.settings.replicates // _BLOCK)

    def null_block(self, block: int) -> list[float]:
        length, seed = self.searcher.min_length, self.settings.seed
        self.problem.min_length(Settings(min_length=length))  # a test needs room for a change
        question, numbers = self._null_question(block)
        simulate = partial(
            calibration.simulate_null, self.problem.likelihood, length, seed, numbers
        )
        return list(self.searcher.remember(question, simulate))

    def knows_null(self) -> bool:
        return all(self.searcher.knows(self._null_question(b)[0]) for b in range(self.null_blocks))

    def null_statistics(self) -> list[float]:
        statistics = []
        for block in range(self.null_blocks):
            with progress.stage(block / self.null_blocks, (block + 1) / self.null_blocks):
                statistics += self.null_block(block)
        return statistics

    def _null_question(self, block: int) -> tuple[str, range]:
        numbers = range(self.settings.replicates)[block * _BLOCK : (block + 1) * _BLOCK]
        return f"null seed={self.settings.seed} {numbers}", numbers
