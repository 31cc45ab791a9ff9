"""What a study will simulate and how it will search, checked before any run starts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from gou_core import checks
from gou_core.changes.model import min_length_for
from gou_core.changes.result import Result
from gou_core.errors import InputError
from gou_core.inference.criteria import CALIBRATED
from gou_core.model.scenarios import (
    Regime,
    Scenario,
    as_scenario,
    default_min_share,
    paper_case,
    regime_spans,
    scenario_as_dict,
)
from gou_core.settings.analysis import Settings, taken_by
from gou_core.settings.declaration import Taker
from gou_core.studies import published

_SPARE_CHANGES = 3  # the paper tries m up to the true number plus this
_MOST_GROWTH = 1e6


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    runs: int
    durations: tuple[float, ...]
    min_share: float
    settings: Settings  # of the search, as published; only those that a study takes count
    automatic: bool = False  # whether the automatic model runs as well

    @classmethod
    def of(
        cls,
        scenario: Scenario | str,
        runs: int = published.RUNS,
        durations: Iterable[float] | None = None,
        min_share: float | None = None,
        max_changes: int | None = None,
        automatic: bool = False,
        **search: Any,
    ) -> "Plan":
        scenario = _without_repeats(as_scenario(scenario))
        if min_share is None:
            min_share = default_min_share(scenario)
        if max_changes is None:
            max_changes = len(scenario.fractions) + _SPARE_CHANGES
        if not isinstance(durations, Iterable):
            durations = [scenario.duration if durations is None else durations]
        years = {checks.positive_number(t, "A duration T", "durations") for t in durations}
        plan = cls(
            replace(scenario, duration=min(years, default=scenario.duration)),
            checks.whole_number(runs, 2, "The number of runs", "runs"),
            tuple(sorted(years)),
            checks.probability(min_share, "h as a share of n", "min_share", 0.2),
            Settings.of(published=True, max_changes=max_changes, **search),
            checks.yes_or_no(automatic, "automatic"),
        )
        plan._check()
        return plan

    @classmethod
    def like(cls, result: Result, runs: int = published.RUNS, **options: Any) -> "Plan":
        """A plan that simulates the fitted regimes, without any shared seasons.

        The paper's search is used, with the fit's h, cap, penalty, weights and σ. A fit with lags
        or regressors is refused.
        """
        settings, n = result.settings, result.model.n
        if settings.lags:
            raise InputError("A scenario has no lags. Fit with lags=0 to study the fit.", "lags")
        if result.model.sample.regressors:
            raise InputError(
                "A scenario has no regressors. Fit without them to study the fit.", "regressors"
            )
        # On dated data the basis keeps the calendar's clock, whatever Δt the user set. A scenario's
        # clock starts at 0, so what a trend has reached by then joins the constant.
        stretch = result.dt / result.model.sample.step
        design, regimes = result.model.likelihood.design, []
        for regime in result.estimates:
            mu, alpha = regime.segment.estimates
            mu[0] += sum(mu[row] * design.terms[row, 0] for row in design.trends)
            regimes.append(
                Regime(regime.segment.length / n, mu.tolist(), alpha, regime.residual_sigma)
            )
        terms = [
            replace(term, period=term.period * stretch) if term.unit == "years" else term
            for term in result.model.basis.terms
        ]
        basis = replace(settings.basis, terms=tuple(terms))
        first = float(design.x[0])
        shortest = min(result.min_length, *(segment.length for segment in result.segments))
        own: dict[str, Any] = {
            "min_share": shortest / n,
            "max_changes": max(settings.reach, result.n_changes),
            "penalty": result.penalty if settings.penalty == CALIBRATED else settings.penalty,
            "volatility": settings.volatility,
            "sigma": settings.sigma,
            "automatic": settings.is_automatic,
        }
        scenario = Scenario(regimes, basis, n * result.dt, result.dt, first)
        return cls.of(scenario, runs, **own | options)

    def as_dict(self) -> dict[str, Any]:
        return {
            "scenario": scenario_as_dict(self.scenario),
            "runs": self.runs,
            "durations": list(self.durations),
            "min_share": self.min_share,
            "automatic": self.automatic,
            **{name: getattr(self.settings, name) for name in taken_by(Taker.STUDY)},
        }

    @property
    def changes(self) -> int:
        return len(self.scenario.regimes) - 1

    @property
    def paper_case(self) -> int | None:
        """Which of the paper's cases this is, if any."""
        if self.changes not in (2, 3):
            return None
        duration = self.scenario.duration
        if self.scenario.dt != paper_case().dt or duration < 1:
            return None
        same = (
            case for case in (1, 2) if paper_case(case, self.changes, duration) == self.scenario
        )
        return next(same, None)

    def scenario_at(self, duration: float) -> Scenario:
        return replace(self.scenario, duration=duration)

    def min_length(self, n: int) -> int:
        return min_length_for(self.min_share, n, self.scenario.basis)

    def _check(self) -> None:
        if not self.durations:
            raise InputError("Give at least one duration T, in years.", "durations")
        if self.settings.penalty == CALIBRATED:
            raise InputError(
                "A study cannot calibrate every run. Calibrate one path, and give its φ.",
                "penalty",
            )
        if not any(regime.sigma for regime in self.scenario.regimes):
            raise InputError("Without noise every run is the same. Set σ above 0.", "regimes")
        regimes = max(self.changes, 1) + 1
        if self.min_share * regimes > 1 + 1e-9:
            raise InputError(
                f"{regimes} regimes of at least {self.min_share:g} of the time each do not fit. "
                f"Use a share of at most {int(1000 / regimes) / 1000:g}.",
                "min_share",
            )
        for duration in self.durations:
            n = self.scenario_at(duration).n
            if self.min_length(n) * regimes > n:
                raise InputError(
                    f"T = {duration:g} gives {n} steps, too few for {regimes} regimes. Raise T, or "
                    "shorten Δt.",
                    "durations",
                )
        self._check_growth()

    def _check_growth(self) -> None:
        """A path that grows a millionfold leaves its noise below the search's rounding error."""
        scenario, growth = self.scenario_at(self.durations[-1]), 0.0
        for number, (regime, start, end) in enumerate(regime_spans(scenario), 1):
            pull = regime.alpha * scenario.dt
            rate = math.log(abs(1 - pull) or 1e-300) if scenario.scheme == "euler" else -pull
            if (growth := max(growth + rate * (end - start), 0.0)) > math.log(_MOST_GROWTH):
                remedy = "Raise α to 0 or above."
                if pull > 0:
                    remedy = (
                        f"Euler steps need α below 2 / Δt = {2 / scenario.dt:.4g}. Lower α, "
                        "shorten Δt, or take exact steps."
                    )
                raise InputError(f"The paths explode in regime {number}. {remedy}", "regimes")


def _without_repeats(scenario: Scenario) -> Scenario:
    """Equal regimes in a row are one, with no change between them."""
    runs = [list(run) for _, run in groupby(scenario.regimes, lambda e: (e.mu, e.alpha, e.sigma))]
    if len(runs) == len(scenario.regimes):
        return scenario
    joined = [replace(run[0], share=sum(each.share for each in run)) for run in runs]
    return replace(scenario, regimes=tuple(joined))
