"""The present regime, on which an outlook rests if that regime is shown to revert."""

from typing import NamedTuple

import numpy as np

from gou_core.changes import running as detect
from gou_core.changes.prediction import has_left_its_level
from gou_core.changes.regimes import Estimates
from gou_core.data.dataset import Dataset
from gou_core.errors import InputError
from gou_core.settings.analysis import Settings


class PresentRegime(NamedTuple):
    estimates: Estimates
    level: float  # at the last date, in the series' units
    arrival: int  # where it first reached its level. Its way there would pass for a wandering one


def reverting_regime(dataset: Dataset, settings: Settings) -> PresentRegime | None:
    """The last regime of the default fit."""
    try:
        result = detect.run(dataset, settings)
    except InputError:
        return None
    regime, model = result.estimates[-1], result.model
    if not (regime.mean_reliable and regime.half_life >= 0) or has_left_its_level(result):
        return None
    start, sample = regime.segment.start, model.sample
    sides = np.sign(model.likelihood.design.x[start:] - regime.long_run_mean)
    level = regime.long_run_mean + model.season_at(sample.times[-1:], [sample.n])[0]
    arrival = start + int(np.argmax(sides != sides[0]))
    return PresentRegime(regime, float(sample.in_data_units(level)), arrival)
