"""An analysis as fields: where its series comes from, and its settings."""

import dataclasses
import re
from typing import Any

from gou_core import checks
from gou_core.errors import InputError
from gou_core.examples import EXAMPLES
from gou_core.io import ReadOptions
from gou_core.links import scenario
from gou_core.links.fields import (
    Fields,
    number_text,
    optional_number,
    parse_number,
    parse_rows,
    rows_text,
)
from gou_core.model.basis import Basis, Term, as_basis
from gou_core.settings import Settings

NAMED_BASES = ("constant", "yearly:1", "yearly:2", "yearly:3", "case2")
READING = tuple(field.name for field in dataclasses.fields(ReadOptions))

# Of example, upload and regimes, the first that is set is the source.
SOURCE_DEFAULTS = {
    "example": "",
    "upload": "",
    **dict.fromkeys(READING, ""),
    **scenario.DEFAULTS,
    "path": "1",
}
SETTING_DEFAULTS = {
    "start": "",
    "end": "",
    "log": "auto",
    "basis": "constant",
    "terms": "cos_1_years;sin_1_years",
    "volatility": "constant",
    "min_length": "",
    "penalty": "sic",
    "phi": "10",
    "changes": "auto",
    "n_changes": "2",
    "change_points": "",
    "method": "sns",
    "max_changes": "10",
    "dt": "",
    "sigma": "realised",
    "known_sigma": "0.3",
    "uneven_steps": "no",
    "level": "0.05",
    "replicates": "199",
    "seed": "0",
}
DEFAULTS = SOURCE_DEFAULTS | SETTING_DEFAULTS

# What a new upload keeps: the user's taste, but nothing that describes the old series.
KEPT_BY_UPLOAD = (
    "volatility",
    "penalty",
    "phi",
    "method",
    "max_changes",
    "level",
    "replicates",
    "seed",
)

_POSITION = re.compile(r"#([0-9]{1,12})")


def settings_from(fields: Fields) -> Settings:
    """`log` is False where it is automatic: only the series can decide."""
    changes = checks.one_of(fields["changes"], ("auto", "count", "dates"), "Changes", "changes")
    numbers = {
        name: optional_number(fields, name)
        for name in ("max_changes", "level", "replicates", "seed")
    }
    return Settings.of(
        log=checks.one_of(fields["log"], ("auto", "yes", "no"), "Logs", "log") == "yes",
        basis=_own_basis(fields["terms"]) if fields["basis"] == "own" else fields["basis"],
        min_length=optional_number(fields, "min_length"),
        penalty=penalty_from(fields),
        method=fields["method"],
        n_changes=parse_number(fields["n_changes"], "n_changes") if changes == "count" else None,
        change_points=_given_points(fields["change_points"]) if changes == "dates" else None,
        dt=optional_number(fields, "dt"),
        sigma=sigma_from(fields),
        volatility=fields["volatility"],
        uneven_steps=fields["uneven_steps"] == "yes",
        start=fields["start"].strip() or None,
        end=fields["end"].strip() or None,
        **{name: value for name, value in numbers.items() if value is not None},
    )


def settings_fields(settings: Settings) -> dict[str, str]:
    numbers = ("min_length", "max_changes", "dt", "level", "replicates", "seed")
    fields = SETTING_DEFAULTS | {name: number_text(getattr(settings, name)) for name in numbers}
    fields |= {
        "start": settings.start or "",
        "end": settings.end or "",
        "log": "yes" if settings.log else "no",
        "volatility": settings.volatility,
        "method": settings.method,
        "uneven_steps": "yes" if settings.uneven_steps else "no",
        **_basis_fields(settings.basis),
        **noise_fields(settings),
    }
    if settings.n_changes is not None:
        fields |= {"changes": "count", "n_changes": str(settings.n_changes)}
    if settings.change_points is not None:
        given = (f"#{p}" if isinstance(p, int) else p for p in settings.change_points)
        fields |= {"changes": "dates", "change_points": ", ".join(given) or "none"}
    return fields


def changed_fields(settings: dict[str, Any]) -> dict[str, str]:
    """The fields that would apply just these settings."""
    plain = settings_fields(Settings())
    changed = settings_fields(Settings.of(**settings))
    return {name: text for name, text in changed.items() if text != plain[name]}


def example_fields(name: str) -> dict[str, str]:
    return {"example": name, "log": "no"} | changed_fields(EXAMPLES[name].settings)


def simulation_fields(scenario_fields: Fields) -> dict[str, str]:
    return {**scenario_fields, **_basis_fields(as_basis(scenario_fields["true_basis"]))}


def reading_from(fields: Fields) -> dict[str, str]:
    """The reader's options that the user has set."""
    return {name: fields[name] for name in READING if fields[name]}


def field_at_fault(setting: str | None, fields: Fields) -> str | None:
    """The control that holds a setting, where a choice opens a second one."""
    opened = {
        "basis": ("own", "terms"),
        "penalty": ("number", "phi"),
        "sigma": ("known", "known_sigma"),
    }
    choice, second = opened.get(setting or "", (None, None))
    return second if choice and fields.get(setting or "") == choice else setting


def penalty_from(fields: Fields) -> str | float:
    return (
        parse_number(fields["phi"], "phi") if fields["penalty"] == "number" else fields["penalty"]
    )


def sigma_from(fields: Fields) -> str | float | None:
    if fields["sigma"] == "known":
        return parse_number(fields["known_sigma"], "known_sigma")
    return None if fields["sigma"] == "realised" else fields["sigma"]


def noise_fields(settings: Settings) -> dict[str, str]:
    """The penalty and σ, each a word or a number."""
    penalty, sigma = settings.penalty, settings.sigma
    return (
        {"penalty": penalty}
        if isinstance(penalty, str)
        else {"penalty": "number", "phi": number_text(penalty)}
    ) | (
        {"sigma": "known", "known_sigma": number_text(sigma)}
        if isinstance(sigma, float)
        else {"sigma": sigma or "realised"}
    )


def _basis_fields(basis: Basis) -> dict[str, str]:
    if basis.as_text() in NAMED_BASES:
        return {"basis": basis.as_text()}
    rows = [[term.kind, number_text(term.period), term.unit] for term in basis.terms]
    return {"basis": "own", "terms": rows_text(rows)}


def term_rows(text: str) -> list[list[str]]:
    return [[*row, "", "years"][:3] if len(row) < 3 else row[:3] for row in parse_rows(text)]


def _own_basis(text: str) -> Basis:
    rows = term_rows(text)
    return Basis(
        tuple(Term(kind, parse_number(period, "terms"), unit) for kind, period, unit in rows)
    )


def _given_points(text: str) -> list[int | str]:
    if text.strip().lower() == "none":
        return []
    parts = [part.strip() for part in re.split(r"[,;\n]", text) if part.strip()]
    if not parts:
        raise InputError(
            "Type the dates of the changes, with commas between them.", "change_points"
        )
    return [int(found[1]) if (found := _POSITION.fullmatch(part)) else part for part in parts]
