"""The regime table, and each regime's level and residuals along the series."""

import math

import numpy as np
import pandas as pd

from gou_core.analyses.detect.model import Model
from gou_core.arrays import Floats, Integers
from gou_core.inference import parameters
from gou_core.model.process import half_life, long_run_variance, seasonal_level
from gou_core.model.regression import Segment


def regime_table(model: Model, segments: list[Segment]) -> pd.DataFrame:
    labels = model.sample.labels
    table = pd.DataFrame([_regime_row(model, segment) for segment in segments])
    table.insert(0, "start", labels[[segment.start for segment in segments]])
    table.insert(1, "end", labels[[segment.end for segment in segments]])
    return table


def _regime_row(model: Model, segment: Segment) -> dict[str, float | str]:
    sample, sigma = model.sample, model.likelihood.sigma_of(segment)
    estimates, errors = segment.estimates.by_name(), segment.standard_errors(sigma).by_name()
    # The constant and α come first, whatever the basis.
    row: dict[str, float | str] = {"length": segment.length}
    row |= dict.fromkeys(["mu", "alpha", "mu_se", "alpha_se"], math.nan)
    for name in segment.names:
        known = name in segment.identified
        row[name] = estimates[name] if known else math.nan
        row[f"{name}_se"] = errors[name] if known else math.nan
    row["long_run_mean"] = mean = parameters.long_run_mean(segment)
    if sample.log:
        row["long_run_price"] = float(sample.in_data_units(np.array(mean)))
    reversion = parameters.reversion(segment, sigma, sample.dt)
    return row | {
        "long_run_variance": long_run_variance(segment.alpha, sigma),
        "half_life": half_life(segment.alpha, sample.dt),
        "sigma": sigma,
        "log_likelihood": model.likelihood.of_segment(segment),
        "sse": segment.sse,
        "reversion": reversion,
        "mean_reliable": reversion == parameters.REVERTS,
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
