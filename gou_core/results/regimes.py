"""The regime table, and each regime's level and residuals along the series."""

import numpy as np
import pandas as pd

from gou_core.arrays import Floats, Integers
from gou_core.inference import parameters
from gou_core.inference.regression import Segment
from gou_core.model.process import half_life, long_run_variance, seasonal_level
from gou_core.results.problem import Problem


def regime_table(problem: Problem, segments: list[Segment], log: bool) -> pd.DataFrame:
    likelihood, labels, dt = problem.likelihood, problem.sample.labels, problem.sample.dt
    sigmas = [likelihood.sigma_of(segment) for segment in segments]
    pairs = list(zip(segments, sigmas, strict=True))
    unknown = ~np.array([segment.identified for segment in segments])
    theta = np.where(unknown, np.nan, [segment.theta for segment in segments])
    errors = np.where(unknown, np.nan, [segment.standard_errors(sigma) for segment, sigma in pairs])
    means = np.array([parameters.long_run_mean(segment) for segment in segments])
    reversion = [parameters.reversion(segment, sigma, dt) for segment, sigma in pairs]

    columns = {
        "start": labels[[segment.start for segment in segments]],
        "end": labels[[segment.end for segment in segments]],
        "length": [segment.length for segment in segments],
        "mu": theta[:, 0],
        "alpha": theta[:, -1],
        "mu_se": errors[:, 0],
        "alpha_se": errors[:, -1],
    }
    for k in range(1, problem.basis.size):
        columns |= {f"mu_{k + 1}": theta[:, k], f"mu_{k + 1}_se": errors[:, k]}
    columns["long_run_mean"] = means
    if log:
        with np.errstate(over="ignore"):
            columns["long_run_price"] = np.exp(means)
    return pd.DataFrame(
        columns
        | {
            "long_run_variance": [long_run_variance(s.alpha, sigma) for s, sigma in pairs],
            "half_life": [half_life(segment.alpha, dt) for segment in segments],
            "sigma": sigmas,
            "log_likelihood": [likelihood.of_segment(segment) for segment in segments],
            "sse": [segment.sse for segment in segments],
            "reversion": reversion,
            "mean_reliable": [verdict == parameters.REVERTS for verdict in reversion],
        }
    )


def interval_table(
    problem: Problem, segments: list[Segment], level: float, bias_corrected: bool
) -> pd.DataFrame:
    rows = {
        (number, name): interval
        for number, segment in enumerate(segments)
        for name, interval in parameters.intervals(
            segment, problem.likelihood.sigma_of(segment), problem.sample.dt, level, bias_corrected
        ).items()
    }
    index = pd.MultiIndex.from_tuples(list(rows), names=["regime", "parameter"])
    return pd.DataFrame(list(rows.values()), index=index)


def level_at(problem: Problem, segment: Segment, positions: Integers) -> Floats:
    """The long-run level at observations of a regime, in the model's units; NaN if it has none.

    Callables have no closed form, so theirs is the noise-free path from the regime's start.
    """
    sample, design = problem.sample, problem.likelihood.design
    mu, alpha = segment.local_theta[:-1], segment.alpha
    if not alpha > 0:
        return np.full(len(positions), np.nan)
    if problem.basis.size == 1:
        return np.full(len(positions), parameters.long_run_mean(segment))
    if problem.basis.functions:
        path = design.path(segment.start, 0.0, mu, alpha, np.zeros(segment.length))
        return segment.origin + path[positions - segment.start]
    times, steps = sample.times[positions], positions.astype(float)
    return segment.origin + seasonal_level(
        problem.basis, mu, alpha, sample.dt, sample.step, times, steps
    )


def standardised_residuals(problem: Problem, segments: list[Segment]) -> Floats:
    likelihood, root_dt = problem.likelihood, problem.sample.dt**0.5
    return np.concatenate(
        [s.residuals(likelihood.design) / (likelihood.sigma_of(s) * root_dt) for s in segments]
    )


def observation_table(problem: Problem, segments: list[Segment], log: bool) -> pd.DataFrame:
    """A row for each observation, with the regime and residual of the increment that ends there."""
    design = problem.likelihood.design
    spans = [np.arange(s.start + (s.start > 0), s.end + 1) for s in segments]
    level = np.concatenate([level_at(problem, *pair) for pair in zip(segments, spans, strict=True)])
    residuals = np.concatenate([s.residuals(design) for s in segments]) * design.row_spread()
    with np.errstate(over="ignore"):
        columns = {
            "value": problem.sample.series.to_numpy(),
            "regime": np.repeat(np.arange(len(spans)), [len(span) for span in spans]),
            "level": np.exp(level) if log else level,
            "residual": np.append(np.nan, residuals),
            "standardised_residual": np.append(np.nan, standardised_residuals(problem, segments)),
        }
    return pd.DataFrame(columns, index=problem.sample.labels)
