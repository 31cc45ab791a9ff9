"""A design together with its model of the noise: what turns sums of squares into logℓ."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from gou_core.arrays import Points
from gou_core.errors import InputError
from gou_core.inference.criteria import Charges
from gou_core.inference.null_series import NullSeries
from gou_core.model.columns import ALPHA, Role
from gou_core.model.design import Design
from gou_core.model.noise import Noise, Variances
from gou_core.model.pooled import Pooled
from gou_core.model.regression import Segment, regress
from gou_core.search.problem import Problem
from gou_core.search.sharing import SharedProblem
from gou_core.search.table import CostTable

REALISED, RESIDUAL = "realised", "residual"

_NO_NOISE = 1e-20
_MOST_REMEMBERED = 2000


Seed = list[int]


class BaseLikelihood:
    """What a search and its noise test need of a likelihood, of one series or of several."""

    table: CostTable
    parameters: int  # how many each regime pays for
    deviance_per_cost: float
    known: Points = ()  # changes for certain, which "no change" leaves in place

    def problem(self, min_length: int, exact: bool = True) -> Problem:
        """The search problem at this h.

        Without `exact`, a search with shared coefficients may stop at a likely optimum.
        """
        return Problem(self.table, min_length, self.known)

    def without_change(self) -> "Callable[[Seed], BaseLikelihood | None]":
        """A function from a seed to the likelihood of a series simulated with no change.

        The function returns None if the simulated series is constant.
        """
        raise NotImplementedError

    def cost_of_change(self, penalty: float) -> float:
        """The penalty φ as a cost per change, in the units of the cost table.

        It is capped, to keep sums finite, at more than any change can gain.
        """
        cap = 1e3 * self.table.n * self.table.sums.blocks
        return min(penalty * self.parameters / self.deviance_per_cost, cap)

    def penalty_for(self, cost_of_change: float) -> float:
        """The penalty φ that equals this cost per change."""
        return cost_of_change * self.deviance_per_cost / self.parameters

    def mostly_volatility(self, points: Points) -> bool:
        """Whether most of what these changes gain comes from the regimes' own σ."""
        return False


class Likelihood(BaseLikelihood):
    """The likelihood of one series, against a driftless walk (Chen, Mamon and Davison 2016).

    `design` is already weighted. `sigma_rule` is "realised", "residual", or σ. In
    `table` every coefficient changes with the regime, whatever its role in the design.
    """

    def __init__(
        self,
        design: Design,
        noise: Noise,
        sigma_rule: float | str = REALISED,
        known: Points = (),
        resolved_length: int | None = None,
    ) -> None:
        self.design, self.noise, self.sigma_rule, self.known = design, noise, sigma_rule, known
        self._segments: dict[tuple[int, int], Segment] = {}

        rows, columns = design.rows(), design.columns
        realised = float((rows.increments**2).mean())
        self.table = CostTable.build(
            rows.stacked, columns.basis_size, noise.variance_floor, resolved_length
        )
        if isinstance(sigma_rule, float):
            self.sigma, assumed = sigma_rule, sigma_rule**2 * design.dt
        else:
            is_exact = self.table.unit <= _NO_NOISE * realised  # with no noise to measure
            assumed = self.table.unit if sigma_rule == RESIDUAL and not is_exact else realised
            assumed *= design.n / (design.n - design.left_out())
            self.sigma = math.sqrt(assumed / design.dt)
        # A series may stand still but for its jumps. Its σ is then 0, and any unit will do.
        self.variances = Variances(realised or 1.0, self.table.unit or 1.0, assumed or 1.0)
        self.parameters = len(columns.names) - columns.shared_count + noise.by_regime
        self.deviance_per_cost = noise.deviance_per_cost(self.variances)

    @property
    def has_given_sigma(self) -> bool:
        return isinstance(self.sigma_rule, float)

    def check_noise(self) -> None:
        """Refuse to follow the noise of a series that has none."""
        noise, variances = self.noise, self.variances
        is_followed = noise.by_regime or (noise.weights.rounds and self.sigma_rule == RESIDUAL)
        if is_followed and variances.residual <= _NO_NOISE * variances.realised:
            raise InputError(
                "The series follows the model exactly, so its residuals hold no volatility. Use "
                "constant volatility.",
                "volatility" if noise.by_regime else "sigma",
            )

    def with_known(self, known: Points) -> "Likelihood":
        return Likelihood(
            self.design, self.noise, self.sigma_rule, known, self.table.resolved_length
        )

    def sharing_speed(self) -> "Likelihood":
        """A copy in which all regimes share α, so that only the level changes."""
        columns = self.design.columns
        design = replace(
            self.design, columns=replace(columns, roles={**columns.roles, ALPHA: Role.SHARED})
        )
        return Likelihood(
            design, self.noise, self.sigma_rule, self.known, self.table.resolved_length
        )

    def problem(self, min_length: int, exact: bool = True) -> Problem:
        if self._pooled is None:
            return super().problem(min_length)
        return SharedProblem(self.table, min_length, self.known, pooled=self._pooled, exact=exact)

    def table_for(self, points: Points) -> CostTable:
        """The costs of segments, with any shared coefficients held at their fit under `points`."""
        return self.problem(1).table_for(points)

    def without_change(self) -> "Callable[[Seed], Likelihood | None]":
        null = NullSeries.of(self.design, self.segments(self.known), self.noise.by_regime)

        def simulated(seed: Seed) -> Likelihood | None:
            design = replace(self.design, x=null.draw(np.random.default_rng(seed)))
            if np.ptp(design.x) == 0:
                return None
            return Likelihood(
                design, self.noise, self.sigma_rule, self.known, self.table.resolved_length
            )

        return simulated

    def segment(self, start: int, end: int) -> Segment:
        """The fit of the steps [start, end) alone, with no coefficient shared."""
        if (found := self._segments.get((start, end))) is None:
            if len(self._segments) >= _MOST_REMEMBERED:
                self._segments.clear()
            found = self._segments[start, end] = regress(self.design, start, end)
        return found

    def segments(self, points: Points) -> list[Segment]:
        """The fit of each regime between these change points."""
        if self._pooled:
            return self._pooled.segments(points, self.noise.by_regime)
        return [self.segment(a, b) for a, b in pairwise((0, *points, self.design.n))]

    def sigma_of(self, segment: Segment) -> float:
        """The σ that the likelihood assumes in this segment."""
        share = self.noise.step_variance(segment, self.variances) / self.variances.assumed
        return self.sigma * math.sqrt(share)

    def segment_log_likelihood(self, segment: Segment) -> float:
        return self.noise.log_likelihood(segment, self.variances)

    def log_likelihood(self, segments: list[Segment]) -> float:
        return math.fsum(map(self.segment_log_likelihood, segments))

    def mostly_volatility(self, points: Points) -> bool:
        if not self.noise.by_regime or points == self.known:
            return False
        segments, whole = self.segments(points), self.segments(self.known)
        sse = max(sum(segment.sse for segment in segments), 1e-300)
        by_drift = self.design.n * math.log(sum(each.sse for each in whole) / sse) / 2
        return by_drift < (self.log_likelihood(segments) - self.log_likelihood(whole)) / 2

    def ic(self, segments: list[Segment], charges: Charges) -> float:
        count = len(segments) * self.parameters + self.design.columns.shared_count
        penalty = count * charges.parameter + (len(segments) - 1) * charges.date
        return -2 * self.log_likelihood(segments) + penalty

    @cached_property
    def _pooled(self) -> Pooled | None:
        return Pooled(self.design) if self.design.columns.shared_count else None
