"""What the fitted model itself would produce: paths over the past, and a forecast."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import ndtri

from gou_core.arrays import Floats
from gou_core.changes.edges import hidden_changes
from gou_core.changes.inference.choosing import logs_magnify
from gou_core.changes.inference.parameters import alpha_bias
from gou_core.changes.regimes import Estimates
from gou_core.changes.result import Result
from gou_core.data.sample import Sample, years_since_origin
from gou_core.model.bad_values import LONGEST_RUN
from gou_core.model.design import Design
from gou_core.model.recursion import autoregress
from gou_core.model.scale import MEDIAN_SIZE, SHOCK
from gou_core.model.transition import Transition, exact_rate

FORECAST_RANGES = (0.5, 0.8, 0.95)

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)  # of the error in α


def simulated_paths(result: Result, paths: int, seed: int) -> pd.DataFrame:
    """Paths of the fitted model from the first observation, a column each."""
    sample, design = result.model.sample, result.model.likelihood.design
    random, jumps = np.random.default_rng(seed), design.jumps
    simulated = np.full((paths, sample.n + 1), design.x[0])
    for x in simulated:
        for regime in result.estimates:
            s = regime.segment
            acting = regime.transition.acting(design.row_steps(s.start, s.end)) * design.dt
            push = s.local.mu @ design.terms[:, s.start : s.end] * acting
            push += np.sqrt(_step_variances(design, regime)) * random.standard_normal(s.length)
            # A jump that lasts is repeated as it was, and the steps after it know nothing of it.
            first = next(at for at in range(s.start, s.end) if at + 1 not in jumps)
            last = next(at for at in range(s.end, s.start, -1) if at not in jumps)
            x[s.start : first + 1] = x[s.start] + design.x[s.start : first + 1] - s.origin
            earlier, rows = (
                0 if first in jumps else len(design.lags),
                slice(first - s.start, last - s.start),
            )
            keep = np.broadcast_to(1 - s.alpha * acting, s.length)
            so_far = x[max(first - earlier, 0) : first + 1] - s.origin
            x[first : last + 1] = s.origin + autoregress(
                so_far, keep[rows], push[rows], design.lags
            )
            x[last : s.end + 1] = x[last] + design.x[last : s.end + 1] - design.x[last]
    simulated += sample.x - design.x  # the shared seasons
    return pd.DataFrame(sample.in_data_units(simulated.T), index=sample.labels)


def forecasts_a_walk(result: Result) -> bool:
    """Whether the last regime's drift is no guide: it does not settle, or may just have ended."""
    open_ended = bool(result.change_points) and result.profiles[-1].open_ends(0.95)[1]
    has_ended = open_ended or hidden_changes(result)[1] or has_left_its_level(result)
    return has_ended or not result.estimates[-1].transition.settles


def has_left_its_level(result: Result) -> bool:
    """Whether the last regime ends in more far values than a run of bad ones, and stays there."""
    design, start = result.model.likelihood.design, result.estimates[-1].segment.start
    gaps = np.abs(design.x[start:] - np.median(design.x[start:]))
    latest, far = gaps[-LONGEST_RUN - 1 :], SHOCK * np.median(gaps) / MEDIAN_SIZE
    return len(design.terms) == 1 and bool(latest.min() > max(far, latest[0] / 2))


def forecast(result: Result, steps: int, ahead: Mapping[str, Floats] | None = None) -> pd.DataFrame:
    """The median and central ranges for the last observation and `steps` more.

    `ahead` has the coming values of regressors, by name. Any other is held where it is.
    """
    sample, design, last = result.model.sample, result.model.likelihood.design, result.estimates[-1]
    labels, times, lengths = future(sample, steps)
    lengths = np.ones(steps) if design.steps is None else lengths
    # With local volatility, the latest one goes on.
    variance = last.transition.variance
    if not (sample.log and logs_magnify(np.exp(sample.x))):
        variance *= _volatility_path(design, last)[-1]
    positions = np.arange(sample.n, sample.n + steps + 1, dtype=float)
    basis = result.model.basis.evaluate(times[:-1], positions[:-1])
    coming = [(ahead or {}).get(each.name, np.full(steps, each.held)) for each in sample.regressors]
    values = np.vstack([basis, *coming])
    if not forecasts_a_walk(result):
        median, error = _reverting_forecast(design, last, values, lengths, variance)
    else:
        median, error = _walk(result, values[len(basis) :], lengths, variance)
    median += result.model.season_at(times, positions)

    columns = {"median": median}
    for confidence in FORECAST_RANGES:
        margin, percent = ndtri((1 + confidence) / 2) * np.sqrt(error), round(100 * confidence)
        columns |= {f"lower_{percent}": median - margin, f"upper_{percent}": median + margin}
    return pd.DataFrame({name: sample.in_data_units(x) for name, x in columns.items()}, labels)


