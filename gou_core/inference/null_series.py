"""Series like the data, but with no change: a recursive wild bootstrap (Gonçalves and Kilian 2004).

The noise test, the monitor and the search for common changes all draw theirs from `NullSeries`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from gou_core.arrays import Floats, Integers
from gou_core.data.spread import least_squares_ratio
from gou_core.model.design import Design
from gou_core.model.recursion import autoregress
from gou_core.model.regression import Segment

_FASTEST_STABLE = 1.99


def cautious_pull(pull: float, n: float, fitted_series: int = 1) -> float:
    """An estimate of αΔt from n steps, lowered so that it is positive only if that is clear.

    The estimate overstates reversion near a unit root, where false alarms are likeliest. It is
    lowered by about its 95% point for random walks (Dickey and Fuller 1979), which grows with the
    number of series whose combination was fitted.
    """
    return float(np.clip(pull - 7 * (1 + fitted_series) / n, 0, _FASTEST_STABLE))


@dataclass(frozen=True, eq=False)
class NullSeries:
    """Draws series that have the data's drift and residuals, with random signs on the residuals.

    x_0 = 0, and x_{i+1} = keep_i x_i + push_i + scale_i × (skew_i ± (residual_i − skew_i)). Calm
    and wild spells thus stay where they were, and any regressors stay as observed. Several series,
    a row each, take the same signs, which keeps their correlation.
    """

    keep: Floats
    push: Floats
    residuals: Floats
    scale: Floats
    skew: Floats  # the part of each residual that keeps its sign
    sign_lags: Integers  # how many steps back lies the one whose sign each step takes
    lags: tuple[float, ...] = ()
    leg_steps: Floats | None = None  # of a second leg whose ratio is fitted anew to each series
    shuffled: bool = False  # whether the order goes too, to test the path of the volatility

    @classmethod
    def of(
        cls, design: Design, segments: Sequence[Segment], shuffled: bool = False
    ) -> "NullSeries":
        """A bootstrap whose series change only where these segments meet.

        Each α is lowered by `cautious_pull`. With `shuffled`, the residuals are also permuted.
        """
        # The series leave out the jumps that last, which no regression sees.
        parts, left_out = [], np.append(0.0, (np.diff(design.x) - design.increments).cumsum())
        for segment in segments:
            length = design.n / len(segments) if segment.alpha_regimes > 1 else segment.length
            pull = cautious_pull(segment.alpha * design.dt, length, 1 + design.wandering)
            drift = segment.local_given_alpha(pull / design.dt)
            elapsed = np.full(segment.length, design.dt) * design.row_steps(*segment.ends)
            settled = next(at for at in count(segment.start) if at + 1 not in design.jumps)
            push = drift.mu @ design.terms[:, segment.start : segment.end]
            push += drift.alpha * (segment.origin - design.x[0] - left_out[settled])
            parts.append(
                [1 - drift.alpha * elapsed, push * elapsed, segment.residuals(design, drift)]
            )
        keep, push, residuals = np.concatenate(parts, axis=1)
        skew, sign_lags = shapes_kept(design)
        scale = np.ones(len(keep)) * design.row_scale()
        leg_steps = None if design.fitted_leg is None else np.diff(design.fitted_leg)
        return cls(keep, push, residuals, scale, skew, sign_lags, design.lags, leg_steps, shuffled)

    def noise(self, random: np.random.Generator, rows: Integers | slice = slice(None)) -> Floats:
        """Residuals with random signs, for the data's steps `rows` in that order."""
        drawn = self._signed(random.random(len(self.sign_lags[rows])), rows)
        return random.permutation(drawn) if self.shuffled else drawn

    def draw(self, random: np.random.Generator) -> Floats:
        return self.driven_by(self.noise(random))[0]

    def draws(self, seed: int, numbers: range) -> Floats:
        """A row for each number: what `draw` gives from that number's own stream."""
        streams = [np.random.default_rng([seed, number]) for number in numbers]
        if self.shuffled or self.leg_steps is not None:
            return np.array(list(map(self.draw, streams)))
        coins = np.empty((len(streams), len(self.keep)))
        for stream, row in zip(streams, coins, strict=True):
            stream.random(out=row)
        return self.driven_by(self._signed(coins))[0]

    def _signed(self, coins: Floats, rows: Integers | slice = slice(None)) -> Floats:
        """The residuals, turned over where a coin is above a half. `coins` is overwritten."""
        sign_lags, skew = self.sign_lags[rows], self.skew[..., rows]
        signs = np.copysign(1.0, np.subtract(0.5, coins, out=coins), out=coins)
        echoes = np.flatnonzero(sign_lags > 0)
        signs[..., echoes] = signs[..., echoes - sign_lags[echoes]]
        turned = signs * (self.residuals[..., rows] - skew)
        return np.add(turned, skew, out=turned)

    def driven_by(
        self,
        noise: Floats,
        rows: Integers | slice = slice(None),
        extra_push: Floats | float = 0.0,
        fitted_on: int | None = None,
    ) -> tuple[Floats, float]:
        """The series that this noise gives, and the error of a hedge ratio refitted to it.

        The ratio is refitted to the first `fitted_on` values. Its error is 0 unless the data's was
        fitted.
        """
        push = self.push[rows] + extra_push + noise * self.scale[rows]
        x = autoregress(0.0, self.keep[rows], push, self.lags)
        if self.leg_steps is None:
            return x, 0.0
        # The leg's steps take the same signs, which keeps their correlation with the spread's.
        steps, signs = self.leg_steps[rows], np.copysign(1.0, noise * self.residuals[rows])
        leg = np.append(0.0, np.cumsum(steps.mean() + signs * (steps - steps.mean())))
        error = least_squares_ratio(x[:fitted_on], leg[:fitted_on])
        return x - error * leg, error


def shapes_kept(design: Design) -> tuple[Floats, Integers]:
    """The `skew` and `sign_lags` of `NullSeries`, from robust weights; zeros without those."""
    if design.skew_drift is None or design.sign_sources is None:
        return np.zeros(design.n), np.zeros(design.n, dtype=np.int64)
    return design.skew_drift, np.arange(design.n) - design.sign_sources
