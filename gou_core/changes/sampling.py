"""From a dataset to the sample that a model sees: its range, bad values, clock, spread and logs."""

from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Floats, Integers
from gou_core.changes.inference.choosing import moves_grow_with_level
from gou_core.changes.regressors import as_regressor, regressor_names
from gou_core.data.dataset import Dataset
from gou_core.data.sample import Sample, bridged, check_values, within_range
from gou_core.data.spread import spread_of
from gou_core.errors import InputError
from gou_core.model.bad_values import bad_values
from gou_core.settings.analysis import Settings


def analysed(series: pd.Series, settings: Settings) -> pd.Series:
    """The observations that the settings keep. A change point is a position among these."""
    return within_range(series, settings.start, settings.end)


def analysed_rows(labels: pd.Index, settings: Settings) -> Integers:
    """The positions of those observations in the whole series."""
    return analysed(pd.Series(np.arange(len(labels)), labels), settings).to_numpy()


def plain_sample(dataset: Dataset, settings: Settings) -> Sample:
    """The first series alone and with no logs, for choices that come before the model."""
    series = analysed(dataset.series, settings)
    return Sample.prepare(series, False, None, _bad_in_leg(dataset, 0, series, settings, False))


def suits_logs(dataset: Dataset, sample: Sample) -> bool:
    """Whether the moves of a `plain_sample` grow with its level, and logs would bend no tie."""
    is_alone = dataset.against is None and not dataset.follows_a_price
    is_positive = sample.x.min() > 0 and sample.series.iloc[-1] > 0  # the last may be no error
    return is_alone and bool(is_positive) and moves_grow_with_level(sample.x)


def sample_of(dataset: Dataset, settings: Settings) -> Sample:
    given = [dataset.series] if dataset.against is None else [dataset.series, dataset.against]
    legs = [analysed(each, settings) for each in given]

    def without(bad: Integers) -> Sample:
        first, *second = (Sample.prepare(each, settings.log, settings.dt, bad) for each in legs)
        return spread_of(first, second[0], settings.hedge) if second else first

    bad = (_bad_in_leg(dataset, *leg, settings, settings.log) for leg in enumerate(legs))
    sample = without(reduce(np.union1d, bad))
    if sample.spread is None and settings.hedge != 1:
        raise InputError("A hedge ratio needs a second series to set against the first.", "hedge")
    # An error that is lost in a leg's noise can stand out in the spread's.
    if sample.spread and len(more := _left_out(pd.Series(sample.x), settings, log=False)):
        sample = without(np.union1d(sample.left_out, more))
    named = zip(regressor_names(dataset.regressors), dataset.regressors, strict=True)
    added = [as_regressor(name, role, analysed(each, settings)) for name, (role, each) in named]
    return replace(sample, regressors=(*sample.regressors, *added)) if added else sample


def clock_for(sample: Sample, settings: Settings) -> dict[str, Any]:
    """What the dates decide of the settings `uneven_steps` and `dt`, where those are open."""
    chosen: dict[str, Any] = {}
    if (is_uneven := settings.uneven_steps) is None:
        is_uneven = chosen["uneven_steps"] = sample.has_uneven_dates
    if settings.dt is None and not is_uneven and (usual := sample.step_without_gaps):
        chosen["dt"] = usual
    return chosen


def bad_in(values: Floats, log: bool) -> dict[int, float]:
    """By position, the sizes of the bad values on the model's scale. One may be 0 or less."""
    found: dict[int, float] = {}
    if not log or values.min() <= 0:
        positions, sizes = bad_values(values)
        found = dict(zip(positions.tolist(), sizes.tolist(), strict=True))
    if not log:
        return found
    found = {at: size for at, size in found.items() if values[at] <= 0}
    rest = bridged(values, np.array(list(found)))
    return bad_in(np.log(rest), False) | found if rest.min() > 0 else {}


def _bad_in_leg(
    dataset: Dataset, leg: int, series: pd.Series, settings: Settings, log: bool
) -> Integers:
    key = leg, settings.start, settings.end, settings.keep_bad_values, log
    if key not in dataset.known_bad:
        dataset.known_bad[key] = _left_out(series, settings, log)
    return dataset.known_bad[key]


def _left_out(series: pd.Series, settings: Settings, log: bool) -> Integers:
    check_values(series, log=False)
    is_kept = settings.keep_bad_values or series.empty
    return np.array([] if is_kept else sorted(bad_in(series.to_numpy(), log)), np.int64)
