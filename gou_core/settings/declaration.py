"""How a setting is declared, and what a dataclass of settings can do with its declarations."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any, Self

from gou_core import checks
from gou_core.errors import InputError
from gou_core.settings.forms import ValueKind


class Taker(Flag):
    """Who takes a setting, beside `detect` and `detect_auto`, which take them all."""

    NONE = 0
    SURVEY = auto()  # the survey, and the page's automatic model
    MONITOR = auto()
    OUTLOOK = auto()
    SCREEN = auto()
    COMMON = auto()  # the search for common changes
    COMPARE_PAGE = auto()  # which then has a control for it
    STUDY = auto()
    NEXT_PAGE = auto()  # the links between pages, since it says which series is meant
    ANALYSES = SURVEY | MONITOR | SCREEN | COMMON | COMPARE_PAGE


@dataclass(frozen=True)
class Setting:
    default: Any
    kind: ValueKind
    label: str  # of its control, and the start of its flag's help
    help: str
    group: str  # the heading that its flag stands under
    flag: str = ""  # by default, its name with dashes
    placeholder: str = ""  # what leaving it out means
    example: str = ""  # shown in its empty control
    # Whether it leaves the regression alone, and reaches the search only as an argument.
    # Every other setting is part of the key under which searches are cached.
    search_only: bool = False
    kept_by_upload: bool = False  # whether it is the user's taste, and not about one series
    taken_by: Taker = Taker.ANALYSES


def setting(
    default: Any, kind: ValueKind, label: str, help_line: str, group: str, **more: Any
) -> Any:
    """A dataclass field. The arguments are those of `Setting`."""
    declaration = Setting(default, kind, label, help_line, group, **more)
    return field(default=default, metadata={"setting": declaration})


def declared(owner: Any) -> Mapping[str, Setting]:
    """The settings of a `Declared` class, by name and in order."""
    return {name: each.metadata["setting"] for name, each in owner.__dataclass_fields__.items()}


class Declared:
    """For frozen dataclasses whose fields come from `setting`. Values are checked on creation."""

    def __post_init__(self) -> None:
        for name, each in declared(type(self)).items():
            if (value := getattr(self, name)) is not each.default:
                object.__setattr__(self, name, each.kind.check(value, name))
        self._check_together()

    @classmethod
    def of(cls, /, **given: Any) -> Self:
        """From a user's own keywords. Unknown names are refused."""
        if unknown := sorted(given.keys() - declared(cls).keys()):
            raise InputError(
                f"{checks.shown(unknown[0])} is not a setting. The settings are "
                f"{', '.join(declared(cls))}.",
                "settings",
            )
        return cls(**given)

    def changed(self, **given: Any) -> Self:
        """A copy with other values for some settings."""
        return type(self)(**vars(self) | given) if given else self

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON that `of` reads back."""
        settings = declared(type(self))
        return {
            name: None if value is None else settings[name].kind.as_json(value)
            for name, value in vars(self).items()
        }

    def _check_together(self) -> None:
        """Refuse values that are sound alone, but not in combination."""
