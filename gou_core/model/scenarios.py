"""A process with planted changes, and the paper's two cases."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from itertools import accumulate, pairwise
from typing import Any

from gou_core import checks
from gou_core.arrays import Points
from gou_core.data.sample import UNDATED_STEP
from gou_core.errors import InputError
from gou_core.model.basis import CASE_2_BASIS, Basis, BasisLike, as_basis
from gou_core.model.disturbances import DISTURBANCES

SCHEMES = ("euler", "exact")

_MOST_STEPS = 100_000_000
_LASTING_STEPS, _LASTING_SHARE = 30, 0.02  # a regime lasts if it reaches either
_PAPERS_MIN_SHARE = 0.2  # inferred: the paper does not state h


@dataclass(frozen=True, init=False)
class Regime:
    """A stretch of a scenario, pulled toward the level μ / α.

    Parameters
    ----------
    share : its part of the time, relative to the sum of the shares
    mu : μ, or a value for each term of the basis
    alpha : the speed of reversion, per year
    sigma : the volatility, for one year
    """

    share: float
    mu: tuple[float, ...]
    alpha: float
    sigma: float

    def __init__(
        self, share: float, mu: float | Iterable[float], alpha: float, sigma: float = 0.2
    ) -> None:
        values = mu if isinstance(mu, Iterable) else [mu]
        self.__dict__.update(
            share=checks.positive_number(share, "A regime's share of the time", "regimes"),
            mu=tuple(checks.finite_number(value, "A regime's μ", "regimes") for value in values),
            alpha=checks.finite_number(alpha, "A regime's α", "regimes"),
            sigma=checks.positive_number(sigma, "A regime's σ", "regimes", or_zero=True),
        )


@dataclass(frozen=True, init=False)
class Scenario:
    """Regimes that follow one another, for `simulate` and `monte_carlo`.

    Parameters
    ----------
    regimes : a list of `Regime`
    basis : as in `detect`
    duration, dt : the whole time T and one step, in years
    x0 : the first value
    scheme : "euler" steps, as in the paper, or the "exact" transition
    noise : "normal"; "garch" for GARCH(0.08, 0.91) with t₆ steps; "jumps" for 1% of the steps to
        jump by 10 σ; or "quotes" for white noise of 1.5 σ on each observation
    """

    regimes: tuple[Regime, ...]
    basis: Basis
    duration: float
    dt: float
    x0: float
    scheme: str
    noise: str

    def __init__(
        self,
        regimes: Iterable[Regime],
        basis: BasisLike = None,
        duration: float = 10.0,
        dt: float = UNDATED_STEP,
        x0: float = 0.05,
        scheme: str = "euler",
        noise: str = "normal",
    ) -> None:
        self.__dict__.update(
            regimes=tuple(regimes) if isinstance(regimes, Iterable) else (),
            basis=as_basis(basis),
            duration=checks.positive_number(duration, "The duration T", "duration"),
            dt=checks.positive_number(dt, "The time step Δt", "dt"),
            x0=checks.finite_number(x0, "The first value x₀", "x0"),
            scheme=checks.one_of(scheme, SCHEMES, "The scheme", "scheme"),
            noise=checks.one_of(noise, DISTURBANCES, "The noise", "noise"),
        )
        self._check_regimes()

    @property
    def n(self) -> int:
        """The number of steps."""
        return round(self.duration / self.dt)

    @property
    def fractions(self) -> tuple[float, ...]:
        """When each change comes, as a share of the duration."""
        *ends, total = accumulate(regime.share for regime in self.regimes)
        return tuple(end / total for end in ends)

    @property
    def change_points(self) -> Points:
        """The step at which each later regime starts."""
        return tuple(round(fraction * self.n) for fraction in self.fractions)

    def _check_regimes(self) -> None:
        if not self.regimes or not all(isinstance(regime, Regime) for regime in self.regimes):
            raise InputError("A scenario needs a list of one or more gou.Regime.", "regimes")
        if self.duration / self.dt > _MOST_STEPS:
            raise InputError(
                f"T / Δt is more than {_MOST_STEPS:,} steps. Shorten T or lengthen Δt.", "duration"
            )
        for number, (regime, start, end) in enumerate(regime_spans(self), 1):
            if len(regime.mu) != self.basis.size:
                raise InputError(
                    f"Regime {number} has {len(regime.mu)} values of μ, but the basis has "
                    f"{self.basis.size} terms. Give one μ for each term.",
                    "regimes",
                )
            if start == end:
                raise InputError(
                    f"Regime {number} would last less than one step. Raise its share or T, or "
                    "shorten Δt.",
                    "regimes",
                )


def regime_spans(scenario: Scenario) -> list[tuple[Regime, int, int]]:
    """Each regime, with the steps at which it starts and ends."""
    bounds = pairwise((0, *scenario.change_points, scenario.n))
    return [(regime, *ends) for regime, ends in zip(scenario.regimes, bounds, strict=True)]


def shortest_share(scenario: Scenario) -> float:
    return min(end - start for start, end in pairwise((0, *scenario.fractions, 1)))


def true_changes(scenario: Scenario) -> Points:
    """Where a regime that lasts differs from the last one that did. A brief one is an event."""
    shortest = min(_LASTING_STEPS, _LASTING_SHARE * scenario.n)
    lasting = [
        (start, (regime.mu, regime.alpha, regime.sigma))
        for regime, start, end in regime_spans(scenario)
        if end - start >= shortest
    ]
    return tuple(start for (_, before), (start, after) in pairwise(lasting) if after != before)


def default_min_share(scenario: Scenario) -> float:
    """h as a share of n: that of the paper's studies, or less if a regime is short."""
    return round(min(_PAPERS_MIN_SHARE, 0.8 * shortest_share(scenario)), 9)


