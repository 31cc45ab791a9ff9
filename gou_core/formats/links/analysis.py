"""An analysis as fields: where its series comes from, and its settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from gou_core.data.examples import EXAMPLES
from gou_core.formats.links import scenario
from gou_core.settings.analysis import Settings
from gou_core.settings.declaration import declared
from gou_core.settings.reading import ReadOptions
from gou_core.settings.text import Fields

_SETTINGS = declared(Settings)


def defaults_of(names: Iterable[str]) -> dict[str, str]:
    """The fields that hold these settings, each with the text that leaving it out stands for."""
    fields: dict[str, str] = {}
    for name in names:
        fields |= _SETTINGS[name].kind.link_defaults(name, _SETTINGS[name].default)
    return fields


READING = dict.fromkeys(declared(ReadOptions), "")
# Of example, upload and regimes, the first that is set is the source.
SOURCE_DEFAULTS = {"example": "", "upload": "", **READING, **scenario.DEFAULTS, "path": "1"}
SETTING_DEFAULTS = defaults_of(_SETTINGS)
DEFAULTS = SOURCE_DEFAULTS | SETTING_DEFAULTS
KEPT_BY_UPLOAD = list(defaults_of(name for name in _SETTINGS if _SETTINGS[name].kept_by_upload))


def given_in(fields: Fields, owner: type = Settings) -> dict[str, Any]:
    """The settings that the fields give a value, as keywords for `owner`."""
    kinds = {name: each.kind for name, each in declared(owner).items() if name in fields}
    values = {name: kind.read(fields, name) for name, kind in kinds.items()}
    return {name: value for name, value in values.items() if value is not None}


def fields_for(given: Mapping[str, Any]) -> dict[str, str]:
    """The fields that apply just these settings."""
    checked = Settings.of(**given)
    fields: dict[str, str] = {}
    for name in given:
        value = getattr(checked, name)
        fields |= defaults_of([name]) if value is None else _SETTINGS[name].kind.write(value, name)
    return fields


def settings_fields(settings: Settings) -> dict[str, str]:
    return SETTING_DEFAULTS | fields_for({k: v for k, v in vars(settings).items() if v is not None})


def example_fields(name: str) -> dict[str, str]:
    return {"example": name} | fields_for({"log": False} | EXAMPLES[name].settings)


def simulation_fields(scenario_fields: Fields) -> dict[str, str]:
    return {**scenario_fields, **fields_for({"basis": scenario_fields["true_basis"]})}


def field_at_fault(setting: str | None, fields: Fields) -> str | None:
    """The control that holds a setting, where a choice opens a second one."""
    if setting is None or setting not in _SETTINGS:
        return setting
    return _SETTINGS[setting].kind.field_in_use(fields, setting)
