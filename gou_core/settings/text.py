"""Numbers and small tables as the text of a link's field."""

import re
from collections.abc import Mapping

from gou_core import checks
from gou_core.errors import InputError

Fields = Mapping[str, str]


def without_thousands(text: str) -> str:
    """2,200 as 2200. Any other comma stays, and so is refused."""
    grouped = r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?![\d,])"
    return re.sub(grouped, lambda found: found[0].replace(",", ""), text)


def parse_number(text: str, setting: str | None) -> float:
    """A decimal number, or a fraction such as 1/252."""
    if text.strip().endswith("%") and text.count("%") == 1:
        return parse_number(text.strip()[:-1], setting) / 100
    above, slash, below = text.replace("−", "-").partition("/")
    try:
        return int(text) if text.isdecimal() else float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        problem = f"{checks.shown(text)} is not a number" if text.strip() else "A number is missing"
        raise InputError(f"{problem}. Write one such as 12, 0.5 or 1/252.", setting) from None


def optional_number(fields: Fields, name: str) -> float | None:
    return parse_number(fields[name], name) if fields[name].strip() else None


def number_text(value: float | None) -> str:
    """The shortest text that reads back as exactly this number."""
    if value is None:
        return ""
    if 1e-9 < value < 1 and 1 / round(1 / value) == value and len(repr(value)) > 8:
        return f"1/{round(1 / value)}"
    return repr(value).removesuffix(".0")


def truth_of(text: str) -> bool | None:
    """None for a text that means neither yes nor no."""
    if text.lower() in ("yes", "true", "on", "1"):
        return True
    return False if text.lower() in ("no", "false", "off", "0") else None


def parse_rows(text: str) -> list[list[str]]:
    """A small table: semicolons part the rows, and underscores the cells."""
    return [row.split("_") for row in text.split(";") if row]


def rows_text(rows: list[list[str]]) -> str:
    return ";".join(map("_".join, rows))
