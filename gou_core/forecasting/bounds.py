"""The values that a series can take: its floor and cap, and whether they are whole numbers."""

import math
from typing import Any, NamedTuple

import numpy as np

from gou_core import checks
from gou_core.arrays import Floats
from gou_core.changes.inference.choosing import moves_grow_with_level
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.present.formatting import number
from gou_core.settings.text import number_text, parse_number, without_thousands

_WHOLES = (1.0, 100.0)  # of a share
_NEAR_THE_WHOLE = 0.8
_FAR = 10  # usual steps. A spread that is as wide as its swings comes nearer to 0 than that


class Bounds(NamedTuple):
    floor: float
    cap: float
    margins: tuple[float, float]  # the nearest that the series has come to each
    is_whole: bool

    @classmethod
    def of(cls, values: Floats, dataset: Dataset) -> "Bounds":
        """As the dataset asks, or else as these values of it show."""
        is_alone = dataset.against is None
        floor = _asked(dataset.floor, -math.inf, _floor_of(values) if is_alone else -math.inf)
        cap = _asked(dataset.cap, math.inf, _cap_of(values) if is_alone else math.inf)
        if not floor <= values[-1] <= cap or floor == cap:
            name = "floor" if values[-1] <= floor else "cap"
            raise InputError(
                f"The series is now at {number(values[-1])}, so that cannot be its {name}. Choose "
                f"a {'lower' if name == 'floor' else 'higher'} one, or none.",
                name,
            )
        margins = max(values.min() - floor, 0), max(cap - values.max(), 0)
        return cls(floor, cap, margins, not (values % 1).any())

    def kept_to(self, values: Floats) -> Floats:
        values = _above(values, self.floor, self.margins[0])
        values = -_above(-values, -self.cap, self.margins[1])
        if self.is_whole:
            values = values.round().clip(self.floor, self.cap)
        return values + 0.0  # which has no −0


def _above(values: Floats, floor: float, margin: float) -> Floats:
    """Nearer to the floor than the series has ever been, a value slows down as a log does."""
    if math.isinf(floor) or not margin:
        return values.clip(min=floor)
    values, is_near = values.copy(), values < floor + margin
    values[is_near] = floor + margin * np.exp((values[is_near] - floor) / margin - 1)
    return values


def bound_text(given: Any, name: str) -> str:
    """A floor or cap as a `Dataset` holds it, from a number, None, "auto" or typed text."""
    word = "none" if given is None else given.strip().lower() if isinstance(given, str) else None
    if word in ("", "auto", "none"):
        return "none" if word == "none" else ""
    value = given if word is None else parse_number(without_thousands(word), name)
    return number_text(checks.finite_number(value, f"The {name}", name))


def _asked(text: str, absent: float, evident: float) -> float:
    return evident if not text else absent if text == "none" else float(text)


def _floor_of(values: Floats) -> float:
    stays_far = values.min() > _FAR * np.abs(np.diff(values)).mean()
    are_counts = values.min() >= 0 and not (values % 1).any()
    return 0.0 if stays_far or are_counts or _is_held_back(values) else -math.inf


def _cap_of(values: Floats) -> float:
    near = (whole for whole in _WHOLES if values.max() > _NEAR_THE_WHOLE * whole)
    held = (whole for whole in near if values.min() >= 0 and _is_held_back(whole - values))
    return next(held, math.inf)


def _is_held_back(room: Floats) -> bool:
    """Whether it never passes 0, but has been at it, or moves the less the nearer it is."""
    if room.min() < 0:
        return False
    return np.sum(room == 0) > 1 or moves_grow_with_level(room[room > 0])
