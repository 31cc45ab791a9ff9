"""Paths of a scenario, by Euler steps or from the exact transition law."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import exprel

from gou_core import checks
from gou_core.arrays import Floats
from gou_core.errors import InputError
from gou_core.model.disturbances import QUOTE_NOISE, noise_steps
from gou_core.model.recursion import autoregress
from gou_core.model.scenarios import Regime, Scenario, as_scenario, regime_spans

_QUADRATURE_NODES = 16


def simulate(scenario: Scenario | str = "case1", seed: int = 0) -> pd.Series:
    """Simulate one path.

    Parameters
    ----------
    scenario : a `Scenario`, or the paper's "case1" or "case2"
    seed : picks the path

    Returns
    -------
    A Series indexed by step. It is undated, so pass `dt` to `detect` unless it is 1/252.
    """
    stepper = Stepper.of(as_scenario(scenario))
    random = np.random.default_rng(checks.whole_number(seed, 0, "The seed", "seed"))
    return pd.Series(stepper.path(random), name="x")


@dataclass(frozen=True, eq=False)
class Stepper:
    """x_{i+1} = keep_i x_i + drift_i + noise_sd_i Z_i: all of a scenario that paths share."""

    x0: float
    keep: Floats
    drift: Floats
    noise_sd: Floats
    noise: str

    @classmethod
    def of(cls, scenario: Scenario) -> "Stepper":
        rule = _euler_step if scenario.scheme == "euler" else _exact_step
        keep, drift, noise_sd = np.empty((3, scenario.n))
        with np.errstate(over="ignore", invalid="ignore"):  # `path` names an explosion
            for regime, start, end in regime_spans(scenario):
                steps = np.arange(start, end, dtype=float)
                keep[start:end], drift[start:end], noise_sd[start:end] = rule(
                    scenario, regime, steps
                )
        return cls(scenario.x0, keep, drift, noise_sd, scenario.noise)

    def path(self, random: np.random.Generator) -> Floats:
        noise = self.noise_sd * noise_steps(self.noise, len(self.keep), random)
        x = autoregress(self.x0, self.keep, self.drift + noise)
        if not np.abs(x).max() < 1e100:
            raise InputError(
                "The path explodes. Keep α at 0 or above and, with Euler steps, α × Δt below 2.",
                "regimes",
            )
        if self.noise == "quotes":
            x[1:] += QUOTE_NOISE * self.noise_sd * random.standard_normal(len(self.noise_sd))
        return x


def _euler_step(scenario: Scenario, regime: Regime, steps: Floats) -> tuple[float, Floats, float]:
    dt = scenario.dt
    drift = np.array(regime.mu) @ scenario.basis.evaluate(steps * dt, steps) * dt
    return 1 - regime.alpha * dt, drift, regime.sigma * dt**0.5


def _exact_step(scenario: Scenario, regime: Regime, steps: Floats) -> tuple[float, Floats, float]:
    """The drift is ∫ e^{−α(Δt−s)} Σ μ_k φ_k(t+s) ds over one step."""
    basis, dt, decay = scenario.basis, scenario.dt, regime.alpha * scenario.dt
    keep = float(np.exp(-decay))
    if basis.functions or basis.trends:
        nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_NODES)
        drift = np.zeros(len(steps))
        for part, weight in zip((nodes + 1) / 2, weights / 2, strict=True):
            values = np.array(regime.mu) @ basis.evaluate((steps + part) * dt, steps + part)
            drift += weight * np.exp(-decay * (1 - part)) * values
    else:
        drift = np.full(len(steps), regime.mu[0] * exprel(-decay))
        for mu, (wave, turn) in zip(regime.mu[1:], basis.waves(steps * dt, steps, dt), strict=True):
            drift += mu * (wave * (np.exp(1j * turn) - keep) / (decay + 1j * turn)).real
    return keep, drift * dt, regime.sigma * float(dt * exprel(-2 * decay)) ** 0.5
