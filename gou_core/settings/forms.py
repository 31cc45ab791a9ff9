"""The kinds of setting. Each knows its check, and its form as a flag, in a link and in JSON."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple

from gou_core import checks
from gou_core.data.labels import instant_text, label_text
from gou_core.data.spread import BY_REGIME, FITTED
from gou_core.errors import InputError
from gou_core.model.basis import Basis, Term, as_basis
from gou_core.settings.text import (
    Fields,
    number_text,
    optional_number,
    parse_number,
    parse_rows,
    rows_text,
    truth_of,
)

_POSITION = re.compile(r"#([0-9]{1,12})")


class ValueKind:
    """The base of the kinds of setting: plain text. None always means that one is not given."""

    flag_type: Any = str
    metavar: str | None = "TEXT"

    def check(self, value: Any, name: str) -> Any:
        """The value in its one standard form, or an `InputError`."""
        raise NotImplementedError

    def as_json(self, value: Any) -> Any:
        return value

    def from_flag(self, value: Any) -> Any:
        return value

    def takes(self) -> str:
        """What the flag's help adds about the values."""
        return ""

    def link_defaults(self, name: str, default: Any) -> dict[str, str]:
        return {name: ""} if default is None else self.write(default, name)

    def read(self, fields: Fields, name: str) -> Any:
        return fields[name].strip() or None

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: value}

    def field_in_use(self, fields: Fields, name: str) -> str:
        return name


class DateOrLabel(ValueKind):
    """A date, or another label of an observation."""

    metavar = "DATE"

    def check(self, value: Any, name: str) -> str:
        return label_text(value)


@dataclass(frozen=True)
class Switch(ValueKind):
    """With `automatic`, the data may decide."""

    automatic: str = ""  # what a message calls it
    flag_type = bool
    metavar = None

    def check(self, value: Any, name: str) -> bool:
        return checks.yes_or_no(value, name)

    def link_defaults(self, name: str, default: Any) -> dict[str, str]:
        return {name: "auto"} if self.automatic else self.write(default, name)

    def read(self, fields: Fields, name: str) -> bool | None:
        if (truth := truth_of(fields[name])) is None and fields[name]:
            words = ("auto", "yes", "no") if self.automatic else ("yes", "no")
            checks.one_of(fields[name], words, self.automatic or name, name)
        return truth

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: "yes" if value else "no"}


class _Numeric(ValueKind):
    def read(self, fields: Fields, name: str) -> Any:
        return optional_number(fields, name)

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: number_text(value)}


@dataclass(frozen=True)
class Count(_Numeric):
    what: str  # how a message names it
    least: int = 0
    flag_type = int
    metavar = "N"

    def check(self, value: Any, name: str) -> int:
        return checks.whole_number(value, self.least, self.what, name)


@dataclass(frozen=True)
class Number(_Numeric):
    checked: Callable[[Any], float]
    metavar = "NUMBER"

    def check(self, value: Any, name: str) -> float:
        return self.checked(value)

    def from_flag(self, value: str) -> float:
        return parse_number(value, None)


@dataclass(frozen=True)
class Choice(ValueKind):
    what: str
    labels: Mapping[str, str]  # by value
    metavar = "NAME"

    def check(self, value: Any, name: str) -> Any:
        return checks.one_of(value, self.labels, self.what, name)

    def takes(self) -> str:
        return f"One of {', '.join(self.labels)}."

    def read(self, fields: Fields, name: str) -> Any:
        return fields[name]


@dataclass(frozen=True)
class AnyOf(ValueKind):
    """Any of some words, in their declared order. As text, commas part them."""

    what: str
    labels: Mapping[str, str]  # by word
    metavar = "NAMES"

    def check(self, value: Any, name: str) -> tuple[str, ...]:
        words = (value.replace(",", " ").split() or [""]) if isinstance(value, str) else value
        words = list(words) if isinstance(words, Iterable) else [words]
        chosen = {checks.one_of(word, self.labels, self.what, name) for word in words}
        return tuple(word for word in self.labels if word in chosen)

    def as_json(self, value: Any) -> list[str]:
        return list(value)

    def takes(self) -> str:
        return f"Any of {', '.join(self.labels)}, with commas between them."

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: ",".join(value)}


class Detail(NamedTuple):
    """A second field of a link, which counts while the setting's own field holds `word`."""

    word: str
    name: str
    default: str
    label: str
    help: str


@dataclass(frozen=True)
class ChoiceWithDetail(Choice):
    """A choice in which one label, the detail's word, opens a second field."""

    detail: Detail

    def link_defaults(self, name: str, default: Any) -> dict[str, str]:
        return self.write(default, name) | {self.detail.name: self.detail.default}

    def field_in_use(self, fields: Fields, name: str) -> str:
        return self.detail.name if fields.get(name) == self.detail.word else name


@dataclass(frozen=True)
class ChoiceOrNumber(ChoiceWithDetail):
    checked: Callable[[Any], float]
    mistakes: Mapping[str, str] = field(default_factory=dict)  # a message for each likely one

    @property
    def words(self) -> list[str]:
        return [word for word in self.labels if word != self.detail.word]

    def check(self, value: Any, name: str) -> str | float:
        if not isinstance(value, str | None):
            return self.checked(value)
        if message := self.mistakes.get(str(value).lower()):
            raise InputError(message, name)
        return checks.one_of(value, self.words, self.what, name)

    def from_flag(self, value: str) -> str | float:
        with suppress(ValueError):
            return float(value)
        return value

    def takes(self) -> str:
        return f"{', '.join(self.words)}, or a number."

    def read(self, fields: Fields, name: str) -> str | float | None:
        if fields[name] == self.detail.word:
            return parse_number(fields[self.detail.name], self.detail.name)
        return fields[name]

    def write(self, value: Any, name: str) -> dict[str, str]:
        if isinstance(value, float):
            return {name: self.detail.word, self.detail.name: number_text(value)}
        return {name: value}


