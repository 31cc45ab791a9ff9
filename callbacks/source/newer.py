"""Whether a new upload is a newer copy of an open file, and takes its place."""

from contextlib import suppress

import pandas as pd

from callbacks.runtime.services import services
from gou_core.changes.newer import continues, successor
from gou_core.errors import InputError
from gou_core.formats.links.analysis import (
    REGRESSOR_DEFAULTS,
    SOURCE_DEFAULTS,
    Leg,
    as_listed,
    tokens_in,
)
from gou_core.settings.reading import as_another_file
from gou_core.settings.text import Fields


def carried_on(fields: Fields, token: str) -> dict[str, str] | None:
    """The fields that change, or None if it is another file."""
    uploads = services().uploads
    if fields["example"] or uploads.is_saved_analysis(token):
        return None
    for old in filter(uploads.has, tokens_in(fields)):
        with suppress(InputError):
            if old == fields["upload"] and uploads.is_saved_analysis(old):
                return _in_place_of_saved(fields, token)
            if _is_newer(fields, old, token):
                return {k: text.replace(old, token) for k, text in fields.items() if old in text}
    return None


def _is_newer(fields: Fields, old: str, new: str) -> bool:
    def both(own: Fields) -> bool:
        alone = {name: own.get(name, text) for name, text in SOURCE_DEFAULTS.items()}
        asked = ({**alone, "upload": each, "more": "", "against": ""} for each in (old, new))
        return continues(*(services().sources.source(each).dataset.series for each in asked))

    return both(fields) if old == fields["upload"] else as_another_file(fields, both)


def _in_place_of_saved(fields: Fields, token: str) -> dict[str, str] | None:
    """A saved analysis holds its series, each of which the fields must now name in a file.

    Until all have come, the files that have are kept beside it.
    """
    old, tokens = services().sources.source(fields).dataset, [token, *tokens_in(fields)[1:]]
    wanted = [("column", old.as_in_its_file), *old.companions]
    offered = {each: _series_in(each) for each in tokens}
    legs = [_successor_among(series, offered) for _, series in wanted]
    if not any(leg and leg.holder == token for leg in legs):
        return None
    if len(found := [leg for leg in legs if leg]) < len(wanted):
        return {"more": ",".join(tokens)}
    first, *others = found
    changes = {"upload": first.holder, "column": first.column}
    changes["more"] = ",".join(dict.fromkeys(e.holder for e in others if e.holder != first.holder))
    changes |= dict.fromkeys(REGRESSOR_DEFAULTS.keys() & fields.keys(), "")
    for (role, _), leg in zip(old.companions, others, strict=True):
        text = str(Leg("column", "", leg.column) if leg.holder == first.holder else leg)
        if role not in REGRESSOR_DEFAULTS:
            changes[role] = text
        elif role in changes:
            changes[role] = f"{changes[role]},{as_listed(text)}".lstrip(",")
    return changes


def _series_in(token: str) -> list[pd.Series]:
    offered = services().uploads.collection(token, {}, True)
    return [each for each in getattr(offered, "series", {}).values() if len(each)]


def _successor_among(old: pd.Series, offered: dict[str, list[pd.Series]]) -> Leg | None:
    found = ((token, successor(old, each)) for token, each in offered.items())
    return next((Leg("file", token, str(e.name)) for token, e in found if e is not None), None)
