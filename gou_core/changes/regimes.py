"""The regime table, and each regime's level and residuals along the series."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gou_core.arrays import Floats, Integers
from gou_core.changes.inference import parameters, reversion
from gou_core.changes.model import Model
from gou_core.data.sample import Sample
from gou_core.data.spread import LEG, LEG_STEP
from gou_core.inference.likelihood import REALISED, RESIDUAL, Likelihood
from gou_core.model.basis import Basis
from gou_core.model.columns import Role
from gou_core.model.design import Design
from gou_core.model.process import seasonal_level
from gou_core.model.regression import Segment
from gou_core.model.transition import Transition, half_life_steps

_LATER_COLUMNS = (
    "reversion",
    "mean_reliable",
    "residual_sigma",
    "exact_alpha",
    "exact_sigma",
    "half_life_steps",
)


@dataclass(frozen=True)
class Estimates:
    """What is known of one regime, in the model's units. NaN stands for what is not."""

    segment: Segment
    transition: Transition
    coefficients: dict[str, float]
    errors: dict[str, float]
    long_run_mean: float
    long_run_variance: float
    half_life: float
    sigma: float  # what the model assumes
    log_likelihood: float
    reversion: str
    mean_reliable: bool
    residual_sigma: float
    exact_alpha: float
    exact_sigma: float
    half_life_steps: float
    hedge: float  # if the ratio of a spread changes with the regime
    hedge_error: float

    @classmethod
    def of(
        cls,
        model: Model,
        segment: Segment,
        stretches: float,
        own_sigma: bool,
        errors: dict[str, float],
    ) -> "Estimates":
        """Describe a regime that a search picked from about this many `stretches`.

        With `own_sigma`, the regimes' noise is known to differ, whatever the likelihood assumes.
        """
        likelihood, design, dt = model.likelihood, model.likelihood.design, model.sample.dt
        columns = segment.columns
        sigma, transition = likelihood.sigma_of(segment), Transition.of(design, segment)
        unknown = dict.fromkeys(set(columns.names) - segment.identified, math.nan)
        hedge, hedge_error = _own_hedge(model, segment)
        bar = reversion.bar_for(
            stretches, _slow_terms(model, segment) + design.wandering + segment.alpha_regimes - 1
        )
        reliable = transition.settles and reversion.clears(design, segment, bar)
        steps = half_life_steps(design, segment, transition.pull)
        residual_sigma = math.sqrt(transition.variance / dt)
        rate, diffusion = transition.as_plain_process(steps)
        return cls(
            segment,
            transition,
            columns.by_name(segment.estimates) | unknown,
            errors | unknown,
            long_run_mean=parameters.long_run_mean(segment),
            long_run_variance=_long_run_variance(likelihood, transition),
            half_life=steps * dt,
            sigma=residual_sigma if own_sigma else sigma,
            log_likelihood=likelihood.segment_log_likelihood(segment),
            reversion=_reversion(segment, transition, reliable),
            mean_reliable=reliable,
            residual_sigma=residual_sigma,
            exact_alpha=unknown.get("alpha", rate / dt),
            exact_sigma=math.sqrt(diffusion / dt),
            half_life_steps=steps,
            hedge=hedge,
            hedge_error=hedge_error,
        )

    @property
    def is_coarse(self) -> bool:
        """Whether the steps are so long that Euler's α or σ is over 5% from the exact one."""
        alpha, sigma = self.coefficients["alpha"], self.residual_sigma
        is_off = self.exact_alpha > 1.05 * alpha or self.exact_sigma > 1.05 * sigma
        return alpha > 0 and is_off and not self.transition.lags


def standard_errors(
    model: Model, segments: list[Segment], as_published: bool
) -> list[dict[str, float]]:
    """For each regime, by its own noise. A coefficient that all share has one, by that of all.

    A σ that was given counts instead, and so does the paper's one σ where it applies.
    """
    likelihood, design = model.likelihood, model.likelihood.design
    # The paper has no regressors, whose effect its σ would count as noise, and no robust weights.
    is_papers = as_published and not model.sample.regressors and design.error_factor == 1

    def errors(segment: Segment, noise_of: list[Segment]) -> dict[str, float]:
        sigma = error_sigma(design, noise_of)
        if is_papers or likelihood.has_given_sigma:
            sigma = likelihood.sigma_of(segment) * design.error_factor
        return design.columns.by_name(segment.standard_errors(sigma))

    # With a σ for each regime, a regime's covariances are scaled so that its own σ serves.
    longest = max(segments, key=lambda each: each.length)
    of_all = errors(longest, [longest] if likelihood.noise.by_regime else segments)
    shared = {k: of_all[k] for k, role in design.columns.roles.items() if role is Role.SHARED}
    return [errors(each, [each]) | shared for each in segments]


def error_sigma(design: Design, segments: list[Segment]) -> float:
    """The σ for standard errors: these regimes' own, and allowing for robust weights."""
    freedom = sum(each.freedom for each in segments)
    if len(segments) > 1:
        freedom -= design.columns.shared_count
    return design.error_factor * math.sqrt(sum(each.sse for each in segments) / freedom / design.dt)


def _own_hedge(model: Model, segment: Segment) -> tuple[float, float]:
    """The ratio in which the legs revert within a regime, and its standard error."""
    spread, columns = model.sample.spread, segment.columns
    if spread is None or LEG not in segment.identified or not segment.alpha > 0:
        return math.nan, math.nan
    weights = np.array([columns.names[place] == LEG for place in columns.terms], float)
    beyond = float(weights @ segment.local.mu) / segment.alpha
    error = error_sigma(model.likelihood.design, [segment]) * segment.ratio_error(weights, beyond)
    return spread.hedge + beyond, error


