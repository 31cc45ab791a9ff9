"""What a user may decide about a file, and how large a file may be."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, fields

from gou_core.errors import InputError

NONE = "none"

DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
DECIMALS = {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
FREQUENCIES = {
    "original": "As in the file",
    "daily": "Daily",
    "weekly": "Weekly",
    "monthly": "Monthly",
    "quarterly": "Quarterly",
    "yearly": "Yearly",
}
DUPLICATES = {
    "last": "Keep the last",
    "first": "Keep the first",
    "mean": "Take their mean",
    "keep": "Keep them all",
}
SEPARATORS = {
    "comma": "Comma",
    "semicolon": "Semicolon",
    "tab": "Tab",
    "pipe": "Vertical bar",
    "space": "Spaces",
    NONE: "None (one column)",
}
LAYOUTS = {"down": "Dates run down a column", "across": "Dates run across a row"}

_CHOICES: dict[str, Mapping[str, str]] = {
    "date_order": DATE_ORDERS,
    "decimal": DECIMALS,
    "frequency": FREQUENCIES,
    "duplicates": DUPLICATES,
    "separator": SEPARATORS,
    "layout": LAYOUTS,
}
_ALIASES = {
    "decimal": {".": "point", ",": "comma", "dot": "point"},
    "separator": {",": "comma", ";": "semicolon", "\t": "tab", "\\t": "tab", "|": "pipe"}
    | {" ": "space"},
    "frequency": {"annual": "yearly"},
}


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of the reader's decisions. `None` leaves a decision to the content.

    Every value is text, so that it can live in a link, a form and a saved file.
    """

    sheet: str | None = None
    column: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    frequency: str | None = None
    duplicates: str | None = None
    separator: str | None = None
    encoding: str | None = None
    header_row: str | None = None
    series_column: str | None = None
    value_column: str | None = None
    layout: str | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _checked(field.name, getattr(self, field.name)))


def _checked(name: str, value: object) -> str | None:
    if value is None or value == "":
        return None
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r}.", name)
    if name in _CHOICES:
        word = _ALIASES.get(name, {}).get(value, value.strip().lower())
        if word not in _CHOICES[name]:
            allowed = ", ".join(_CHOICES[name])
            raise InputError(f"{name} cannot be {value!r}. Use one of: {allowed}.", name)
        return word
    if name == "header_row":
        return _checked_header_row(value)
    if name == "encoding":
        _check_encoding(value)
    return value


def _checked_header_row(value: str) -> str:
    word = value.strip().lower()
    if word == NONE:
        return word
    if word.isdecimal() and len(word) < 10 and int(word) > 0:
        return str(int(word))
    raise InputError(
        f"header_row cannot be {value!r}. Use a line number, counted from 1, or none.", "header_row"
    )


def _check_encoding(value: str) -> None:
    try:
        # Python's codecs include transforms and escape notations, which no file is saved in.
        name = codecs.lookup(value).name
        is_text = name not in {"idna", "punycode", "undefined"} and "escape" not in name
        b"text".decode(value, "replace")
    except (LookupError, ValueError):
        is_text = False
    if not is_text:
        raise InputError(
            f"{value!r} is not a known encoding. Use one such as utf-8, utf-16 or cp1252.",
            "encoding",
        )


@dataclass(frozen=True)
class ReadLimits:
    """The largest file (also after unpacking) and the longest series that are read."""

    max_bytes: int = 50 * 1024 * 1024
    max_observations: int = 1_000_000

    def check_size(self, size: int, what: str = "The file") -> None:
        if size > self.max_bytes:
            raise InputError(
                f"{what} is larger than the limit of {self.max_bytes / 1024**2:.3g} MB. "
                "Keep only the columns and dates you need, and save it as CSV."
            )

    def check_observations(self, count: int) -> None:
        if count > self.max_observations:
            raise InputError(
                f"The series has more than the limit of {self.max_observations:,} observations. "
                "Keep a shorter period, or one value a day."
            )