def _walk(
    result: Result, coming: Floats, lengths: Floats, variance: float
) -> tuple[Floats, Floats]:
    """A random walk from the last value, pushed by the regressors; and its mean squared error."""
    design, regime = result.model.likelihood.design, result.estimates[-1]
    segment, lags, first = regime.segment, design.lags, design.columns.basis_size
    elapsed = np.append(0.0, lengths.cumsum())
    trend = (design.x[-1] - segment.origin) / segment.length * elapsed
    median, error = np.full(len(elapsed), design.x[-1]), _from_noise(1.0, variance * lengths, lags)
    if not result.dataset.regressors:
        return median, error + trend**2
    if regime.transition.settles:  # a push fades, and the last value holds that of the last ones
        keep, usual = 1 - segment.alpha * design.dt, design.terms[first:, -1]
        error += trend**2
    else:  # pushes add up, and their mean has made the trend
        keep, usual = 1.0, design.terms[first:, slice(*segment.ends)].mean(axis=1)
        median, error = median + trend, error + variance * elapsed**2 / segment.length
    pushes = (coming - usual[:, None]) * lengths * design.dt
    responses = np.array([autoregress(0.0, keep, push, lags) for push in pushes])
    own = np.ix_(*[design.columns.terms[first:]] * 2)
    covariance = segment.own_sigma(design.dt) ** 2 * segment.local_inverse_information[own]
    error += np.abs(np.sum(responses * (covariance @ responses), axis=0))
    return median + segment.local.mu[first:] @ responses, error


def _reverting_forecast(
    design: Design, regime: Estimates, values: Floats, lengths: Floats, variance: float
) -> tuple[Floats, Floats]:
    """The path at the estimates, and its mean squared error from noise and from μ̂ and α̂."""
    segment, dt, lags = regime.segment, design.dt, design.lags
    recent = design.x[-len(lags) - 1 :] - segment.origin
    sigma, terms = segment.own_sigma(dt), segment.columns.terms
    mu_covariance = sigma**2 * segment.local_covariance_given_alpha()[np.ix_(terms, terms)]

    def moments(alpha: float) -> tuple[Floats, Floats]:
        step = Transition(alpha * dt, exact_rate(design, segment, alpha * dt), variance)
        acting = step.acting(lengths) * dt
        keep, mu = 1 - alpha * acting, segment.local_given_alpha(alpha).mu
        mean = autoregress(recent, keep, mu @ values * acting, lags)
        responses = np.array([autoregress(0.0, keep, term * acting, lags) for term in values])
        from_noise = _from_noise(keep, variance * step.relative_variance(lengths), lags)
        from_mu = np.sum(responses * (mu_covariance @ responses), axis=0)
        return segment.origin + mean, from_noise + np.abs(from_mu)

    median, _ = moments(segment.alpha)
    centre = segment.alpha - alpha_bias(segment, dt)
    alphas = np.clip(centre + segment.standard_errors(sigma).alpha * _NODES, 0, 1.99 / dt)
    errors = [own_error + (mean - median) ** 2 for mean, own_error in map(moments, alphas)]
    return median, np.average(errors, axis=0, weights=_WEIGHTS)


def _from_noise(keep: Floats | float, variances: Floats, lags: tuple[float, ...]) -> Floats:
    """The forecast's variance from noise alone, now and after each further step."""
    if not lags:
        return autoregress(0.0, keep**2, variances)
    response = autoregress(0.0, keep, np.append(1.0, np.zeros(len(variances) - 1)), lags)
    return np.cumsum(response**2) * variances.mean()


def _volatility_path(design: Design, regime: Estimates) -> Floats:
    """Each step's variance for its length, as a multiple of the regime's mean."""
    if design.volatility is None:
        return np.ones(regime.segment.length)
    path = design.volatility[regime.segment.start : regime.segment.end]
    return path / path.mean()


def _step_variances(design: Design, regime: Estimates) -> Floats:
    transition, segment = regime.transition, regime.segment
    lengths = transition.relative_variance(design.row_steps(segment.start, segment.end))
    return transition.variance * lengths * _volatility_path(design, regime)


def future(sample: Sample, steps: int) -> tuple[pd.Index, Floats, Floats]:
    """For the last observation and `steps` more: their labels and times, and the steps' lengths."""
    if sample.calendar is None:
        ahead, labels = np.arange(steps + 1), sample.labels
        first, last = (labels[0], labels[-1]) if labels.dtype.kind in "iuf" else (0, sample.n)
        future = pd.Index(last + ahead * (last - first) / sample.n)
        return future, (sample.n + ahead) * sample.dt, np.ones(steps)
    dates = sample.calendar.continued(steps)
    times = years_since_origin(dates.tz_convert(None) if dates.tz else dates)
    return dates, times, np.diff(times) / sample.step