def scenario_as_dict(scenario: Scenario) -> dict[str, Any]:
    regimes = [asdict(regime) | {"mu": list(regime.mu)} for regime in scenario.regimes]
    return vars(scenario) | {"regimes": regimes, "basis": scenario.basis.as_text()}


def scenario_from_dict(plain: Mapping[str, Any]) -> Scenario:
    try:
        return Scenario(**{**plain, "regimes": [Regime(**row) for row in plain["regimes"]]})
    except (TypeError, KeyError):
        raise InputError(
            "A scenario holds regimes (each with share, mu, alpha and sigma), and may hold basis, "
            "duration, dt, x0, scheme and noise.",
            "regimes",
        ) from None


def paper_case(case: int = 1, n_changes: int = 2, duration: float = 10.0) -> Scenario:
    """Case 1 (constant basis) or Case 2 (a cosine of four steps) of the paper, with 2 or 3 changes.

    The paper does not state σ, Δt or x₀; 0.2, 1/252 and 0.05 come close to its tables.

    Parameters
    ----------
    case : 1 or 2
    n_changes : 2 or 3
    duration : T, in years
    """
    if case not in (1, 2):
        raise InputError(f"The paper has Cases 1 and 2; got {checks.shown(case)}.", "case")
    if n_changes not in (2, 3):
        raise InputError(
            f"The paper's cases have 2 or 3 changes; got {checks.shown(n_changes)}.", "n_changes"
        )
    shares = (0.35, 0.35, 0.3) if n_changes == 2 else (0.25,) * 4
    coefficients = [(0.08, 0.02, 0.1), (2.5, 1.2, 1.0), (0.08, 0.02, 0.5), (2.5, 1.2, 1.0)]
    regimes = [
        Regime(share, (mu, season)[: int(case)], alpha)
        for share, (mu, season, alpha) in zip(shares, coefficients, strict=False)
    ]
    return Scenario(regimes, CASE_2_BASIS if case == 2 else None, duration)


def as_scenario(given: Scenario | str) -> Scenario:
    if isinstance(given, Scenario):
        return given
    name = checks.one_of(given, ("case1", "case2"), "A scenario that is not a gou.Scenario", "case")
    return paper_case(int(name[-1]))
