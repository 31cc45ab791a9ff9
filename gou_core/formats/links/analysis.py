"""An analysis as fields: where its series comes from, and its settings."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from urllib.parse import unquote

from gou_core.data.dataset import REGRESSORS, SHARED_REGRESSORS
from gou_core.data.examples import EXAMPLES
from gou_core.errors import InputError
from gou_core.formats.links import scenario
from gou_core.settings.analysis import PUBLISHED, Settings, taken_by
from gou_core.settings.declaration import Taker, declared
from gou_core.settings.reading import FOR_EVERY_FILE, ReadOptions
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
SOURCE_DEFAULTS |= {"more": "", "against": ""}  # further uploads, and a spread's second leg
SOURCE_DEFAULTS |= {"saved_regressors": "yes"}  # whether a saved analysis keeps its own
NO_LEG = "none"
SETTING_DEFAULTS = defaults_of(_SETTINGS)
REGRESSOR_DEFAULTS = {REGRESSORS: "", SHARED_REGRESSORS: ""}  # each lists `Leg`s; see `legs_in`
DEFAULTS = SOURCE_DEFAULTS | REGRESSOR_DEFAULTS | SETTING_DEFAULTS
KEPT_BY_UPLOAD = list(defaults_of(name for name in _SETTINGS if _SETTINGS[name].kept_by_upload))


class Leg(NamedTuple):
    """Where a series is: in the page's own source, in a further upload, or in another example."""

    kind: str  # "column", "file" or "example"
    holder: str  # the upload's token, or the example's name
    column: str

    @classmethod
    def of(cls, text: str) -> "Leg":
        parts = text.split(":", 2)
        if len(parts) < 3 or parts[0] not in ("column", "file", "example"):
            raise InputError(
                "The link's second series is not in a known form. Choose it anew.", "against"
            )
        return cls(*parts)

    def __str__(self) -> str:
        return ":".join(self)


def as_listed(leg: str) -> str:
    """Commas part the legs in a list, so one in a column's name is escaped."""
    return leg.replace("%", "%25").replace(",", "%2C")


def legs_in(text: str) -> list[str]:
    return [unquote(part) for part in text.split(",") if part]


def fields_taken_by(takers: Taker) -> dict[str, str]:
    return defaults_of(taken_by(takers))


def tokens_in(fields: Fields) -> list[str]:
    """The tokens of all uploads, with the main one first."""
    return [token for token in (fields["upload"], *fields["more"].split(",")) if token]


def series_fields(fields: Fields, first: Leg, second: Leg | None) -> dict[str, str]:
    """The source of one of a page's series, or of the spread of two."""
    found = {name: fields[name] for name in SOURCE_DEFAULTS}
    if first.kind == "file":  # which becomes the first upload
        others = [token for token in tokens_in(fields) if token != first.holder]
        found = SOURCE_DEFAULTS | {name: fields[name] for name in FOR_EVERY_FILE}
        found |= {"upload": first.holder, "more": ",".join(others)}
        if second and second.kind == "column":
            second = Leg("file", fields["upload"], second.column)
    return found | {"column": first.column, "against": str(second or "")}


def given_in(fields: Fields, owner: type = Settings) -> dict[str, Any]:
    """The settings that the fields give a value, as keywords for `owner`."""
    kinds = {name: each.kind for name, each in declared(owner).items() if name in fields}
    values = {name: kind.read(fields, name) for name, kind in kinds.items()}
    return {name: value for name, value in values.items() if value is not None}


def changed_in(fields: Fields, defaults: Fields) -> dict[str, Any]:
    """The settings among `defaults` to which the fields give another value."""
    given = given_in({name: fields[name] for name in defaults})
    return {name: value for name, value in given.items() if fields[name] != defaults[name]}


def fields_for(given: Mapping[str, Any]) -> dict[str, str]:
    """The fields that apply just these settings."""
    checked = Settings.of(**given)
    fields: dict[str, str] = {}
    for name in given:
        value, setting = getattr(checked, name), _SETTINGS[name]
        is_open = value is None and setting.default is None
        fields |= defaults_of([name]) if is_open else setting.kind.write(value, name)
    return fields


PUBLISHED_FIELDS = fields_for({"published": True, **PUBLISHED})


def settings_fields(settings: Settings) -> dict[str, str]:
    return SETTING_DEFAULTS | fields_for(vars(settings))


def automatic_fields(given: Mapping[str, Any]) -> dict[str, str]:
    """The fields for the automatic model with these settings in place of its own choices."""
    adjusted = [name for name in given if name not in taken_by(Taker.SURVEY)]
    return fields_for(given) | {"model": "auto", "adjusted": ",".join(adjusted)}


def example_fields(name: str) -> dict[str, str]:
    return {"example": name} | fields_for({"log": False} | EXAMPLES[name].settings)


def simulation_fields(scenario_fields: Fields) -> dict[str, str]:
    return {**scenario_fields, **fields_for({"basis": scenario_fields["true_basis"]})}


def preset_fields(name: str) -> dict[str, str]:
    """One of the paper's cases, which are searched as published."""
    return simulation_fields(scenario.PRESETS[name]) | PUBLISHED_FIELDS


def field_at_fault(setting: str | None, fields: Fields) -> str | None:
    """The control that holds a setting, where a choice opens a second one."""
    if setting is None or setting not in _SETTINGS:
        return setting
    return _SETTINGS[setting].kind.field_in_use(fields, setting)
