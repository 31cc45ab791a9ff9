"""Flags made from the declarations of settings."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any

import typer

from gou_core.settings.analysis import Settings, taken_by
from gou_core.settings.declaration import Setting, Taker, declared

Command = Callable[..., None]


def flag(panel: str, name: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


AGAINST = flag(
    "Model",
    "--against",
    "Take the spread against another column of the file, or against a second file.",
    "COLUMN_OR_FILE",
)
COLUMNS = flag(
    "Reading the file",
    "--column",
    "A column, or a series in a long file. Repeat it for several.",
    "NAME",
)
JSON = flag("Output", "--json", "Print JSON.")
SAVE = flag("Output", "--save", "Write the data and settings as JSON.", "FILE")


def files(metavar: str, text: str) -> Any:
    # The reader words its own refusals, so typer is not to check that a file can be read.
    return typer.Argument(metavar=metavar, help=text, readable=False, show_default=False)


def not_taken_by(taker: Taker) -> set[str]:
    return declared(Settings).keys() - set(taken_by(taker))


def with_flags(*owners: type, without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command a flag for each setting. They reach it as keywords, and None if left out."""

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        added = [
            _parameter(name, setting)
            for owner in owners
            for name, setting in declared(owner).items()
            if name not in (*without, "model")  # which --auto sets
        ]
        command.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        return command

    return decorate


def given_among(flags: Mapping[str, Any], owner: type) -> dict[str, Any]:
    """The settings that flags gave a value, as keywords for `owner`."""
    return {
        name: setting.kind.from_flag(flags[name])
        for name, setting in declared(owner).items()
        if flags.get(name) is not None
    }


def _parameter(name: str, setting: Setting) -> inspect.Parameter:
    kind, dashed = setting.kind, name.replace("_", "-")
    spelling = f"--{dashed}/--no-{dashed}" if kind.flag_type is bool else f"--{dashed}"
    usual = setting.placeholder or (setting.default is not None and kind.as_json(setting.default))
    parts = [f"{setting.label}:", setting.help, kind.takes()]
    if usual is not False:
        parts.append(f"By default {usual}.")
    option = flag(
        setting.group, setting.flag or spelling, " ".join(filter(None, parts)), kind.metavar
    )
    annotation = Annotated[kind.flag_type | None, option]  # type: ignore[name-defined]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


DATA = flag(
    "Reading the file",
    "--data",
    "A newer copy of a saved analysis's file. Repeat it for several.",
    "NEWER",
)