def _slow_terms(model: Model, segment: Segment) -> int:
    """How many basis terms vary so slowly that they act like a trend within this regime."""
    if model.basis.functions:
        return model.basis.size - 1
    periods = (Basis((term,)).longest_period(model.sample.step) for term in model.basis.terms)
    return sum(period > segment.length / 3 for period in periods) + len(model.basis.trends)


def _reversion(segment: Segment, transition: Transition, reliable: bool) -> str:
    if "alpha" not in segment.identified:
        return reversion.FLAT
    if segment.alpha <= 0:
        return reversion.DOES_NOT_REVERT
    fits = transition.settles if transition.lags else not math.isnan(transition.rate)
    if not fits:
        return reversion.OVERSHOOTS
    return reversion.REVERTS if reliable else reversion.TOO_SHORT


def variance_is_at_one_sigma(likelihood: Likelihood) -> bool:
    """Whether one realised or given σ stands in every regime's long-run variance."""
    noise, rule, lags = likelihood.noise, likelihood.sigma_rule, likelihood.design.lags
    return not (noise.by_regime or noise.follows_volatility or rule == RESIDUAL or lags)


def _long_run_variance(likelihood: Likelihood, transition: Transition) -> float:
    """The paper's σ²/2α if all regimes share their σ; else by the regime's own noise."""
    if not variance_is_at_one_sigma(likelihood) or not transition.pull > 0:
        return transition.stationary_variance
    # The realised σ is biased just as Euler's α is, so there the two biases cancel.
    rate = transition.pull if likelihood.sigma_rule == REALISED else transition.rate
    return likelihood.variances.assumed / (2 * rate)


def regime_table(sample: Sample, regimes: list[Estimates]) -> pd.DataFrame:
    table = pd.DataFrame([_regime_row(sample, regime) for regime in regimes])
    table.insert(0, "start", sample.labels[[regime.segment.start for regime in regimes]])
    table.insert(1, "end", sample.labels[[regime.segment.end for regime in regimes]])
    return table


def _regime_row(sample: Sample, regime: Estimates) -> dict[str, object]:
    # The constant and α come first, whatever the basis.
    row: dict[str, object] = dict.fromkeys(["length", "mu", "alpha", "mu_se", "alpha_se"])
    for name, value in regime.coefficients.items():
        if name == LEG:
            row |= {"hedge": regime.hedge, "hedge_se": regime.hedge_error}
        elif name != LEG_STEP:
            row |= {name: value, f"{name}_se": regime.errors[name]}
    row |= {"length": regime.segment.length, "long_run_mean": regime.long_run_mean}
    if sample.log:
        row["long_run_price"] = sample.in_data_units(regime.long_run_mean)
    for name in ("long_run_variance", "half_life", "sigma", "log_likelihood"):
        row[name] = getattr(regime, name)
    row["sse"] = regime.segment.sse
    return row | {name: getattr(regime, name) for name in _LATER_COLUMNS}


def level_is_seen(model: Model, regime: Estimates) -> bool:
    """Whether the long-run mean is more than an extrapolation.

    It must lie by the regime's own values, as a floor does; or, if reversion is proven, near the
    series' values.
    """
    x = model.likelihood.design.x
    if not regime.mean_reliable:
        x = x[regime.segment.start : regime.segment.end + 1]
    margin = np.ptp(x) * (0.5 if regime.mean_reliable else 0.1)
    return bool(x.min() - margin <= regime.long_run_mean <= x.max() + margin)


def level_at(model: Model, segment: Segment, positions: Integers) -> Floats:
    """The long-run level at observations of a regime, in the model's units; NaN if it has none.

    With callables, lags or regressors it is the noise-free path from the regime's start.
    """
    sample, design = model.sample, model.likelihood.design
    if not segment.alpha > 0:
        return np.full(len(positions), np.nan)
    times, steps = sample.times[positions], positions.astype(float)
    if len(design.terms) == 1:
        level = np.full(len(positions), parameters.long_run_mean(segment))
    elif model.basis.functions or design.lags or sample.regressors:
        path = design.path(segment.start, segment.end, segment.local)
        level = segment.origin + path[positions - segment.start]
    else:
        curve = seasonal_level(model.basis, *segment.local, sample.dt, sample.step, times, steps)
        level = segment.origin + curve
    return level + model.season_at(times, steps)


def standardised_residuals(model: Model, segments: list[Segment]) -> Floats:
    likelihood, root_dt = model.likelihood, model.sample.dt**0.5
    return np.concatenate(
        [s.residuals(likelihood.design) / (likelihood.sigma_of(s) * root_dt or 1) for s in segments]
    )


def observation_table(model: Model, segments: list[Segment]) -> pd.DataFrame:
    """A row for each observation, with the regime and residual of the increment that ends there."""
    design = model.likelihood.design
    spans = [np.arange(s.start + (s.start > 0), s.end + 1) for s in segments]
    level = np.concatenate([level_at(model, *pair) for pair in zip(segments, spans, strict=True)])
    residuals = np.concatenate([s.residuals(design) for s in segments]) * design.row_scale()
    unseen = np.where(design.row_counts(), 0.0, np.nan)
    columns = {
        "value": model.sample.series.to_numpy(),
        "regime": np.repeat(np.arange(len(spans)), [len(span) for span in spans]),
        "level": model.sample.in_data_units(level),
        "residual": np.append(np.nan, residuals + unseen),
        "standardised_residual": np.append(
            np.nan, standardised_residuals(model, segments) + unseen
        ),
    }
    return pd.DataFrame(columns, index=model.sample.labels)
