"""A link as it is opened: in today's version, and with what its `published` stands for."""

from gou_core.formats.links import VERSION
from gou_core.formats.links.analysis import PUBLISHED_FIELDS
from gou_core.settings.text import Fields, truth_of

# By page, the fields that say what version 1 did with nothing set.
_MEANT_BY_VERSION_1 = {
    "": {"published": "yes"},
    "monitor": {"keep_bad_values": "yes"},
    "compare": {"keep_bad_values": "yes", "uneven_steps": "no"},
}


def opened(page: str, link: Fields) -> dict[str, str]:
    """`page` is the address's path, which is "" for Analyse."""
    fields = _from_version_1(page, link) if link.get("v") == "1" else dict(link)
    if truth_of(fields.get("published", "")):
        fields |= {name: fields.get(name) or text for name, text in PUBLISHED_FIELDS.items()}
    return fields


def _from_version_1(page: str, link: Fields) -> dict[str, str]:
    fields = {**link, **_MEANT_BY_VERSION_1.get(page, {}), "v": VERSION}
    if not page and (percent := fields.pop("horizon", "")).isdecimal():
        fields.setdefault("until", f"{percent}%")
    return fields
