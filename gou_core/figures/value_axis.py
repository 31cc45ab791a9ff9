"""The vertical axis of a chart of the series. The data set its range, and nothing else does."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gou_core.arrays import Floats
from gou_core.figures import theme
from gou_core.figures.timeline import numbers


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

    def layout(self, title: str) -> dict[str, Any]:
        ends = np.log10([self.low, self.high]) if self.logarithmic else [self.low, self.high]
        kind = "log" if self.logarithmic else "linear"
        ticks = {"minorloglabels": "complete"} if self.logarithmic else {}
        return theme.axis(title, type=kind, range=numbers(ends), fixedrange=True, **ticks)

    def near_top(self) -> float:
        share = 0.015
        if self.logarithmic:
            return float(self.high * (self.low / self.high) ** share)
        return self.high - share * (self.high - self.low)

    def inside(self, values: Floats) -> list[float | None]:
        return numbers(np.where((values >= self.low) & (values <= self.high), values, np.nan))

    def clipped(self, values: Floats) -> list[float | None]:
        return numbers(np.clip(values, self.low, self.high))
