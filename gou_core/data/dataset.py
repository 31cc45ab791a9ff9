"""A series as it was given, with where it came from."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gou_core.arrays import Points
from gou_core.data.labels import dates_of, plain_index
from gou_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Dataset:
    series: pd.Series  # of floats
    source: str | None = None  # such as a file's name
    planted: Points = ()  # a simulation's true change points
    against: pd.Series | None = None  # a spread's second leg, with the labels of the first
    unmatched: tuple[int, int] = (0, 0)  # how many values of each leg had no partner

    @property
    def name(self) -> str:
        return "Value" if self.series.name is None else str(self.series.name)

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the values and their labels, as the saved format defines it."""
        index = self.series.index
        digest = hashlib.sha256(self.series.to_numpy(dtype="<f8").tobytes())
        if (dates := dates_of(index)) is not None:
            digest.update(b"dates" + dates.as_unit("us").to_numpy().astype("<i8").tobytes())
        elif index.dtype.kind in "iuf":
            digest.update(b"numbers" + index.to_numpy(dtype="<f8").tobytes())
        if self.against is not None:
            digest.update(b"against" + self.against.to_numpy(dtype="<f8").tobytes())
        return digest.hexdigest()

    @property
    def key(self) -> list[str]:
        """Names the data in a cache. The hash omits the time zone, on which a range depends."""
        return [self.hash, str(getattr(self.series.index, "tz", None))]


def as_series(data: Any) -> pd.Series:
    """A Series of floats that shares nothing with `data`."""
    if isinstance(data, pd.DataFrame):
        if data.shape[1] != 1:
            raise InputError(
                f"The table has {data.shape[1]} columns. Pass one of them, as in table['Close'].",
                "data",
            )
        data = data.iloc[:, 0]
    if isinstance(data, str | bytes) or hasattr(data, "read_bytes"):
        raise InputError("Pass numbers, not text or a path. gou.read_series reads a file.", "data")
    try:
        if not isinstance(data, pd.Series):
            array = np.ma.filled(data * 1.0, np.nan) if np.ma.isMA(data) else np.asarray(data)
            data = pd.Series(array[:, 0] if array.shape[1:] == (1,) else array)
            if array.ndim == 0:
                raise TypeError("it is not a sequence")
        if data.dtype.kind in "mMc":
            raise TypeError(f"its type is {data.dtype}")
        values = data.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The series must be one column of numbers, as a Series, array or list: {error}.",
            "data",
        ) from None
    series = pd.Series(values, index=plain_index(data.index), name=data.name, copy=False)
    series.attrs = {name: data.attrs[name] for name in data.attrs.keys() & {"read"}}
    return series
