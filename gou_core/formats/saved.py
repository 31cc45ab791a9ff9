"""The saved analysis: versioned JSON with the data and the settings. See `docs/exports.md`."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core import checks
from gou_core._version import __version__
from gou_core.changes.result import Result
from gou_core.changes.running import run
from gou_core.data.collection import Collection
from gou_core.data.dataset import (
    AGAINST,
    ASKED_OF_AN_OUTLOOK,
    REGRESSORS,
    SHARED_REGRESSORS,
    Companion,
    Dataset,
)
from gou_core.errors import InputError
from gou_core.formats.files import PathLike
from gou_core.formats.migrations import migrated
from gou_core.formats.saved_labels import read_labels, written_labels
from gou_core.settings.analysis import Settings, given_among, taken_by
from gou_core.settings.declaration import Taker, declared
from gou_core.settings.text import number_text

FORMAT = "gou-analysis"
VERSION = 4
SUFFIX = ".gou.json"

_OPENS_LIKE_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_NOTES = (
    "planted",
    "unmatched",
    "lacking",
    "by_the_clock",
    "by_period",
    "your_dates",
    *ASKED_OF_AN_OUTLOOK,
)
_ALTERED = "its data do not match their checksum"
_REMEDY = "Use another copy, or save the analysis again from its data."


class Saved(NamedTuple):
    """A saved analysis of one series or one spread."""

    dataset: Dataset
    settings: Settings
    chosen: frozenset[str]  # those that were left to the data, whose values `settings` has

    @classmethod
    def of(cls, result: Result) -> "Saved":
        return cls(result.dataset, result.settings, result.analysis.chosen)

    def result(self) -> Result:
        return run(self.dataset, self.settings, chosen=self.chosen)

    @property
    def collection(self) -> Collection:
        table = self.dataset.series.to_frame(self.dataset.column or self.dataset.name)
        for _, other in self.dataset.companions:
            table.insert(
                table.shape[1], Dataset(other).name, other.to_numpy(), allow_duplicates=True
            )
        return Collection.of(table, self.dataset.source)

    def as_bytes(self) -> bytes:
        dataset, series, against = self.dataset, self.dataset.series, self.dataset.against
        regressors = [
            _written_series(other) | {"shared": role == SHARED_REGRESSORS}
            for role, other in dataset.regressors
        ]
        return _as_bytes(
            {
                "analysis": "detect",
                "source": dataset.source,
                "settings": self.settings.as_dict(),
                "chosen": sorted(self.chosen),
                **{name: getattr(dataset, name) for name in _NOTES},
                "name": _text(series.name),
                "read": _text(series.attrs.get("read")),
                "sha256": dataset.hash,
                **written_labels(series.index),
                **_written_series(dataset.as_in_its_file),
                "against": None if against is None else _written_series(against),
                "regressors": regressors,
            }
        )


class SavedComparison(NamedTuple):
    analysis: str  # "screen" or "common"
    collection: Collection
    given: Mapping[str, Any]  # the settings that were not left to their defaults or the data
    coupled: bool = False
    automatic: bool = True

    def given_for(self, analysis: str) -> dict[str, Any]:
        """The saved settings for this analysis. The other kind keeps just the range and test."""
        shared = taken_by(Taker.ANALYSES)
        return {k: v for k, v in self.given.items() if analysis == self.analysis or k in shared}

    def as_bytes(self) -> bytes:
        given = given_among(self.given)
        table, settings = self.collection.table, Settings.of(**given).as_dict()
        content = {
            "analysis": self.analysis,
            "source": self.collection.source,
            "settings": {name: settings[name] for name in given},
            "coupled": self.coupled,
            "automatic": self.automatic,
            "sha256": [Dataset(series).hash for _, series in table.items()],
            **written_labels(table.index),
            "series": [_written_series(series) for _, series in table.items()],
        }
        return _as_bytes(content)


def from_bytes(content: bytes, name: str) -> Saved | SavedComparison:
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        raise _damaged(name, "it is cut off, or is not JSON") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f"{name!r} is not a saved analysis. `gou detect --save` writes one.")
    version = saved.get("version")
    if type(version) is not int or version < 1:
        raise _damaged(name, "it has no valid version")
    if version > VERSION:
        raise InputError(
            f"{name!r} was saved by a newer version of GOU Change Points (format {version}; "
            f"this one reads up to {VERSION}). Upgrade to open it."
        )
    _check_settings_are_known(saved.get("settings"), name)
    try:
        saved = migrated(saved)
        return _one_series(saved) if saved["analysis"] == "detect" else _comparison(saved)
    except InputError as error:
        raise _damaged(name, str(error).rstrip(".")) from None
    except KeyError as error:
        raise _damaged(name, f"{error} is missing") from None
    except (TypeError, ValueError, OverflowError, AttributeError, IndexError):
        raise _damaged(name, "its data are not in the documented form") from None


def _check_settings_are_known(settings: object, name: str) -> None:
    if isinstance(settings, dict) and (unknown := settings.keys() - declared(Settings).keys()):
        raise InputError(
            f"{name!r} has the setting {checks.shown(min(unknown))}, which this version of GOU "
            "Change Points lacks. Upgrade to open it."
        )


def _one_series(saved: dict[str, Any]) -> Saved:
    labels = read_labels(saved, len(saved["values"]))
    first, second = map(int, saved["unmatched"])
    others = [] if saved["against"] is None else [(AGAINST, saved["against"])]
    others += [(SHARED_REGRESSORS if r["shared"] else REGRESSORS, r) for r in saved["regressors"]]
    series = _read_series(saved, labels).rename(_text(saved["name"]))
    series.attrs = {"read": str(saved["read"])} if saved["read"] else {}
    dataset = Dataset(
        series,
        _text(saved["source"]),
        tuple(int(point) for point in saved["planted"]),
        tuple(Companion(role, _read_series(other, labels)) for role, other in others),
        (first, second),
        int(saved["lacking"]),
        your_dates=str(saved["your_dates"] or ""),
        until=str(saved["until"] or ""),
        reach=None
        if saved["reach"] is None
        else checks.finite_number(saved["reach"], "its reach", "reach"),
        floor=_bound(saved["floor"]),
        cap=_bound(saved["cap"]),
        column="" if saved["column"] == saved["name"] else str(saved["column"]),
        by_the_clock=bool(saved["by_the_clock"]),
        by_period=bool(saved["by_period"]),
    )
    if _checksum(dataset, saved) != saved["sha256"]:
        raise InputError(_ALTERED)
    if not all(0 < point < len(labels) for point in dataset.planted):
        raise InputError("a planted change point lies outside the series")
    return Saved(dataset, Settings.of(**saved["settings"]), frozenset(map(str, saved["chosen"])))


def _comparison(saved: dict[str, Any]) -> SavedComparison:
    analysis = checks.one_of(saved["analysis"], ("screen", "common"), "its analysis", "analysis")
    labels = read_labels(saved, len(saved["series"][0]["values"]))
    columns = [_read_series(each, labels) for each in saved["series"]]
    if [_checksum(Dataset(series), saved) for series in columns] != saved["sha256"]:
        raise InputError(_ALTERED)
    Settings.of(**saved["settings"])
    collection = Collection.of({series.name: series for series in columns}, _text(saved["source"]))
    switches = (checks.yes_or_no(saved[name], name) for name in ("coupled", "automatic"))
    return SavedComparison(analysis, collection, saved["settings"], *switches)


def _checksum(dataset: Dataset, saved: dict[str, Any]) -> str:
    """The dataset's hash without text labels, even those that spell dates, as 1.1 wrote it."""
    if saved["label_kind"] == "text":
        dataset = replace(dataset, series=dataset.series.rename(index=lambda _label: "text"))
    return dataset.hash


