"""What a regime's μ and α imply for the long run."""

import math

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.basis import Basis


def half_life(alpha: float, dt: float) -> float:
    """Years until a deviation halves; 0 if αΔt ≥ 1, and NaN unless α > 0."""
    if not alpha > 0:
        return math.nan
    return 0.0 if alpha * dt >= 1 else -dt * math.log(2) / math.log1p(-alpha * dt)


def seasonal_level(
    basis: Basis, mu: Floats, alpha: float, dt: float, step: float, times: Floats, steps: Floats
) -> Floats:
    """The curve that Euler steps settle on when there is no noise.

    A term μ√2 e^{iωt} adds μ√2 g e^{iωt}, with g = Δt / (e^{iωΔt} − 1 + αΔt). The continuous limit
    1/(α + iω) would be out of phase on coarse data.
    """
    level = np.full(len(times), mu[0] / alpha)
    for row, (wave, turn) in enumerate(basis.waves(times, steps, step), 1):
        if row in basis.trends:  # the series lags by 1/α
            level += mu[row] * (wave - turn / (2 * np.pi) / (alpha * dt)) / alpha
        else:
            level += mu[row] * (wave * dt / (np.exp(1j * turn) - 1 + alpha * dt)).real
    return level
