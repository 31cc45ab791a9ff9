"""Figures from section 7 of Chen, Mamon and Davison. Nothing is computed from them."""

from typing import Any, NamedTuple

_Key = tuple[int, int, float]


class Fraction(NamedTuple):
    mean: float
    lower: float
    upper: float
    mse: float


# By (case, changes, T): each estimated change fraction, by LSSE, over 500 runs.
_FRACTIONS: dict[_Key, list[tuple[float, float, float, float]]] = {
    (1, 2, 5): [(0.348, 0.313, 0.371, 1.75e-4), (0.701, 0.638, 0.742, 4.61e-4)],
    (1, 2, 10): [(0.349, 0.333, 0.363, 9.35e-5), (0.702, 0.676, 0.736, 1.76e-4)],
    (1, 2, 20): [(0.350, 0.341, 0.356, 3.47e-5), (0.700, 0.682, 0.716, 5.62e-5)],
    (2, 2, 5): [(0.349, 0.333, 0.362, 6.97e-5), (0.701, 0.667, 0.734, 1.97e-4)],
    (2, 2, 10): [(0.350, 0.341, 0.358, 1.51e-5), (0.700, 0.684, 0.718, 6.38e-5)],
    (2, 2, 20): [(0.350, 0.344, 0.355, 7.63e-6), (0.700, 0.690, 0.707, 1.76e-5)],
    (1, 3, 5): [
        (0.248, 0.217, 0.263, 1.23e-4),
        (0.502, 0.468, 0.549, 3.38e-4),
        (0.752, 0.725, 0.785, 1.74e-4),
    ],
    (1, 3, 10): [
        (0.249, 0.231, 0.258, 3.95e-5),
        (0.502, 0.477, 0.532, 1.58e-4),
        (0.751, 0.740, 0.770, 4.78e-5),
    ],
    (1, 3, 20): [
        (0.250, 0.242, 0.256, 2.66e-5),
        (0.501, 0.485, 0.522, 6.44e-5),
        (0.750, 0.746, 0.755, 5.65e-6),
    ],
    (2, 3, 5): [
        (0.248, 0.231, 0.262, 6.48e-5),
        (0.502, 0.475, 0.539, 1.94e-4),
        (0.750, 0.727, 0.774, 1.20e-4),
    ],
    (2, 3, 10): [
        (0.250, 0.240, 0.259, 1.93e-5),
        (0.500, 0.483, 0.515, 5.09e-5),
        (0.750, 0.743, 0.760, 1.39e-5),
    ],
    (2, 3, 20): [
        (0.250, 0.244, 0.253, 5.29e-6),
        (0.499, 0.489, 0.506, 1.72e-5),
        (0.750, 0.746, 0.753, 3.20e-6),
    ],
}

# By (case, changes, T): in how many of 500 runs SNS and PELT found the right m.
_RIGHT_M: dict[_Key, tuple[int, int]] = {
    (1, 2, 5): (492, 494),
    (1, 2, 10): (498, 499),
    (1, 2, 15): (500, 500),
    (1, 2, 20): (500, 500),
    (2, 2, 5): (500, 497),
    (2, 2, 10): (500, 500),
    (2, 2, 15): (500, 500),
    (2, 2, 20): (500, 500),
}

RUNS = 500
DURATIONS = (5.0, 10.0, 15.0, 20.0)
INFERRED = (
    "The paper does not state σ, Δt, x₀ or h. The presets use σ = 0.2, Δt = 1/252, x₀ = 0.05 and "
    "h = 0.2 n, which are inferred: they come close to its tables."
)

BRENT_SETTINGS: dict[str, Any] = {
    "published": True,
    "log": True,
    "start": "1993-03-18",
    "end": "2015-09-25",
    "min_length": 63,
    "dt": 22.5 / 5735,
}
BRENT_DATES = ("2008-09-25", "2008-12-23")


def fractions(case: int, changes: int, duration: float) -> list[Fraction]:
    return [Fraction(*row) for row in _FRACTIONS.get((case, changes, duration), [])]


def right_m(case: int, changes: int, duration: float) -> tuple[float, float] | None:
    """The shares for SNS and PELT."""
    counts = _RIGHT_M.get((case, changes, duration))
    return (counts[0] / RUNS, counts[1] / RUNS) if counts else None
