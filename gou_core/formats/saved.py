"""The saved analysis: versioned JSON with the data and the settings. See `docs/exports.md`."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gou_core._version import __version__
from gou_core.data.dataset import Dataset
from gou_core.data.labels import dates_of, zone_name
from gou_core.errors import InputError
from gou_core.formats.files import PathLike
from gou_core.settings.analysis import Settings

FORMAT = "gou-analysis"
VERSION = 1
SUFFIX = ".gou.json"

_OPENS_LIKE_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')
_REMEDY = "Use another copy, or save the analysis again from its data."


class Saved(NamedTuple):
    dataset: Dataset
    settings: Settings

    def as_bytes(self) -> bytes:
        series = self.dataset.series
        head = {
            "format": FORMAT,
            "version": VERSION,
            "written_by": f"gou-changepoints {__version__}",
            "source": self.dataset.source,
            "settings": self.settings.as_dict(),
            "planted": list(self.dataset.planted),
            "column": None if series.name is None else str(series.name),
            "sha256": self.dataset.hash,
            **_written_labels(series.index),
            "values": [None if np.isnan(value) else value for value in series.tolist()],
        }
        lines = (
            f"{json.dumps(k)}: {json.dumps(v, separators=(',', ':'))}" for k, v in head.items()
        )
        return ("{\n" + ",\n".join(lines) + "\n}\n").encode()

    @classmethod
    def from_bytes(cls, content: bytes, name: str) -> "Saved":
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
        try:
            return cls._from_version_1(saved)
        except InputError as error:
            raise _damaged(name, str(error).rstrip(".")) from None
        except KeyError as error:
            raise _damaged(name, f"{error} is missing") from None
        except (TypeError, ValueError, OverflowError, AttributeError):
            raise _damaged(name, "its data are not in the documented form") from None

    @classmethod
    def _from_version_1(cls, saved: dict[str, Any]) -> "Saved":
        values = np.array(saved["values"], dtype=float)
        column, source = (None if saved[k] is None else str(saved[k]) for k in ("column", "source"))
        series = pd.Series(values, index=_read_labels(saved, len(values)), name=column)
        dataset = Dataset(series, source, tuple(int(point) for point in saved["planted"]))
        if dataset.hash != saved["sha256"]:
            raise InputError("its data do not match their checksum")
        if not all(0 < point < len(series) for point in dataset.planted):
            raise InputError("a planted change point lies outside the series")
        return cls(dataset, Settings.of(**saved["settings"]))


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


def read_saved(path: PathLike) -> Saved:
    try:
        content = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise InputError(
            f"{str(path)!r} cannot be read: {error.strerror}. Check the path."
        ) from error
    return Saved.from_bytes(content, Path(path).name)


def _damaged(name: str, how: str) -> InputError:
    return InputError(f"The saved analysis {name!r} is damaged: {how}. {_REMEDY}")


def _written_labels(index: pd.Index) -> dict[str, Any]:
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


def _read_labels(saved: dict[str, Any], count: int) -> pd.Index:
    kind = saved["label_kind"]
    if kind == "positions":
        return pd.RangeIndex(count)
    if kind == "dates":
        dates = pd.DatetimeIndex(np.array(saved["labels"], dtype="datetime64[us]"))
        return (
            dates.tz_localize("UTC").tz_convert(zone_name(saved["zone"]))
            if saved["zone"]
            else dates
        )
    if kind in ("numbers", "text"):
        return pd.Index(saved["labels"])
    raise InputError("its label_kind is not dates, positions, numbers or text")
