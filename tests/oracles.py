"""Slow, plain references that share no code with the library, and series to try them on."""

import itertools
import math
from functools import cache

import numpy as np
from hypothesis import strategies as st

DT = 1 / 252


def ou_path(n, seed, pull=0.05, levels=(0.0,), noise=1.0):
    """n steps toward each of `levels` in turn."""
    shocks = np.random.default_rng(seed).standard_normal(n) * noise
    x = [levels[0]]
    for i, shock in enumerate(shocks):
        x.append(x[-1] + pull * (levels[i * len(levels) // n] - x[-1]) + shock)
    return np.array(x)


def seasons(n, periods):
    """The constant, then a cosine and a sine for each period in steps."""
    angles = [2 * np.pi * np.arange(n) / period for period in periods]
    waves = [np.sqrt(2) * wave(angle) for angle in angles for wave in (np.cos, np.sin)]
    return np.column_stack([np.ones(n), *waves])


def local_spread(x):
    """The weights of local volatility, as docs/method.md defines them, by full matrices."""
    y, n = np.diff(x), len(x) - 1
    regressors = np.column_stack([np.ones(n), x[:-1]])
    squares = (y - regressors @ np.linalg.lstsq(regressors, y)[0]) ** 2
    kernel = np.exp(-np.abs(np.subtract.outer(range(n), range(n))) / max(10, math.sqrt(n) / 3))
    return np.sqrt(np.maximum(kernel @ squares / kernel.sum(axis=1), 1e-4 * squares.mean()))


class BruteForce:
    """Tries every partition, with numpy's least squares on every segment."""

    def __init__(self, x, basis, own_variance=False, spread=None, steps=None):
        self.n, self.p = basis.shape
        self.x, self.basis, self.own_variance = np.asarray(x), basis, own_variance
        self.spread = np.ones(self.n) if spread is None else spread
        self.steps = np.ones(self.n) if steps is None else steps
        self.step_variance = np.mean((np.diff(x) / self.spread) ** 2)
        self.sse = cache(self._sse)

    def _sse(self, a, b):
        level = self.x[a:b] - self.x[a]
        regressors = np.column_stack([self.basis[a:b], level / (np.abs(level).max() or 1)])
        regressors *= (self.steps / self.spread)[a:b, None]
        y = (np.diff(self.x) / self.spread)[a:b]
        return float(np.sum((y - regressors @ np.linalg.lstsq(regressors, y, rcond=1e-10)[0]) ** 2))

    def deviance(self, points):
        """−2 logℓ."""
        total = -self.n
        for a, b in itertools.pairwise((0, *points, self.n)):
            if self.own_variance:
                variance = max(self.sse(a, b) / (b - a), 1e-6 * self.sse(0, self.n) / self.n)
                total += (b - a) * math.log(variance / self.step_variance) + self.sse(
                    a, b
                ) / variance
            else:
                total += self.sse(a, b) / self.step_variance
        return total

    def ic(self, points, penalty):
        return (
            self.deviance(points) + (len(points) + 1) * (self.p + 1 + self.own_variance) * penalty
        )

    def partitions(self, h, start=0):
        yield ()
        for point in range(start + h, self.n - h + 1):
            for rest in self.partitions(h, point):
                yield (point, *rest)

    def best(self, h, penalty=0.0, allowed=lambda m: True):
        """Of equals, the fewest changes and then the earliest."""
        scores = {p: self.ic(p, penalty) for p in self.partitions(h) if allowed(len(p))}
        lowest = min(scores.values())
        tied = [points for points, score in scores.items() if score <= lowest + 1e-9]
        return min(tied, key=lambda points: (len(points), points[::-1]))


def awkward_series(random, n):
    """Level shifts, with any of: a flat stretch, coarse ticks, a burst of noise."""
    levels = random.normal(0, 4, random.integers(1, 5))
    x = ou_path(n, random.integers(2**32), random.choice([0.0, 0.05, 0.6]), levels)
    if random.random() < 0.3:
        start = random.integers(n)
        x[start : start + n // 4] += random.normal(0, 4, len(x[start : start + n // 4]))
    if random.random() < 0.3:
        x = np.round(x)
    for _ in range(random.choice([0, 0, 1, 2])):
        start = random.integers(n)
        x[start : start + random.integers(2, max(n // 2, 3))] = x[start]
    if np.ptp(x) == 0:
        x[n // 2] += 1
    return x


seeds = st.integers(0, 2**32 - 1)
