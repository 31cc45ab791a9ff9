"""Several series whose changes fall together: their segment costs add up."""

from collections.abc import Callable, Sequence

import numpy as np

from gou_core.inference.likelihood import BaseLikelihood, Likelihood, Seed
from gou_core.search.table import CostTable


class Joint(BaseLikelihood):
    """The sum of several series' likelihoods. Each has its own drift and noise in each regime."""

    def __init__(self, parts: Sequence[Likelihood]) -> None:
        self.parts, self.known = parts, parts[0].known
        weights = np.array([part.deviance_per_cost for part in parts])
        self.deviance_per_cost = float(weights.mean())
        self.parameters = sum(part.parameters for part in parts)
        self.table = CostTable.summed([part.table for part in parts], weights / weights.mean())

    def without_change(self) -> "Callable[[Seed], Joint | None]":
        makers = [part.without_change() for part in self.parts]

        def simulated(seed: Seed) -> Joint | None:
            # One seed gives every series the same signs, which keeps their correlation.
            parts = [part for make in makers if (part := make(seed))]
            return Joint(parts) if len(parts) == len(makers) else None

        return simulated
