"""The labels of a saved analysis, as JSON and back."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from gou_core.data.labels import dates_of, zone_name
from gou_core.errors import InputError


def written_labels(index: pd.Index) -> dict[str, Any]:
    period = index.freqstr if isinstance(index, pd.PeriodIndex) else None
    return {
        "label_name": None if index.name is None else str(index.name),
        "period": period,
        **_labels_by_kind(index),
    }


def _labels_by_kind(index: pd.Index) -> dict[str, Any]:
    dates = dates_of(index)
    if dates is not None:
        unit = "D" if dates.is_normalized else "s" if (dates == dates.floor("s")).all() else "us"
        texts = np.datetime_as_string(dates.to_numpy(), unit=unit)  # type: ignore[call-overload]
        zone = getattr(index, "tz", None)
        return {
            "label_kind": "dates",
            "zone": zone and _written_zone(index, zone),
            "labels": texts.tolist(),
        }
    if index.equals(pd.RangeIndex(len(index))):
        return {"label_kind": "positions"}
    if index.dtype.kind in "iuf":
        return {"label_kind": "numbers", "labels": index.tolist()}
    return {"label_kind": "text", "labels": list(map(str, index))}


def _written_zone(index: Any, zone: object) -> str:
    name = zone_name(str(zone))
    with suppress(KeyError, ValueError, OSError):
        if index.tz_convert(name).tz_localize(None).equals(index.tz_localize(None)):
            return name
    raise InputError(
        f"The time zone {zone} has no name that can be saved. Convert the series to a named one, "
        "as in series.tz_convert('Europe/London').",
        "data",
    )


def read_labels(saved: dict[str, Any], count: int) -> pd.Index:
    labels = _labels_of_kind(saved, count).rename(saved["label_name"])
    return pd.DatetimeIndex(labels).to_period(saved["period"]) if saved["period"] else labels


def _labels_of_kind(saved: dict[str, Any], count: int) -> pd.Index:
    kind = saved["label_kind"]
    if kind == "positions":
        return pd.RangeIndex(count)
    if kind == "dates":
        dates = pd.DatetimeIndex(np.array(saved["labels"], dtype="datetime64[us]"))
        zone = saved["zone"]
        return dates.tz_localize("UTC").tz_convert(zone_name(zone)) if zone else dates
    if kind in ("numbers", "text"):
        return pd.Index(saved["labels"])
    raise InputError("its label_kind is not dates, positions, numbers or text")
