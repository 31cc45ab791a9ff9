"""Joining a second leg and regressors to a series, on the labels at which all have a value."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gou_core import checks
from gou_core.data.dataset import AGAINST, COMPANION_ROLES, Companion, Dataset, as_series
from gou_core.data.labels import label_text
from gou_core.data.matching import matched
from gou_core.errors import InputError


def accompanied(dataset: Dataset, given: Mapping[str, Any]) -> Dataset:
    """The dataset with the series or tables that `given` holds under each companion's role."""
    for role in COMPANION_ROLES:
        if (data := given.get(role)) is not None:
            for series in [as_series(data)] if role == AGAINST else columns_of(data, role):
                dataset = joined(dataset, role, series)
    return dataset


def columns_of(table: Any, role: str) -> list[pd.Series]:
    """The regressors in a Series, a DataFrame, a mapping of series, or an array."""
    if isinstance(table, np.ndarray) and table.ndim == 2:
        table = {f"x{k}": column for k, column in enumerate(table.T, 1)}
    if not isinstance(table, pd.DataFrame | Mapping):
        name = getattr(table, "name", None)
        table = {"x" if name is None else name: table}
    columns = []
    for name, column in table.items():
        try:
            columns.append(as_series(column).rename(str(name)))
        except InputError as error:
            raise InputError(f"The regressor {checks.shown(name)}: {error}", role) from None
    return columns


def joined(dataset: Dataset, role: str, other: pd.Series) -> Dataset:
    """The dataset with one more companion, cut to the labels at which all have a value."""
    series = dataset.series
    what = (
        "two series" if role == AGAINST else f"series and the regressor {checks.shown(other.name)}"
    )
    rows, other_rows, labels, by_the_clock, by_period = matched(series, other, role, what)
    if len(rows) < 2:
        first, second = (
            f"{label_text(s.index[0])} to {label_text(s.index[-1])}" if len(s) else "nowhere"
            for s in (series, other)
        )
        raise InputError(
            f"The {what} have no dates in common: one runs from {first}, and the other from "
            f"{second}. Choose series that overlap, at the same frequency.",
            role,
        )
    own = other.iloc[other_rows].to_numpy()
    if role != AGAINST and np.array_equal(own, series.iloc[rows]):
        raise InputError("A series cannot be its own regressor. Choose another.", role)
    twice = (np.array_equal(own, each.series.iloc[rows]) for each in dataset.regressors)
    if role != AGAINST and any(twice):
        raise InputError(
            f"The regressor {checks.shown(other.name)} is given twice. Its effect either may "
            "change or is shared by all regimes: keep it as one of the two.",
            role,
        )
    kept, lost = dataset.taken(rows), int(series.count()) - len(rows)
    added = Companion(role, other.iloc[other_rows])
    # The second leg comes first, as in a saved file, whose checksum follows this order.
    others = sorted([*kept.companions, added], key=lambda each: each.role != AGAINST)
    kept = replace(
        kept,
        series=kept.series.set_axis(labels),
        companions=tuple(Companion(r, s.set_axis(labels)) for r, s in others),
        by_the_clock=dataset.by_the_clock or by_the_clock,
        by_period=dataset.by_period or by_period,
    )
    if role != AGAINST:
        return replace(kept, lacking=dataset.lacking + lost)
    if np.array_equal(kept.series, added.series):
        raise InputError(
            "Both legs are the same series, so their spread is 0. Choose another one to set it "
            "against.",
            role,
        )
    return replace(kept, unmatched=(lost, int(other.count()) - len(rows)), column="")
