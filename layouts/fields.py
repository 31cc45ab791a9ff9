"""The fields of the address, as text and as the properties of their controls."""

from collections.abc import Mapping
from typing import Any

from gou_core.errors import InputError
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import declared
from gou_core.settings.forms import Switch
from gou_core.settings.monitoring import Monitoring
from gou_core.settings.text import Fields, truth_of

# A control has its field's text as its `value`, except for these.
_SWITCHES = {"bias", "automatic", "legs", "all_columns"} | {
    name for name, s in {**declared(Settings), **declared(Monitoring)}.items() if s.kind == Switch()
}
_LISTS = {"others", "regressors", "shared_regressors"}
_CLEARABLE = {"column", "against", "shown_duration", "tab"}  # which take None for no choice


def property_of(name: str) -> str:
    return "checked" if name in _SWITCHES else "value"


def control_value(name: str, text: Any) -> Any:
    if name in _SWITCHES:
        truth = truth_of(text or "no")
        return text if truth is None else truth  # nonsense stays, to be refused by name
    if name in _LISTS:
        return [part for part in text.split(",") if part]
    return (text or None) if name in _CLEARABLE else text


def as_fields(values: Mapping[str, Any], defaults: Fields) -> dict[str, str]:
    """A text for every default, from the values of controls or from a store."""
    if not isinstance(values, Mapping):
        raise InputError("The request is not in the form that the page sends. Reload the page.")
    return {name: _as_text(values.get(name), default) for name, default in defaults.items()}


def _as_text(value: Any, default: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ",".join(map(str, value))
    return default if value is None else str(value)


def clamped(text: str, least: int, most: int) -> int:
    """For a field that only picks what to show: any nonsense in it means the nearest choice."""
    return min(max(least, int(text[:12]) if text.isdecimal() else least), most)
