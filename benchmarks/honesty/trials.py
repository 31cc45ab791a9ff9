"""One trial on many seeds, over all cores."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gou_core.arrays import Floats
from gou_core.parallel import on_one_core


@dataclass(frozen=True)
class Trials:
    """A trial takes a seed and returns numbers. NaN is a number that it has no word on."""

    pool: Executor
    count: int

    def outcomes(self, trial: Callable[..., Any], **options: Any) -> Floats:
        found = self.pool.map(partial(_alone, trial, options), range(self.count), chunksize=5)
        return np.array(list(found), dtype=float).reshape(self.count, -1)

    def shares(self, trial: Callable[..., Any], **options: Any) -> list[str]:
        return [f"{share:.1%}" for share in np.nanmean(self.outcomes(trial, **options), axis=0)]

    def medians(self, trial: Callable[..., Any], **options: Any) -> list[str]:
        return [f"{value:.3g}" for value in np.nanmedian(self.outcomes(trial, **options), axis=0)]


def _alone(trial: Callable[..., Any], options: dict[str, Any], seed: int) -> Any:
    with on_one_core():
        return trial(seed, **options)
