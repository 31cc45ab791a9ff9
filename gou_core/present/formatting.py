"""Numbers and spans of time, in the digits and units a reader wants."""

import math
from collections.abc import Sequence

from gou_core.data.labels import DAYS_PER_YEAR

NOTHING = "–"

_DAY = 1 / DAYS_PER_YEAR
# Each unit serves from the span beside it upward.
_UNITS = (
    ("year", 1.0, 1.0),
    ("month", 1 / 12, 2 / 12),
    ("day", _DAY, 2 * _DAY),
    ("hour", _DAY / 24, _DAY / 12),
    ("minute", _DAY / 1440, _DAY / 720),
    ("second", _DAY / 86_400, 0.0),
)


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, and no exponent where none is needed."""
    if math.isnan(value):
        return NOTHING
    if math.isinf(value):
        text = "∞" if value > 0 else "-∞"
    elif value == 0:
        text = "0"
    elif 1e-4 <= abs(value) < max(1e9, 10.0**digits):
        power = int(f"{value:.{digits - 1}e}".partition("e")[2])  # once rounded: 0.9996 is 1.00
        text = f"{value:,.{max(digits - 1 - power, 0)}f}"
    else:
        text = f"{value:.{digits - 1}e}"
    return text.replace("-", "−")


def digits_apart(values: Sequence[float], fewest: int = 3) -> int:
    """The significant digits with which rounding cannot blur how far apart these values lie."""
    span = max(values) - min(values)

    def is_faithful(digits: int) -> bool:
        return all(abs(float(f"{value:.{digits}g}") - value) <= span / 12 for value in values)

    return next(filter(is_faithful, range(fewest, 18)), fewest) if span else fewest


def fixed(value: float, decimals: int = 2, signed: bool = False) -> str:
    """For logℓ and IC, where differences count and not ratios."""
    return f"{value:{'+' if signed else ''}z,.{decimals}f}".replace("-", "−")


def duration(years: float) -> str:
    unit, size = next((unit, size) for unit, size, least in _UNITS if years >= least * 0.999)
    return _amount(years / size, unit)


def trading_time(seconds: float) -> str:
    for unit, size, least in (("hour", 3600, 7200), ("minute", 60, 120), ("second", 1, 0)):
        if seconds >= least * 0.999:
            return _amount(seconds / size, f"trading {unit}")
    return NOTHING


def _amount(amount: float, unit: str) -> str:
    text = f"{amount:.2g}" if amount < 10 else f"{amount:,.0f}"
    return f"{text} {unit}{'' if text == '1' else 's'}"


def half_life(years: float) -> str:
    if math.isnan(years):
        return NOTHING
    if math.isinf(years):
        return "∞"
    return duration(years) if years else "under one step"
