"""What the fitted model itself would produce: paths over the past, and a forecast."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from gou_core.analyses.detect.edges import hidden_changes
from gou_core.analyses.detect.regimes import Estimates
from gou_core.analyses.detect.result import Result
from gou_core.arrays import Floats
from gou_core.data.sample import Sample, years_since_origin
from gou_core.inference.parameters import alpha_bias
from gou_core.model.design import Design
from gou_core.model.recursion import autoregress
from gou_core.model.transition import Transition, exact_rate

FORECAST_RANGES = (0.5, 0.8, 0.95)

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)  # of the error in α


def simulated_paths(result: Result, paths: int, seed: int) -> pd.DataFrame:
    """From the first observation, a column each, with each regime's own noise."""
    sample, design = result.model.sample, result.model.likelihood.design
    random = np.random.default_rng(seed)
    simulated = np.full((paths, sample.n + 1), sample.x[0])
    for x in simulated:
        for regime in result.estimates:
            s = regime.segment
            acting = regime.transition.acting(design.row_steps(s.start, s.end)) * design.dt
            push = s.local.mu @ design.basis_values[:, s.start : s.end] * acting
            push += np.sqrt(_step_variances(design, regime)) * random.standard_normal(s.length)
            path = autoregress(x[s.start] - s.origin, 1 - s.alpha * acting, push)
            x[s.start : s.end + 1] = s.origin + path
    return pd.DataFrame(sample.in_data_units(simulated.T), index=sample.labels)


def forecasts_a_walk(result: Result) -> bool:
    """Whether the last regime's drift is no guide: it does not settle, or may just have ended."""
    open_ended = bool(result.change_points) and result.profiles[-1].open_ends(0.95)[1]
    return (
        open_ended or not 0 < result.estimates[-1].transition.pull < 2 or hidden_changes(result)[1]
    )


def forecast(result: Result, steps: int) -> pd.DataFrame:
    """The median and central ranges for the last observation and `steps` more."""
    sample, design, last = result.model.sample, result.model.likelihood.design, result.estimates[-1]
    labels, times, lengths = _future(sample, steps)
    lengths = np.ones(steps) if design.steps is None else lengths
    # With local volatility, the latest one goes on.
    variance = last.transition.variance * _volatility_path(design, last)[-1]
    if forecasts_a_walk(result):
        segment, elapsed = last.segment, np.append(0.0, lengths.cumsum())
        trend = (sample.x[-1] - segment.origin) / segment.length
        median, error = (
            np.full(steps + 1, sample.x[-1]),
            variance * elapsed + (trend * elapsed) ** 2,
        )
    else:
        positions = np.arange(sample.n, sample.n + steps, dtype=float)
        basis = result.model.basis.evaluate(times[:-1], positions)
        median, error = _reverting_forecast(design, last, basis, lengths, variance)

    columns = {"median": median}
    for confidence in FORECAST_RANGES:
        margin, percent = ndtri((1 + confidence) / 2) * np.sqrt(error), round(100 * confidence)
        columns |= {f"lower_{percent}": median - margin, f"upper_{percent}": median + margin}
    return pd.DataFrame({name: sample.in_data_units(x) for name, x in columns.items()}, labels)


def _reverting_forecast(
    design: Design, regime: Estimates, basis: Floats, lengths: Floats, variance: float
) -> tuple[Floats, Floats]:
    """The path at the estimates, and its mean squared error: from noise, from μ, and from α."""
    segment, dt = regime.segment, design.dt
    sigma, terms = segment.own_sigma(dt), slice(design.p)
    mu_covariance = sigma**2 * segment.local_covariance_given_alpha()[terms, terms]

    def moments(alpha: float) -> tuple[Floats, Floats]:
        step = Transition(alpha * dt, exact_rate(design, segment, alpha * dt), variance)
        acting = step.acting(lengths) * dt
        keep, mu = 1 - alpha * acting, segment.local_given_alpha(alpha).mu
        mean = autoregress(design.x[-1] - segment.origin, keep, mu @ basis * acting)
        responses = np.array([autoregress(0.0, keep, term * acting) for term in basis])
        from_noise = autoregress(0.0, keep**2, variance * step.relative_variance(lengths))
        from_mu = np.sum(responses * (mu_covariance @ responses), axis=0)
        return segment.origin + mean, from_noise + np.abs(from_mu)

    median, _ = moments(segment.alpha)
    centre = segment.alpha - alpha_bias(segment, dt)
    alphas = np.clip(centre + segment.standard_errors(sigma).alpha * _NODES, 0, 1.99 / dt)
    errors = [spread + (mean - median) ** 2 for mean, spread in map(moments, alphas)]
    return median, np.average(errors, axis=0, weights=_WEIGHTS)


def _volatility_path(design: Design, regime: Estimates) -> Floats:
    """Each step's variance for its length, as a multiple of the regime's mean."""
    rows = regime.segment.start, regime.segment.end
    path = np.broadcast_to(
        design.row_spread(*rows) ** 2 / design.row_steps(*rows), rows[1] - rows[0]
    )
    return path / path.mean()


def _step_variances(design: Design, regime: Estimates) -> Floats:
    transition, segment = regime.transition, regime.segment
    lengths = transition.relative_variance(design.row_steps(segment.start, segment.end))
    return transition.variance * lengths * _volatility_path(design, regime)


def _future(sample: Sample, steps: int) -> tuple[pd.Index, Floats, Floats]:
    """The labels and times from the last observation on, and each step in mean steps."""
    if sample.calendar is None:
        ahead, labels = np.arange(steps + 1), sample.labels
        first, last = (labels[0], labels[-1]) if labels.dtype.kind in "iuf" else (0, sample.n)
        future = pd.Index(last + ahead * (last - first) / sample.n)
        return future, (sample.n + ahead) * sample.dt, np.ones(steps)
    dates = sample.calendar.continued(steps)
    times = years_since_origin(dates.tz_convert(None) if dates.tz else dates)
    return dates, times, np.diff(times) / sample.step