class BasisChoice(ChoiceWithDetail):
    """A named basis, or a table with a row of wave, period and unit for each term."""

    metavar = "TERMS"

    def check(self, value: Any, name: str) -> Basis:
        return as_basis(value)

    def as_json(self, value: Basis) -> str:
        return value.as_text()

    def takes(self) -> str:
        return "constant, yearly:K, weekly:K, daily:K, trend, case2, or terms like cos:4steps."

    def read(self, fields: Fields, name: str) -> Basis | str:
        if fields[name] != self.detail.word:
            return fields[name]
        table = self.detail.name
        rows = term_rows(fields[table])
        return Basis(tuple(Term(wave, parse_number(p, table), unit) for wave, p, unit in rows))

    def write(self, value: Basis, name: str) -> dict[str, str]:
        if value.as_text() in self.labels:
            return {name: value.as_text()}
        rows = [[term.kind, number_text(term.period), term.unit] for term in value.terms]
        return {name: self.detail.word, self.detail.name: rows_text(rows)}


AUTO = "auto"


class CountOrAuto(ValueKind):
    metavar = "N"

    def check(self, value: Any, name: str) -> int | str:
        if isinstance(value, str) and value.strip().lower() == AUTO:
            return AUTO
        count = int(value) if isinstance(value, str) and value.strip().isdecimal() else value
        return checks.whole_number(count, 0, f'{name.title()} that are not "auto"', name)

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: str(value)}


class Hedge(ValueKind):
    metavar = "H"

    def check(self, value: Any, name: str) -> float | str:
        if isinstance(value, str):
            if (word := value.strip().lower()) in (FITTED, BY_REGIME):
                return word
            value = parse_number(word, name)
        return checks.finite_number(value, "The hedge ratio", name)

    def takes(self) -> str:
        return f"A number or {FITTED}; gou detect also takes {BY_REGIME}, to let it change."

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: value if isinstance(value, str) else number_text(value)}


class SeasonsChoice(Choice):
    """None, "auto", or the waves of a basis."""

    metavar = "TERMS"

    def check(self, value: Any, name: str) -> Basis | str | None:
        if isinstance(value, str) and value.lower() in (AUTO, "none"):
            return AUTO if value.lower() == AUTO else None
        try:
            basis = as_basis(value)
        except InputError as error:
            raise InputError(f"Seasons are written like a basis. {error}", name) from None
        if basis.functions or basis.trends:
            raise InputError(
                'Seasons are waves, such as "yearly:2". The rest go in the basis.', name
            )
        return basis if basis.terms else None

    def as_json(self, value: Any) -> str:
        return value if isinstance(value, str) else value.as_text()

    def takes(self) -> str:
        return "none, auto, or waves as for --basis."

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {name: "none" if value is None else self.as_json(value)}


def term_rows(text: str) -> list[list[str]]:
    """The rows of a table of terms, each padded or cut to three cells."""
    blank = ["", "", "years"]
    return [row[:3] + blank[len(row) :] for row in parse_rows(text)]


# The field of a link that says whether m, the dates, or neither is given.
CHANGES = "changes"
CHANGES_LABELS = {"auto": "Automatic", "count": "Given m", "dates": "Given dates"}


def _changes_given(fields: Fields) -> str:
    return checks.one_of(fields[CHANGES], CHANGES_LABELS, "Changes", CHANGES)


class GivenCount(Count):
    def link_defaults(self, name: str, default: Any) -> dict[str, str]:
        return {CHANGES: "auto", name: "2"}

    def read(self, fields: Fields, name: str) -> float | None:
        return parse_number(fields[name], name) if _changes_given(fields) == "count" else None

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {CHANGES: "count", name: str(value)}


class Dates(ValueKind):
    """Positions or labels. In a link a position starts with #."""

    flag_type = list[str]
    metavar = "DATE"

    def check(self, value: Any, name: str) -> tuple[int | str, ...]:
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            value = [value]
        return tuple(int(p) if isinstance(p, Integral) else instant_text(p) for p in value)

    def as_json(self, value: Any) -> list[int | str]:
        return list(value)

    def takes(self) -> str:
        return "Here, repeat the flag instead."

    def read(self, fields: Fields, name: str) -> list[int | str] | None:
        parts = [part.strip() for part in re.split(r"[,;\n]", fields[name]) if part.strip()]
        return [int(found[1]) if (found := _POSITION.fullmatch(p)) else p for p in parts] or None

    def write(self, value: Any, name: str) -> dict[str, str]:
        given = (f"#{point}" if isinstance(point, int) else point for point in value)
        return {name: ", ".join(given)}


class GivenDates(Dates):
    """The whole partition, which may be empty."""

    def read(self, fields: Fields, name: str) -> list[int | str] | None:
        if _changes_given(fields) != "dates":
            return None
        if fields[name].strip().lower() == "none":
            return []
        if not (points := super().read(fields, name)):
            raise InputError("Type the dates of the changes, with commas between them.", name)
        return points

    def write(self, value: Any, name: str) -> dict[str, str]:
        return {CHANGES: "dates", name: super().write(value, name)[name] or "none"}
