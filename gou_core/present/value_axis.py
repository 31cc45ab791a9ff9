"""The vertical axis of a chart of the series. The data set its range, and nothing else does."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from gou_core.arrays import Floats
from gou_core.present import theme
from gou_core.present.timeline import numbers


@dataclass(frozen=True)
class ValueAxis:
    low: float
    high: float
    logarithmic: bool

    @classmethod
    def around(cls, values: Floats, logarithmic: bool, margin: float = 0.07) -> "ValueAxis":
        logarithmic = logarithmic and bool(values.min() > 0)
        ends = np.array([values.min(), values.max()])
        ends = np.log10(ends) if logarithmic else ends
        ends += np.array([-margin, margin]) * (np.ptp(ends) or abs(ends[0]) or 1.0)
        low, high = 10**ends if logarithmic else ends
        return cls(float(low), float(high), logarithmic)

    def layout(self, title: str, longest: int = 60) -> dict[str, Any]:
        ends = np.log10([self.low, self.high]) if self.logarithmic else [self.low, self.high]
        kind = "log" if self.logarithmic else "linear"
        ticks = {"minorloglabels": "complete"} if self.logarithmic else {}
        if self.logarithmic and 0.9 < ends[1] - ends[0] < 3:
            ticks["dtick"] = "D2"  # 1, 2 and 5: every digit would be crowded
        return theme.axis(title, longest, type=kind, range=numbers(ends), fixedrange=True, **ticks)

    def margin(self) -> int:
        """Pixels for the title and the tick labels, whose digits follow from the range."""
        largest = max(abs(self.low), abs(self.high))
        step = self.low if self.logarithmic else (self.high - self.low) / 8
        last = math.floor(math.log10(step or 1))
        whole = max(math.floor(math.log10(largest or 1)), 0) + 1
        digits = whole - (min(last, 0) if largest < 1e4 else last - 1)
        return 38 + 8 * min(digits + (self.low < 0), 12)

    def near_top(self) -> float:
        share = 0.015
        if self.logarithmic:
            return float(self.high * (self.low / self.high) ** share)
        return self.high - share * (self.high - self.low)

    def inside(self, values: Floats) -> list[float | None]:
        return numbers(np.where((values >= self.low) & (values <= self.high), values, np.nan))

    def clipped(self, values: Floats) -> list[float | None]:
        return numbers(np.clip(values, self.low, self.high))
