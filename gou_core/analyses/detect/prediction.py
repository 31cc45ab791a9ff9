"""What the fitted model itself would produce: paths over the past, and a forecast."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from gou_core.analyses.detect.result import Result
from gou_core.arrays import Floats
from gou_core.data.labels import DAYS_PER_YEAR
from gou_core.data.sample import Sample, years_since_origin
from gou_core.model.recursion import autoregress

FORECAST_RANGES = (0.5, 0.8, 0.95)
FORECAST_ASSUMPTION = (
    "The forecast assumes no further change: the last regime goes on, and its estimates are right."
)


def simulated_paths(result: Result, paths: int, seed: int) -> pd.DataFrame:
    """Euler paths from the first observation, a column each."""
    sample, likelihood = result.model.sample, result.model.likelihood
    random = np.random.default_rng(seed)
    simulated = np.full((paths, sample.n + 1), sample.x[0])
    for x in simulated:
        for s in result.segments:
            noise = likelihood.sigma_of(s) * sample.dt**0.5 * random.standard_normal(s.length)
            path = likelihood.design.path(s.start, x[s.start] - s.origin, s.local, noise)
            x[s.start : s.end + 1] = s.origin + path
    return pd.DataFrame(sample.in_data_units(simulated.T), index=sample.labels)


def forecast(result: Result, steps: int) -> pd.DataFrame:
    """The median and central ranges for the last observation and `steps` more, in closed form."""
    model, last = result.model, result.segments[-1]
    sample, design = model.sample, model.likelihood.design
    labels, times = _future(sample, steps)
    values = model.basis.evaluate(times[:-1], np.arange(sample.n, sample.n + steps, dtype=float))
    keep = 1 - last.alpha * sample.dt
    drift = last.local.mu @ values * sample.dt
    median = last.origin + autoregress(sample.x[-1] - last.origin, keep, drift)

    step_variance = model.likelihood.sigma_of(last) ** 2 * sample.dt
    # With local volatility, the latest one goes on.
    step_variance *= np.mean(design.row_spread(sample.n - 1) ** 2 / design.row_steps(sample.n - 1))
    deviation = np.sqrt(autoregress(0.0, keep**2, np.full(steps, step_variance)))

    columns = {"median": median}
    with np.errstate(invalid="ignore"):  # an explosive regime can overflow
        for confidence in FORECAST_RANGES:
            margin = ndtri((1 + confidence) / 2) * deviation
            percent = round(100 * confidence)
            columns |= {f"lower_{percent}": median - margin, f"upper_{percent}": median + margin}
    return pd.DataFrame({name: sample.in_data_units(x) for name, x in columns.items()}, labels)


def _future(sample: Sample, steps: int) -> tuple[pd.Index, Floats]:
    ahead = np.arange(steps + 1)
    if sample.dates is None:
        labels = sample.labels
        numeric = labels.dtype.kind in "iuf"
        first, last = (labels[0], labels[-1]) if numeric else (0, sample.n)
        return pd.Index(last + ahead * (last - first) / sample.n), (sample.n + ahead) * sample.dt
    dates = _future_dates(sample.dates, sample.step * DAYS_PER_YEAR, steps)
    return dates, years_since_origin(dates)


def _future_dates(past: pd.DatetimeIndex, days: float, steps: int) -> pd.DatetimeIndex:
    """The last date and `steps` more, `days` apart on average."""
    last, months = past[-1], days * 12 / DAYS_PER_YEAR
    if months > 0.9 and abs(months - round(months)) < 0.1:
        ends = past[-3:].is_month_end.all()
        offset = pd.offsets.MonthEnd(round(months)) if ends else pd.DateOffset(months=round(months))
        return pd.DatetimeIndex([last + offset * k for k in range(steps + 1)])
    seconds = np.round(np.arange(steps + 1) * days * 86_400).astype("timedelta64[s]")
    dates = pd.DatetimeIndex(last.to_datetime64() + seconds)
    return dates.round("D") if past.is_normalized and days >= 1 else dates
