"""What a user may decide about a file."""

import codecs
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from gou_core.errors import InputError
from gou_core.settings.declaration import Declared, setting
from gou_core.settings.forms import ValueKind

NONE = "none"

DATE_ORDERS = {
    "dmy": "Day first",
    "mdy": "Month first",
    "ymd": "Year first",
    "ydm": "Year, day, month",
}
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
LAYOUTS = {
    "down": "Dates run down a column",
    "across": "Dates run across a row",
    "periods": "Hours, days or months run across each row",
}
FRACTIONS = {"yes": "32nds or eighths (127-03)", "no": "Plain numbers"}
MINUS_SIGNS = {"keep": "They make a value negative", "drop": "They are only marks"}
MISSING_CODES = {"drop": "Leave them out", "keep": "Keep them as values"}


@dataclass(frozen=True)
class _Text(ValueKind):
    """Any text that passes `checked`; or, if there are `choices`, one of those."""

    choices: Mapping[str, str] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    checked: Callable[[str], str] = str

    def check(self, value: Any, name: str) -> str | None:
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {value!r}.", name)
        if not value or not self.choices:
            return self.checked(value) if value else None
        word = self.aliases.get(value, value.strip().lower())
        if word not in self.choices:
            allowed = ", ".join(self.choices)
            raise InputError(f"{name} cannot be {value!r}. Use one of: {allowed}.", name)
        return word

    def takes(self) -> str:
        return f"One of {', '.join(self.choices)}." if self.choices else ""

    def read(self, fields: Mapping[str, str], name: str) -> str | None:
        return fields[name] or None


def _checked_header_row(value: str) -> str:
    word = value.strip().lower()
    if word == NONE:
        return word
    if word.isdecimal() and len(word) < 10 and int(word) > 0:
        return str(int(word))
    raise InputError(
        f"header_row cannot be {value!r}. Use a line number, counted from 1, or none.", "header_row"
    )


def _checked_encoding(value: str) -> str:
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
    return value


def _option(label: str, help_line: str, **kind: Any) -> Any:
    return setting(None, _Text(**kind), label, help_line, "Reading the file")


@dataclass(frozen=True)
class ReadOptions(Declared):
    """Overrides of the reader's decisions, in the order that a user is likely to want them.

    `None` leaves a decision to the content. Every value is text, so that it can live in a link.
    """

    sheet: str | None = _option("Sheet", "Of a workbook.")
    column: str | None = _option("Column", "A column, or a series in a long file.")
    series_column: str | None = _option("Series named by", "A column of a long file, or none.")
    value_column: str | None = _option("Values", "Their column in a long file.")
    date_column: str | None = _option("Dates", "Their column, or none for no dates.")
    time_column: str | None = _option("Time of day", "Its column, beside the dates; or none.")
    date_order: str | None = _option("Date order", "Of day, month and year.", choices=DATE_ORDERS)
    decimal: str | None = _option(
        "Decimal mark",
        "In the values.",
        choices=DECIMALS,
        aliases={".": "point", ",": "comma", "dot": "point"},
    )
    fractions: str | None = _option(
        "Fractions", "Whether prices are in 32nds or eighths.", choices=FRACTIONS
    )
    missing_codes: str | None = _option(
        "Codes for no value", "Such as 9999 or -99, far from the rest.", choices=MISSING_CODES
    )
    minus_signs: str | None = _option(
        "Minus signs", "CRSP marks a midpoint with one.", choices=MINUS_SIGNS
    )
    frequency: str | None = _option(
        "Frequency",
        "Keep each period's last value.",
        choices=FREQUENCIES,
        aliases={"annual": "yearly"},
    )
    duplicates: str | None = _option(
        "Repeated dates", "What to do with different values on one date.", choices=DUPLICATES
    )
    header_row: str | None = _option(
        "Header", "The line with the column names, from 1, or none.", checked=_checked_header_row
    )
    layout: str | None = _option("Layout", "The way that the dates run.", choices=LAYOUTS)
    separator: str | None = _option(
        "Separator",
        "Between the cells.",
        choices=SEPARATORS,
        aliases={
            ",": "comma",
            ";": "semicolon",
            "\t": "tab",
            "\\t": "tab",
            "|": "pipe",
            " ": "space",
        },
    )
    encoding: str | None = _option(
        "Encoding", "Such as utf-8, cp1252 or gbk.", checked=_checked_encoding
    )


FOR_EVERY_FILE = ("frequency", "duplicates", "missing_codes")
AS_WRITTEN = (
    "date_order",
    "decimal",
    "fractions",
    "minus_signs",
    "layout",
    "separator",
    "encoding",
)
Read = TypeVar("Read")


def as_another_file(first: Mapping[str, Any], read: Callable[[dict[str, str]], Read]) -> Read:
    """Read a further file with the first one's options, less those that name a place in it.

    Two files may be written differently, so `AS_WRITTEN` only answer what this one asks.
    """
    own = {name: first[name] for name in FOR_EVERY_FILE if first.get(name)}
    while True:
        try:
            return read(own)
        except InputError as error:
            asked = str(error.setting)
            if asked not in AS_WRITTEN or asked in own or not first.get(asked):
                raise
            own[asked] = first[asked]
