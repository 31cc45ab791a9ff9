"""Do the residuals look like the independent, steady, normal noise that the model assumes?"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc, ndtri

from gou_core.arrays import Floats
from gou_core.inference.criteria import CALIBRATED
from gou_core.model.noise import Noise

_CONCERN = 0.01  # the p-value below which a check speaks up
_MOST_LAGS = 40
_STRETCHES = 10
_MOST_QUANTILES = 400


@dataclass(frozen=True)
class Check:
    """One sentence of reading, what to try next, and the settings that would try it."""

    p_value: float
    reading: str
    advice: str = "No setting needs to change."
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        """Whether the check found nothing of concern."""
        return not self.p_value < _CONCERN


@dataclass(frozen=True, eq=False)
class Diagnostics:
    residuals: pd.Series  # standardised, labelled by the observation that ends each increment
    autocorrelation: pd.DataFrame  # by lag: of the residuals, and of their squares
    quantiles: pd.DataFrame  # normal against observed, for a Q-Q plot
    checks: dict[str, Check]  # "residuals", "autocorrelation", "squares", "normality"

    def summary(self) -> str:
        """The checks in words."""
        return "\n".join(f"{check.reading} {check.advice}" for check in self.checks.values())


def diagnose(
    residuals: pd.Series, years: Floats | None, noise: Noise, calibrated: bool, unweighted: Floats
) -> Diagnostics:
    """Check the standardised residuals for steady size, memory, clustering and normality.

    `years` are the observations' times, if a missing yearly season should be looked for. Weights
    even out the size of `residuals`, so steadiness is then judged by the `unweighted` ones.
    """
    values = residuals.to_numpy()
    centred = values - values.mean()
    lags = max(1, min(_MOST_LAGS, len(values) // 5))
    plain, squared = _autocorrelation(centred, lags), _autocorrelation(values**2, lags)
    remedy = _Remedies(noise, calibrated)
    return Diagnostics(
        residuals=residuals,
        autocorrelation=pd.DataFrame(
            {"residuals": plain, "squares": squared}, index=pd.RangeIndex(1, lags + 1, name="lag")
        ),
        quantiles=_quantiles(centred),
        checks={
            "residuals": _steadiness(unweighted if noise.follows_volatility else centred, remedy),
            "autocorrelation": _memory(centred, plain, years),
            "squares": _clustering(len(values), squared, remedy),
            "normality": _normality(centred, remedy),
        },
    )


@dataclass(frozen=True)
class _Remedies:
    """The advice that suits the settings in use, each with the settings that would follow it."""

    noise: Noise
    calibrated: bool

    def calibrate(self) -> tuple[str, dict[str, Any]]:
        if self.calibrated:
            return "The calibrated penalty allows for this; read the intervals as rough.", {}
        return "Try the calibrated penalty, which allows for this.", {"penalty": CALIBRATED}

    def reweight(self) -> tuple[str, dict[str, Any]]:
        if self.noise.follows_volatility:
            return self.calibrate()
        advice = "Try local volatility, so that wild spells do not pass for changes in drift."
        return advice, {"volatility": "local"}


def _autocorrelation(values: Floats, lags: int) -> Floats:
    values = values - values.mean()
    products = np.array([values[lag:] @ values[:-lag] for lag in range(1, lags + 1)])
    return products / ((values @ values) or 1.0)


def _ljung_box(n: int, correlations: Floats) -> float:
    """The p-value of Ljung and Box's (1978) test that these autocorrelations are 0."""
    lags = np.arange(1, len(correlations) + 1)
    return float(chdtrc(len(lags), n * (n + 2) * np.sum(correlations**2 / (n - lags))))


def _quantiles(centred: Floats) -> pd.DataFrame:
    n = len(centred)
    ranks = np.arange(n)
    normal = ndtri((ranks + 0.5) / n)
    if n > _MOST_QUANTILES:  # even on the normal scale, so that the tails keep every point
        wanted = np.linspace(normal[0], normal[-1], _MOST_QUANTILES)
        ranks = np.unique(np.searchsorted(normal, wanted).clip(max=n - 1))
    observed = np.sort(centred)[ranks] / (centred.std() or 1.0)
    return pd.DataFrame({"normal": normal[ranks], "observed": observed})


def _steadiness(centred: Floats, remedy: _Remedies) -> Check:
    """Levene's (1960) test for equal variances, across stretches of equal length."""
    stretches = np.array_split(np.abs(centred), max(2, min(_STRETCHES, len(centred) // 20)))
    means = np.array([stretch.mean() for stretch in stretches])
    sizes = np.array([len(stretch) for stretch in stretches])
    between = sizes @ (means - np.abs(centred).mean()) ** 2 / (len(sizes) - 1)
    freedom = len(centred) - len(sizes)
    within = sum(stretch.var() * len(stretch) for stretch in stretches) / freedom
    p_value = float(fdtrc(len(sizes) - 1, freedom, between / within)) if within else math.nan
    if not p_value < _CONCERN:
        return Check(p_value, "The noise keeps about the same size throughout.")
    ratio = means.max() / max(means.min(), 1e-3 * means.max())
    reading = f"The noise is {ratio:.1f} times as large in its wildest stretch as in its calmest."
    if remedy.noise.follows_volatility:
        return Check(p_value, reading, "The weights allow for this.")
    return Check(p_value, reading, *remedy.reweight())


def _memory(centred: Floats, correlations: Floats, years: Floats | None) -> Check:
    p_value = _ljung_box(len(centred), correlations)
    if years is not None and centred.any():
        season = abs(centred @ np.exp(2j * np.pi * years)) ** 2 / (centred @ centred)
        if (seasonal := math.exp(-season)) < _CONCERN / 10:
            return Check(
                min(p_value, seasonal),
                "The residuals rise and fall with the time of year.",
                "Try a basis with a yearly harmonic.",
                {"basis": "yearly:1"},
            )
    if not p_value < _CONCERN:
        return Check(p_value, "One step's residual says nothing about the next ones.")
    lag = int(np.argmax(np.abs(correlations)))
    return Check(
        p_value,
        f"The residuals are correlated, most at lag {lag + 1} ({correlations[lag]:+.2f}), which "
        "the model leaves out.",
        "Try a seasonal basis if the lag is a season, or else coarser data, such as weekly values.",
    )


def _clustering(n: int, correlations: Floats, remedy: _Remedies) -> Check:
    p_value = _ljung_box(n, correlations)
    if not p_value < _CONCERN:
        return Check(p_value, "Large moves do not come in clusters.")
    return Check(p_value, "Large moves come in clusters: volatility varies.", *remedy.reweight())


def _normality(centred: Floats, remedy: _Remedies) -> Check:
    """Jarque and Bera's (1980) test."""
    if not centred.any():
        return Check(math.nan, "The fit leaves no noise to judge.")
    standard = centred / centred.std()
    skew, excess = float(np.mean(standard**3)), float(np.mean(standard**4)) - 3
    p_value = float(chdtrc(2, len(standard) * (skew**2 + excess**2 / 4) / 6))
    if not p_value < _CONCERN:
        return Check(p_value, "The residuals are close to normal.")
    if abs(excess) / 2 < abs(skew):
        shape = f"lean to the {'high' if skew > 0 else 'low'} side (skewness {skew:.1f})"
    else:
        tails = "heavier" if excess > 0 else "lighter"
        shape = f"have {tails} tails than normal noise (kurtosis {excess + 3:.1f} against 3)"
    return Check(p_value, f"The residuals {shape}.", *remedy.calibrate())
