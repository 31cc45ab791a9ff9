"""The regime table, and each regime's level and residuals along the series."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gou_core.analyses.detect.model import Model
from gou_core.arrays import Floats, Integers
from gou_core.data.sample import Sample
from gou_core.inference import parameters
from gou_core.model.process import half_life, long_run_variance, seasonal_level
from gou_core.model.regression import Segment


@dataclass(frozen=True)
class Estimates:
    """What is known of one regime, in the model's units. NaN stands for what is not."""

    segment: Segment
    coefficients: dict[str, float]
    errors: dict[str, float]
    sigma: float
    long_run_mean: float
    long_run_variance: float
    half_life: float
    log_likelihood: float
    reversion: str

    @classmethod
    def of(cls, model: Model, segment: Segment) -> "Estimates":
        sigma, dt = model.likelihood.sigma_of(segment), model.sample.dt
        unknown = dict.fromkeys(set(segment.names) - segment.identified, math.nan)
        return cls(
            segment,
            segment.estimates.by_name() | unknown,
            segment.standard_errors(sigma).by_name() | unknown,
            sigma,
            parameters.long_run_mean(segment),
            long_run_variance(segment.alpha, sigma),
            half_life(segment.alpha, dt),
            model.likelihood.of_segment(segment),
            parameters.reversion(segment, sigma, dt),
        )


def regime_table(sample: Sample, regimes: list[Estimates]) -> pd.DataFrame:
    table = pd.DataFrame([_regime_row(sample, regime) for regime in regimes])
    table.insert(0, "start", sample.labels[[regime.segment.start for regime in regimes]])
    table.insert(1, "end", sample.labels[[regime.segment.end for regime in regimes]])
    return table


def _regime_row(sample: Sample, regime: Estimates) -> dict[str, object]:
    # The constant and α come first, whatever the basis.
    row: dict[str, object] = dict.fromkeys(["length", "mu", "alpha", "mu_se", "alpha_se"])
    for name, value in regime.coefficients.items():
        row |= {name: value, f"{name}_se": regime.errors[name]}
    row |= {"length": regime.segment.length, "long_run_mean": regime.long_run_mean}
    if sample.log:
        row["long_run_price"] = sample.in_data_units(regime.long_run_mean)
    for name in ("long_run_variance", "half_life", "sigma", "log_likelihood"):
        row[name] = getattr(regime, name)
    reliable = regime.reversion == parameters.REVERTS
    return row | {
        "sse": regime.segment.sse,
        "reversion": regime.reversion,
        "mean_reliable": reliable,
    }


def level_at(model: Model, segment: Segment, positions: Integers) -> Floats:
    """The long-run level at observations of a regime, in the model's units; NaN if it has none.

    Callables have no closed form, so theirs is the noise-free path from the regime's start.
    """
    sample, design = model.sample, model.likelihood.design
    if not segment.alpha > 0:
        return np.full(len(positions), np.nan)
    if model.basis.size == 1:
        return np.full(len(positions), parameters.long_run_mean(segment))
    if model.basis.functions:
        path = design.path(segment.start, 0.0, segment.local, np.zeros(segment.length))
        return segment.origin + path[positions - segment.start]
    times, steps = sample.times[positions], positions.astype(float)
    return segment.origin + seasonal_level(
        model.basis, *segment.local, sample.dt, sample.step, times, steps
    )


def standardised_residuals(model: Model, segments: list[Segment]) -> Floats:
    likelihood, root_dt = model.likelihood, model.sample.dt**0.5
    return np.concatenate(
        [s.residuals(likelihood.design) / (likelihood.sigma_of(s) * root_dt) for s in segments]
    )


def observation_table(model: Model, segments: list[Segment]) -> pd.DataFrame:
    """A row for each observation, with the regime and residual of the increment that ends there."""
    design = model.likelihood.design
    spans = [np.arange(s.start + (s.start > 0), s.end + 1) for s in segments]
    level = np.concatenate([level_at(model, *pair) for pair in zip(segments, spans, strict=True)])
    residuals = np.concatenate([s.residuals(design) for s in segments]) * design.row_spread()
    columns = {
        "value": model.sample.series.to_numpy(),
        "regime": np.repeat(np.arange(len(spans)), [len(span) for span in spans]),
        "level": model.sample.in_data_units(level),
        "residual": np.append(np.nan, residuals),
        "standardised_residual": np.append(np.nan, standardised_residuals(model, segments)),
    }
    return pd.DataFrame(columns, index=model.sample.labels)
