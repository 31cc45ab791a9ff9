"""Writes `docs/reference.md` from the docstrings of the public interface."""

import inspect
import re
from pathlib import Path
from typing import Any

import gou_core as gou

PAGE = Path(__file__).parents[1] / "reference.md"

_RESULTS = ("Fit", "Outlook", "Monitor", "Common", "Study")
_INTERNAL = {"dataset", "model", "segments", "estimates", "profiles", "results"}
_OPENING = (
    "# Reference\n\nMade from the docstrings by `make docs`. [Python](python.md) has examples, and "
    "[Files](files.md) the reader's options."
)


def _signature(name: str, thing: Any) -> str:
    signature = inspect.signature(thing)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return name + re.sub(r"=\w+\(.*?\)(?=[,)])", "=…", text)


def _text(thing: Any, with_arguments: bool = True) -> str:
    """numpy's sections as Markdown, without the examples."""
    opening, *sections = re.split(r"\n(\w+)\n-{3,}\n", inspect.getdoc(thing) or "")
    parts = [opening.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Parameters" and with_arguments:
            entries = re.findall(r"^(.+?) : (.+)", body.replace("\n    ", " "), re.MULTILINE)
            parts.append("\n".join(f"- `{name}`: {meaning}" for name, meaning in entries))
        elif title == "Returns":
            parts.append(f"*{title}:* {body.strip()}")
    return "\n\n".join(parts)


def _in_a_line(member: Any) -> str:
    return " ".join((inspect.getdoc(member) or "").partition(">>>")[0].split())


def _members(owner: type) -> list[str]:
    members = [(k, v) for k, v in inspect.getmembers(owner) if k[0] != "_" and k not in _INTERNAL]
    values = [
        f"- `{k}`: {_in_a_line(v)}"
        for k, v in members
        if inspect.isdatadescriptor(v) or hasattr(v, "attrname")
    ]
    methods = [
        f"- `{_signature(name, each)}`: {_in_a_line(each)}"
        for name, each in members
        if inspect.isfunction(each)
    ]
    return ["\n".join(values), "\n".join(methods)]


def reference() -> str:
    parts, things = [_OPENING, "## Functions and inputs"], {k: getattr(gou, k) for k in gou.__all__}
    errors = {k: v for k, v in things.items() if inspect.isclass(v) and issubclass(v, Exception)}
    for name in sorted(things.keys() - {*_RESULTS, *errors, "__version__"}, key=str.swapcase):
        text = _text(things[name], with_arguments=name != "read_series")
        parts.append(f"### `{_signature(name, things[name])}`\n\n{text}")
    for name in _RESULTS:
        parts += [f"## {name}", _text(things[name]), *_members(things[name])]
    parts += ["## Errors and warnings", *(f"`{k}`: {_text(v)}" for k, v in errors.items())]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
