"""The spread of two series: matching their dates, and the ratio in which they are held."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gou_core.arrays import Floats
from gou_core.data.dataset import Dataset
from gou_core.data.labels import aligned, dates_of, label_text
from gou_core.data.sample import Sample, Spread
from gou_core.errors import InputError

FITTED = "fit"

_CLEAR_SHIFT = 0.2  # of the sum of squares
_FEWEST_FOR_A_SHIFT = 50


def paired(dataset: Dataset, against: pd.Series) -> Dataset:
    """Both legs, on the labels at which both have a value."""
    first, second = matched(dataset.series, against)
    if len(first) < 2:
        spans = (
            f"{label_text(s.index[0])} to {label_text(s.index[-1])}" if len(s) else "nowhere"
            for s in (dataset.series, against)
        )
        raise InputError(
            "The two series have no dates in common: one runs from {}, and the other from {}. "
            "Choose series that overlap, at the same frequency.".format(*spans),
            "against",
        )
    if np.array_equal(first, second):
        raise InputError(
            "Both legs are the same series, so their spread is 0. Choose another one to set it "
            "against.",
            "against",
        )
    lost = dataset.series.count() - len(first), against.count() - len(first)
    return replace(
        dataset, series=first, against=second, unmatched=(int(lost[0]), int(lost[1])), planted=()
    )


def matched(first: pd.Series, second: pd.Series) -> tuple[pd.Series, pd.Series]:
    """A leg without labels of its own is matched by position."""
    numbered = [s.index.equals(pd.RangeIndex(len(s))) for s in (first, second)]
    dates = [dates_of(s.index) for s in (first, second)]
    if any(numbered) and len(first) == len(second):
        index = (second if numbered[0] else first).index
        first, second = first.set_axis(index), second.set_axis(index)
    elif all(numbered) or (dates[0] is None) != (dates[1] is None):
        raise InputError(
            f"One series has {len(first):,} values and the other {len(second):,}, and they do not "
            "both have dates to match. Give both their dates, or the same length.",
            "against",
        )
    if first.index.equals(second.index):
        kept = first.notna().to_numpy() & second.notna().to_numpy()
        return first[kept], second[kept]
    keys = [
        s.index if each is None else each for s, each in zip((first, second), dates, strict=True)
    ]
    places = aligned([pd.Series(np.arange(len(index)), index) for index in keys]).dropna()
    own, other = places.to_numpy(int)[np.argsort(places.iloc[:, 0].to_numpy())].T
    return matched(first.iloc[own], second.iloc[other].set_axis(first.index[own]))


def spread_of(sample: Sample, other: Sample, hedge: float | str) -> Sample:
    """Of two legs on the same labels."""
    log = sample.log
    ratio = least_squares_ratio(sample.x, other.x) if hedge == FITTED else float(hedge)
    spread = Spread((sample.series, other.series), ratio, log, other.x if hedge == FITTED else None)
    if np.ptp(sample.x - ratio * other.x) <= 1e-10 * np.ptp(sample.x):
        raise InputError(
            "One leg is a multiple of the other, so their spread is constant. Choose another "
            "series to set it against.",
            "against",
        )
    return replace(Sample.prepare(spread.of(*spread.legs), log, sample.dt), spread=spread)


def least_squares_ratio(first: Floats, second: Floats) -> float:
    """With one shift of level in the regression if that is clear, or the ratio would absorb it."""
    n, centred = len(first), second - second.mean()
    spread = float(centred @ centred) + 1e-300
    ratio = float(centred @ (first - first.mean())) / spread
    residuals = first - first.mean() - ratio * centred
    before = np.arange(n // 10 + 1, n - n // 10)
    of_residuals, of_second = residuals.cumsum()[before - 1], centred.cumsum()[before - 1]
    shifts = of_residuals / np.maximum(before * (1 - before / n) - of_second**2 / spread, 1e-6)
    gains = shifts * of_residuals
    if n < _FEWEST_FOR_A_SHIFT or gains.max() <= _CLEAR_SHIFT * (residuals @ residuals):
        return ratio
    return ratio - float((shifts * of_second)[gains.argmax()]) / spread


def without_fitted_leg(spread: Floats, leg: Floats, known: int | None = None) -> Floats:
    """A simulated spread, as it is once its ratio is fitted anew to its first `known` values."""
    return spread - least_squares_ratio(spread[:known], leg[:known]) * (leg - leg[0])
