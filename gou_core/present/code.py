"""Pieces of the Python scripts that repeat a page."""

from collections.abc import Mapping
from typing import Any


def printing(code: str, answer: str) -> str:
    return (
        f"import sys\n\nimport gou_core as gou\n\n{code}\n\n"
        'if hasattr(sys.stdout, "reconfigure"):  # a pipe on Windows has no μ or −\n'
        '    sys.stdout.reconfigure(encoding="utf-8")\n'
        f"print({answer})\n"
    )


def call_of(function: str, positional: list[str], keywords: Mapping[str, Any]) -> str:
    parts = [*positional, *(f"{name}={value!r}" for name, value in keywords.items())]
    if len(one_line := f"{function}({', '.join(parts)})") <= 70:
        return one_line
    return f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"
