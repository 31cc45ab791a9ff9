"""Cells to numbers, a shape at a time."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from gou_core.arrays import Floats
from gou_core.io.cells.grid import Cells, whole_number
from gou_core.io.cells.number_patterns import NumberPattern, number_pattern

# Up to these sizes a mantissa and a power of ten are exact floats, so their ratio rounds right.
_EXACT_DIGITS = 15
_EXACT_POWER = 22


def decimal_votes(cells: Cells) -> Counter[str]:
    """How many cells need a decimal "point", need a "comma", or are "ambiguous"."""
    votes: Counter[str] = Counter()
    for group in cells.groups():
        pattern = number_pattern(group.shape)
        if pattern is None:
            continue
        if len(pattern.decimals) == 1:
            votes[next(iter(pattern.decimals))] += len(group.positions)
        elif pattern.is_ambiguous:
            below_one = int((group.digits()[:, 0] == 0).sum())  # 0,125 has no thousands
            votes[max(pattern.decimals, key=pattern.decimals.__getitem__)] += below_one
            votes["ambiguous"] += len(group.positions) - below_one
    return +votes


def parse_numbers(cells: Cells, decimal: str | None = None, strict: bool = False) -> Floats:
    """The cells' numbers, or NaN. A cell that needs the other mark is NaN only if `strict`."""
    if decimal is None:
        votes = decimal_votes(cells)
        decimal = "comma" if votes["comma"] > votes["point"] else "point"
    values = np.full(len(cells), np.nan)
    for group in cells.groups():
        pattern = number_pattern(group.shape)
        if pattern is None or (strict and decimal not in pattern.decimals):
            continue
        decimals = pattern.decimals.get(decimal, next(iter(pattern.decimals.values())))
        values[group.positions] = _values(group.digits(), pattern, pattern.scale - decimals)
    values[np.isinf(values)] = np.nan
    return values


def _values(digits: NDArray[np.uint8], pattern: NumberPattern, power: int) -> Floats:
    mantissa = digits[:, : pattern.digits]
    if pattern.exponent:
        exponents = whole_number(digits, range(pattern.digits, digits.shape[1]))
        exponents *= -1 if "-" in pattern.exponent else 1
        values: Floats = np.empty(len(digits))
        for exponent in np.unique(exponents).tolist():
            chosen = exponents == exponent
            values[chosen] = _scaled(mantissa[chosen], power + exponent)
    else:
        values = _scaled(mantissa, power)
    return 0.0 - values if pattern.negative else values


def _scaled(mantissa: NDArray[np.uint8], power: int) -> Floats:
    count, width = mantissa.shape
    if width <= _EXACT_DIGITS and abs(power) <= _EXACT_POWER:
        whole = whole_number(mantissa, range(width)).astype(np.float64)
        return whole * float(10**power) if power >= 0 else whole / float(10**-power)
    suffix = np.frombuffer(f"e{power}".encode(), np.uint8)
    chars = np.empty((count, width + len(suffix)), np.uint8)
    chars[:, :width] = mantissa + ord("0")
    chars[:, width:] = suffix
    with np.errstate(over="ignore", under="ignore"):
        return chars.view(f"S{chars.shape[1]}").ravel().astype(np.float64)
