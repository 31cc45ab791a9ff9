"""How sure a fitted hedge ratio is."""

import math
from collections.abc import Sequence

import numpy as np

from gou_core.inference.null_series import NullSeries
from gou_core.model.design import Design
from gou_core.model.regression import Segment

_SERIES = 199


def ratio_error(design: Design, segments: Sequence[Segment]) -> float:
    """The root mean square error of the ratio, when refitted to spreads simulated like this one.

    The textbook error assumes a spread with no memory, and is many times too small.
    """
    null, random = NullSeries.of(design, segments), np.random.default_rng(0)
    return math.sqrt(np.mean([null.driven_by(null.noise(random))[1] ** 2 for _ in range(_SERIES)]))
