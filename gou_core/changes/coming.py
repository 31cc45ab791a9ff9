"""A user's coming values of a fit's regressors, lined up with the steps of its forecast."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gou_core import checks
from gou_core.arrays import Floats
from gou_core.changes.regressors import regressor_names
from gou_core.changes.result import Result
from gou_core.changes.sampling import analysed
from gou_core.data.companions import columns_of
from gou_core.data.labels import label_text
from gou_core.data.matching import following
from gou_core.errors import InputError


def future_regressors(result: Result, table: Any, steps: int | None) -> dict[str, Floats]:
    """Checked, and by their names in the model. Each also answers to the name it was given."""
    companions, columns = result.dataset.regressors, columns_of(table, "regressors")
    past = dict(zip(regressor_names(companions), (each.series for each in companions), strict=True))
    names = {own.name: name for name, own in reversed(past.items())} | {name: name for name in past}
    if len(columns) == len(past) == 1 and not isinstance(table, pd.DataFrame | Mapping):
        columns = [columns[0].rename(next(iter(past)))]
    ahead = {}
    for column in columns:
        if (name := names.get(column.name)) is None:
            raise InputError(
                f"The fit has no regressor {checks.shown(column.name)}. It has "
                f"{', '.join(map(checks.shown, past)) or 'none'}.",
                "regressors",
            )
        ahead[name] = following(analysed(past[name], result.settings), column).to_numpy()
    count = steps or max(min(map(len, ahead.values()), default=0), 1)
    for name, values in ahead.items():
        if len(values) < count or not np.isfinite(values[:count]).all():
            raise InputError(
                f"The regressor {checks.shown(name)} needs a value for each of the {count:,} steps "
                f"after the last observation, {label_text(result.model.sample.labels[-1])}, at the "
                "series' own pace. Label them so, or pass the values alone.",
                "regressors",
            )
    return {name: values[:count] for name, values in ahead.items()}
