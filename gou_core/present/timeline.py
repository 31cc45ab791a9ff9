"""Observations along a chart's horizontal axis, reduced to what a screen can show."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Floats, Integers
from gou_core.data.labels import wall_clock
from gou_core.data.periods import MONTHS, QUARTERS, YEARS, months_a_step

MOST_POINTS = 2600

_LONG_GAP = 12  # usual steps
_PERIODS = {YEARS: "%Y", QUARTERS: "Q%q %Y", MONTHS: "%b %Y"}

Window = Sequence[Any] | None  # the ends of the visible range, as plotly reports them


class Timeline:
    def __init__(self, labels: pd.Index) -> None:
        dates, self._labels = wall_clock(labels), labels
        self.dated = dates is not None
        self.keys: Any
        if dates is not None:
            self.keys = dates.to_numpy()
        elif labels.dtype.kind in "iuf" and labels.is_monotonic_increasing:
            self.keys = labels.to_numpy()
        else:
            self.keys = np.arange(len(labels))

    def at(self, positions: Any) -> list[Any]:
        """The x of each position. Dates are ISO text: numbers would shift with a browser's zone."""
        keys = self.keys[np.asarray(positions, dtype=int)]
        if not self.dated:
            return list(keys.tolist())
        unit = next((u for u in ("D", "s") if (keys.astype(f"M8[{u}]") == keys).all()), "ms")
        return list(np.datetime_as_string(keys, unit=unit).tolist())  # type: ignore[call-overload]

    def line(self, positions: Integers, values: Floats) -> tuple[list[Any], list[float | None]]:
        """A trace's x and y, with a break at each gap that is long both in steps and in view."""
        x, y = self.at(positions), numbers(values)
        steps = np.diff(self.keys[positions[0] : positions[-1] + 1]).astype(float)
        long = max(_LONG_GAP * float(np.median(steps)), steps.sum() / 100)
        after = np.searchsorted(positions, positions[0] + np.flatnonzero(steps > long), "right")
        for at in np.unique(after)[::-1].tolist():
            x.insert(at, x[at])
            y.insert(at, None)
        return x, y

    def axis(self, first: int = 0, last: int = -1) -> dict[str, Any]:
        ends = {"range": self.at([first, last])}
        if not self.dated:
            return ends | {"type": "linear", "hoverformat": "~f"}
        daily = (self.keys[:50].astype("M8[D]") == self.keys[:50]).all()
        fine = "%Y-%m-%d" if daily else "%Y-%m-%d %H:%M"
        hover = _PERIODS.get(months_a_step(self._labels) or 0, fine)
        return ends | {"type": "date", "hoverformat": hover}

    def visible(self, window: Window) -> tuple[int, int]:
        """The first and last position to draw; everything if the window shows nothing."""
        final = len(self.keys) - 1
        try:
            convert: Any = np.datetime64 if self.dated else float
            left, right = sorted(convert(end) for end in window or ())
        except (TypeError, ValueError):
            return 0, final
        first = int(np.searchsorted(self.keys, left, side="right")) - 1
        last = int(np.searchsorted(self.keys, right, side="left"))
        return (0, final) if first >= final or last <= 0 else (max(first, 0), min(last, final))

    def shares(self, positions: Any, first: int, last: int) -> Floats:
        """How far along the visible range each position lies, from 0 to 1."""
        keys = self.keys
        if keys[last] == keys[first]:
            return np.zeros(len(positions))
        return np.asarray((keys[list(positions)] - keys[first]) / (keys[last] - keys[first]))


def extremes(values: Floats, most: int = MOST_POINTS) -> Integers:
    """Positions of both ends and of each stretch's lowest and highest value: no spike is lost."""
    count = len(values)
    if count <= most:
        return np.arange(count)
    width = math.ceil(count / max(most // 2 - 1, 1))
    stretches = np.pad(values, (0, -count % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(stretches)) * width
    chosen = [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), [0, count - 1]]
    return np.unique(np.concatenate(chosen))


def numbers(values: Any) -> list[float | None]:
    """The values as a list for JSON, with None for NaN."""
    array = np.asarray(values, float)
    if np.isfinite(array).all():
        return list(array.tolist())
    return [value if math.isfinite(value) else None for value in array.tolist()]


def reduced(series: pd.Series, most: int = MOST_POINTS) -> tuple[list[Any], list[float | None]]:
    values = series.to_numpy()
    kept = extremes(values, most)
    return Timeline(series.index).at(kept), numbers(values[kept])
