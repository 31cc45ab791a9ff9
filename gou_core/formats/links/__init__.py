"""Version 2 of the link format: an analysis, a scenario or a study as flat text fields.

The page's controls hold the same fields. Links are kept by users, so a field's name, default and
meaning change only with the version, and `opening.py` then migrates the older links.
"""

from urllib.parse import urlencode

from gou_core.errors import InputError
from gou_core.settings.text import Fields

VERSION = "2"


def check_version(fields: Fields) -> None:
    if fields.get("v", VERSION) != VERSION:
        raise InputError(
            "This link comes from a newer version of GOU Change Points. Upgrade to open it."
        )


def as_query(fields: Fields, defaults: Fields) -> str:
    changed = {name: text for name, text in fields.items() if text != defaults.get(name, "")}
    return urlencode({"v": VERSION} | changed)
