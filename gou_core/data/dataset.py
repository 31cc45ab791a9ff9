"""A series as it was given, with where it came from."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core.arrays import Integers, Points
from gou_core.data.labels import dates_of, plain_index
from gou_core.errors import InputError

# The roles of the other series in an analysis, each named after its keyword of `detect`.
ASKED_OF_AN_OUTLOOK = ("until", "reach", "floor", "cap")  # fields of a `Dataset`
AGAINST, REGRESSORS, SHARED_REGRESSORS = COMPANION_ROLES = (
    "against",
    "regressors",
    "shared_regressors",
)

UNLABELLED = "unlabelled"  # in `attrs`: its index only numbers the values of a list

_SAYS_NOTHING = re.compile(r"(obs_)?value|price|(adj\.? )?close|last|settle", re.IGNORECASE)


class Companion(NamedTuple):
    """Another series on the same labels: a spread's second leg, or a regressor."""

    role: str
    series: pd.Series


@dataclass(frozen=True, eq=False)
class Dataset:
    series: pd.Series  # of floats
    source: str | None = None  # such as a file's name
    planted: Points = ()  # a simulation's true change points
    companions: tuple[Companion, ...] = ()
    unmatched: tuple[int, int] = (0, 0)  # how many values of each leg had no partner
    shared: int = 0  # how many had one, if these rows are only some of them
    lacking: int = 0  # how many were left out because a regressor has no value there
    your_dates: str = ""  # a user's own, a line each; `named_dates` reads them
    until: str = ""  # the horizon that was asked of its outlook
    reach: float | None = None  # and the level whose chances were
    floor: str = ""  # of the outlook: a number, "none", or "" for what the history shows
    cap: str = ""
    column: str = ""  # what its file calls it, if `named_after_its_file` gave it another name
    by_the_clock: bool = False  # whether a companion's times were matched in spite of their zone
    by_period: bool = False  # or by their month, quarter or year

    @property
    def against(self) -> pd.Series | None:
        return next((series for role, series in self.companions if role == AGAINST), None)

    @property
    def regressors(self) -> list[Companion]:
        return [each for each in self.companions if each.role != AGAINST]

    @property
    def follows_a_price(self) -> bool:
        """Whether a regressor is always positive. Logs of the series alone would bend their tie."""
        return any(each.series.min() > 0 for each in self.regressors)

    def taken(self, rows: Any) -> "Dataset":
        """Only these rows, by position, of the series and of its companions."""
        others = tuple(Companion(role, series.iloc[rows]) for role, series in self.companions)
        return replace(self, series=self.series.iloc[rows], companions=others, planted=())

    def without(self, *roles: str) -> "Dataset":
        return replace(
            self,
            companions=tuple(each for each in self.companions if each.role not in roles),
            unmatched=(0, 0) if AGAINST in roles else self.unmatched,
        )

    @property
    def name(self) -> str:
        return "Value" if self.series.name is None else str(self.series.name)

    @property
    def as_in_its_file(self) -> pd.Series:
        return self.series.rename(self.column) if self.column else self.series

    @cached_property
    def known_bad(self) -> dict[object, Integers]:
        """Where `sampling` has found bad values so far. Every request on a page asks again."""
        return {}

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the values and their labels, as the saved format defines it."""
        index = self.series.index
        digest = hashlib.sha256(self.series.to_numpy(dtype="<f8").tobytes())
        if (dates := dates_of(index)) is not None:
            digest.update(b"dates" + dates.as_unit("us").to_numpy().astype("<i8").tobytes())
        elif index.dtype.kind in "iuf":
            digest.update(b"numbers" + index.to_numpy(dtype="<f8").tobytes())
        for role, series in self.companions:
            digest.update(role.encode() + series.to_numpy(dtype="<f8").tobytes())
        return digest.hexdigest()

    @property
    def key(self) -> list[str]:
        """Names the data in a cache. The hash omits the time zone, on which a range depends."""
        return [self.hash, str(getattr(self.series.index, "tz", None))]


def named_after_its_file(dataset: Dataset, columns: Iterable[str] = ()) -> Dataset:
    """A series whose name could be any series' takes its file's. `columns` are all in that file."""
    stem = re.sub(r"(\.\w{1,7}){1,2}$", "", dataset.source or "")
    if (
        not _SAYS_NOTHING.fullmatch(dataset.name)
        or dataset.column
        or stem in ("", "pasted", dataset.source)
        or dataset.against is not None
    ):
        return dataset
    has_rival = any(_SAYS_NOTHING.fullmatch(each) for each in columns if each != dataset.name)
    name = f"{stem} {dataset.name}" if has_rival else stem
    return replace(dataset, series=dataset.series.rename(name), column=dataset.name)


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
            data.attrs[UNLABELLED] = True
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
    series.attrs = {name: data.attrs[name] for name in data.attrs.keys() & {"read", UNLABELLED}}
    return series
