"""Checks of single arguments, each with a message that says what would work."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import cast

import numpy as np

from gou_core.errors import InputError


def shown(value: object) -> str:
    """A user's value as it appears in a message."""
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 60 else text[:57] + "..."


def whole_number(value: object, least: int, what: str, setting: str) -> int:
    if isinstance(value, Real) and not isinstance(value, bool):
        is_whole = isinstance(value, Integral) or float(value).is_integer()
        if is_whole and least <= int(value) < 2**63:  # type: ignore[call-overload]
            return int(value)  # type: ignore[call-overload]
    raise InputError(
        f"{what} must be a whole number, {least} or more; got {shown(value)}.", setting
    )


def finite_number(value: object, what: str, setting: str) -> float:
    if (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and -1e300 < cast(float, value) < 1e300
    ):
        return float(value)
    raise InputError(f"{what} must be a finite number; got {shown(value)}.", setting)


def positive_number(value: object, what: str, setting: str, or_zero: bool = False) -> float:
    number = finite_number(value, what, setting)
    if number < 0 or (number == 0 and not or_zero):
        wanted = "0 or more" if or_zero else "above 0"
        raise InputError(f"{what} must be {wanted}; got {shown(value)}.", setting)
    return number


def probability(value: object, what: str, setting: str, example: float) -> float:
    if isinstance(value, Real) and 1e-12 < cast(float, value) < 1:
        return float(value)
    raise InputError(
        f"{what} must lie between 0 and 1, such as {example}; got {shown(value)}.", setting
    )


def one_of(value: object, choices: Collection[str], what: str, setting: str) -> str:
    if isinstance(value, str) and value.lower() in choices:
        return value.lower()
    raise InputError(f"{what} must be one of {', '.join(choices)}; got {shown(value)}.", setting)


def yes_or_no(value: object, setting: str) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise InputError(f"{setting} must be True or False; got {shown(value)}.", setting)
