"""The noise test: a search's statistic on the data, among those of series with no change.

It is a Monte Carlo test (Dwass 1957) on the bootstrap series of `null_series.py`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.special import ndtri

from gou_core import progress
from gou_core.arrays import Floats
from gou_core.errors import InputError
from gou_core.inference.likelihood import BaseLikelihood
from gou_core.parallel import map_over_cores

_PILOTS = 2


@dataclass(frozen=True)
class Significance:
    """The test of "no change at all" against series simulated without one."""

    p_value: float
    false_alarm_rate: float  # how often `penalty` finds a change in the simulated series
    calibrated_penalty: float  # the φ that does so at the rate `level`
    statistic: float  # the smallest φ at which the search finds nothing in the data
    penalty: float
    level: float
    replicates: int
    null_statistics: tuple[float, ...] = field(repr=False)
    of_volatility: bool = False  # whether what differs is mostly σ, and not the drift

    @property
    def significant(self) -> bool:
        """Whether the p-value is at or below the level."""
        return self.p_value <= self.level

    @property
    def p_text(self) -> str:
        """The p-value, in no more digits than the replicates can support."""
        return p_text(self.p_value, self.replicates)

    def summary(self) -> str:
        """The test in words."""
        alarms = round(self.false_alarm_rate * self.replicates)
        finding = self._finding
        if self.significant and self.calibrated_penalty < self.statistic <= self.penalty:
            finding += (
                " The penalty in use is stricter than this noise calls for, so it shows no change; "
                "the calibrated one does."
            )
        return (
            f"{finding} This penalty finds a change in {alarms} of {self.replicates} simulated "
            f"series that have none ({self.false_alarm_rate:.0%})."
        )

    @property
    def _finding(self) -> str:
        if not self.significant:
            return f"Noise alone could look like this ({self.p_text})."
        if self.of_volatility:
            return (
                f"The volatility is not steady ({self.p_text}), as when calm and wild spells "
                "alternate. That says nothing of the drift, which local volatility tests."
            )
        return f"Noise alone is unlikely to explain this: something changed ({self.p_text})."


class KindSignificance(Significance):
    """The automatic model's test: that of its strongest finding, whose p-value covers every kind.

    `statistic` is a z-score, and both penalties are the one that it must pass. Only the drift's
    test is simulated, so for a jump or a change of volatility `null_statistics` is empty.
    """

    @classmethod
    def of(
        cls, p_value: float, scores: Sequence[float], share: float, level: float, replicates: int
    ) -> "KindSignificance":
        """`scores` are the series' own and then each replicate's, if the test was simulated."""
        statistic, bar = (-float(ndtri(np.clip(p, 1e-300, 0.5))) for p in (p_value, level))
        null = list(scores[1:])
        if null:
            statistic, bar = scores[0], calibrated_penalty(null, level * share)
        return cls(p_value, level, bar, statistic, bar, level, len(null) or replicates, tuple(null))

    def summary(self) -> str:
        """The test in words."""
        source = "The strongest finding is of a kind whose p-value comes from a formula."
        if self.null_statistics:
            reached = sum(each >= self.statistic for each in self.null_statistics)
            source = (
                f"{reached} of {self.replicates} simulated series with no such change of drift "
                "look as strong, and p allows for the other kinds of change."
            )
        return f"{self._finding} {source}"


def check_replicates(test_level: float, replicates: int) -> None:
    if rejections(test_level, replicates) < 1:
        raise InputError(
            f"{replicates} replicates cannot test at the level {test_level:g}. Use at least "
            f"{math.ceil(1 / test_level - 1)}, or a higher level.",
            "replicates",
        )


def calibrated_penalty(null_statistics: list[float], test_level: float) -> float:
    """The φ above which an observed statistic has a p-value of `test_level` or less."""
    return sorted(null_statistics)[-rejections(test_level, len(null_statistics))]


def p_value_of(statistic: float, null_statistics: Floats) -> float:
    """The Monte Carlo p-value (1 + k) / (1 + B), where k of B replicates reach the statistic."""
    return (1 + int(np.sum(null_statistics >= statistic))) / (1 + len(null_statistics))


def p_text(p_value: float, replicates: int) -> str:
    """Such as "p = 0.03" or "p ≤ 0.005"."""
    return "p {} {}".format(*p_parts(p_value, replicates))


def p_parts(p_value: float, replicates: int) -> tuple[str, str]:
    """ "=" or "≤", and a p-value in the decimals that the replicates support; below 0.1, two."""
    finest, tens = 1 / (replicates + 1), math.log10(replicates + 1)
    digits = math.ceil(tens - 1e-9) if p_value <= finest else int(tens + 1e-9)
    digits = max(digits, 2 if p_value < 0.1 else 1)
    # Rounded up, so that it never looks significant when it is not.
    rounded = math.ceil(max(p_value, finest) * 10**digits - 1e-9) / 10**digits
    return "≤" if p_value <= finest else "=", f"{rounded:.{digits}f}"


def significance(
    statistic: float, null_statistics: list[float], penalty: float, test_level: float
) -> Significance:
    null = np.array(null_statistics)
    return Significance(
        p_value=p_value_of(statistic, null),
        false_alarm_rate=float(np.mean(null > penalty)),
        calibrated_penalty=calibrated_penalty(null_statistics, test_level),
        statistic=statistic,
        penalty=penalty,
        level=test_level,
        replicates=len(null),
        null_statistics=tuple(null_statistics),
    )


def simulate_null(
    likelihood: BaseLikelihood, min_length: int, seed: int, numbers: range
) -> list[float]:
    """For each numbered series with no change, the smallest φ at which it shows none.

    Each has a random stream of its own, so the threads or machines that run it make no difference.
    """
    without_change = likelihood.without_change()

    def replicate(number: int, guess: float) -> float:
        simulated = without_change([seed, number])
        if simulated is None:
            return 0.0
        problem = simulated.problem(min_length, exact=False)
        return simulated.penalty_for(problem.critical_penalty(simulated.cost_of_change(guess)))

    # A guess a little below most of the statistics takes the fewest searches.
    with progress.stage(0.0, 0.0):
        first = map_over_cores(partial(replicate, guess=0.0), numbers[:_PILOTS])
    return first + map_over_cores(partial(replicate, guess=0.9 * min(first)), numbers[_PILOTS:])


def rejections(test_level: float, replicates: int) -> int:
    """The fewest replicates at or above the data's statistic that keep the test from rejecting."""
    return min(int(test_level * (replicates + 1) + 1e-9), replicates)