def _as_bytes(content: dict[str, Any]) -> bytes:
    head = {"format": FORMAT, "version": VERSION, "written_by": f"gou-changepoints {__version__}"}
    lines = (
        f"{json.dumps(k)}: {json.dumps(v, separators=(',', ':'))}"
        for k, v in (head | content).items()
    )
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _written_series(series: pd.Series) -> dict[str, Any]:
    values = [None if np.isnan(value) else value for value in series.tolist()]
    return {"column": _text(series.name), "values": values}


def _read_series(saved: dict[str, Any], labels: pd.Index) -> pd.Series:
    return pd.Series(np.array(saved["values"], dtype=float), labels, name=_text(saved["column"]))


def _bound(text: str) -> str:
    return text if text in ("", "none") else number_text(float(text))


def _text(name: object) -> str | None:
    return None if name is None else str(name)


def looks_saved(start: bytes, name: str) -> bool:
    """Whether a file that starts like this is meant as a saved analysis, however damaged."""
    marked = _OPENS_LIKE_JSON.match(start) and FORMAT.encode() in start
    return bool(marked) or name.lower().endswith(SUFFIX)


def is_saved_file(path: Path) -> bool:
    try:
        if not path.is_file():  # peeking into a pipe would use up its start
            return False
        with path.open("rb") as file:
            return looks_saved(file.read(4096), path.name)
    except OSError:
        return False


def read_saved(path: PathLike) -> Saved | SavedComparison:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a saved analysis, not {checks.shown(path)}.")
    try:
        content = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise InputError(
            f"{str(path)!r} cannot be read: {error.strerror}. Check the path."
        ) from error
    return from_bytes(content, Path(path).name)


def _damaged(name: str, how: str) -> InputError:
    return InputError(f"The saved analysis {name!r} is damaged: {how}. {_REMEDY}")
