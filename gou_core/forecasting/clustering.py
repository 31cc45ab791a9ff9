"""Noise for simulated futures: the series' own surprises, in calm and wild spells as it has had."""

import math
from typing import NamedTuple

import numpy as np

from gou_core.arrays import Floats
from gou_core.model.recursion import autoregress
from gou_core.model.scale import FREEDOM, NORMAL_SCALE, SHOCK, robust_variances

KEEPS = np.array([0.85, 0.98])  # of a fast and a slow average of past squares
_SHARES = np.array([(a, b) for a in range(6) for b in range(6 - a)]) * 0.19
_LATEST = 2000  # surprises, which choose the shares and give the shape


class Clustering(NamedTuple):
    """A step's variance is `shares` of the two `averages`, and for the rest the `usual` one."""

    usual: float
    shares: Floats
    averages: Floats  # today's
    shapes: Floats  # past surprises, each in the σ that was expected of it, up to `SHOCK`
    shocks: Floats  # the own size of each that was larger; 0 for the others

    @property
    def present(self) -> float:
        return float(_mixed(self.shares, self.averages, self.usual))


def fit_clustering(surprises: Floats, moved: np.ndarray) -> Clustering:
    """Choose the shares by a Student's t likelihood. The noise is even unless SIC says not."""
    local = robust_variances(surprises, moved) / NORMAL_SCALE**2
    squares = np.minimum(surprises**2, SHOCK**2 * local)
    usual = max(float(squares.mean()), 1e-200)
    averages = np.array([autoregress(usual, keep, (1 - keep) * squares) for keep in KEEPS])
    latest = surprises[-_LATEST:]
    variances = _mixed(_SHARES, averages[:, -len(latest) - 1 : -1], usual)
    misfits = (FREEDOM + 1) * np.log1p(latest**2 / ((FREEDOM - 2) * variances))
    deviances = np.sum(np.log(variances) + misfits, axis=1)
    deviances[1:] += math.log(len(latest))
    best = int(deviances.argmin())
    shapes = latest / np.sqrt(variances[best])
    shocks = np.where(np.abs(shapes) > SHOCK, np.abs(latest), 0.0)
    shapes = shapes.clip(-SHOCK, SHOCK)
    return Clustering(usual, _SHARES[best], averages[:, -1], shapes - shapes.mean(), shocks)


def _mixed(shares: Floats, averages: Floats, usual: float) -> Floats:
    return usual + shares @ (averages - usual)
